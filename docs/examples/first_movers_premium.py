"""If the first critical player must get twice the last one's share, another rule is best.

It has the greatest EW at every order, but not the least mean SD.

Source: derived, and tried on the literal model of the 80 solvable games of three to five players.
"""

import earlyshare as es

AXIOMS = "sf,oir,i4ea,mos,formula:first >= 2*last"
PREMIUM = (
    "formula:1/(minimal + 1) if rank == critical"
    " else (2 if rank == 1 else 1)*minimal/(critical*(minimal + 1))"
)


def results():
    yield "EVS is refuted on", "AB", str(es.prove(axioms=AXIOMS).game)

    theorem = es.prove(mechanism=PREMIUM, axioms=AXIOMS, objective="ew")
    yield "The premium rule is best in EW", "certified", theorem.verdict
    yield "That covers every solvable game", True, theorem.every_solvable_game

    (defeat,) = es.certify("ABC", mechanism=PREMIUM, axioms=AXIOMS).defeats
    yield (
        "It is beaten in mean SD",
        "1/42 against 1/24",
        f"{defeat.rival_value} against {defeat.value}",
    )


if __name__ == "__main__":
    for claim, expected, computed in results():
        print(f"{claim}\n  expected: {expected}\n  computed: {computed}")
