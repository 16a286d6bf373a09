"""The default solver: beam search first, then iterated greedy and pGOMEA on its best orders."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import ClassVar

from pgomea.beam.memory import DEFAULT_MEMORY, checked_memory
from pgomea.engine.clock import Clock
from pgomea.engine.settings import Method
from pgomea.flowshop.run import ShopRun
from pgomea.solvers.components import (
    BeamComponent,
    Component,
    GreedyComponent,
    MixingComponent,
    Seeds,
)
from pgomea.solvers.opening import open_run
from pgomea.solvers.shop_components import AnnealingComponent, ExactComponent, TourComponent
from pgomea.solvers.strategies import Stage, strategy_for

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
FADING = 0.7  # what a component's past gains still count for after another of its turns


class Auto(Method, kw_only=True):
    """Beam search, iterated greedy and pGOMEA, with the budget going to whichever gains.

    Parameters
    ----------
    max_memory
        Bytes for the whole process, to which beams and populations are cut.
    """

    max_memory: int = DEFAULT_MEMORY
    components: ClassVar[tuple[type[Component], ...]] = COMPONENTS  # bench/ leaves out each

    def __post_init__(self) -> None:
        self._settle(max_memory=checked_memory(self.max_memory))

    def steps(self, run: ShopRun) -> Iterator[None]:
        strategy = strategy_for(run)
        open_run(strategy)
        clock, seeds = Clock(run), Seeds()
        components = {
            kind.name: kind(strategy, seeds, self.max_memory)
            for kind in self.components
            if kind.name in strategy.shares
        }
        while True:  # a second time only if the run has no fixed end
            horizon, end = clock.left, clock.now + clock.left
            yield from _try_to_prove(components, horizon)
            yield from _stages(
                strategy.stages, components, horizon if clock.open_ended else clock.left
            )
            turns_end = end if clock.open_ended else math.inf
            yield from _turns(list(components.values()), TURN * horizon, turns_end)


def _try_to_prove(components: Mapping[str, Component], horizon: float) -> Iterator[None]:
    """A few jobs get their best order within milliseconds, and the rest is for the proof."""
    exact, local = components.get("exact"), next(iter(components.values()))
    if isinstance(exact, ExactComponent) and exact.likely:
        until = exact.budget.evaluations + exact.run.n**4
        while exact.budget.evaluations < until:
            yield from local.work(0)
        yield from exact.work(PROOF_SHARE * horizon)


def _stages(
    stages: Sequence[Stage], components: Mapping[str, Component], horizon: float
) -> Iterator[None]:
    """After each stage, local search shows how far its component is from a good order."""
    local = next(iter(components.values()))
    for stage in stages:
        own = components.get(stage.component)
        if own is None or not own.usable or (stage.max_gap < math.inf and own.gap > stage.max_gap):
            return
        yield from own.stage(stage, stage.share * horizon)
        yield from local.work(TURN * horizon)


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
