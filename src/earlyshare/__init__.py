"""Exact, checkable verdicts on online value-sharing mechanisms in cooperative games.

The names in `__all__` are the public interface. The subpackages are not.
"""

from .axioms.custom import Objective, axiom, maximize, minimize
from .axioms.rows import Axiom
from .certificates.certificate import Certificate
from .errors import EarlyshareWarning, InputError, LimitError
from .explore.audit import audit
from .explore.certify import certify
from .explore.explain import explain
from .explore.export import export
from .explore.freedom import freedom
from .explore.implications import implications
from .explore.info import info
from .explore.optimize import optimize
from .explore.paper import paper
from .explore.problems import Problem, to_cvxpy, to_pulp
from .explore.search import search
from .explore.share import share
from .explore.verify import verify
from .games.enumeration import all_games
from .games.game import Game
from .games.loading import load_game
from .mechanisms.table import ShareTable
from .reporting.report import report
from .results.checks import Census, PaperCheck, Verification
from .results.facts import Allocation, Audit, Info
from .results.files import Export, Report
from .results.optima import Certification, Explanation, Freedom, Optimum
from .results.result import Result
from .results.searches import Finding, Implications
from .survey.census import census

__all__ = [
    "Allocation",
    "Audit",
    "Axiom",
    "Census",
    "Certificate",
    "Certification",
    "EarlyshareWarning",
    "Explanation",
    "Export",
    "Finding",
    "Freedom",
    "Game",
    "Implications",
    "Info",
    "InputError",
    "LimitError",
    "Objective",
    "Optimum",
    "PaperCheck",
    "Problem",
    "Report",
    "Result",
    "ShareTable",
    "Verification",
    "all_games",
    "audit",
    "axiom",
    "census",
    "certify",
    "explain",
    "export",
    "freedom",
    "implications",
    "info",
    "load_game",
    "maximize",
    "minimize",
    "optimize",
    "paper",
    "report",
    "search",
    "share",
    "to_cvxpy",
    "to_pulp",
    "verify",
]
