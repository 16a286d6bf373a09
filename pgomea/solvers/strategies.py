"""How the solvers go about each class of problem. The figures were tuned on generated shops."""

import math
from abc import ABC, abstractmethod
from functools import partial
from typing import NamedTuple

import numpy as np

from pgomea.engine.checks import MAX_ITEMS
from pgomea.flowshop.run import ShopRun
from pgomea.gomea.knowledge import LocalSearch, Seeding
from pgomea.gomea.method import Gomea
from pgomea.heuristics import cds, lr, neh, neh_insertion, palmer, swap


class Stage(NamedTuple):
    """A wide beam shows nothing until it ends, so beams earn their budget in stages."""

    tuning: bool  # many narrow beams that tune the guide, or else one wide beam
    share: float  # of the budget
    max_gap: float  # it is skipped if the beams are further than this behind the best order


class Strategy(ABC):
    stages: tuple[Stage, ...]
    first_pass_share: float  # of the budget, beyond which the narrowest beam gives up
    # Iterated greedy as a component of `auto`. The temperature is in units of `delay_cost`.
    removed: int
    reach: int
    swaps: bool
    temperature: float
    local_search: LocalSearch  # for pGOMEA as a component of `auto`

    def __init__(self, run: ShopRun) -> None:
        self.run = run
        # By how much the value changes when the jobs are delayed by a mean operation.
        self.delay_cost = float(run.instance.times.mean()) * (run.n if run.criterion.summed else 1)

    @abstractmethod
    def sort(self) -> None:
        """Evaluate a first order, which takes no more than a sort."""

    @abstractmethod
    def construct(self, effort: int) -> None:
        """Build a good order, from up to `effort` starts."""

    @abstractmethod
    def informed_gomea(self, max_seeds: int | None) -> Gomea: ...


class Flowtime(Strategy):
    stages = Stage(True, 0.05, math.inf), Stage(True, 0.13, 0.015), Stage(False, 0.64, 0.005)
    first_pass_share = 0.9  # on thousands of jobs, one beam gains far more than local search does
    # There is no cheap way to rate far moves, and near swaps pay.
    removed, reach, swaps, temperature = 8, 15, True, 0.007
    local_search = LocalSearch(partial(swap, passes=1, reach=15), probability=0.1)

    def sort(self) -> None:
        self.run.scores(np.argsort(self.run.instance.times.sum(axis=1), kind="stable"))

    def construct(self, effort: int) -> None:
        self.run.budget.component = "lr"
        lr(self.run, max(effort, 1))

    def informed_gomea(self, max_seeds: int | None) -> Gomea:
        return Gomea(seeding=Seeding(partial(lr, x=max_seeds)))


class Makespan(Strategy):
    stages = (
        Stage(True, 0.05, math.inf),
        Stage(True, 0.15, 0.015),
        Stage(False, 0.2, 0.006),
        Stage(False, 0.36, 0.003),
    )
    first_pass_share = 0.5
    removed, reach, swaps, temperature = 6, MAX_ITEMS, False, 0.05
    local_search = LocalSearch(neh_insertion)

    def sort(self) -> None:
        self.run.scores(palmer(self.run))

    def construct(self, effort: int) -> None:
        self.run.budget.component = "neh"
        neh(self.run)

    def informed_gomea(self, max_seeds: int | None) -> Gomea:
        return Gomea(seeding=Seeding(cds, count=max_seeds), local_search=self.local_search)


def strategy_for(run: ShopRun) -> Strategy:
    return (Flowtime if run.criterion.summed else Makespan)(run)
