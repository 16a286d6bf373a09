from typing import final

from numpy.typing import ArrayLike

from pgomea.engine._solution import Solution

@final
class Annealer:
    def __init__(
        self, solution: Solution, families: ArrayLike | None, temperature: float
    ) -> None: ...
    def restart(self, order: ArrayLike, score: int) -> None: ...
    def run(self, evaluations: int, acceptance: float) -> None: ...
