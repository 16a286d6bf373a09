import numpy as np
from numpy.typing import ArrayLike, NDArray

from pgomea.engine._budget import Budget

def column_duals(
    costs: NDArray[np.float64], start: ArrayLike, budget: Budget
) -> NDArray[np.float64]: ...
