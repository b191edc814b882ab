"""The public names, which `import earlyshare` offers."""

from .axioms.anonymous import anonymous
from .axioms.custom import axiom
from .axioms.objective import Objective, greatest, least, maximize, minimize
from .axioms.rows import Axiom
from .certificates.certificate import Certificate
from .designing.design import design
from .designing.result import Design
from .errors import EarlyshareWarning, InputError, LimitError
from .explore.all_games import all_games
from .explore.audit import Audit, audit
from .explore.certify import Certification, certify
from .explore.delay_graph import delay_graph
from .explore.explain import Explanation, explain
from .explore.export import Export, export
from .explore.freedom import Freedom, freedom
from .explore.implications import Implications, implications
from .explore.info import Info, info
from .explore.optimize import Optimum, optimize
from .explore.paper import PaperCheck, paper
from .explore.problems import Problem, to_cvxpy, to_pulp
from .explore.relax import Relaxation, relax
from .explore.search import Finding, search
from .explore.share import Allocation, share
from .explore.verify import Verification, verify
from .games.game import Game
from .mechanisms.custom import split
from .mechanisms.table import ShareTable
from .readers.graphs import graph_game
from .readers.loading import load_game
from .reporting.report import Report, report
from .results.result import Result
from .survey.census import Census, census

__all__ = [
    "Allocation",
    "Audit",
    "Axiom",
    "Census",
    "Certificate",
    "Certification",
    "Design",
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
    "Relaxation",
    "Report",
    "Result",
    "ShareTable",
    "Verification",
    "all_games",
    "anonymous",
    "audit",
    "axiom",
    "census",
    "certify",
    "delay_graph",
    "design",
    "explain",
    "export",
    "freedom",
    "graph_game",
    "greatest",
    "implications",
    "info",
    "least",
    "load_game",
    "maximize",
    "minimize",
    "optimize",
    "paper",
    "relax",
    "report",
    "search",
    "share",
    "split",
    "to_cvxpy",
    "to_pulp",
    "verify",
]
