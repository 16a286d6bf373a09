"""What `plan` returns."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from pgomea.engine.checks import check_format
from pgomea.engine.result import Improvement, StopReason
from pgomea.files.schedule import Schedule
from pgomea.flowshop.instance import Instance

PICKLE_FORMAT = 1


@dataclass(frozen=True, kw_only=True, eq=False)
class PlanResult:
    """The result of `plan`. It has no order, since each machine has a sequence of its own.

    Attributes
    ----------
    instance
        The instance that was planned.
    criterion
        The name of the criterion that was minimised.
    value
        The value of the schedule.
    lower_bound
        A value that no schedule can go below.
    evaluations, runtime, seed, stop_reason, history
        As in a `Result`.
    """

    instance: Instance = field(repr=False)
    criterion: str
    value: float
    lower_bound: float
    evaluations: int
    runtime: float
    seed: int
    stop_reason: StopReason | None
    history: tuple[Improvement, ...] = field(repr=False)
    # A callback gets many results, and seldom looks at their schedules.
    _make_schedule: Callable[[], Schedule] = field(repr=False)

    @cached_property
    def schedule(self) -> Schedule:
        """The best plan, with each machine's sequence and the start and end of every operation."""
        try:
            return self._make_schedule()
        except KeyboardInterrupt as interrupt:  # or else `plan(...).schedule` would lose the plan
            interrupt.result = self  # type: ignore[attr-defined]
            raise

    def __getstate__(self) -> dict[str, Any]:
        fields = {name: value for name, value in vars(self).items() if name != "_make_schedule"}
        return {"format": PICKLE_FORMAT, **fields, "schedule": self.schedule}

    def __setstate__(self, state: dict[str, Any]) -> None:
        check_format("result", state.pop("format", None), PICKLE_FORMAT)
        vars(self).update(state)
