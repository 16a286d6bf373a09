from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from typing_extensions import disjoint_base

from pgomea.gomea._keys import Decoder

MAX_KEYS: int
TRANSFERS: dict[str, Any]

@disjoint_base
class Scheme:
    seeds: NDArray[np.int64]
    observer: Callable[[int, NDArray[np.int32], NDArray[np.int64]], None] | None
    supplier: Callable[..., tuple[NDArray[np.int64], NDArray[np.int64]]] | None
    watcher: Callable[..., None] | None
    def __init__(
        self,
        decoder: Decoder,
        settings: Any,
        family: Sequence[Sequence[int]] | None,
        prior: NDArray[np.float32] | None,
        seed: int,
        max_keys: int = ...,
    ) -> None: ...
    @property
    def state(self) -> dict[str, NDArray[Any]]: ...
    @property
    def first_size(self) -> int: ...
    def restore(self, state: dict[str, NDArray[Any]]) -> None: ...
    def subsets(self, level: int) -> list[NDArray[np.int64]]: ...
