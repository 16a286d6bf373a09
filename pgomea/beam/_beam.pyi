from collections.abc import Sequence
from typing import Any, final

import numpy as np
from numpy.typing import ArrayLike, NDArray
from typing_extensions import disjoint_base

from pgomea.beam._frontier import Frontier
from pgomea.beam.guides import ArtificialJobs, FlowtimeWeights, MakespanWeights
from pgomea.engine._budget import Budget

@disjoint_base
class Nodes:
    def __init__(self, n: int, m: int, rows: int, max_width: int) -> None: ...
    @property
    def frontier(self) -> Frontier: ...
    def finish(self) -> NDArray[np.float64]: ...

@disjoint_base
class Beam(Nodes):
    window: int
    def __init__(
        self, n: int, m: int, sides: int, rows: int, max_width: int, budget: Budget
    ) -> None: ...
    def limit_choice(self, order: ArrayLike, window: int) -> None: ...
    def follow(self, lead: Beam) -> None: ...
    def advance_share(
        self, weights: ArrayLike, width: int, prune_at: int, share: int, n_shares: int
    ) -> None: ...
    def advance(self, weights: ArrayLike, width: int, prune_at: int) -> None: ...

@disjoint_base
class PlainBeam(Beam):
    def __init__(
        self, times: NDArray[Any], starts: Sequence[ArrayLike], max_width: int, budget: Budget
    ) -> None: ...

@final
class FlowtimeBeam(PlainBeam):
    @staticmethod
    def pack(weights: FlowtimeWeights) -> NDArray[np.float64]: ...

@final
class MakespanBeam(PlainBeam):
    def __init__(
        self,
        times: NDArray[Any],
        starts: Sequence[ArrayLike],
        prices: ArrayLike,
        artificial: ArtificialJobs,
        max_width: int,
        budget: Budget,
    ) -> None: ...
    @staticmethod
    def pack(weights: MakespanWeights) -> NDArray[np.float64]: ...
