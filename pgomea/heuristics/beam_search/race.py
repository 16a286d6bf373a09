"""Find a good guide on narrow beams, and spend the rest on wide ones."""

import math
from collections.abc import Callable, Generator, Iterator

import numpy as np

from pgomea.engine.checks import Order
from pgomea.engine.clock import Clock
from pgomea.flowshop.search import ShopSearch
from pgomea.heuristics.beam_search.guides import Guide
from pgomea.heuristics.beam_search.passes import Beams, Outcome, Resize

FIRST_WIDTH = 32  # one batch: a narrower beam is no faster
GROWTH = 1.6
ENTRANTS = 8
# How far the best entrants pull the guide towards their own.
PULLS = np.array([0.36, 0.2, 0.1, 0.04])
# Heats prune this far above the best makespan, so that losers still show how good they are.
HEAT_SLACK = 0.01
# A pass's pace is trusted once it has used this share of its allowance.
SAMPLE = 0.05


class Race:
    """An evolution strategy over guides, whose generations get ever wider beams."""

    def __init__(
        self,
        search: ShopSearch,
        max_memory: int,
        keep: Callable[[Order, int], None] | None = None,
        patience: float = math.inf,
    ) -> None:
        """`keep` gets each order and score. If one pass would outlast `patience`, it gives up."""
        self.search, self.clock, self.beams = search, Clock(search), Beams(search, max_memory)
        self.keep, self.patience = keep, patience
        self.guide = self.beams.family.centre
        self.boldness = 2.0  # the steps between guides, in spreads
        self.width = FIRST_WIDTH  # of the next heat
        self.unit_cost = 0.0  # of a pass per unit of width, on the clock
        self.best: int | None = None  # the score of the best order that a pass gave
        self.over = False  # whether it has given up, or has seen every order

    def heats(self, allowance: float) -> Iterator[None]:
        """Race guides until the next heat would not fit in `allowance`."""
        end = self.clock.now + allowance
        yield from self._first_pass()
        while not self.over and ENTRANTS * self.width * self.unit_cost < end - self.clock.now:
            steps = np.array([self._step() for _ in range(ENTRANTS // 2)])
            guides, ranks = self.guide + np.concatenate([steps, -steps]), []
            for guide in guides:
                outcome = yield from self._timed_pass(guide, HEAT_SLACK)
                ranks.append((outcome.order is None, -outcome.depth, outcome.score))
            best = sorted(range(ENTRANTS), key=ranks.__getitem__)[: len(PULLS)]
            self.guide = self.guide + (PULLS[:, None] * (guides[best] - self.guide)).sum(axis=0)
            self.boldness = max(0.75 * self.boldness, 0.7)
            self.width = min(math.ceil(GROWTH * self.width), self.beams.max_width)

    def finals(self, allowance: float) -> Iterator[None]:
        """One wide pass; or more, if pruning or the memory leaves much of `allowance`."""
        end = self.clock.now + allowance
        yield from self._first_pass()
        while not self.over:
            yield from self._final(max(end - self.clock.now, 0))
            if end - self.clock.now <= allowance / 4:
                return

    def _first_pass(self) -> Iterator[None]:
        start = self.clock.now

        def go_on(_: float, to_come: float) -> int:
            spent = self.clock.now - start
            self.over = to_come > 0 and spent > max(SAMPLE, 1 - to_come) * self.patience
            return 0 if self.over else self.width

        if not self.unit_cost:
            yield from self._timed_pass(self.guide, math.inf, go_on)

    def _final(self, allowance: float) -> Iterator[None]:
        start = self.clock.now
        width = int(min(max(allowance / self.unit_cost, FIRST_WIDTH), self.beams.max_width))

        def fit(done: float, to_come: float) -> int:
            spent = self.clock.now - start
            if spent <= SAMPLE * allowance or not to_come:
                return width
            fitting = (allowance - spent) * done / (spent * to_come)
            return int(min(max(fitting, FIRST_WIDTH), 2 * width))

        yield from self._pass(self.guide + 0.3 * self._step(), width, 0, fit)

    def _step(self) -> Guide:
        return self.boldness * self.beams.family.step(self.search.rng)

    def _timed_pass(
        self, guide: Guide, slack: float, resize: Resize | None = None
    ) -> Generator[None, None, Outcome]:
        start = self.clock.now
        outcome = yield from self._pass(guide, self.width, slack, resize)
        cost = max(self.clock.now - start, 1e-12) / self.width * self.search.n / outcome.depth
        self.unit_cost = (self.unit_cost + cost) / 2 if self.unit_cost else cost
        return outcome

    def _pass(
        self, guide: Guide, width: int, slack: float, resize: Resize | None
    ) -> Generator[None, None, Outcome]:
        budget = self.search._budget
        budget.component = "beam"
        outcome = yield from self.beams.run(guide, width, slack, resize)
        if outcome.order is not None:
            self.best = outcome.score if self.best is None else min(self.best, outcome.score)
            if self.keep is not None:
                self.keep(outcome.order, outcome.score)
        if outcome.exhaustive and self.beams.exact:
            budget.stop("optimal")
        self.over |= outcome.exhaustive
        return outcome
