from typing import final

from numpy.typing import ArrayLike

from pgomea.beam._beam import Beam
from pgomea.engine._budget import Budget
from pgomea.flowshop.layout import Layout

@final
class PricedBeam(Beam):
    def __init__(
        self,
        layout: Layout,
        costs: ArrayLike,
        per_makespan: float,
        prices: ArrayLike,
        max_width: int,
        budget: Budget,
    ) -> None: ...
    @staticmethod
    def strip() -> int: ...
