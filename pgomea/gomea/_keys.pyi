import numpy as np
from numpy.typing import NDArray
from typing_extensions import disjoint_base

@disjoint_base
class Decoder:
    positional: bool
    def __init__(self, n: int, job_bits: int) -> None: ...
    @property
    def job_bits(self) -> int: ...
    def orders_of(self, rows: NDArray[np.int32]) -> NDArray[np.int64]: ...
