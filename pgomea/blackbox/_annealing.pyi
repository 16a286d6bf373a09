from collections.abc import Callable, Sequence
from typing import Any, final

import numpy as np
from numpy.typing import NDArray

from pgomea.blackbox._constraints import Constraints
from pgomea.blackbox.space import Space
from pgomea.engine._budget import Budget
from pgomea.engine._functions import UserObjective

@final
class Walk:
    def __init__(self, constraints: Constraints, noisy: bool) -> None: ...

@final
class ScreenedAnnealer:
    def __init__(
        self,
        space: Space,
        neighbourhoods: Sequence[Sequence[int]],
        max_width: int,
        seed: int,
        noisy: bool = False,
    ) -> None: ...
    @property
    def state(self) -> dict[str, NDArray[Any]]: ...
    def restore(self, state: dict[str, NDArray[Any]]) -> None: ...
    def start(self, order: NDArray[np.int64], score: int | None = None) -> None: ...
    def adjust(
        self,
        width: int,
        uphill_moves: float,
        max_climbing: float,
        optimism: float,
        memory: float,
        quench: float,
    ) -> None: ...
    def unevenness(self) -> float: ...
    def best(self) -> tuple[NDArray[np.int64], int]: ...
    def shares(self) -> list[float]: ...
    def kind_of(self, row: int) -> int: ...
    def run(
        self,
        objective: UserObjective,
        budget: Budget,
        evaluations: int,
        finder: Callable[[int], str],
    ) -> int: ...
    def ask(self) -> NDArray[np.int64]: ...
    def tell(self, scores: NDArray[np.int64]) -> None: ...
    def ask_one(self) -> tuple[NDArray[np.int64], Any]: ...
    def tell_one(self, order: NDArray[np.int64], score: int, ticket: Any) -> None: ...

def teach(
    annealer: ScreenedAnnealer, order: NDArray[np.int64], fields: Sequence[int], change: float
) -> tuple[NDArray[np.int64], float]: ...
