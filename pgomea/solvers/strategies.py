"""How the solvers go about each class of problem. The figures were tuned on generated shops."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from functools import partial
from typing import NamedTuple

import numpy as np

from pgomea.engine._greedy import Greedy
from pgomea.engine._solution import Solution
from pgomea.engine.checks import MAX_ITEMS, Orders
from pgomea.flowshop.run import ShopRun
from pgomea.flowshop.timetable import Timetable
from pgomea.gomea.knowledge import LocalSearch, Seeding
from pgomea.gomea.method import Gomea
from pgomea.heuristics import cds, lr, neh, neh_insertion, swap
from pgomea.heuristics.constructive import palmer_order
from pgomea.heuristics.priorities import rule_orders
from pgomea.solvers.tours import is_tour

MAX_NEH_OPERATIONS = 2e10
MAX_ANNEALED_JOBS = 150  # in families; on more, a cooling is too short to beat a beam
FEW_JOBS = 25  # up to which local search is surer to find the optimum than a wide beam is


class Stage(NamedTuple):
    """A stretch in which one component works undisturbed, as a wide beam or a slow cooling must."""

    component: str
    share: float  # of the budget
    max_gap: float = math.inf  # it is skipped if the component is further behind the best order
    tuning: bool = False  # for beams: many narrow ones that tune the guide, and not one wide


class GreedySettings(NamedTuple):
    """Iterated greedy as a component of `auto`."""

    removed: int
    reach: int
    swaps: bool
    temperature: float  # in units of `delay_cost`
    longest_run: int = 1
    # Factors of it, for a cycle of turns while nothing gains. None goes back to the best order.
    reheating: tuple[float | None, ...] = ()

    def search(self, solution: Solution, temperature: float) -> Greedy:
        return Greedy(
            solution, self.removed, temperature, False, self.reach, self.swaps, self.longest_run
        )


class Cooling(NamedTuple):
    """The shares of losing moves that annealing accepts."""

    stage_start: float
    turn_start: float
    end: float


REHEATING = None, 1, 5, 2, 1, 0.5
NEAR_SWAPS = partial(swap, passes=1, reach=15)


class Strategy(ABC):
    stages: tuple[Stage, ...]
    # The components of `auto`, with their weights in its turns while none gains.
    shares: Mapping[str, float] = {"ig": 0.8, "mixing": 0.15, "beam": 0.5, "exact": 0.15}
    first_pass_share: float  # of the budget, which the first beam may take
    tuning_share = 0.25  # of the method `beam`, whose wide passes get the rest
    greedy: GreedySettings
    cooling = Cooling(stage_start=0.05, turn_start=0.02, end=0.004)
    local_search: LocalSearch  # for pGOMEA as a component of `auto`

    def __init__(self, run: ShopRun) -> None:
        self.run = run

    @property
    def delay_cost(self) -> float:
        """By how much the value changes when the jobs are delayed by a mean operation."""
        run = self.run
        times = run.instance.times
        operation = float(times.sum(dtype=float)) / times.size  # `mean` takes twice as long
        return operation * run.n if run.criterion.summed else operation

    @abstractmethod
    def sort(self) -> None:
        """Evaluate a first order, which takes no more than a sort."""

    @abstractmethod
    def construct(self, effort: int) -> None:
        """Build a good order, from up to `effort` starts."""

    def construct_by_lr(self, effort: int) -> None:
        """The start of the solvers that were published with LR(effort)."""
        self.run.budget.component = "lr"
        lr(self.run, max(effort, 1))

    @abstractmethod
    def informed_gomea(self, max_seeds: int | None) -> Gomea: ...


class Flowtime(Strategy):
    stages = (
        Stage("beam", 0.05, tuning=True),
        Stage("beam", 0.13, max_gap=0.015, tuning=True),
        Stage("beam", 0.64, max_gap=0.005),
    )
    first_pass_share = 0.96  # on thousands of jobs, one beam gains far more than local search does
    # There is no cheap way to rate far moves, and near swaps pay.
    greedy = GreedySettings(removed=8, reach=15, swaps=True, temperature=0.007)
    local_search = LocalSearch(NEAR_SWAPS, probability=0.1)

    def sort(self) -> None:
        self.run.scores(np.argsort(self.run.instance.times.sum(axis=1), kind="stable"))

    def construct(self, effort: int) -> None:
        self.construct_by_lr(effort)

    def informed_gomea(self, max_seeds: int | None) -> Gomea:
        return Gomea(seeding=Seeding(partial(lr, x=max_seeds)))


class Makespan(Strategy):
    stages: tuple[Stage, ...] = (
        Stage("beam", 0.05, tuning=True),
        Stage("beam", 0.2, max_gap=0.015, tuning=True),
        Stage("beam", 0.45, max_gap=0.005, tuning=True),
        Stage("beam", 0.12, max_gap=0.003),
    )
    shares: Mapping[str, float] = {"ig": 0.8, "mixing": 0.15, "beam": 0.5}  # the beam has proofs
    first_pass_share = 0.5
    greedy = GreedySettings(removed=6, reach=MAX_ITEMS, swaps=False, temperature=0.05)
    local_search = LocalSearch(neh_insertion)

    def __init__(self, run: ShopRun) -> None:
        super().__init__(run)
        if run.n <= FEW_JOBS:  # the best order comes early, and a wide beam may prove it
            self.stages = (self.stages[0], Stage("beam", 0.2), Stage("beam", 0.55))
        else:
            self.tuning_share = 0.85

    def sort(self) -> None:
        self.run.scores(palmer_order(self.run.instance))

    def construct(self, effort: int) -> None:
        self.run.budget.component = "neh"
        self.run.insert_in_turn(self.run.insertion_order())

    def informed_gomea(self, max_seeds: int | None) -> Gomea:
        return Gomea(seeding=Seeding(cds, count=max_seeds), local_search=self.local_search)


class WithFeatures(Strategy):
    """What the strategies share for all problems but the two plain ones."""

    first_pass_share = 0.8

    def __init__(self, run: ShopRun) -> None:
        super().__init__(run)
        self.tables = run.problem.tables
        if self.tables.setups is not None:  # they make the landscape rugged
            self.cooling = Cooling(stage_start=0.35, turn_start=0.06, end=0.012)
        self.greedy = self.greedy._replace(longest_run=3, reheating=REHEATING)
        if self.tables.has_batches:
            self.shares = {"annealing": 0.3, **self.shares}
            self.greedy = self.greedy._replace(longest_run=4)
        if run.criterion.summed:
            cooler = self.greedy.temperature * min(50 / run.n, 1) ** 0.7
            self.greedy = self.greedy._replace(temperature=cooler)
        if run.n <= FEW_JOBS:
            self.stages = self.stages[:1]

    @property
    def delay_cost(self) -> float:
        """Only the jobs that are late in the best order count, or a few if none is."""
        run, tables = self.run, self.tables
        operation = float((tables.times / tables.parallel).mean())
        late = np.full(run.n, 0.5)
        if run.criterion.needs_due and run.criterion.summed and run.problem.has_fronts:
            tardy = Timetable(run.instance, run.budget.order).tardiness > 0
            late = np.where(tardy, 1.0, 0.0) + 3 / run.n
        by_job = tables.per_flow.sum() + (tables.per_late * late).sum()
        rate = by_job + tables.per_makespan + tables.per_max_late
        cost = operation * rate + 10 * tables.per_tardy.mean()
        if tables.per_setup and tables.setups is not None:  # a move changes a setup at each stage
            cost += tables.per_setup * tables.setups.mean() * run.instance.n_machines
        return float(cost) / tables.divisor

    def sort(self) -> None:
        self.run.scores(rule_orders(self.tables))

    def construct(self, effort: int) -> None:
        run = self.run
        if run.budget.order is None:
            run.budget.component = "sorting"
            self.sort()
        whole_orders = run.criterion.summed or not run.problem.has_fronts
        evaluations = run.n**2 if whole_orders else run.n
        if evaluations * run.problem.operations < MAX_NEH_OPERATIONS:
            run.budget.component = "neh"
            if whole_orders:
                run.insert_in_turn(run.budget.order)
            else:
                neh(run)

    def construct_by_lr(self, effort: int) -> None:
        self.construct(effort)  # LR would ignore the features

    def informed_gomea(self, max_seeds: int | None) -> Gomea:
        def seeds(_: object) -> Orders:
            by_rule = self.run.ranked(rule_orders(self.tables))
            self.construct(1)
            return np.vstack([self.run.budget.order, by_rule])[:max_seeds]

        return Gomea(seeding=Seeding(seeds), local_search=self.local_search)


class Sums(WithFeatures):
    """A criterion that sums over the jobs."""

    stages: tuple[Stage, ...] = (
        Stage("beam", 0.05, tuning=True),
        Stage("beam", 0.2, max_gap=0.06, tuning=True),
        Stage("beam", 0.45, max_gap=0.02),
    )
    greedy = GreedySettings(removed=5, reach=31, swaps=True, temperature=0.05)
    local_search = Flowtime.local_search

    def __init__(self, run: ShopRun) -> None:
        super().__init__(run)
        if self.tables.has_batches and FEW_JOBS < run.n <= MAX_ANNEALED_JOBS:
            annealing, wide_beam = Stage("annealing", 0.55), Stage("beam", 0.25, max_gap=0.01)
            self.stages = (self.stages[0], annealing, wide_beam)


class Paths(WithFeatures):
    """The makespan and the maximum tardiness, whose insertions heads and tails make cheap."""

    stages = (
        Stage("beam", 0.05, tuning=True),
        Stage("beam", 0.05, max_gap=0.03, tuning=True),
        Stage("beam", 0.7, max_gap=0.015),
    )
    greedy = GreedySettings(removed=6, reach=MAX_ITEMS, swaps=False, temperature=0.07)
    local_search = Makespan.local_search


class Tour(WithFeatures):
    """A travelling salesman's problem, as the makespan of a no-wait shop is."""

    stages = (Stage("tours", 0.9),)
    shares: Mapping[str, float] = {"ig": 0.1, "tours": 1, "exact": 0.1}
    greedy, local_search = Paths.greedy, Paths.local_search


class WholeOrders(WithFeatures):
    """Where each neighbour costs a whole evaluation: if jobs can overtake, or in the simulator."""

    stages = (Stage("annealing", 0.96),)
    shares: Mapping[str, float] = {"annealing": 1, "ig": 0.2, "mixing": 0.1}
    greedy = GreedySettings(removed=4, reach=15, swaps=False, temperature=0.01)
    local_search = LocalSearch(NEAR_SWAPS, probability=0.02)


def strategy_for(run: ShopRun) -> Strategy:
    problem, summed = run.problem, run.criterion.summed
    if problem.plain:
        return Flowtime(run) if summed else Makespan(run)
    if not problem.has_fronts:
        return WholeOrders(run)
    if is_tour(problem):
        return Tour(run)
    return Sums(run) if summed else Paths(run)
