from typing import final

import numpy as np
from numpy.typing import NDArray

from pgomea.engine._budget import Budget

@final
class Tours:
    def __init__(
        self,
        costs: NDArray[np.float64],
        nearest: NDArray[np.int64],
        size: int,
        budget: Budget,
        seed: int,
    ) -> None: ...
    @property
    def converged(self) -> bool: ...
    @property
    def shortest(self) -> NDArray[np.int64]: ...
    def run(self, evaluations: int) -> None: ...
