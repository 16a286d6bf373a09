"""The components of the default solver. They share the best order so far, and a pool of seeds."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import ClassVar

import numpy as np

from pgomea._core import Mixer
from pgomea.beam.kinds import BEAM_SUPPORT
from pgomea.beam.memory import BEAM_SHARE, worker_memory
from pgomea.beam.tuning import FIRST_WIDTH, TunedBeams
from pgomea.engine._greedy import Greedy
from pgomea.engine._solution import Solution
from pgomea.engine.checks import Order, Orders
from pgomea.engine.clock import Clock
from pgomea.engine.crew import Crew
from pgomea.flowshop.support import Support
from pgomea.gomea._scheme import MAX_KEYS
from pgomea.gomea.method import Gomea, make_mixer
from pgomea.solvers.strategies import Stage, Strategy

MAX_SEEDS = 32
BYTES_PER_KEY = 16  # members and parents, and their copies while the populations grow
MAX_MIXED_JOBS = 1000  # beyond this, a single generation would outlast most runs


class Seeds:
    """The components' best orders, one for each score, which keeps them apart."""

    def __init__(self) -> None:
        self.by_score: dict[int, Order] = {}

    def offer(self, order: Order, score: int) -> None:
        self.by_score.setdefault(score, order)
        if len(self.by_score) > MAX_SEEDS:
            del self.by_score[max(self.by_score)]

    def best_first(self) -> Orders:
        return np.array([self.by_score[score] for score in sorted(self.by_score)])


class Component(ABC):
    name: ClassVar[str]
    support: ClassVar[Support | None] = None  # None if it needs no more than the values of orders

    def __init__(self, strategy: Strategy, seeds: Seeds, max_memory: int) -> None:
        self.strategy, self.run = strategy, strategy.run
        self.budget, self.clock = self.run.budget, Clock(self.run)
        self.seeds, self.max_memory = seeds, max_memory

    @property
    def usable(self) -> bool:
        return True

    @property
    def gap(self) -> float:
        """By what share its own best order is behind the best of all, if that says anything."""
        return 0

    @property
    def base_share(self) -> float:
        """Its weight in the turns while nothing gains."""
        return self.strategy.shares[self.name]

    def stage(self, stage: Stage, allowance: float) -> Iterator[None]:
        return self.work(allowance)

    @abstractmethod
    def work(self, allowance: float) -> Iterator[None]:
        """Search for about `allowance` on the clock, and for at least one step."""

    def repeat(self, step: Callable[[int], object], allowance: float) -> Iterator[None]:
        """Steps are short, since a small shop's whole run may last a few dozen of them."""
        end = self.clock.now + allowance
        while True:
            step(self.run.step // 8)
            yield
            if self.clock.now >= end or not self.usable:
                return


class BeamComponent(Component):
    """Beam search, unless even the narrowest would take too much of the run."""

    name = "beam"
    support = BEAM_SUPPORT
    begun = False
    crew: Crew | None = None

    @cached_property
    def beams(self) -> TunedBeams:
        self.begun = True
        first_pass = self.strategy.first_pass_share * self.clock.left
        return TunedBeams(self.run, self.max_memory, self.seeds.offer, first_pass, self.crew)

    @property
    def usable(self) -> bool:
        if self.begun:
            return not self.beams.over
        return self.budget.left > 2 * FIRST_WIDTH * self.run.n

    @property
    def gap(self) -> float:
        if self.beams.best is None:
            return math.inf
        by_beam, best = map(self.run.objective.value, (self.beams.best, self.budget.score))
        return float(by_beam / best - 1) if best else 0

    @property
    def base_share(self) -> float:
        return super().base_share if self.gap <= 0 else 0.03

    def stage(self, stage: Stage, allowance: float) -> Iterator[None]:
        return (self.beams.tune if stage.tuning else self.beams.search_wide)(allowance)

    def work(self, allowance: float) -> Iterator[None]:
        return self.beams.search_wide(min(3 * allowance, 0.95 * self.clock.left))


class GreedyComponent(Component):
    """Iterated greedy, which moves to any better order that another component or worker finds."""

    name = "ig"
    known_best: int | None = None
    idle_turns = 0

    @cached_property
    def solution(self) -> Solution:
        """Its own, since the run's solution serves pGOMEA's local search."""
        return self.run.new_solution()

    @cached_property
    def temperature(self) -> float:
        return self.strategy.greedy.temperature * self.strategy.delay_cost

    @cached_property
    def greedy(self) -> Greedy:
        return self.strategy.greedy.search(self.solution, self.temperature)

    def work(self, allowance: float) -> Iterator[None]:
        before, cycle = self.budget.score, self.strategy.greedy.reheating
        if cycle and self.idle_turns:
            factor = cycle[self.idle_turns % len(cycle)]
            if factor is None:
                self.known_best = None
            self.greedy.temperature = self.temperature * (factor or 1)
        yield from self.repeat(self.step, allowance)
        is_idle = self.budget.score == before and allowance > 0
        self.idle_turns = self.idle_turns + 1 if is_idle else 0
        self.greedy.temperature = self.temperature
        self.seeds.offer(self.solution.order, self.solution.score)

    def step(self, evaluations: int) -> None:
        if self.budget.score != self.known_best:
            self.greedy.restart(self.budget.order, self.budget.score)
        self.budget.component = "ig"
        self.greedy.run(evaluations)
        self.known_best = self.budget.score


class MixingComponent(Component):
    """pGOMEA with local search. Each new population starts from the best seeds by then."""

    name = "mixing"

    @cached_property
    def max_keys(self) -> int:
        memory = (1 - BEAM_SHARE) * worker_memory(self.run, self.max_memory)
        return int(min((memory - 4 * self.run.n**2) / BYTES_PER_KEY, MAX_KEYS))

    @cached_property
    def mixer(self) -> Mixer:
        gomea = Gomea(local_search=self.strategy.local_search)
        return make_mixer(gomea, self.run, self.seeds.best_first(), self.max_keys)

    @property
    def usable(self) -> bool:
        return self.run.n <= MAX_MIXED_JOBS and self.max_keys >= 8 * self.run.n

    def work(self, allowance: float) -> Iterator[None]:
        self.seeds.offer(self.budget.order, self.budget.score)
        self.mixer.scheme.seeds = self.seeds.best_first()
        return self.repeat(self.step, allowance)

    def step(self, evaluations: int) -> None:
        self.mixer.adopt(self.budget.order, self.budget.score)
        self.budget.component = "mixing"
        self.mixer.run(self.run.objective, self.budget, evaluations)
