from numpy.typing import ArrayLike
from typing_extensions import disjoint_base

from pgomea.engine._solution import Solution

@disjoint_base
class Greedy:
    temperature: float
    def __init__(
        self,
        solution: Solution,
        removed: int,
        temperature: float,
        from_best: bool,
        reach: int,
        swaps: bool = False,
        longest_run: int = 1,
    ) -> None: ...
    def restart(self, order: ArrayLike, score: int) -> None: ...
    def run(self, evaluations: int) -> None: ...
