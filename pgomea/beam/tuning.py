"""Find a good guide on narrow beams, and spend the rest on wide ones."""

import math
from collections.abc import Callable, Generator, Iterator
from functools import partial

import numpy as np

from pgomea.beam.kinds import beams_for
from pgomea.beam.passes import Beams, Outcome, Resize, to_the_end
from pgomea.beam.weights import Guide
from pgomea.engine._base import BATCH_SIZE
from pgomea.engine.checks import Order
from pgomea.engine.clock import Clock
from pgomea.engine.crew import Crew
from pgomea.flowshop.run import ShopRun

FIRST_WIDTH = BATCH_SIZE  # a narrower beam is no faster
OFFSPRING = 8  # four steps and their opposites
# The weights of the best offspring in the next guide. One pass is a noisy judge, so they sum to
# less than 1, and the rest stays with the parent.
RECOMBINATION = np.array([0.36, 0.2, 0.1, 0.04])
# A pass's pace is trusted once it has used this share of its allowance.
SAMPLE, FIRST_SAMPLE = 0.05, 0.02
LONG_PASS = 0.25  # of the first pass's limit: a longer one leaves no time for a generation
# Steps between guides, in spreads. They start large to find what suits the shop, and shrink, but
# stay large enough for the passes to end at different orders.
FIRST_STEP, STEP_DECAY, LEAST_STEP = 2.0, 0.75, 0.7
WIDE_STEP = 0.3  # of a step: a wide pass stays near the tuned guide, but does not repeat the last


class TunedBeams:
    """An evolution strategy over guides, whose generations get ever wider beams."""

    def __init__(
        self,
        run: ShopRun,
        max_memory: int,
        keep: Callable[[Order, int], None] | None = None,
        first_pass_limit: float = math.inf,
        crew: Crew | None = None,
    ) -> None:
        """`keep` gets each order and score. `first_pass_limit` is an allowance on the clock."""
        self.run, self.clock, self.beams = run, Clock(run), beams_for(run, max_memory)
        self.keep, self.first_pass_limit, self.crew = keep, first_pass_limit, crew
        self.crew_beams = [beams_for(x, max_memory) for x in crew.runs] if crew else []
        self.guide = self.beams.family.centre
        self.step_size = FIRST_STEP
        self.width = FIRST_WIDTH  # of the next generation
        self.unit_cost = 0.0  # of a pass per unit of width, on the clock
        self.best: int | None = None  # the score of the best order that a pass gave
        self.over = False  # whether there is no time for another pass, or no order left to see

    def tune(self, allowance: float) -> Iterator[None]:
        """Evolve the guide until the next generation would not fit in `allowance`."""
        end = self.clock.now + allowance
        yield from self._first_pass()
        while not self.over and OFFSPRING * self.width * self.unit_cost < end - self.clock.now:
            steps = np.array([self._step() for _ in range(OFFSPRING // 2)])
            guides = self.guide + np.concatenate([steps, -steps])
            outcomes = yield from self._generation(guides)
            # A pass that was pruned away is ranked by how far it got.
            ranks = [(x.order is None, -x.depth, x.score) for x in outcomes]
            best = sorted(range(OFFSPRING), key=ranks.__getitem__)[: len(RECOMBINATION)]
            steps = RECOMBINATION[:, None] * (guides[best] - self.guide)
            self.guide = self.guide + steps.sum(axis=0)
            self.step_size = max(STEP_DECAY * self.step_size, LEAST_STEP)
            self.width = min(self.beams.widened(self.width), self.beams.max_width)

    def search_wide(self, allowance: float) -> Iterator[None]:
        """One wide pass; more if pruning or the memory leaves over a quarter of `allowance`."""
        end = self.clock.now + allowance
        yield from self._first_pass()
        while not self.over:
            yield from self._wide_pass(max(end - self.clock.now, 0))
            if end - self.clock.now <= allowance / 4:
                return

    def _generation(self, guides: Guide) -> Generator[None, None, list[Outcome]]:
        outcomes: list[Outcome] = []
        if self.crew is None:
            self.beams.renew()
            for guide in guides:
                outcomes.append((yield from self._timed_pass(guide, pruning=True)))
            return outcomes

        def passes(beams: Beams, share: Guide) -> list[Outcome]:
            beams.renew()
            return [to_the_end(beams.search(guide, self.width, pruning=True)) for guide in share]

        start, self.run.budget.component = self.clock.now, "beam"
        shares = np.array_split(guides, min(len(self.crew_beams), len(guides)))
        tasks = [partial(passes, *pair) for pair in zip(self.crew_beams, shares, strict=False)]
        for found in self.crew.map(tasks):
            outcomes += found
        self._time(start, sum(x.depth for x in outcomes))
        return list(map(self._record, outcomes))

    def _first_pass(self) -> Iterator[None]:
        end = self.clock.now + self.first_pass_limit
        start: float | None = None
        done_at_start = 0.0

        def fit(done: float, to_come: float) -> float:
            """Where a few passes would fill the run, this one takes it all."""
            nonlocal start, done_at_start
            if start is None:  # its pace is measured from here, after the setting up
                start, done_at_start = self.clock.now, done
            spent, done = self.clock.now - start, done - done_at_start
            if spent <= FIRST_SAMPLE * self.first_pass_limit or not (to_come and done):
                return FIRST_WIDTH
            if not self.over and FIRST_WIDTH * spent / done < LONG_PASS * self.first_pass_limit:
                return FIRST_WIDTH
            self.over = True
            fitting = (end - self.clock.now) * done / (spent * to_come)
            if fitting < self.beams.least_width and to_come > 0.5:  # past half-way, it goes on
                return 0
            return max(fitting, self.beams.least_width)

        if not self.unit_cost:
            yield from self._timed_pass(self.guide, pruning=False, resize=fit)

    def _wide_pass(self, allowance: float) -> Iterator[None]:
        self.beams.renew()
        start = self.clock.now
        width = int(min(max(allowance / self.unit_cost, FIRST_WIDTH), self.beams.max_width))

        def fit(done: float, to_come: float) -> int:
            spent = self.clock.now - start
            if spent <= SAMPLE * allowance or not to_come:
                return width
            fitting = (allowance - spent) * done / (spent * to_come)
            return int(min(max(fitting, FIRST_WIDTH), 2 * width))

        yield from self._pass(
            self.guide + WIDE_STEP * self._step(), width, pruning=True, resize=fit
        )
        if 0 < (spent := self.clock.now - start) < allowance / 2:  # pruning has made it cheap
            self.unit_cost = min(self.unit_cost, spent / width)

    def _step(self) -> Guide:
        return self.step_size * self.beams.family.step(self.run.rng)

    def _timed_pass(
        self, guide: Guide, pruning: bool, resize: Resize | None = None
    ) -> Generator[None, None, Outcome]:
        start = self.clock.now
        outcome = yield from self._pass(guide, self.width, pruning, resize)
        self._time(start, outcome.depth)
        return outcome

    def _time(self, start: float, levels: int) -> None:
        cost = max(self.clock.now - start, 1e-12) / self.width * self.run.n / levels
        self.unit_cost = (self.unit_cost + cost) / 2 if self.unit_cost else cost

    def _pass(
        self, guide: Guide, width: int, pruning: bool, resize: Resize | None
    ) -> Generator[None, None, Outcome]:
        self.run.budget.component = "beam"
        return self._record(
            (yield from self.beams.search(guide, width, pruning, resize, self.crew))
        )

    def _record(self, outcome: Outcome) -> Outcome:
        if outcome.order is not None:
            self.best = outcome.score if self.best is None else min(self.best, outcome.score)
            if self.keep is not None:
                self.keep(outcome.order, outcome.score)
        if outcome.exhaustive and self.beams.exact:
            self.run.budget.stop("optimal")
        self.over |= outcome.exhaustive
        return outcome
