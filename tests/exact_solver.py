"""The definitions as constraints for z3, an independent exact solver."""

import definitions as d
import z3


class Term:
    """Lets z3 terms meet Fractions without passing through floats."""

    def __init__(self, term):
        self.term = term.term if isinstance(term, Term) else term
        if not z3.is_expr(self.term):
            self.term = z3.RealVal(str(term))

    def __add__(self, other):
        return Term(self.term + Term(other).term)

    __radd__ = __add__

    def __rmul__(self, number):
        return Term(Term(number).term * self.term)

    def __eq__(self, other):
        return self.term == Term(other).term

    def __ge__(self, other):
        return self.term >= Term(other).term

    def __gt__(self, other):
        return self.term > Term(other).term

    def __le__(self, other):
        return self.term <= Term(other).term

    def __lt__(self, other):
        return self.term < Term(other).term


def z3_model(v, axioms, scope, cost=False, kind=z3.Solver):
    x = {(p, i): Term(z3.Real(f"{p}{i}")) for p in d.orders(v) for i in p}
    solver = kind()
    for axiom in ("efficiency", *axioms):
        solver.add(*d.conditions(axiom, v, x, scope, cost))
    return solver, x
