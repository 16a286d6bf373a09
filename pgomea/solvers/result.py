"""What `solve` returns."""

from dataclasses import dataclass, field
from functools import cached_property

from pgomea.engine.result import Result
from pgomea.files.schedule import Schedule
from pgomea.flowshop.instance import Instance


@dataclass(frozen=True, kw_only=True, eq=False)
class ShopResult(Result):
    """A `Result` that also has the `instance`, the `criterion` and the `schedule`."""

    instance: Instance = field(repr=False)
    criterion: str

    @cached_property
    def schedule(self) -> Schedule:
        """The start and end of every operation."""
        return Schedule(self.instance, self.order)
