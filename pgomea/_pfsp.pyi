from typing import Any, final

import numpy as np
from numpy.typing import NDArray

from pgomea._budget import Budget
from pgomea._objective import Objective
from pgomea._walk import Walk

@final
class Evaluator(Objective):
    def __init__(self, times: NDArray[Any], flowtime: bool) -> None: ...
    def walk(self, budget: Budget, seed: int) -> ShopWalk: ...

@final
class ShopWalk(Walk):
    def __init__(self, evaluator: Evaluator, budget: Budget, seed: int) -> None: ...
    def best_moves(self) -> NDArray[np.int64]: ...
