"""The default solver: the search that suits the shop first, then all that may gain, in turns."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing
from typing import ClassVar

from pgomea.beam.memory import DEFAULT_MEMORY, checked_memory
from pgomea.beam.tuning import FIRST_WIDTH
from pgomea.engine.clock import Clock
from pgomea.engine.crew import Crew
from pgomea.engine.settings import Method
from pgomea.flowshop.run import ShopRun
from pgomea.solvers.components import (
    BeamComponent,
    Component,
    GreedyComponent,
    MixingComponent,
    Seeds,
)
from pgomea.solvers.opening import MOST_TO_ENUMERATE, open_run
from pgomea.solvers.shop_components import AnnealingComponent, ExactComponent, TourComponent
from pgomea.solvers.strategies import Stage, Strategy, strategy_for

COMPONENTS = (
    GreedyComponent,
    MixingComponent,
    BeamComponent,
    AnnealingComponent,
    TourComponent,
    ExactComponent,
)
TURN = 0.02  # of the budget
PROOF_SHARE = 0.75
SHARED_STRETCH = 1.12  # of the stages that workers share, since no beam comes after them
MAX_POLISHED_JOBS = 1000  # beyond this, one descent could take the time of the next stage
FADING = 0.7  # what a component's past gains still count for after another of its turns


class Auto(Method, kw_only=True):
    """The method "auto", which is the default.

    It first runs the search that suits the shop, usually beam search. Iterated greedy, pGOMEA and
    others then take turns, and the one that has improved most of late gets most of the budget.

    Parameters
    ----------
    max_memory
        The bytes that the whole process may use. Beams and populations are cut to fit.
    """

    max_memory: int = DEFAULT_MEMORY
    components: ClassVar[tuple[type[Component], ...]] = COMPONENTS  # bench/ leaves out each

    def __post_init__(self) -> None:
        self._settle(max_memory=checked_memory(self.max_memory))

    def together(self, run: ShopRun, make_crew: Callable[[], Crew]) -> Method:
        """The beams' stages are shared. All else gains more from workers that go their own ways."""
        strategy, clock = strategy_for(run), Clock(run)
        components = self._components(strategy)
        beam, exact = components.get("beam"), components.get("exact")
        proving = isinstance(exact, ExactComponent) and exact.likely
        only_beams = all(stage.component == "beam" for stage in strategy.stages)
        if proving or clock.open_ended or not (only_beams and isinstance(beam, BeamComponent)):
            return self
        open_run(strategy)
        with closing(make_crew()) as beam.crew:
            for _ in _stages(strategy.stages, components, SHARED_STRETCH * clock.left, TURN / 2):
                pass
        return _Polishing(max_memory=self.max_memory)

    def steps(self, run: ShopRun) -> Iterator[None]:
        strategy = strategy_for(run)
        if _is_brief(strategy):
            _search_briefly(strategy)
        open_run(strategy)
        components, clock = self._components(strategy), Clock(run)
        while True:  # a second time only if the run has no fixed end
            horizon, end = clock.left, clock.now + clock.left
            yield from _try_to_prove(components, horizon)
            yield from _stages(strategy.stages, components, clock.left)
            turns_end = end if clock.open_ended else math.inf
            yield from _turns(list(components.values()), TURN * horizon, turns_end)

    def _components(self, strategy: Strategy) -> dict[str, Component]:
        seeds = Seeds()
        wanted = [kind for kind in self.components if kind.name in strategy.shares]
        kinds = [x for x in wanted if x.support is None or x.support.covers(strategy.run.problem)]
        return {kind.name: kind(strategy, seeds, self.max_memory) for kind in kinds}


class _Polishing(Auto, kw_only=True):
    """What each worker does after the shared stages."""

    components = tuple(kind for kind in COMPONENTS if kind is not BeamComponent)

    def steps(self, run: ShopRun) -> Iterator[None]:
        components = list(self._components(strategy_for(run)).values())
        yield from _turns(components, 4 * TURN * Clock(run).left, math.inf)


def _is_brief(strategy: Strategy) -> bool:
    """Whether the run would end in the first step of iterated greedy, with no room for a beam."""
    run = strategy.run
    most = min(2 * FIRST_WIDTH * run.n, run.step // 8)
    is_greedy_first = strategy.stages[0].component == "beam" and "annealing" not in strategy.shares
    return run.budget.max_evaluations <= most and is_greedy_first and run.n_workers == 1


def _search_briefly(strategy: Strategy) -> None:
    """A sub-solver is called thousands of times, so this spares what only a longer run needs."""
    run, budget, settings = strategy.run, strategy.run.budget, strategy.greedy
    run.solution = run.objective.solution(budget, run.seed % 2**64)  # without NumPy's generator
    if run.problem.plain and MOST_TO_ENUMERATE < run.n < budget.left // 2:
        strategy.construct(effort=1)  # there is room to finish it, so it needs no sort before it
    else:
        open_run(strategy)
    temperature = settings.temperature * strategy.delay_cost
    greedy = settings.search(run.solution, temperature)
    greedy.restart(budget.order, budget.score)
    budget.component = "ig"
    greedy.run(budget.max_evaluations)


def _try_to_prove(components: Mapping[str, Component], horizon: float) -> Iterator[None]:
    """A few jobs get their best order within milliseconds, and the rest is for the proof."""
    exact, local = components.get("exact"), next(iter(components.values()))
    if isinstance(exact, ExactComponent) and exact.likely:
        until = exact.budget.evaluations + exact.run.n**4
        while exact.budget.evaluations < until:
            yield from local.work(0)
        yield from exact.work(PROOF_SHARE * horizon)


def _stages(
    stages: Sequence[Stage],
    components: Mapping[str, Component],
    horizon: float,
    polishing: float = TURN,
) -> Iterator[None]:
    """After each stage, local search shows how far its component is from a good order."""
    local = next(iter(components.values()))
    behind, unspent = set(), dict.fromkeys(components.values(), 0.0)
    for stage in stages:
        component = components.get(stage.component)
        if component is None or component in behind or not component.usable:
            continue
        if stage.max_gap < math.inf and component.gap > stage.max_gap:
            behind.add(component)
            continue
        start, allowance = component.clock.now, stage.share * horizon + unspent[component]
        yield from component.stage(stage, allowance)
        unspent[component] = max(start + allowance - component.clock.now, 0)
        if local.run.n <= MAX_POLISHED_JOBS:
            yield from local.work(polishing * horizon)


def _turns(components: Sequence[Component], turn: float, end: float) -> Iterator[None]:
    """A component's weight is its base share, plus its share of recent gains per unit of budget."""
    clock, value = components[0].clock, components[0].run.objective.value
    rates, credits = dict.fromkeys(components, 0.0), dict.fromkeys(components, 0.0)
    while True:
        gaining = math.fsum(rates.values()) or 1
        weights = {x: x.base_share + rates[x] / gaining for x in components if x.usable}
        chosen = max(weights, key=lambda x: credits[x] + turn * weights[x])
        before, start = value(clock.budget.score), clock.now
        yield from chosen.work(turn)
        cost = max(clock.now - start, 1e-9)
        rates[chosen] = FADING * rates[chosen] + (before - value(clock.budget.score)) / cost
        credits[chosen] -= cost
        for component, weight in weights.items():
            credits[component] += cost * weight / math.fsum(weights.values())
        if clock.now >= end:
            return
