"""The calls of a user's function that gives several values."""

import math
from collections.abc import Callable, Iterator
from numbers import Integral
from typing import Any, SupportsFloat

import numpy as np
from numpy.typing import NDArray

from pgomea.engine._budget import Budget
from pgomea.engine.calls import DistinctCall
from pgomea.engine.checks import shown
from pgomea.flowshop.features import EXACT

Points = NDArray[np.float64]


class Calls:
    """`executor` is None, or has `submit`. Its calls come in the order in which they were made."""

    def __init__(
        self, function: Callable[[Any], Any], vectorized: bool, executor: Any, tasks: int
    ) -> None:
        self.function, self.vectorized = function, vectorized
        self.executor, self.tasks = executor, tasks
        self.k: int | None = None  # the first answer tells

    def points(self, orders: NDArray[Any], budget: Budget) -> Iterator[Points]:
        """Those of the rows, as many at a time as one call gives."""
        size = math.ceil(len(orders) / self.tasks) if self.vectorized else 1
        parts = [orders[first : first + size] for first in range(0, len(orders), size)]
        arguments = [(part if self.vectorized else part[0]).copy() for part in parts]
        if self.executor is None:
            for part, argument in zip(parts, arguments, strict=True):
                yield self._checked(self.function(argument), part)
            return
        from pgomea.blackbox.pool import await_calls  # importing threads takes a while

        futures = [self.executor.submit(DistinctCall(self.function), x) for x in arguments]
        try:
            for part, future in zip(parts, futures, strict=True):
                await_calls([future], budget)
                yield self._checked(future.result(), part)
        finally:
            for future in futures:
                future.cancel()

    def _checked(self, answer: Any, orders: NDArray[Any]) -> Points:
        points = _as_points(answer if self.vectorized else [answer])
        if points is None or points.ndim != 2 or len(points) != len(orders) or points.shape[1] < 2:
            each = f" for each of the {len(orders)} orders, as rows" if self.vectorized else ""
            raise TypeError(
                f"the objective must return two or more numbers{each}, even if an order is "
                f"infeasible, but it returned {shown(answer)}"
            )
        self.k = self.k or points.shape[1]
        if points.shape[1] != self.k:
            raise ValueError(
                f"the objective returned {points.shape[1]} values, and before {self.k}"
            )
        if not points.min() > -math.inf:
            row = np.flatnonzero(~(points > -math.inf).all(axis=1))[0]
            raise ValueError(
                f"the objective returned {points[row].tolist()} for the order "
                f"{shown(orders[row].tolist())}; return numbers, or inf if it is infeasible"
            )
        return points


def _as_points(rows: Any) -> Points | None:
    """None unless it is a table of numbers."""
    try:
        given = np.asarray(rows)
    except ValueError:
        return None
    if given.dtype.kind not in "biuf" and not all(
        isinstance(x, SupportsFloat) and not isinstance(x, np.flexible | np.complexfloating)
        for x in given.flat
    ):
        return None
    points = given.astype(float)
    if (abs(points) >= EXACT).any():
        for x in np.array(rows, object).flat:
            if isinstance(x, Integral) and abs(int(x)) > EXACT:
                raise ValueError(f"the objective returned {x}, too large to compare exactly")
    return points
