"""Finds blocks: small groups of items whose order among each other is what counts.

An item slides through an order, a place at a time. Where the value jumps, it has just passed an
item that it depends on, and that one slides next. A block is closed once none of its items adds
another. This takes n evaluations an item, and ends after a few if the problem has no blocks.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from pgomea.engine.checks import Order, Orders

MAX_BLOCK = 10  # a larger group has so many orders that annealing is the better way to search them
JUMP = 10  # times the median change, so that weak ties between all items do not hide the blocks
ROUNDING = 1e-12  # a change of less, relative to the value, is none
SPARE_FAILURES = 2  # a problem with blocks may have some items that are in none


@dataclass
class Probe:
    order: Order
    unprobed: list[int]
    blocks: list[list[int]] = field(default_factory=list)
    failures: int = 0  # groups that were no blocks
    group: list[int] = field(default_factory=list)  # the block that is growing
    slid: int = 0  # the items of the group that have had their turn
    values: list[float] = field(default_factory=list)  # by the place of the sliding item

    @property
    def finished(self) -> bool:
        hopeless = self.failures > len(self.blocks) + SPARE_FAILURES
        return hopeless or not (self.group or self.unprobed)

    def ask(self, width: int) -> Orders:
        if not self.group:
            # The middle of an order is more typical than its ends.
            self.group = [self.unprobed.pop(len(self.unprobed) // 2)]
        item, n, first = self.group[self.slid], len(self.order), len(self.values)
        others = self.order[self.order != item]
        places = np.arange(first, min(first + width, n))[:, None]
        ahead, behind = np.append(others, item), np.append(item, others)
        orders = np.where(np.arange(n) < places, ahead, behind)
        orders[np.arange(n) == places] = item
        return orders

    def tell(self, values: Sequence[float]) -> None:
        self.values.extend(values)
        if len(self.values) < len(self.order):
            return
        others = self.order[self.order != self.group[self.slid]]
        partners = others[jumps(self.values)].tolist()
        joining = [item for item in partners if item not in self.group]
        self.group += joining
        self.values, self.slid = [], self.slid + 1
        # Dependence is mutual: a block has no item without partners, and none of an earlier group.
        mutual = bool(partners) and set(joining).issubset(self.unprobed)
        if not mutual or len(self.group) > MAX_BLOCK:
            self.failures += 1
            self._end_group()
        elif self.slid == len(self.group):
            self.blocks.append(self.group)
            self._end_group()

    def _end_group(self) -> None:
        probed = set(self.group)
        self.unprobed = [item for item in self.unprobed if item not in probed]
        self.group, self.slid = [], 0


def jumps(values: Sequence[float]) -> list[int]:
    """The places after which the value changes far more than it usually does."""
    with np.errstate(invalid="ignore", over="ignore"):
        changes = np.nan_to_num(np.abs(np.diff(values)))  # from inf to inf is no change
        rounding = ROUNDING * np.nan_to_num(np.abs(values[1:]))
        return np.flatnonzero(changes > np.maximum(JUMP * np.median(changes), rounding)).tolist()
