from typing import Any, overload

from numpy.typing import ArrayLike, NDArray
from typing_extensions import disjoint_base

from pgomea.engine.checks import Order
from pgomea.engine.shapes import ArrayOfUnknownShape, OneOrder, SeveralOrders
from pgomea.files.sources import InstanceLike
from pgomea.flowshop.criteria import CriterionLike
from pgomea.flowshop.instance import Instance

__all__ = ["Kernels"]

@disjoint_base
class Kernels:
    def __new__(cls, instance: InstanceLike, criterion: CriterionLike = "tft") -> Kernels: ...
    @property
    def instance(self) -> Instance: ...
    @property
    def criterion(self) -> str: ...
    @overload
    def evaluate(self, orders: ArrayOfUnknownShape, *, partial: bool = False) -> Any: ...
    @overload
    def evaluate(self, orders: OneOrder, *, partial: bool = False) -> float: ...
    @overload
    def evaluate(self, orders: SeveralOrders, *, partial: bool = False) -> NDArray[Any]: ...
    @overload
    def evaluate(self, orders: ArrayLike, *, partial: bool = False) -> Any: ...
    def best_insertion(self, jobs: ArrayLike, job: int) -> tuple[int, float]: ...
    def local_search(self, order: ArrayLike, *, partial: bool = False) -> tuple[Order, float]: ...
