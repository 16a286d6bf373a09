"""Calls that go to a user's executor."""

import os
from collections.abc import Callable
from operator import getitem
from typing import Any


class DistinctCall:
    """A function, wrapped for one call that must not be taken for another.

    An executor may merge calls that look equal, as Dask's does. A run that cancels its call would
    then cancel another run's too.
    """

    def __init__(self, function: Callable[[Any], Any]) -> None:
        self.function, self.token = function, os.urandom(16)
        self.__name__ = getattr(function, "__name__", type(function).__name__)  # for dashboards

    def __call__(self, argument: Any) -> Any:
        return self.function(argument)

    def __reduce__(self) -> tuple[Any, ...]:
        # It arrives as the bare function, so that a worker needs no pgomea.
        return getitem, ((self.function, self.token), 0)
