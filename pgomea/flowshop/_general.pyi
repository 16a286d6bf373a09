from collections.abc import Callable
from typing import Any, final

import numpy as np
from numpy.typing import ArrayLike, NDArray
from typing_extensions import disjoint_base

from pgomea.engine._budget import Budget
from pgomea.engine._criteria import Timed
from pgomea.engine._solution import Solution
from pgomea.flowshop.layout import Layout

@final
class GeneralEvaluator(Timed):
    def __init__(self, lay_out: Callable[..., Layout], summed: bool) -> None: ...
    def fronts(self, order: ArrayLike) -> NDArray[Any]: ...
    def delays(
        self, fronts: NDArray[Any], before: ArrayLike, weights: ArrayLike
    ) -> NDArray[np.float64]: ...

@disjoint_base
class SumSolution(Solution):
    def __init__(self, evaluator: GeneralEvaluator, budget: Budget, seed: int) -> None: ...

@final
class PathSolution(SumSolution): ...
