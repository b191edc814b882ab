"""The public names, which `import earlyshare` offers."""

from .errors import EarlyshareWarning, InputError, LimitError
from .proofs.certificates.certificate import Certificate
from .questions.all_games import all_games
from .questions.audit import Audit, audit
from .questions.census import Census, census
from .questions.certify import Certification, certify
from .questions.delay_graph import delay_graph
from .questions.design import Design, design
from .questions.explain import Explanation, explain
from .questions.export import Export, export
from .questions.freedom import Freedom, freedom
from .questions.implications import Implications, implications
from .questions.info import Info, info
from .questions.optimize import Optimum, optimize
from .questions.paper import PaperCheck, paper
from .questions.problems import Problem, to_cvxpy, to_pulp
from .questions.prove import Theorem, prove
from .questions.region import Region, region
from .questions.relax import Relaxation, relax
from .questions.report import Report, report
from .questions.search import Finding, search
from .questions.share import Allocation, share
from .questions.verify import Verification, verify
from .reading.anonymous import anonymous
from .reading.axioms import axiom
from .reading.games.graphs import graph_game
from .reading.games.loading import load_game
from .theory.axioms.objective import Objective, greatest, least, maximize, minimize
from .theory.axioms.rows import Axiom
from .theory.formulas.unknowns import unknown
from .theory.games.game import Game
from .theory.mechanisms.custom import split
from .theory.mechanisms.layers import by_layers
from .theory.mechanisms.table import ShareTable
from .writing.result import Result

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
    "Region",
    "Relaxation",
    "Report",
    "Result",
    "ShareTable",
    "Theorem",
    "Verification",
    "all_games",
    "anonymous",
    "audit",
    "axiom",
    "by_layers",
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
    "prove",
    "region",
    "relax",
    "report",
    "search",
    "share",
    "split",
    "to_cvxpy",
    "to_pulp",
    "unknown",
    "verify",
]
