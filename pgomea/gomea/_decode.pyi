import numpy as np
from numpy.typing import NDArray
from typing_extensions import disjoint_base

from pgomea.gomea._keys import Decoder

@disjoint_base
class SortingNetwork(Decoder):
    def __init__(self, n: int, steps: NDArray[np.int32]) -> None: ...
