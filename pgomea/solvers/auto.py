"""The default solver: beam search first, then iterated greedy and pGOMEA on its best orders."""

import math
from collections.abc import Iterator, Sequence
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
from pgomea.solvers.strategies import strategy_for

# The first polishes after each stage, and the beams come last.
COMPONENTS = GreedyComponent, MixingComponent, BeamComponent
TURN = 0.02  # of the budget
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
        components = [kind(strategy, seeds, self.max_memory) for kind in self.components]
        while True:  # a second time only if the run has no fixed end
            horizon, end = clock.left, clock.now + clock.left
            if isinstance(components[-1], BeamComponent):
                yield from _stages(components[-1], components[0], horizon)
            yield from _turns(components, TURN * horizon, end if clock.open_ended else math.inf)


def _stages(beam: BeamComponent, local: Component, horizon: float) -> Iterator[None]:
    """After each stage, local search shows how far the beams are from a good order."""
    for stage in beam.strategy.stages:
        if not beam.usable or beam.gap > stage.max_gap:
            return
        search = beam.beams.tune if stage.tuning else beam.beams.search_wide
        yield from search(stage.share * horizon)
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
