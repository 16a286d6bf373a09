"""pGOMEA in batches of any size, for a caller who has the orders evaluated."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from pgomea._core import Mixer
from pgomea.engine._base import BATCH_SIZE
from pgomea.engine.checks import Order, Orders
from pgomea.engine.run import Run, Scores
from pgomea.engine.settings import Method
from pgomea.gomea.method import Gomea, make_mixer, mixer_on

WORST = 2**63 - 2  # of the scores, with room for mixing to add one


class WideMixer:
    """As many mixers as fill a batch of `width` orders, all at work on the same populations.

    Without a width there is one, whose batches grow as the run goes on.
    """

    def __init__(self, gomea: Gomea, run: Run, seeds: Orders, width: int | None = None) -> None:
        self.budget = run.budget
        first = make_mixer(gomea, run, seeds)
        self.scheme = first.scheme
        widths = [0]
        if width:
            widths = [min(BATCH_SIZE, width - start) for start in range(0, width, BATCH_SIZE)]
        self.mixers = [first, *(mixer_on(self.scheme, gomea, run) for _ in widths[1:])]
        for mixer, lanes in zip(self.mixers, widths, strict=True):
            mixer.width = lanes
        self.counts: list[int] = []
        self.make_single = partial(mixer_on, self.scheme, gomea, run)
        self.singles: list[Mixer] = []  # of one lane each, for orders that are told in any sequence
        self.idle: list[int] = []  # those of them that await no score

    def adopt(self, order: Order, score: int) -> None:
        for mixer in self.mixers:
            mixer.adopt(order, score)

    def ask_one(self) -> tuple[Order, int] | None:
        """An order, and its number for `tell_one`. None if no member can be mixed just now."""
        if not self.idle:
            self.idle.append(len(self.singles))
            self._add_single()
        for number in self.idle:
            self.singles[number].adopt(self.budget.order, self.budget.score)
            if len(orders := self.singles[number].ask(self.budget)):
                self.idle.remove(number)
                return orders[0], number
        return None

    def tell_one(self, number: int, score: int | None) -> None:
        """Without a score, the order counts as the worst."""
        self.singles[number].tell(np.array([WORST if score is None else score]), self.budget)
        self.idle.append(number)

    def _add_single(self) -> Mixer:
        self.singles.append(self.make_single())
        self.singles[-1].width = 1
        return self.singles[-1]

    def ask(self) -> Orders:
        """No orders once it has converged."""
        parts = [mixer.ask(self.budget) for mixer in self.mixers]
        self.counts = list(map(len, parts))
        return parts[0] if len(parts) == 1 else np.concatenate(parts)

    def tell(self, scores: Scores) -> None:
        for mixer, count in zip(self.mixers, self.counts, strict=True):
            mixer.tell(scores[:count], self.budget)
            scores = scores[count:]
        if len(self.mixers) > 1:
            self.adopt(self.budget.order, self.budget.score)

    @property
    def state(self) -> dict[str, Any]:
        mixers = [mixer.state for mixer in self.mixers]
        singles = {"singles": [mixer.state for mixer in self.singles], "idle": self.idle}
        return {"scheme": self.scheme.state, "mixers": mixers, "counts": self.counts} | singles

    def restore(self, state: dict[str, Any]) -> None:
        self.scheme.restore({name: array.copy() for name, array in state["scheme"].items()})
        for mixer, mixer_state in zip(self.mixers, state["mixers"], strict=True):
            mixer.restore(mixer_state)
        self.counts = list(state["counts"])
        for mixer_state in state.get("singles", ()):
            self._add_single().restore(mixer_state)
        self.idle = list(state.get("idle", ()))


class WideGomea(Method):
    """A `Gomea` that hands its objective `width` orders at once."""

    gomea: Gomea
    width: int

    def steps(self, run: Run) -> Iterator[None]:
        budget = run.budget
        mixer = WideMixer(self.gomea, run, self.gomea.seeds(run), self.width)
        while True:
            mixer.adopt(budget.order, budget.score)
            budget.component = "mixing"
            if not len(orders := mixer.ask()):
                budget.stop("converged")
            mixer.tell(run.scores(orders))
            yield
