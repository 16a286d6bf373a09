"""The parts of the default solver. They share the best order so far, and a pool of seeds."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from functools import cached_property, partial
from typing import Any

import numpy as np

from pgomea._core import Mixer
from pgomea._greedy import Greedy
from pgomea._scheme import MAX_KEYS
from pgomea._walk import Walk
from pgomea.engine.checks import MAX_ITEMS, Order, Orders
from pgomea.engine.clock import Clock
from pgomea.engine.gomea import Gomea
from pgomea.engine.knowledge import LocalSearch
from pgomea.flowshop.search import ShopSearch
from pgomea.heuristics import neh_insertion, swap
from pgomea.heuristics.beam_search.memory import BEAM_SHARE, worker_memory
from pgomea.heuristics.beam_search.race import FIRST_WIDTH, Race
from pgomea.solvers.local import temperature_unit

MAX_SEEDS = 32
BYTES_PER_KEY = 16  # members and parents, and their copies while the populations grow
MAX_MIXED_JOBS = 1000  # beyond this, a single generation would outlast most runs
# Tuned on generated instances. Flowtime has no cheap way to rate far moves, and near swaps pay.
GREEDY: dict[str, dict[str, Any]] = {
    "tft": {"removed": 8, "reach": 15, "swaps": True},
    "cmax": {"removed": 6, "reach": MAX_ITEMS, "swaps": False},
}
TEMPERATURES = {"tft": 0.007, "cmax": 0.05}
# On thousands of jobs, one narrow beam gains far more flowtime than local search does.
PATIENCE = {"tft": 0.9, "cmax": 0.5}
LOCAL_SEARCH = {
    "tft": LocalSearch(partial(swap, passes=1, reach=15), probability=0.1),
    "cmax": LocalSearch(neh_insertion),
}


class Seeds:
    """The best orders that the parts have offered, one for each score, which keeps them apart."""

    def __init__(self) -> None:
        self.by_score: dict[int, Order] = {}

    def offer(self, order: Order, score: int) -> None:
        self.by_score.setdefault(score, order)
        if len(self.by_score) > MAX_SEEDS:
            del self.by_score[max(self.by_score)]

    def best_first(self) -> Orders:
        return np.array([self.by_score[score] for score in sorted(self.by_score)])


class Part(ABC):
    def __init__(self, search: ShopSearch, seeds: Seeds, max_memory: int) -> None:
        self.search, self.budget, self.clock = search, search._budget, Clock(search)
        self.seeds, self.max_memory = seeds, max_memory

    @property
    def usable(self) -> bool:
        return True

    @property
    @abstractmethod
    def due(self) -> float:
        """Its weight in the turns while nothing gains."""

    @abstractmethod
    def work(self, allowance: float) -> Iterator[None]:
        """Search for about `allowance` on the clock, and for at least one step."""

    def repeat(self, step: Callable[[int], object], allowance: float) -> Iterator[None]:
        """Steps are short, since a small shop's whole run may last a few dozen of them."""
        end = self.clock.now + allowance
        while True:
            step(self.search._step // 8)
            yield
            if self.clock.now >= end:
                return


class BeamPart(Part):
    """It gives up if even the narrowest beam would take too much of the run."""

    race_begun = False

    @cached_property
    def race(self) -> Race:
        self.race_begun = True
        patience = PATIENCE[self.search.criterion] * self.clock.left
        return Race(self.search, self.max_memory, self.seeds.offer, patience)

    @property
    def usable(self) -> bool:
        if self.race_begun:
            return not self.race.over
        return self.budget.left > 2 * FIRST_WIDTH * self.search.n

    @property
    def lag(self) -> float:
        """By what share the beams' best order is behind the best of all."""
        if self.race.best is None:
            return math.inf
        own, best = map(self.search._objective.value, (self.race.best, self.budget.score))
        return float(own / best - 1)

    @property
    def due(self) -> float:
        return 0.5 if self.lag <= 0 else 0.03

    def work(self, allowance: float) -> Iterator[None]:
        return self.race.finals(min(3 * allowance, 0.95 * self.clock.left))


class GreedyPart(Part):
    """Iterated greedy, which moves to any better order that another part or worker finds."""

    due = 0.8
    known_best: int | None = None

    @cached_property
    def walk(self) -> Walk:
        """Its own, since the search's walk serves pGOMEA's local search."""
        return self.search._new_walk()

    @cached_property
    def greedy(self) -> Greedy:
        criterion = self.search.criterion
        temperature = TEMPERATURES[criterion] * temperature_unit(self.search)
        return Greedy(self.walk, temperature=temperature, from_best=False, **GREEDY[criterion])

    def work(self, allowance: float) -> Iterator[None]:
        yield from self.repeat(self.step, allowance)
        self.seeds.offer(self.walk.order, self.walk.score)

    def step(self, evaluations: int) -> None:
        if self.budget.score != self.known_best:
            self.greedy.restart(self.budget.order, self.budget.score)
        self.budget.component = "ig"
        self.greedy.run(evaluations)
        self.known_best = self.budget.score


class MixingPart(Part):
    """pGOMEA with local search. Each new population starts from the best seeds by then."""

    due = 0.15

    @cached_property
    def max_keys(self) -> int:
        memory = (1 - BEAM_SHARE) * worker_memory(self.search, self.max_memory)
        return int(min((memory - 4 * self.search.n**2) / BYTES_PER_KEY, MAX_KEYS))

    @cached_property
    def mixer(self) -> Mixer:
        gomea = Gomea(local_search=LOCAL_SEARCH[self.search.criterion])
        return gomea._mixer(self.search, self.seeds.best_first(), self.max_keys)

    @property
    def usable(self) -> bool:
        return self.search.n <= MAX_MIXED_JOBS and self.max_keys >= 8 * self.search.n

    def work(self, allowance: float) -> Iterator[None]:
        self.seeds.offer(self.budget.order, self.budget.score)
        self.mixer.scheme.seeds = self.seeds.best_first()
        return self.repeat(self.step, allowance)

    def step(self, evaluations: int) -> None:
        self.mixer.adopt(self.budget.order, self.budget.score)
        self.budget.component = "mixing"
        self.mixer.run(self.search._objective, self.budget, evaluations)
