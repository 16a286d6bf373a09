from collections.abc import Callable
from typing import final

from pgomea.engine._criteria import Timed
from pgomea.flowshop.dispatching import Rule
from pgomea.flowshop.layout import Layout

@final
class HybridEvaluator(Timed):
    def __init__(self, lay_out: Callable[..., Layout], rule: Rule) -> None: ...
