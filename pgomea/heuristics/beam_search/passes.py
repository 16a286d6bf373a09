"""One pass of beam search."""

from collections.abc import Callable, Generator
from typing import NamedTuple

import numpy as np

from pgomea import _simd
from pgomea.engine.checks import Order
from pgomea.flowshop.criteria import DTYPES
from pgomea.flowshop.instance import Times
from pgomea.flowshop.search import ShopSearch
from pgomea.heuristics.beam_search.guides import Family, FlowtimeGuides, Guide, MakespanGuides
from pgomea.heuristics.beam_search.memory import BEAM_SHARE, worker_memory

# For each criterion, the ends at which orders grow, and the guides.
KINDS: dict[str, tuple[int, type[Family]]] = {
    "tft": (1, FlowtimeGuides),
    "cmax": (2, MakespanGuides),
}
LONGEST_JOB = 2**16 - 1
# In 16 bits, the weighted mean of more machines' idle times would be too coarse.
MAX_NARROW_MACHINES = 32
MAX_WIDTH = 2**22
# Building and selecting a node takes about as long as rating this many of its children.
NODE_OVERHEAD = 50
NO_PRUNING = 2**31 - 1
# Rounded times blur which of the best nodes is best, so this many are evaluated.
RECHECKED = 64

# Gets the nodes' worth of work done and the levels' worth to come, and returns a new width, or 0
# to give up.
Resize = Callable[[float, float], int]


class Outcome(NamedTuple):
    order: Order | None  # None if every node was pruned, or if it gave up
    score: int
    depth: int  # the levels that had nodes
    exhaustive: bool


class Beams:
    """The instance as the kernel takes it: whole times, and no job longer than 16 bits."""

    def __init__(self, search: ShopSearch, max_memory: int) -> None:
        self.search = search
        times, self.scale, self.exact = _quantised(search.instance.times)
        n, m = times.shape
        self.sides, family = KINDS[search.criterion]
        self.family = family(times)
        horizon = times.max(axis=1).sum() + times.max(axis=0).sum()
        narrow = horizon < 2**16 and (self.sides == 2 or m <= MAX_NARROW_MACHINES)
        self.lane = "u16" if narrow else "u32"
        self.times = times.astype(DTYPES[self.lane])
        # No job starts on a machine before the quickest has reached it.
        ends = (times, times[:, ::-1])[: self.sides]
        self.starts = [(own.cumsum(axis=1) - own).min(axis=0) for own in ends]
        # A node has a link and two bits per job, and two states; the rest is for its children.
        node_bytes = 6.25 * n + 4 * self.sides * m * self.times.itemsize + 96
        width = BEAM_SHARE * worker_memory(search, max_memory) / node_bytes
        self.max_width = int(min(max(width, 1), MAX_WIDTH))

    def run(
        self, guide: Guide, width: int, slack: float, resize: Resize | None = None
    ) -> Generator[None, None, Outcome]:
        """Makespans from `slack` above the best so far are pruned. The search needs an order."""
        search, budget, n = self.search, self.search._budget, self.search.n
        budget.pay(1)  # or else a series of passes that are pruned at once would never end
        kernel = _simd.kernel("beam", self.lane)
        kind = kernel.FlowtimeBeam if self.sides == 1 else kernel.MakespanBeam
        beam = kind(
            self.times, self.starts, min(2 * width if resize else width, self.max_width), budget
        )
        frontier, fallback = beam.frontier, budget.order

        def completed(node: int) -> Order:
            front, back = frontier.placed(node)
            unplaced = fallback[np.isin(fallback, np.append(front, back), invert=True)]
            return np.concatenate([front, unplaced, back])

        costs = np.arange(n, 0, -1) * self.sides + NODE_OVERHEAD
        costs, done = costs / costs.sum(), 0.0
        with search._drafting(lambda: completed(frontier.leader) if frontier.size else fallback):
            while frontier.level < n and frontier.size:
                level = frontier.level
                levels = np.arange(level, min(level + search._step // max(width, 32) + 1, n))
                beam.advance(self.family.weights(guide, levels + 1), width, self._prune_at(slack))
                done += frontier.size * costs[levels].sum()
                if resize and not (width := resize(done, costs[frontier.level :].sum())):
                    return Outcome(None, 0, frontier.level, False)
                yield
            if not frontier.size:
                return Outcome(None, 0, frontier.level, not frontier.dropped)
            values = beam.finish()
            best = (
                [values.argmin()] if self.exact else np.argsort(values, kind="stable")[:RECHECKED]
            )
            orders = np.array([np.concatenate(frontier.placed(node)) for node in best])
            scores = search._scores(orders)
        return Outcome(orders[scores.argmin()], int(scores.min()), n, not frontier.dropped)

    def _prune_at(self, slack: float) -> int:
        if self.sides == 1:
            return NO_PRUNING
        best = self.search._objective.value(self.search._budget.score)
        # Rounded times may lengthen a critical path by half a unit for each of its operations.
        margin = 0 if self.exact else sum(self.times.shape) / 2 + 1
        return round(min((best * self.scale + 1e-9) * (1 + slack) + margin, NO_PRUNING))


def _quantised(times: Times) -> tuple[Times, float, bool]:
    """Whole times in proportion to `times`, the factor, and whether nothing was rounded."""
    longest = times.sum(axis=1).max()
    if times.dtype.kind == "i":
        unit = max(int(np.gcd.reduce(times, axis=None)), 1)
        if longest // unit <= LONGEST_JOB:
            return times // unit, 1 / unit, True
    room = LONGEST_JOB - times.shape[1]
    return np.rint(times / longest * room).astype(np.int64), room / float(longest), False
