"""A timetable as users get it: made from any source of an instance, and written to a file."""

from collections.abc import Sequence
from typing import Any, Self

from numpy.typing import ArrayLike

from pgomea.engine.checks import check_format, permutation
from pgomea.files.reading import FilePath, as_path
from pgomea.files.sources import InstanceLike, as_instance
from pgomea.flowshop.instance import Instance
from pgomea.flowshop.past import Past
from pgomea.flowshop.sequences import Turns, checked_turns
from pgomea.flowshop.timetable import Timetable

PAST_FORMAT = 1  # of the pickle of a plan that was made again


class Schedule(Timetable):
    """A sequence of jobs for each machine, with the earliest start and end of every operation.

    The constructor makes the sequences from an order, and `from_sequences` takes them as they are.

    An operation is one job's work on one machine. One of no length still waits for its job and its
    machine. The arrays are indexed like the instance's times, as in `start[job, machine]`.

    Attributes
    ----------
    instance : Instance
        The shop. The argument may be anything that `solve` takes as an instance.
    order : numpy.ndarray or None
        The order of the jobs, which are numbered from 0. It is None after `from_sequences`.
    start : numpy.ndarray
        When each operation starts.
    end : numpy.ndarray
        When each operation ends.
    setup : numpy.ndarray
        The length of the setup before each operation.
    blocked : numpy.ndarray
        For how long the job keeps its machine after each operation.
    unit : numpy.ndarray
        Which of a stage's parallel machines does each operation, counted from 0. It is -1 where the
        job skips the stage, and `start` and `end` are then the moment at which it passes.
    """

    def __init__(self, instance: InstanceLike, order: ArrayLike) -> None:
        shop = as_instance(instance)
        super().__init__(shop, permutation("order", order, shop.n_jobs))

    @classmethod
    def from_sequences(
        cls, instance: InstanceLike, sequences: Sequence[Sequence[ArrayLike]]
    ) -> Self:
        """Make the schedule in which each machine does the jobs `sequences[stage][unit]` in turn.

        Each stage needs a list for each of its machines, and every job that does not skip the
        stage is in one of them.
        """
        shop, schedule = as_instance(instance), cls.__new__(cls)
        Timetable.__init__(schedule, shop, checked_turns(shop, sequences))
        return schedule

    def write(self, path: FilePath, *, format: str | None = None) -> None:
        """Save the schedule with a row for every operation.

        A row has the position, job, machine, start and end, and dates if there is a calendar.
        `format` is "csv", "xlsx" or "json", and by default the file's suffix decides. The file is
        replaced in one step, so a failure leaves the old one whole.
        """
        from pgomea.files.output import atomic, schedule_forms

        path = as_path(path)
        format = schedule_forms.checked_format(self.instance, path, format)
        with atomic.naming(path):
            data = schedule_forms.encode(self, format)
        atomic.replace(path, data)

    def __reduce__(self) -> tuple[Any, ...]:
        if self.order is not None:
            return Schedule, (self.instance, self.order)
        state = self._past and {"format": PAST_FORMAT, **vars(self._past)}
        return Schedule.from_sequences, (self.instance, self.sequences), state

    def __setstate__(self, state: dict[str, Any]) -> None:
        check_format("schedule", state.pop("format", None), PAST_FORMAT)
        Timetable.__init__(self, self.instance, self._turns, Past(**state))

    def __repr__(self) -> str:
        return (
            f"<Schedule of {self.instance!r}: makespan {self.makespan}, flowtime {self.flowtime}>"
        )


def schedule_of(instance: Instance, turns: Turns, past: Past | None = None) -> Schedule:
    schedule = Schedule.__new__(Schedule)
    Timetable.__init__(schedule, instance, turns, past)
    return schedule
