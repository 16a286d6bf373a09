"""A problem whose first jobs are fixed, as a problem of the other jobs."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike

from pgomea.engine._objective import Objective
from pgomea.engine._prefixed import Prefixed
from pgomea.engine.checks import Order, some_jobs
from pgomea.flowshop.criteria import Term
from pgomea.flowshop.instance import Instance
from pgomea.flowshop.problem import ShopProblem
from pgomea.flowshop.support import COMPLETION_TERMS, RELEASES_AND_SETUPS, UNBUFFERED_FLOWS, Support
from pgomea.flowshop.timetable import Timetable, free_moments

# Where the fixed jobs leave no more behind than a front and a last family.
FRONT_SUPPORT = Support([*RELEASES_AND_SETUPS, *UNBUFFERED_FLOWS], [*COMPLETION_TERMS, Term.SETUP])


class FixedPrefix:
    """`rest` is the problem to search. This turns its orders and values into those of the whole."""

    def __init__(self, whole: ShopProblem, prefix: Order) -> None:
        self.prefix = prefix
        is_free = np.ones(whole.instance.n_jobs, bool)
        is_free[self.prefix] = False
        self.free = np.flatnonzero(is_free)
        behind = _behind_front if FRONT_SUPPORT.covers(whole) else _BehindPrefix
        self.rest: ShopProblem = behind(whole, self.prefix, self.free)
        self.rest.has_fixed_jobs = True
        self._whole = whole.evaluator(for_search=False)
        self._rest = self.rest.evaluator(for_search=False)
        any_order = np.arange(len(self.free))
        # What the fixed jobs add to the value, which is the same for every order of the others.
        self._offset = _exact(self._whole, self.value_of(any_order))
        self._offset -= _exact(self._rest, self._rest.value(self._rest.scores(any_order[None])[0]))

    def whole_order(self, order: Order) -> Order:
        return np.concatenate([self.prefix, self.free[order]])

    def rest_order(self, order: Order) -> Order:
        """Of an order that may lack jobs."""
        return np.searchsorted(self.free, order[np.isin(order, self.free)])

    def value_of(self, order: Order) -> float:
        """The whole's value for an order of the rest."""
        return self._whole.value(self._whole.scores(self.whole_order(order)[None])[0])

    def whole_value(self, value: float) -> float:
        total = _exact(self._rest, value) + self._offset
        is_int = not self._whole.floating and self._whole.divisor == 1
        return int(total) if is_int else float(total)

    def rest_target(self, target: float) -> float:
        if abs(target) > 1e300:  # no value is so far out
            return target
        reachable = self._whole.value(self._whole.score_at_most(target))
        left = _exact(self._whole, reachable) - self._offset
        return int(left) if left.denominator == 1 else float(left)


def fixed_prefix(whole: ShopProblem, fixed: ArrayLike) -> FixedPrefix | None:
    n = whole.instance.n_jobs
    # If all jobs are fixed, the last one is left to a search that has no choice.
    prefix = some_jobs("fixed", fixed, n)[: n - 1]
    return FixedPrefix(whole, prefix) if len(prefix) else None


def _exact(objective: Objective, value: float) -> Fraction:
    """A value without the rounding of its division."""
    if objective.floating or objective.divisor == 1:
        return Fraction(value)
    divisor = int(objective.divisor)
    return Fraction(round(Fraction(value) * divisor), divisor)


def _behind_front(whole: ShopProblem, prefix: Order, free: Order) -> ShopProblem:
    """A shop whose machines are free later, and are set up for the last fixed job."""
    shop, criterion = whole.instance, whole.criterion
    done = Timetable(shop.take(prefix), np.arange(len(prefix)))
    rest = shop.take(free)
    if Term.MAX_LATE in criterion.terms:
        criterion = replace(criterion, tolerated=done.tardiness.max().item())
    first_setups = _setups_after(shop, prefix[-1], free)
    return ShopProblem(
        rest.replace(available=free_moments(done), first_setups=first_setups), criterion
    )


def _setups_after(shop: Instance, last: int, free: Order) -> np.ndarray | None:
    if shop.setups is None:
        return None
    if shop.families is None:
        return shop.setups[..., last, :][..., free]
    return shop.setups[..., shop.families[last], :]


class _BehindPrefix(ShopProblem):
    """For any other shop, as where a later job can pass a fixed one: each order is valued whole."""

    def __init__(self, whole: ShopProblem, prefix: Order, free: Order) -> None:
        super().__init__(whole.instance.take(free), whole.criterion)
        self.whole, self.prefix, self.free = whole, prefix, free
        self.features = (*whole.features, "fixed jobs")  # which no shortcut knows
        self.plain, self.has_fronts, self.operations = False, False, whole.operations

    def bound(self, over_sequences: bool = False) -> float:
        return self.whole.bound(over_sequences)

    def evaluator(self, for_search: bool = True) -> Objective:
        return Prefixed(self.whole.evaluator(for_search), self.prefix, self.free)
