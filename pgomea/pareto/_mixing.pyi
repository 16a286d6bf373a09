from typing import final

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pgomea._core import Mixer
from pgomea.engine._criteria import Criteria

@final
class Cluster:
    def __init__(self, mixer: Mixer, criteria: Criteria, values: ArrayLike, end: int) -> None: ...
    @property
    def orders(self) -> NDArray[np.int64]: ...
    @property
    def values(self) -> NDArray[np.float64]: ...
    def mix(self, trials: int) -> bool: ...
