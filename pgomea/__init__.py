"""Permutation GOMEA and a fast solver for the permutation flowshop."""

import typing as _typing

from pgomea import heuristics
from pgomea._version import __version__
from pgomea.blackbox.minimize import minimize
from pgomea.blackbox.optimizer import Optimizer
from pgomea.engine import pickles as _pickles
from pgomea.engine.result import Generation, Improvement, Result, StopReason
from pgomea.files.parsed import ReadError, ReadWarning
from pgomea.files.reading import read, read_all
from pgomea.files.schedule import Schedule
from pgomea.files.writing import write
from pgomea.flowshop.benchmarks import taillard
from pgomea.flowshop.calendar import Calendar
from pgomea.flowshop.generators import generate
from pgomea.flowshop.instance import Instance
from pgomea.gomea.knowledge import LocalSearch, Prior, Seeding
from pgomea.gomea.method import Gomea
from pgomea.gomea.population import Population
from pgomea.gomea.substructural import Substructural
from pgomea.pareto.front import Front
from pgomea.pareto.function import minimize_pareto
from pgomea.pareto.shop import solve_pareto
from pgomea.planning.plan import plan
from pgomea.planning.result import PlanResult
from pgomea.solvers.auto import Auto
from pgomea.solvers.beam import Beam
from pgomea.solvers.local import IteratedGreedy, Mrsils, Vns4
from pgomea.solvers.result import ShopResult
from pgomea.solvers.solve import solve
from pgomea.solvers.thesis import Construct, InformedGomea
from pgomea.solvers.values import best_known, evaluate, lower_bound

if _typing.TYPE_CHECKING:
    from pgomea.flowshop.run import ShopSearch as Search
else:
    from pgomea.engine.run import Search

__all__ = [
    "Auto",
    "Beam",
    "Calendar",
    "Construct",
    "Front",
    "Generation",
    "Gomea",
    "Improvement",
    "InformedGomea",
    "Instance",
    "IteratedGreedy",
    "LocalSearch",
    "Mrsils",
    "Optimizer",
    "PlanResult",
    "Population",
    "Prior",
    "ReadError",
    "ReadWarning",
    "Result",
    "Schedule",
    "Search",
    "Seeding",
    "ShopResult",
    "StopReason",
    "Substructural",
    "Vns4",
    "__version__",
    "best_known",
    "evaluate",
    "generate",
    "heuristics",
    "lower_bound",
    "minimize",
    "minimize_pareto",
    "plan",
    "read",
    "read_all",
    "solve",
    "solve_pareto",
    "taillard",
    "write",
]
_pickles.publish(__name__)
_pickles.forward_moved_modules()
