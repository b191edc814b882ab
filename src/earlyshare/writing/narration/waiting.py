"""The proof that waiting pays (Lemma 8), in three steps whatever the size of the game."""

from fractions import Fraction

from earlyshare.model.model import ChainProof
from earlyshare.model.system import AxiomSystem
from earlyshare.theory.axioms.from_paper import EFFICIENCY, I4EA, OIR, SF
from earlyshare.theory.games.game import names
from earlyshare.theory.games.orders import members
from earlyshare.writing.conflicts import players_text
from earlyshare.writing.document import Document, Steps
from earlyshare.writing.wording import listed, sentence

from .argument import IDLE_ARRIVALS, NEEDED_PLAYERS, Step
from .symbols import NOTATION, formula_of, plus, share_of


class WaitingNarration:
    """As `Narration`. The orders are called p and q, since sf does not say which they are."""

    def __init__(self, system: AxiomSystem, wait: ChainProof) -> None:
        self._game, self._wait, self._i4ea = system.game, wait, system.imposed(I4EA)
        self._waiter = system.game.players[wait.order[-1]]

    def document(self) -> Document:
        shown = [(sentence(f"by {step.axiom}, {step.text}"), step.formula) for step in self.steps()]
        lemmas = (f"Lemma. {lemma}" for lemma in self.lemmas())
        return [NOTATION, *lemmas, Steps(shown), self.conclusion()]

    def lemmas(self) -> tuple[str, ...]:
        return IDLE_ARRIVALS, NEEDED_PLAYERS

    def steps(self) -> tuple[Step, ...]:
        return self._fairness(), self._delay(), self._efficiency()

    def conclusion(self) -> str:
        axioms = listed([SF.name, OIR.name, self._i4ea.label])
        return (
            f"By steps 1 and 3, waiting gains {self._waiter} at least {self._wait.gain}, which "
            f"contradicts step 2. So no mechanism satisfies {axioms}."
        )

    def _fairness(self) -> Step:
        her, winners = self._waiter, self._wait.winners
        value = Fraction(1, winners.bit_count())
        text = (
            f"{her} has the Shapley value {value} in {players_text(self._game, winners)}, who win "
            "only all together. So some order p of theirs pays her no more"
        )
        return self._step(
            SF.name, members(winners), text, formula_of(share_of(her, "p"), "<=", value)
        )

    def _delay(self) -> Step:
        her, slack = self._waiter, self._i4ea.slack
        passing = players_text(self._game, self._wait.coalition ^ self._wait.winners)
        more = f"at most {slack} more" if slack else "no more"
        text = (
            f"{her} gets {more} at q, where she waits for the rest of p and then for {passing}, "
            "than in her place in p. Nobody adds anything after p, so no share changes"
        )
        formula = formula_of(share_of(her, "p"), ">=", share_of(her, "q"), *plus(-slack))
        return self._step(I4EA.name, self._wait.order, text, formula)

    def _efficiency(self) -> Step:
        her = self._waiter
        text = f"the shares at q sum to 1. Only {her} is needed at q, so the others get nothing"
        return self._step(
            EFFICIENCY.name, self._wait.order, text, formula_of(share_of(her, "q"), "=", 1)
        )

    def _step(self, axiom: str, order: tuple[int, ...], text: str, formula: str) -> Step:
        (times,) = (row["times"] for row in self._wait.rows if row["axiom"] == axiom)
        who = names(self._game, order), (self._waiter,)
        return Step(axiom, *who, Fraction(times), text, formula)
