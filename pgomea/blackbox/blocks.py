"""Optimal mixing of the blocks that probing finds, with the best order as the receiver.

A donor passes on the order of a block's items. They share out the places that they had, so all
other items stay. That changes a whole block at once, where each single move would be uphill.
"""

from collections.abc import Sequence
from copy import deepcopy
from dataclasses import asdict
from typing import Any

import numpy as np

from pgomea.blackbox.probing import Probe
from pgomea.engine.checks import Order, Orders
from pgomea.engine.run import Run, Scores


class BlockMixer:
    """After `start`, it is `busy` until each block has had a turn. The first time, it probes."""

    def __init__(self, run: Run, width: int) -> None:
        self.run, self.width = run, width
        self.probe: Probe | None = None
        self.donor_places: Orders = np.empty((0, run.n), np.int64)  # by donor and item
        self.turn = 0  # the index of the next block
        self.donations: Orders = np.empty((0, 0), np.int64)  # the present block's, yet to be tried
        self.start_score = 0
        self.failures = 0  # the times that it has started since it last gained

    @property
    def busy(self) -> bool:
        if self.probe is None:
            return False
        blocks_left = self.turn < len(self.probe.blocks)
        return not self.probe.finished or blocks_left or len(self.donations) > 0

    def start(self, local_optima: Sequence[Order]) -> None:
        budget = self.run.budget
        if self.probe is None:
            self.probe = Probe(budget.order, budget.order.tolist())
        self.donor_places = np.array([budget.order, *local_optima]).argsort()
        self.turn, self.start_score = 0, budget.score
        self.failures += 1

    def ask(self) -> Orders:
        assert self.probe is not None
        if not self.probe.finished:
            return self.probe.ask(self.width)
        if not len(self.donations):
            self.donations = self._donations(self.probe.blocks[self.turn])
            self.turn += 1
        receiver, donations = self.run.budget.order, self.donations[: self.width]
        orders = np.tile(receiver, (len(donations), 1))
        orders[:, np.sort(receiver.argsort()[donations[0]])] = donations
        return orders

    def tell(self, scores: Scores) -> None:
        assert self.probe is not None
        if not self.probe.finished:
            self.probe.tell(self.run.objective.values(scores).astype(float).tolist())
            return
        self.donations = self.donations[len(scores) :]
        if self.run.budget.score < self.start_score:
            self.failures = 0

    def _donations(self, block: list[int]) -> Orders:
        """The block's distinct orders in the donors, backwards too, but for the receiver's.

        Local optima may all be wrong in the same way, so random donors join them. At first those
        cost at most what probing did, and then half as much after each time without a gain.
        """
        items, size = np.array(block), len(block)
        present = self.run.budget.order.argsort()[items].argsort()
        inherited = self.donor_places[:, items].argsort()
        count = (self.run.n * size) >> max(self.failures - 1, 0)
        drawn = self.run.rng.random((count, size)).argsort(kind="stable")
        patterns = np.vstack([present, inherited, inherited[:, ::-1], drawn])
        # Read as numbers, the rows are far quicker to compare.
        _, distinct = np.unique(patterns @ size ** np.arange(size), return_index=True)
        changing: Orders = items[patterns[distinct[distinct > 0]]]
        return changing

    @property
    def state(self) -> dict[str, Any]:
        names = "donor_places", "turn", "donations", "start_score", "failures"
        probe = self.probe and asdict(self.probe)
        return {name: getattr(self, name) for name in names} | {"probe": probe}

    def restore(self, state: dict[str, Any]) -> None:
        vars(self).update(state, probe=state["probe"] and Probe(**deepcopy(state["probe"])))
