"""What a search for several criteria returns."""

from dataclasses import dataclass, field
from typing import Any

from numpy.typing import NDArray

from pgomea.engine import checks
from pgomea.engine.result import StopReason
from pgomea.files.reading import FilePath, as_path
from pgomea.files.schedule import Schedule
from pgomea.flowshop.instance import Instance

PICKLE_FORMAT = 1


@dataclass(frozen=True, kw_only=True, eq=False)
class Front:
    """The best compromises of a run: no order here is as good as another in every criterion.

    Its points are numbered from 0, and `len(front)` counts them.

    Attributes
    ----------
    orders
        An order for each point, as rows.
    values
        A row for each point and a column for each criterion, sorted by the first and then the next.
    criteria
        The criteria's names. It is None unless the problem is a flowshop.
    instance
        The flowshop, or None.
    evaluations, runtime, seed, stop_reason
        As in a `Result`. "optimal" means that every order has been tried.
    """

    orders: NDArray[Any] = field(repr=False)
    values: NDArray[Any]
    criteria: tuple[str, ...] | None = None
    instance: Instance | None = field(default=None, repr=False)
    evaluations: int
    runtime: float
    seed: int
    stop_reason: StopReason | None

    def __len__(self) -> int:
        return len(self.values)

    def schedule(self, point: int) -> Schedule:
        """Compute the start and end of every operation for one point. -1 is the last."""
        if self.instance is None:
            raise ValueError("only the front of a flowshop has schedules")
        row = checks.whole("point", point, -len(self), len(self) - 1)
        return Schedule(self.instance, self.orders[row])

    def write(self, path: FilePath) -> None:
        """Save the front as JSON, with its instance. The file is replaced in one step."""
        from pgomea.files.output import atomic
        from pgomea.pareto.stored import encode

        atomic.format_of(path := as_path(path), None, {".json": "json"})
        atomic.replace(path, encode(self))

    @staticmethod
    def read(path: FilePath) -> "Front":
        """Load a front that `write` has saved."""
        from pgomea.pareto.stored import read_fields

        return Front(**read_fields(as_path(path)))

    def __getstate__(self) -> dict[str, Any]:
        return {"format": PICKLE_FORMAT, **vars(self)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        checks.check_format("front", state.pop("format", None), PICKLE_FORMAT)
        vars(self).update(state)
