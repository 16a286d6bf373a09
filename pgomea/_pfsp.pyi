from typing import Any, final

from numpy.typing import NDArray
from typing_extensions import disjoint_base

from pgomea.engine._budget import Budget
from pgomea.engine._criteria import Criteria
from pgomea.engine._objective import Objective
from pgomea.engine._solution import Solution

@final
class PlainEvaluator(Objective):
    def __init__(self, times: NDArray[Any], summed: bool) -> None: ...

@disjoint_base
class PlainSolution(Solution):
    def __init__(self, evaluator: PlainEvaluator, budget: Budget, seed: int) -> None: ...

@final
class FlowtimeSolution(PlainSolution): ...

@final
class MakespanSolution(PlainSolution): ...

@final
class PlainCriteria(Criteria):
    def __init__(self, evaluator: PlainEvaluator, flowtime_at: int, budget: Budget) -> None: ...
