"""The default solver: beam search first, then iterated greedy and pGOMEA on its best orders."""

import math
from collections.abc import Iterator, Sequence
from typing import ClassVar, NamedTuple

from pgomea.engine.clock import Clock
from pgomea.engine.search import Method
from pgomea.flowshop.search import ShopSearch
from pgomea.heuristics.beam_search.memory import DEFAULT_MEMORY, checked_memory
from pgomea.solvers.opening import open_search
from pgomea.solvers.parts import BeamPart, GreedyPart, MixingPart, Part, Seeds


class Stage(NamedTuple):
    tuning: bool  # many narrow beams that race their guides, or else one wide beam
    share: float  # of the budget
    max_lag: float  # it is skipped if the beams are further than this behind the best order


# A wide beam shows nothing until it ends, so beams earn their budget in stages. The lags are what
# a wider beam still made up on generated instances.
STAGES = {
    "tft": [Stage(True, 0.05, math.inf), Stage(True, 0.13, 0.015), Stage(False, 0.64, 0.005)],
    "cmax": [
        Stage(True, 0.05, math.inf),
        Stage(True, 0.15, 0.015),
        Stage(False, 0.2, 0.006),
        Stage(False, 0.36, 0.003),
    ],
}
# The first polishes after each stage, and the beams come last.
PARTS: dict[str, type[Part]] = {"ig": GreedyPart, "mixing": MixingPart, "beam": BeamPart}
TURN = 0.02  # of the budget
FADING = 0.7  # what a part's past gains still count for after another of its turns


class Auto(Method, kw_only=True):
    """Beam search, iterated greedy and pGOMEA, with the budget going to whichever gains.

    Parameters
    ----------
    max_memory
        Bytes for the whole process, to which beams and populations are cut.
    """

    max_memory: int = DEFAULT_MEMORY
    _parts: ClassVar[tuple[str, ...]] = tuple(PARTS)  # bench/ leaves out each in turn

    def __post_init__(self) -> None:
        self._settle(max_memory=checked_memory(self.max_memory))

    def _steps(self, search: ShopSearch) -> Iterator[None]:
        open_search(search)
        clock, seeds = Clock(search), Seeds()
        parts = [PARTS[name](search, seeds, self.max_memory) for name in self._parts]
        while True:  # a second time only if the run has no fixed end
            horizon, end = clock.left, clock.now + clock.left
            if isinstance(parts[-1], BeamPart):
                yield from _stages(parts[-1], parts[0], horizon)
            yield from _turns(parts, TURN * horizon, end if clock.open_ended else math.inf)


def _stages(beam: BeamPart, local: Part, horizon: float) -> Iterator[None]:
    """After each stage, local search shows how far the beams are from a good order."""
    for stage in STAGES[beam.search.criterion]:
        if not beam.usable or beam.lag > stage.max_lag:
            return
        yield from (beam.race.heats if stage.tuning else beam.race.finals)(stage.share * horizon)
        yield from local.work(TURN * horizon)


def _turns(parts: Sequence[Part], turn: float, end: float) -> Iterator[None]:
    """A part's weight is its due, plus its share of the recent gains per unit of budget."""
    clock, value = parts[0].clock, parts[0].search._objective.value
    rates, credits = dict.fromkeys(parts, 0.0), dict.fromkeys(parts, 0.0)
    while True:
        gaining = math.fsum(rates.values()) or 1
        weights = {part: part.due + rates[part] / gaining for part in parts if part.usable}
        chosen = max(weights, key=lambda part: credits[part] + turn * weights[part])
        before, start = value(clock.budget.score), clock.now
        yield from chosen.work(turn)
        cost = max(clock.now - start, 1e-9)
        rates[chosen] = FADING * rates[chosen] + (before - value(clock.budget.score)) / cost
        credits[chosen] -= cost
        for part, weight in weights.items():
            credits[part] += cost * weight / math.fsum(weights.values())
        if clock.now >= end:
            return
