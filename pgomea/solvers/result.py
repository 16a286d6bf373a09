"""What `solve` returns."""

from dataclasses import dataclass, field
from functools import cached_property

from pgomea.engine.result import Result
from pgomea.files.schedule import Schedule
from pgomea.flowshop.instance import Instance


@dataclass(frozen=True, kw_only=True, eq=False)
class ShopResult(Result):
    """The result of `solve`. It has all that a `Result` has, and the order's schedule.

    Attributes
    ----------
    instance
        The instance that was solved.
    criterion
        The name of the criterion that was minimised.
    """

    instance: Instance = field(repr=False)
    criterion: str
    lower_bound: float

    @cached_property
    def schedule(self) -> Schedule:
        """The start and end of every operation, when the jobs run in the best order."""
        try:
            return Schedule(self.instance, self.order)
        except KeyboardInterrupt as interrupt:  # or else `solve(...).schedule` would lose the order
            interrupt.result = self  # type: ignore[attr-defined]
            raise
