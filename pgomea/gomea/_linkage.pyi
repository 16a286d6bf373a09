from typing import Any

import numpy as np
from numpy.typing import NDArray
from typing_extensions import disjoint_base

from pgomea.engine._budget import Budget

def certainty_table(members: int, ordering: bool = True) -> NDArray[np.float32]: ...

@disjoint_base
class Linkage:
    def __init__(self, n: int) -> None: ...
    @property
    def matrix(self) -> NDArray[np.float32]: ...
    def dependencies(
        self, keys: NDArray[np.int32], ordering: bool, proximity: bool, budget: Budget
    ) -> NDArray[np.float32]: ...
    def tree(self, matrix: NDArray[Any], seed: int, budget: Budget) -> list[NDArray[np.int64]]: ...
