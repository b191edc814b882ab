"""What `prove` is asked, and the single mechanisms and axioms that such a claim covers."""

import os
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from earlyshare import limits
from earlyshare.errors import InputError, LimitError
from earlyshare.proofs.theorems.prover import untreated_axioms
from earlyshare.proofs.theorems.values import Values, sample_values
from earlyshare.rationals import Number, brief
from earlyshare.reading.axioms import AxiomsLike, load_with_unknowns
from earlyshare.reading.files.python import names_function
from earlyshare.reading.formulas import read_formula, read_where
from earlyshare.reading.mechanisms import MechanismLike, load_mechanism
from earlyshare.reading.rule_files import read_rule_file
from earlyshare.theory.axioms.beyond_paper import PARTICIPATION
from earlyshare.theory.axioms.formula import FormulaAxiom, ParametricAxiom
from earlyshare.theory.axioms.from_paper import I4EA
from earlyshare.theory.axioms.paper_objectives import OBJECTIVES
from earlyshare.theory.axioms.rows import Axiom
from earlyshare.theory.formulas.formula import ENTRY, Formula
from earlyshare.theory.formulas.tree import constant, substitute
from earlyshare.theory.formulas.unknowns import Condition, Linear
from earlyshare.theory.mechanisms.mechanism import Mechanism, from_formula

_SOME_WEIGHTS = ("wvs:1,0", "wvs:1")


class Instance(NamedTuple):
    """One mechanism under ordinary axioms: the claim `at` some values of its unknowns."""

    mechanism: Mechanism
    axioms: tuple[Axiom, ...]
    at: Values

    @property
    def slack(self) -> Number:
        """The slack on i4ea."""
        return next((axiom.slack for axiom in self.axioms if axiom.name == I4EA.name), 0)


@dataclass(frozen=True)
class Question:
    """`mechanism` is a name for the checker, and `formula` its rule if the user wrote one.

    Any of these, and the axioms, may hold unknowns.
    """

    mechanism: str
    formula: Formula | None
    axioms: tuple[ParametricAxiom, ...]
    objectives: tuple[str, ...]
    where: tuple[Condition, ...] = ()

    @classmethod
    def load(
        cls, mechanism: MechanismLike, axioms: AxiomsLike, objective: str, where: str | None = None
    ) -> "Question":
        """Read the arguments of `prove`. Raises InputError for what no theorem can be about."""
        loaded = load_with_unknowns(axioms)
        conditions = () if where is None else read_where(where)
        question = cls(*_load_rule(mechanism), loaded, _load_objectives(objective), conditions)
        question._check_axioms()
        question._check_unknowns()
        return question._with_the_slack_for_t()

    @property
    def labels(self) -> tuple[str, ...]:
        """The axioms, as a certificate names them."""
        return tuple(axiom.label for axiom in self.axioms)

    @property
    def slack(self) -> Linear:
        """The slack on i4ea."""
        return next((slack for x, slack in self.axioms if x.name == I4EA.name), Linear({}))

    @property
    def slack_bounds(self) -> list[Condition]:
        """That no slack is negative, for those that some values would make so."""
        slacks = dict.fromkeys(slack for _, slack in self.axioms)
        return [Condition(x) for x in slacks if min([x.constant, *x.coefficients.values()]) < 0]

    @property
    def has_formula_axioms(self) -> bool:
        return any(_sign_of(axiom) for axiom, _ in self.axioms)

    @property
    def unknowns(self) -> list[str]:
        in_the_rule = self.formula.variables - set(ENTRY) if self.formula else set()
        return sorted(in_the_rule | self._unknowns_in_axioms | self._unknowns_in_where)

    @property
    def _unknowns_in_axioms(self) -> set[str]:
        return set().union(*(axiom.unknowns for axiom in self.axioms))

    @property
    def _unknowns_in_where(self) -> set[str]:
        return set().union(*(condition.left.unknowns for condition in self.where))

    @cached_property
    def instances(self) -> list[Instance]:
        """The claim itself, or a few that it covers. One counterexample refutes it."""
        conditions = [*self.where, *(Condition(slack) for _, slack in self.axioms)]
        rule = self.formula.tree if self.formula else 0
        return [
            Instance(mechanism, self.axioms_at(values), values)
            for values in sample_values(self.unknowns, conditions, rule)
            for mechanism in self._mechanisms_at(values)
        ]

    def _mechanisms_at(self, values: Values) -> list[Mechanism]:
        if self.formula:
            return [from_formula(_formula_at(self.formula, values))]
        names = _SOME_WEIGHTS if self.mechanism == "wvs" else [self.mechanism]
        return list(map(load_mechanism, names))

    def axioms_at(self, values: Values) -> tuple[Axiom, ...]:
        """Return the axioms at these values. Of two that become one, the tighter counts."""
        by_name: dict[str, Axiom] = {}
        for fixed in (axiom.at(values) for axiom in self.axioms):
            if fixed.name not in by_name or fixed.slack < by_name[fixed.name].slack:
                by_name[fixed.name] = fixed
        return tuple(by_name.values())

    def _check_axioms(self) -> None:
        if untreated := untreated_axioms(self.labels):
            raise InputError(
                f"prove cannot treat {', '.join(untreated)}. It takes sf, oir, i4ea, mos, "
                "anonymity, null, participation and formulas, with slack only on i4ea and the "
                "last two. Try the others on small games with census."
            )
        for axiom, slack in self.axioms:
            if slack.unknowns and _sign_of(axiom) in ("<", ">"):
                raise InputError(
                    f"{axiom.name} is strict only while its slack is 0, so that slack cannot be "
                    "unknown. Give a number, or write the axiom as a formula with >=."
                )

    def _check_unknowns(self) -> None:
        if len(self.unknowns) > limits.THEOREM_UNKNOWNS:
            raise LimitError(
                f"prove takes up to {limits.THEOREM_UNKNOWNS} unknowns. Give numbers for some."
            )
        if unused := set(self.unknowns) - set(replace(self, where=()).unknowns):
            raise InputError(
                f"--where speaks of {min(unused)}, which is in neither the mechanism nor the "
                "axioms. Correct the letter, or drop that condition."
            )

    def _with_the_slack_for_t(self) -> "Question":
        """Let a t that only the rule holds be the slack on i4ea, if that is a positive number."""
        is_alone = "t" not in self._unknowns_in_axioms | self._unknowns_in_where
        if not (self.formula and is_alone and self.slack and not self.slack.unknowns):
            return self
        name, formula = _named(_formula_at(self.formula, {"t": self.slack.constant}))
        return replace(self, mechanism=name, formula=formula)


def _sign_of(axiom: Axiom) -> str | None:
    """Return the sign of its comparison, if a theorem treats the axiom as a formula."""
    if isinstance(axiom, FormulaAxiom):
        return axiom.enough_rows.sign
    return ">" if axiom.name == PARTICIPATION.name else None


def _load_rule(source: MechanismLike) -> tuple[str, Formula | None]:
    text = str(source).strip() if isinstance(source, str | os.PathLike) else ""
    if text.lower() == "wvs":
        return "wvs", None
    if text.lower().startswith("formula:"):
        return _named(read_formula(text.lower().partition(":")[2], unknowns=True))
    if names_function(text):
        return _named(read_rule_file(text))
    mechanism = load_mechanism(source)
    if not mechanism.builtin or not mechanism.by_counts:
        raise InputError(
            f"prove needs a formula in rank, critical and minimal, and {mechanism.name} is none. "
            "Write it as formula:EXPRESSION, as a design's `mechanism` is, or try it on small "
            "games with census."
        )
    return mechanism.name, None


def _load_objectives(text: str) -> tuple[str, ...]:
    names = {name.strip().lower() for name in text.split(",")} if isinstance(text, str) else {""}
    if names != {"none"} and not names <= set(OBJECTIVES):
        raise InputError(
            f"prove cannot treat the objective {brief(text)}. Use ew, sd, ew,sd or none."
        )
    return tuple(sorted(names - {"none"}))


def _formula_at(formula: Formula, values: Values) -> Formula:
    return Formula(substitute(formula.tree, {name: constant(x) for name, x in values.items()}))


def _named(formula: Formula) -> tuple[str, Formula]:
    return f"formula:{formula.text()}", formula
