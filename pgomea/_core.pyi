from collections.abc import Callable
from typing import Any, TypeAlias, final

import numpy as np
from numpy.typing import NDArray

from pgomea.engine._budget import Budget
from pgomea.engine._objective import Objective
from pgomea.gomea._scheme import Scheme

_Order: TypeAlias = NDArray[np.int64]

@final
class Mixer:
    improve_new: Callable[[int, int, _Order, int], tuple[_Order, int] | None] | None
    improve_mixed: Callable[[int, int, _Order, int, bool], tuple[_Order, int] | None] | None
    improve_probability: float
    width: int
    def __init__(self, scheme: Scheme, rescaling: float) -> None: ...
    @property
    def state(self) -> dict[str, NDArray[Any]]: ...
    @property
    def scheme(self) -> Scheme: ...
    def restore(self, state: dict[str, NDArray[Any]]) -> None: ...
    def adopt(self, order: _Order, score: int) -> None: ...
    def run(self, objective: Objective, budget: Budget, evaluations: int) -> bool: ...
    def ask(self, budget: Budget) -> NDArray[np.int64]: ...
    def tell(self, told: NDArray[np.int64], budget: Budget) -> None: ...
