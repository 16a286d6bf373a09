from typing import Any

from typing_extensions import disjoint_base

__pyx_capi__: dict[str, Any]
BATCH_SIZE: int

@disjoint_base
class Scratch: ...

def now() -> float: ...
