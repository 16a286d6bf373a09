"""One beam, with each of its levels split among threads."""

from collections.abc import Callable
from functools import partial
from typing import Any

from numpy.typing import NDArray

from pgomea.engine._budget import Budget
from pgomea.engine.crew import Crew

LEAST_SHARE = 256  # nodes, below which a thread costs more than it gains


class SharedBeam:
    """Batches of nodes are dealt out in turn, and each thread keeps its best children.

    So every thread has a fair sample of the level, and none needs to see another's children.
    """

    def __init__(self, lead: Any, make: Callable[[int, Budget], Any], crew: Crew) -> None:
        self.crew, self.frontier, self.finish = crew, lead.frontier, lead.finish
        size = max(min(len(crew.runs), lead.frontier.max_width // LEAST_SHARE), 1)
        self.beams = [lead, *(make(1, run.budget) for run in crew.runs[1:size])]
        self.max_share = lead.frontier.max_width // size
        for beam in self.beams[1:]:
            beam.frontier.make_room(self.max_share)

    def advance(self, weights: NDArray[Any], width: int, prune_at: int) -> None:
        lead, size = self.beams[0], len(self.beams)
        for row in weights:
            if min(width, self.frontier.size) < size * LEAST_SHARE:
                lead.advance(row[None], width, prune_at)
                continue
            for beam in self.beams[1:]:
                beam.follow(lead)
            share_width = min(width // size, self.max_share)
            self.crew.share_out(
                [
                    partial(beam.advance_share, row, share_width, prune_at, share, size)
                    for share, beam in enumerate(self.beams)
                ]
            )
            self.frontier.join([beam.frontier for beam in self.beams])
