"""When each operation starts and ends."""

import math
from functools import cached_property

import numpy as np

from pgomea.engine.checks import MaybeNone, Order
from pgomea.flowshop import evaluators
from pgomea.flowshop.criteria import MAKESPAN, Criterion
from pgomea.flowshop.decimals import common_denominator, scaled, unscaled, with_rounding_margin
from pgomea.flowshop.features import is_whole, split_due
from pgomea.flowshop.instance import Instance
from pgomea.flowshop.past import Change, Past, changes_of
from pgomea.flowshop.sequences import Sequences, Turns, as_sequences, checked_turns, unit_counts
from pgomea.flowshop.tables import Tables, tables_for
from pgomea.flowshop.times import Times


class Timetable:
    """A sequence for each machine, as the simulator times it. Users get it as a `Schedule`."""

    def __init__(self, instance: Instance, source: Order | Turns, past: Past | None = None) -> None:
        """An order is one way to make the sequences."""
        self.instance, self._past = instance, past
        self.order: Order | MaybeNone = None if isinstance(source, Turns) else source
        tables = tables_for(instance, MAKESPAN, for_sequences=self.order is None, past=past)
        simulator = evaluators.simulator(tables)
        if isinstance(source, Turns):
            simulator.time_sequences(source.jobs, source.units)
        else:
            simulator.time_order(source)
        arrays, scale = dict(simulator.arrays), tables.time_scale
        for name in ("start", "end", "arrival", "completion") if tables.origin else ():
            arrays[name] = arrays[name] - tables.origin
        self.start: Times = unscaled(arrays["start"].T, scale)
        self.end: Times = unscaled(arrays["end"].T, scale)
        self.setup: Times = unscaled(arrays["setup"].T, scale)
        self.blocked: Times = unscaled(arrays["blocked"].T, scale)
        self.unit: Times = arrays["unit"].T
        self._arrivals: Times = unscaled(arrays["arrival"].T, scale)
        self._turns = Turns(arrays["turns"], arrays["unit"])
        # Sums and differences are exact only in the whole units, of which `scale` make one.
        self._ends, self._scale = arrays["completion"], scale
        last = arrays["turns"][0, -1]
        self._last_leaves = arrays["end"][:, last] + arrays["blocked"][:, last]

    @cached_property
    def sequences(self) -> Sequences:
        """For each stage and each of its machines, the jobs in the order in which it does them."""
        return as_sequences(self._turns, unit_counts(self.instance))

    @cached_property
    def changes(self) -> tuple[Change, ...]:
        """The operations whose machine or start differs from the previous plan, if it had one.

        Each has a `job`, `stage`, `old_unit`, `old_start`, `unit` and `start`. For new work, the
        old ones are None.
        """
        return () if self._past is None else changes_of(self._past, self.unit, self.start)

    @property
    def makespan(self) -> float:
        """When the last job ends."""
        value: float = completions(self).max().item()
        return value

    @property
    def flowtime(self) -> float:
        """The sum of the times from each job's release to its end."""
        release = self.instance.release
        flows = self._ends
        if release is not None:
            flows = flows - self._in_units(release)
        return _total(flows[listed_jobs(self)], self._scale)

    @cached_property
    def tardiness(self) -> Times:
        """For each job, the time by which it ends after its due date, or 0 if it is on time."""
        late, scale = self._lateness
        late = unscaled(np.maximum(late, 0), scale)
        whole = self.end.dtype.kind == "i" and all(x % 1 == 0 and x < 2**63 for x in late)
        return late.astype(np.int64 if whole else np.float64)

    @cached_property
    def _lateness(self) -> tuple[Times, int]:
        """Each end less its due date as a Python number, and how many of those make one."""
        ends, due = self._ends, self.instance.due
        dated, due = split_due(np.full(len(ends), math.inf) if due is None else due)
        due = self._in_units(due)
        finer = (common_denominator(due) or 1) if is_whole(ends) else 1
        late = _as_python(ends) * finer - _as_python(scaled(due, finer))
        if not is_whole(ends):
            late[(due < ends) & (ends <= with_rounding_margin(due, self.end.shape))] = 0
        late[~dated] = -math.inf
        return late, self._scale * finer

    def _in_units(self, moments: Times) -> Times:
        if self._scale == 1 and not is_whole(self._ends):
            return moments
        moments = scaled(moments, self._scale)
        return moments.astype(np.int64) if is_whole(moments) else moments


def past_of(timetable: Timetable) -> Past | None:
    return timetable._past


def arrivals(timetable: Timetable) -> Times:
    """By job and stage, from when the job could have started there."""
    return timetable._arrivals


def completions(timetable: Timetable) -> Times:
    return unscaled(timetable._ends, timetable._scale)


def free_moments(timetable: Timetable) -> Times:
    """When the last job of its order has left each machine, in a shop where none overtakes."""
    return unscaled(timetable._last_leaves, timetable._scale)


def first_starts(timetable: Timetable) -> Times:
    first_stages = (timetable.unit >= 0).argmax(axis=1)
    return np.asarray(timetable.start[np.arange(len(first_stages)), first_stages])


def listed_jobs(timetable: Timetable) -> Order:
    """As plans and charts list them: in the order if there is one, and else as they start."""
    if timetable.order is not None:
        return timetable.order
    return np.lexsort((timetable._ends, first_starts(timetable)))


def value_of(timetable: Timetable, instance: Instance, criterion: Criterion) -> float:
    """Of its sequences and its past, which must fit this instance."""
    turns, past = checked_turns(instance, timetable.sequences), timetable._past
    tables = tables_for(instance, criterion, for_sequences=True, past=past)
    if past is not None and _setups_by_unit(tables) != getattr(past.next_setups, "shape", ()):
        raise ValueError(
            "this schedule keeps work that has started, whose setups are another shop's"
        )
    simulator = evaluators.simulator(tables)
    return simulator.value(simulator.time_sequences(turns.jobs, turns.units))


def _setups_by_unit(tables: Tables) -> tuple[int, ...]:
    return () if tables.setups is None else (tables.parallel.sum(), tables.setups.shape[-1])


def lateness(timetable: Timetable) -> list[float | None]:
    """By job. It is negative for one that is early, and None for one without a due date."""
    late, scale = timetable._lateness
    return [None if x == -math.inf else x for x in unscaled(late, scale).tolist()]


def total_tardiness(timetable: Timetable) -> float:
    late, scale = timetable._lateness
    return _total(np.maximum(late, 0)[listed_jobs(timetable)], scale)


def _as_python(numbers: Times) -> Times:
    """Python's ints neither overflow nor round."""
    return (numbers.astype(np.int64) if is_whole(numbers) else numbers).astype(object)


def _total(numbers: Times, scale: int) -> float:
    value: float = numbers.astype(object).cumsum()[-1]  # a running sum rounds as the kernels do
    return value if scale == 1 else value / scale
