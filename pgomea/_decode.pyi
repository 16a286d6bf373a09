import numpy as np
from numpy.typing import NDArray
from typing_extensions import disjoint_base

from pgomea._keys import Coder

@disjoint_base
class NetworkCoder(Coder):
    def __init__(self, n: int, steps: NDArray[np.int32]) -> None: ...
