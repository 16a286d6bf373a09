from typing import final

from numpy.typing import ArrayLike

from pgomea.engine._objective import Objective

@final
class Prefixed(Objective):
    def __init__(self, whole: Objective, prefix: ArrayLike, free: ArrayLike) -> None: ...
