"""The course of a search for a front, for a shop and for a user's function alike."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pgomea.engine import checks
from pgomea.engine._archive import spans_of
from pgomea.engine._budget import Budget, Stopped
from pgomea.engine._criteria import Criteria
from pgomea.engine.errors import attach_result, undisguised
from pgomea.engine.execute import Options, on_ctrl_c, progress_bar, wants_to_stop
from pgomea.engine.result import StopReason
from pgomea.pareto.front import Front
from pgomea.pareto.local import Weights

Part = tuple[float, Iterator[None]]  # a share of the evaluations, and an endless search


class FrontSearch(ABC):
    """First each criterion alone, then some weighted sums, and then all parts in turns."""

    criteria: Criteria
    ends_share: float  # of the budget, for all criteria together
    sums_share: float
    leanings: tuple[float, ...]  # of the sums, from the middle of the front (0) to an end (1)

    def __init__(self, options: Options, budget: Budget, seed: int, target: object) -> None:
        self.options, self.budget, self.seed = options, budget, seed
        self.rng = np.random.default_rng(seed)
        self.target = None if target is None else _checked_target(target)

    @abstractmethod
    def start(self) -> None:
        """Evaluate the first orders, or all if they are few. The archive then has a member."""

    @abstractmethod
    def minimize_sum(self, weights: Weights, share: float) -> None:
        """Run the search for one criterion, and offer what it finds to the archive."""

    @abstractmethod
    def improve(self) -> None:
        """Spend the rest of the budget."""

    @abstractmethod
    def fields(self) -> dict[str, Any]:
        """Of the front so far: at least its orders and values, in any order of the rows."""

    def run(self) -> Front:
        bar = progress_bar(self.budget) if self.options.progress else None
        if bar is not None or self.target is not None or self.options.callback is not None:
            self.budget.listener = lambda: self._listen(bar)
        try:
            with suppress(Stopped):
                self._search()
            return self.front(self.budget.reason)
        except BaseException as caught:
            error = undisguised(caught)
            with on_ctrl_c(lambda: None):  # a press now would lose the result
                attach_result(error, self.front("interrupted") if self.has_members else None)
            if error is caught:
                raise
        finally:
            self.budget.listener = None
            if bar is not None:
                bar.close()
        raise error  # out here, so that its disguise does not become its context

    @property
    def has_members(self) -> bool:
        return hasattr(self, "criteria") and self.criteria.archive.size > 0

    def front(self, reason: str | None = None) -> Front:
        fields = self.fields()
        rows = np.lexsort(fields["values"].T[::-1])
        return Front(
            **fields | {name: fields[name][rows] for name in ("orders", "values")},
            evaluations=self.budget.evaluations,
            runtime=self.budget.elapsed,
            seed=self.seed,
            stop_reason=None if reason is None else StopReason(reason),
        )

    def limits(self, share: float) -> dict[str, Any]:
        """Of a search that may spend so much of the budget."""
        budget = self.budget
        budget.check()
        most = min(budget.max_evaluations, budget.max_stall)
        is_counted = budget.counted or most < budget.max_evaluations
        seconds = min(share * budget.time_limit, max(budget.time_limit - budget.elapsed, 0))
        return {
            "time_limit": seconds if seconds < math.inf else None,
            "max_evaluations": min(math.ceil(share * most), budget.left) if is_counted else None,
        }

    def check_target(self, k: int) -> None:
        if self.target is not None and len(self.target) != k:
            raise ValueError(f"there are {k} criteria, but target has {len(self.target)}")

    def _search(self) -> None:
        self.start()
        archive, corners = self.criteria.archive, np.eye(self.criteria.k)
        for corner in corners:
            self.minimize_sum(corner, self.ends_share / len(corners))
        middle = corners.mean(axis=0)
        sums = [middle, *(middle + x * (end - middle) for x in self.leanings for end in corners)]
        for weights in sums:
            self.minimize_sum(weights / spans_of(archive.values), self.sums_share / len(sums))
        self.improve()

    def _listen(self, bar: Any) -> bool:
        if not self.has_members:
            return False
        budget, archive, callback = self.budget, self.criteria.archive, self.options.callback
        if bar is not None:
            bar.set_description_str(f"{archive.size} points", refresh=False)
            bar.update(min(budget.spent, 1) - bar.n)
        if self.target is not None and (archive.values <= self.target).all(axis=1).any():
            budget.reason = budget.reason or "target"
        return callback is not None and wants_to_stop(callback, self.front())


def in_turns(parts: Sequence[Part], spent: Callable[[], int]) -> Iterator[None]:
    """The part that is furthest behind its share goes next. A turn costs at least 1."""
    used = [0.0] * len(parts)
    while True:
        chosen, before = used.index(min(used)), spent()
        share, steps = parts[chosen]
        next(steps)
        used[chosen] += max(spent() - before, 1) / share
        yield


def _checked_target(given: Any) -> NDArray[np.float64]:
    if not np.iterable(given) or isinstance(given, str | dict | set):
        raise TypeError(f"target must list a value for each criterion, not {checks.shown(given)}")
    return np.array([checks.number("a value of target", x) for x in given], float)
