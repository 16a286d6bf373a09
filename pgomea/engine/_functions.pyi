from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from typing_extensions import disjoint_base

from pgomea.engine._budget import Budget
from pgomea.engine._objective import Objective

@disjoint_base
class UserObjective(Objective):
    whole: bool
    keeper: Callable[[Any, int], int] | None
    shown: Callable[[Any], Any] | None
    def __init__(self, n: int) -> None: ...
    def told(self, values: ArrayLike, orders: NDArray[np.int64]) -> NDArray[np.int64]: ...
    def score_of(self, value: object, order: NDArray[np.int64]) -> int: ...
    def record(
        self,
        orders: NDArray[np.int64],
        scores: NDArray[np.int64],
        budget: Budget,
        finder: Callable[[int], str] | None = None,
    ) -> None: ...

class DelegatedObjective(UserObjective):
    def delegate(
        self, orders: NDArray[np.int64], budget: Budget | None, finder: Callable[[int], str] | None
    ) -> list[int]: ...

@disjoint_base
class PythonFunction(UserObjective):
    def __init__(self, function: Callable[[Any], Any], n: int) -> None: ...

@disjoint_base
class BatchFunction(UserObjective):
    def __init__(self, function: Callable[[Any], Any], n: int) -> None: ...

@disjoint_base
class CompiledFunction(UserObjective):
    def __init__(
        self, low_level: Any, n: int, wide: bool, length: int | None = None, items: Any = None
    ) -> None: ...
