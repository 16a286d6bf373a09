from numpy.typing import ArrayLike

from pgomea._walk import Walk

class Greedy:
    def __init__(
        self, walk: Walk, removed: int, temperature: float, from_best: bool, reach: int
    ) -> None: ...
    def restart(self, order: ArrayLike, score: int) -> None: ...
    def run(self, evaluations: int) -> None: ...
