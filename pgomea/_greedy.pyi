from numpy.typing import ArrayLike
from typing_extensions import disjoint_base

from pgomea._walk import Walk

@disjoint_base
class Greedy:
    def __init__(
        self,
        walk: Walk,
        removed: int,
        temperature: float,
        from_best: bool,
        reach: int,
        swaps: bool = False,
    ) -> None: ...
    def restart(self, order: ArrayLike, score: int) -> None: ...
    def run(self, evaluations: int) -> None: ...
