from collections.abc import Callable, Sequence
from typing import final

import numpy as np
from numpy.typing import NDArray
from typing_extensions import disjoint_base

from pgomea.engine._archive import Archive
from pgomea.engine._budget import Budget
from pgomea.engine._objective import Objective
from pgomea.engine._solution import Solution

@disjoint_base
class Timed(Objective): ...

@disjoint_base
class Criteria:
    def __init__(self, solution: Solution, k: int, budget: Budget) -> None: ...
    @property
    def n(self) -> int: ...
    @property
    def k(self) -> int: ...
    @property
    def archive(self) -> Archive: ...
    @property
    def budget(self) -> Budget: ...
    def evaluate(self, orders: NDArray[np.int64]) -> NDArray[np.float64]: ...
    def report(self) -> int: ...

@final
class Objectives(Criteria):
    def __init__(
        self, objectives: Sequence[Objective], budget: Budget, timer: int | None = None
    ) -> None: ...

@final
class Delegated(Criteria):
    def __init__(
        self,
        function: Callable[[NDArray[np.int64]], NDArray[np.float64]],
        n: int,
        k: int,
        budget: Budget,
    ) -> None: ...
