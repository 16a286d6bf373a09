from typing import final

from pgomea.engine._objective import Transposer

@final
class VectorTransposer(Transposer):
    def __init__(self, n: int) -> None: ...
