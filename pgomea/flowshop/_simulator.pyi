from typing import Any, final

from numpy.typing import ArrayLike, NDArray

from pgomea.engine._criteria import Timed
from pgomea.flowshop.dispatching import Rule
from pgomea.flowshop.tables import Tables

FLOW_CODES: dict[str, int]
KNOWN_FEATURES: set[str]

@final
class Simulator(Timed):
    def __init__(self, tables: Tables, rule: Rule) -> None: ...
    @property
    def arrays(self) -> dict[str, NDArray[Any]]: ...
    def time_order(self, order: ArrayLike) -> int: ...
    def time_sequences(self, turns: ArrayLike, units: ArrayLike) -> int: ...
    def work(
        self, stage: int, unit: int, moment: float, time: float, unbroken: bool
    ) -> tuple[float, float]: ...
    def after_lag(self, job: int, stage: int, start: float, end: float) -> float: ...
