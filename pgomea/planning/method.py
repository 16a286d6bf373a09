"""How `plan` divides its budget between priority lists and the machines' sequences."""

import math
from collections.abc import Callable, Iterator
from itertools import cycle

from pgomea.engine.clock import Clock
from pgomea.engine.crew import Crew
from pgomea.engine.settings import Method
from pgomea.flowshop.criteria import FLOWTIME, as_criterion
from pgomea.flowshop.evaluators import HYBRID_KERNEL
from pgomea.flowshop.problem import ShopProblem
from pgomea.planning.cooling import HOT, NEAR, WARM, Cooling
from pgomea.planning.lists import ListSearch
from pgomea.planning.problem import PlanProblem
from pgomea.planning.run import PlanRun
from pgomea.planning.start import previous_plan

# The share of the budget for lists: if only the simulator can time them, if sequences soon gain
# more than they do, and if sequences can only polish.
SLOW_LISTS, COARSE_LISTS, GOOD_LISTS = 0.05, 0.45, 0.9
TIES_SHARE = 0.1  # of the budget, for the best of equal orders
TIES_EVALUATIONS = 20  # times the cube of the jobs, at most
# From a previous plan: so many coolings, each from the best so far. Their guide is this much
# weaker, since it moves work for no gain.
CHAINS_NEAR, GUIDE_NEAR = 12, 0.1


class Planning(Method):
    def together(self, run: PlanRun, make_crew: Callable[[], Crew]) -> Method:
        if run.problem.has_previous:  # or else the first result would be that of the jobs by number
            _start(run)
        return self

    def steps(self, run: PlanRun) -> Iterator[None]:
        _start(run)
        if not run.problem.has_chains:
            yield from _lists_alone(run)
        elif run.problem.is_mostly_planned:
            yield from _chains_near_the_previous_plan(run)
        else:
            yield from _lists_and_chains(run)
        run.budget.stop("optimal")


def _start(run: PlanRun) -> None:
    run.budget.component = "start"
    run.budget.count(1)
    run.offer(previous_plan(run) if run.problem.has_previous else run.best.plan)
    run.budget.check()


def _lists_and_chains(run: PlanRun) -> Iterator[None]:
    """It returns once the value is proved, and the jobs end as soon as it can make them."""
    problem, clock = run.problem, Clock(run)
    lists = ListSearch(run, problem.lists, _share_of_lists(problem) * clock.left)
    yield from lists.steps()
    temperature = WARM if _has_vector_kernel(problem.lists) else HOT
    while not (run.is_at_bound() or (lists.has_proved and problem.orders_suffice)):
        yield from Cooling(run).anneal(clock.left, temperature)
        temperature = HOT
    yield from Cooling(run).tidy(clock.left / 2)


def _chains_near_the_previous_plan(run: PlanRun) -> Iterator[None]:
    """A list would move nearly everything, and lose what the previous search has found."""
    clock, guide = Clock(run), GUIDE_NEAR if run.problem.tables.per_move else 1
    for left in cycle(range(CHAINS_NEAR, 0, -1)):
        if run.is_at_bound():
            return
        yield from Cooling(run).anneal(clock.left / left, NEAR, guide)


def _has_vector_kernel(problem: ShopProblem) -> bool:
    return problem.has_fronts or HYBRID_KERNEL.covers(problem)


def _share_of_lists(problem: PlanProblem) -> float:
    """A list moves a whole job at once, and the dispatching rule repairs the rest."""
    if not _has_vector_kernel(problem.lists):
        return SLOW_LISTS
    tables = problem.tables
    is_coarse = tables.has_batches or (tables.hybrid and problem.criterion.summed)
    return COARSE_LISTS if is_coarse else GOOD_LISTS


def _lists_alone(run: PlanRun) -> Iterator[None]:
    problem, clock = run.problem, Clock(run)
    while True:
        lists = ListSearch(run, problem.lists, (1 - TIES_SHARE) * clock.left)
        yield from lists.steps(from_best=problem.has_previous or len(run.budget.history) > 1)
        if problem.criterion != FLOWTIME and not problem.tables.per_move:
            yield from _break_ties(run, clock.left if not lists.has_proved else clock.left / 2)
        if run.is_at_bound() or (lists.has_proved and problem.orders_suffice):
            return
        run.budget.check()


def _break_ties(run: PlanRun, allowance: float) -> Iterator[None]:
    """Search with so little of the flowtime added that it hardly outweighs a gain."""
    problem = run.problem
    factors = {measure.name: factor for measure, factor in problem.criterion.parts}
    factors["tft"] = factors.get("tft", 0) + 2.0 ** -math.frexp(run.best.completions + 1)[1]
    with_flowtime = problem.lists_for(as_criterion(factors))
    lists = ListSearch(run, with_flowtime, allowance, TIES_EVALUATIONS * run.n**3)
    yield from lists.steps(from_best=True)
