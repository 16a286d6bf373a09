"""The best orders of the rounds so far: the population that `auto` mixes."""

import numpy as np

from pgomea.engine.checks import Order, Orders
from pgomea.gomea._scheme import TRANSFERS

MAX_MEMBERS = 16  # rounds are few, and each member needs some of them to improve


class Elite:
    """Orders of one value count as one, since they are mostly such as the rotations of a tour."""

    def __init__(self, members: dict[int, Order] | None = None) -> None:
        self.members = dict(members or {})  # by score

    def __len__(self) -> int:
        return len(self.members)

    @property
    def scores(self) -> list[int]:
        return sorted(self.members)

    @property
    def orders(self) -> Orders:
        return np.array([self.members[score] for score in self.scores])

    def add(self, order: Order, score: int, receiver: int | None = None) -> bool:
        """Returns False if it is a member already.

        An offspring competes only with its `receiver`, so that one line cannot take over.
        """
        if score in self.members:
            return False
        self.members[score] = order
        if receiver is not None and receiver in self.members:
            del self.members[max(score, receiver)]
        elif len(self.members) > MAX_MEMBERS:
            del self.members[max(self.members)]
        return True

    def offspring(self, receiver: int, transfer: str, rng: "np.random.Generator") -> Order:
        """A member, with half of its items as another member has them."""
        others = [score for score in self.scores if score != receiver]
        parent, donor = self.members[receiver], self.members[others[rng.integers(len(others))]]
        n = len(parent)
        if transfer == "keys":
            keys = np.where(rng.random(n) < 0.5, parent.argsort(), donor.argsort())
            return keys.argsort(kind="stable")
        items = np.roll(donor, rng.integers(n))[: n // 2]
        mixed: Order = TRANSFERS[transfer](n).mixed(parent, donor, items, rng.integers(2**63))
        return mixed
