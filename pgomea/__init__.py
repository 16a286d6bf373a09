"""Permutation GOMEA and a fast solver for the permutation flowshop."""

from pgomea import heuristics
from pgomea._version import __version__
from pgomea.engine.gomea import Gomea
from pgomea.engine.knowledge import LocalSearch, Prior, Seeding
from pgomea.engine.minimize import minimize
from pgomea.engine.optimizer import Optimizer
from pgomea.engine.result import Result, StopReason
from pgomea.engine.search import Search
from pgomea.engine.substructural import Substructural
from pgomea.flowshop.benchmarks import taillard
from pgomea.flowshop.files.draft import ReadError, ReadWarning
from pgomea.flowshop.files.reading import read, read_all
from pgomea.flowshop.files.writing import write
from pgomea.flowshop.generators import generate
from pgomea.flowshop.instance import Instance
from pgomea.flowshop.schedule import Schedule
from pgomea.flowshop.search import ShopResult
from pgomea.flowshop.values import best_known, evaluate, lower_bound
from pgomea.solvers.auto import Auto
from pgomea.solvers.beam import Beam
from pgomea.solvers.local import IteratedGreedy, Mrsils, Vns4
from pgomea.solvers.solve import solve
from pgomea.solvers.thesis import Construct, InformedGomea

__all__ = [
    "Auto",
    "Beam",
    "Construct",
    "Gomea",
    "InformedGomea",
    "Instance",
    "IteratedGreedy",
    "LocalSearch",
    "Mrsils",
    "Optimizer",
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
    "read",
    "read_all",
    "solve",
    "taillard",
    "write",
]
