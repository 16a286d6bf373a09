from collections.abc import Callable
from typing import final

import numpy as np
from numpy.typing import NDArray

from pgomea.engine._budget import Budget
from pgomea.flowshop.layout import Layout

@final
class Subsets:
    def __init__(
        self, lay_out: Callable[..., Layout], n_lasts: int, memory: int, budget: Budget
    ) -> None: ...
    @property
    def jobs(self) -> int: ...
    @property
    def full(self) -> bool: ...
    @property
    def finished(self) -> bool: ...
    def best_order(self) -> NDArray[np.int64] | None: ...
    def run(self, evaluations: int) -> None: ...
