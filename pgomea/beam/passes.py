"""One pass of beam search."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Generator
from typing import Any, ClassVar, NamedTuple

import numpy as np

from pgomea.beam.guides import Family
from pgomea.beam.memory import BEAM_SHARE, worker_memory
from pgomea.beam.shared import SharedBeam
from pgomea.beam.weights import Guide
from pgomea.engine._base import BATCH_SIZE
from pgomea.engine._budget import Budget
from pgomea.engine.checks import Order
from pgomea.engine.crew import Crew
from pgomea.flowshop.run import ShopRun

MAX_WIDTH = 2**22  # so that the kernels can count nodes and children in 32 bits
# Building and selecting a node takes about as long as rating this many of its children.
NODE_OVERHEAD = 50
NO_PRUNING = 2**31 - 1  # the greatest bound that a kernel takes
# Rounded times blur which of the best nodes is best, so this many are evaluated.
RECHECKED = 64

# Gets the nodes' worth of work done and the levels' worth to come, and returns a new width, or 0
# to give up. A width below one batch is met by trying fewer jobs.
Resize = Callable[[float, float], float]


def window_for(n: int) -> int:
    """How many places before its likely one a job is tried. It keeps long passes affordable.

    A pass costs n times the window. The sizes are a compromise: a narrower window hides good jobs,
    and a wider one takes its time from the beam's width.
    """
    return n if n <= 500 else max(300, n // 14)


def with_window(
    make: Callable[[int, Budget], Any], likely: Order, window: int
) -> Callable[[int, Budget], Any]:
    def made(max_width: int, budget: Budget) -> Any:
        beam = make(max_width, budget)
        beam.limit_choice(likely, window)
        return beam

    return made


class Outcome(NamedTuple):
    order: Order | None  # None if every node was pruned, or if it gave up
    score: int
    depth: int  # the levels that had nodes
    exhaustive: bool


class Beams(ABC):
    """Passes of one kind of beam over a run's instance."""

    sides: ClassVar[int] = 1  # the ends at which orders grow
    least_width: ClassVar[float] = 4  # that is still worth a pass
    family: Family
    exact: bool  # whether the kernel's values are, so that a pass that drops nothing is a proof

    def __init__(self, run: ShopRun, max_memory: int, state_bytes: int) -> None:
        self.run = run
        # A node has a link of 6 bytes and two bits per job, and two states. Its children take 128.
        node_bytes = 6.25 * run.n + 2 * state_bytes + 128
        width = BEAM_SHARE * worker_memory(run, max_memory) / node_bytes
        self.max_width = int(min(max(width, 1), MAX_WIDTH))

    @abstractmethod
    def kernels(self, guide: Guide) -> Callable[[int, Budget], Any]:
        """What makes a compiled beam from its greatest width and its budget."""

    def renew(self) -> None:
        """Learn from the best order so far. Passes that are compared must have learnt the same."""
        return

    def widened(self, width: int) -> int:
        """The width of the tuning's next generation. It grows so that the last ones cost most."""
        return math.ceil(1.6 * width)

    def prune_at(self) -> int:
        return NO_PRUNING

    def search(
        self,
        guide: Guide,
        width: int,
        pruning: bool,
        resize: Resize | None = None,
        crew: Crew | None = None,
    ) -> Generator[None, None, Outcome]:
        """With `pruning`, it drops what cannot beat the best order. The run needs an order."""
        run, budget, n = self.run, self.run.budget, self.run.n
        budget.book(1)  # or else a series of passes that are pruned at once would never end
        make = self.kernels(guide)
        room = 2 * max(width, 4 * BATCH_SIZE) if resize else width  # `resize` may widen the beam
        lead = make(min(room, self.max_width), budget)
        beam = lead if crew is None else SharedBeam(lead, make, crew)
        frontier, fallback, window = beam.frontier, budget.order, lead.window
        narrowed = window < n

        def completed(node: int) -> Order:
            front, back = frontier.placed(node)
            unplaced = fallback[np.isin(fallback, np.append(front, back), invert=True)]
            return np.concatenate([front, unplaced, back])

        costs = np.arange(n, 0, -1).clip(max=window) * self.sides + NODE_OVERHEAD
        costs, done = costs / costs.sum(), 0.0
        with run.constructing(lambda: completed(frontier.leader) if frontier.size else fallback):
            while frontier.level < n and frontier.size:
                level, count = frontier.level, run.step // max(width, BATCH_SIZE) + 1
                # A window makes levels cheap, but `resize` must still see the pace each 1%.
                count = max(count, min(count * n // window, n // 100))
                levels = np.arange(level, min(level + count, n))
                prune_at = self.prune_at() if pruning else NO_PRUNING
                beam.advance(lead.pack(self.family.weights(guide, levels + 1)), width, prune_at)
                choice = (lead.window + NODE_OVERHEAD) / (window + NODE_OVERHEAD)
                done += frontier.size * costs[levels].sum() * choice
                if resize:
                    if not (wanted := resize(done, costs[frontier.level :].sum())):
                        return Outcome(None, 0, frontier.level, False)
                    width = max(int(wanted) // BATCH_SIZE, 1) * BATCH_SIZE
                    choice = min(wanted / BATCH_SIZE, 1) * (window + NODE_OVERHEAD) - NODE_OVERHEAD
                    lead.window = max(round(choice), 1)
                    narrowed |= lead.window < window
                yield
            exhaustive = not (frontier.dropped or narrowed)
            if not frontier.size:
                return Outcome(None, 0, frontier.level, exhaustive)
            values = beam.finish()
            best = (
                [values.argmin()] if self.exact else np.argsort(values, kind="stable")[:RECHECKED]
            )
            orders = np.array([np.concatenate(frontier.placed(node)) for node in best])
            scores = run.scores(orders)
        return Outcome(orders[scores.argmin()], int(scores.min()), n, exhaustive)


def to_the_end(search: Generator[None, None, Outcome]) -> Outcome:
    try:
        while True:
            next(search)
    except StopIteration as end:
        outcome: Outcome = end.value
        return outcome
