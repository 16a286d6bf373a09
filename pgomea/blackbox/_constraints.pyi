from numpy.typing import ArrayLike
from typing_extensions import disjoint_base

from pgomea.blackbox.space import Space
from pgomea.engine.checks import Orders

@disjoint_base
class Constraints:
    def __init__(self, space: Space) -> None: ...
    def repaired(self, orders: ArrayLike) -> Orders: ...
