from collections.abc import Callable
from typing import final

from pgomea.engine._objective import Objective
from pgomea.flowshop.dispatching import Rule
from pgomea.flowshop.layout import Layout

@final
class HybridEvaluator(Objective):
    def __init__(self, lay_out: Callable[..., Layout], rule: Rule) -> None: ...
