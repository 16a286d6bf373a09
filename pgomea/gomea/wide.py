"""pGOMEA in batches of any size, for a caller who has the orders evaluated."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from pgomea.engine._base import BATCH_SIZE
from pgomea.engine.checks import Order, Orders
from pgomea.engine.run import Run, Scores
from pgomea.engine.settings import Method
from pgomea.gomea.method import Gomea, make_mixer, mixer_on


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

    def adopt(self, order: Order, score: int) -> None:
        for mixer in self.mixers:
            mixer.adopt(order, score)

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
        return {"scheme": self.scheme.state, "mixers": mixers, "counts": self.counts}

    def restore(self, state: dict[str, Any]) -> None:
        self.scheme.restore({name: array.copy() for name, array in state["scheme"].items()})
        for mixer, mixer_state in zip(self.mixers, state["mixers"], strict=True):
            mixer.restore(mixer_state)
        self.counts = list(state["counts"])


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
