from typing import final

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pgomea.beam._beam import Beam
from pgomea.beam.priced_guides import PricedWeights
from pgomea.engine._budget import Budget
from pgomea.flowshop.layout import Layout

@final
class PricedBeam(Beam):
    def __init__(
        self, layout: Layout, exits: ArrayLike, prices: ArrayLike, max_width: int, budget: Budget
    ) -> None: ...
    @staticmethod
    def pack(weights: PricedWeights) -> NDArray[np.float64]: ...
    @staticmethod
    def strip() -> int: ...
