"""When each machine stands still, in the shop's working time, and what it can therefore not run."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pgomea.engine.checks import shown
from pgomea.flowshop.calendar import (
    Calendar,
    last_special_day,
    seconds_in,
    shifts_until,
    with_hours,
)
from pgomea.flowshop.features import Given
from pgomea.flowshop.periods import Periods, merged, seconds_of, time_within
from pgomea.flowshop.time_units import DAY
from pgomea.flowshop.times import Times
from pgomea.flowshop.units import Units

WEEK = 7 * DAY
LONGEST = 100 * 365 * DAY  # of work or a lag, since the simulator steps through its pauses
ROUNDING = 5e-15  # of a time that a spreadsheet keeps to 15 digits


class PauseList(NamedTuple):
    """Periods in the order of time. A break of the whole shop takes none, so it has no length."""

    periods: Periods
    repeated: int = 0  # so many of the last come again each week, for ever
    longest_run: float = math.inf  # the longest time between two of those

    def until(self, moment: float, week: float) -> Periods:
        """With their repeats, those that begin before this moment."""
        found = self.periods
        if self.repeated and moment > found[-1, 0]:
            weeks = week * np.arange(1, (moment - found[-self.repeated, 0]) // week + 1, dtype=int)
            repeats = weeks[:, None, None] + found[-self.repeated :]
            found = np.vstack([found, repeats.reshape(-1, 2)])
        return found[found[:, 0] < moment]


class Pauses(NamedTuple):
    lists: list[PauseList]  # machines that pause alike share one
    of_unit: Times  # each machine's list
    # For lags, which run on the clock: when the shop stops, and that plus how long it stands.
    breaks: PauseList
    week: float  # the working time in one

    def later_by(self, time: float) -> "Pauses":
        *lists, breaks = (x._replace(periods=x.periods + time) for x in [*self.lists, self.breaks])
        return self._replace(lists=lists, breaks=breaks)


def machine_calendars(calendar: Calendar, features: Given, units: Units) -> list[Calendar]:
    hours = features["hours"].tolist() if "hours" in features else [""] * len(units)
    kinds = list(zip(hours, _periods_by_unit(features.get("overtime"), units), strict=True))
    made = {
        (text, overtime): with_hours(calendar, text, merged(overtime))
        for text, overtime in set(kinds)
    }
    return [made[kind] for kind in kinds]


def _periods_by_unit(rows: Times | None, units: Units) -> list[tuple[tuple[float, float], ...]]:
    found: list[tuple[tuple[float, float], ...]] = [()] * len(units)
    for stage, unit, start, end in [] if rows is None else rows.tolist():
        if start < end:
            chosen = units.chosen(int(stage), int(unit))
            found[chosen] = [(*periods, (start, end)) for periods in found[chosen]]
    return found


def pauses_of(
    times: Times,
    features: Given,
    units: Units,
    calendar: Calendar | None,
    calendars: Sequence[Calendar] | None,
) -> Pauses | None:
    """`calendar` is the shop's, and `calendars` has each machine's."""
    downtime = _periods_by_unit(features.get("downtime"), units)
    unbroken = np.repeat(features.get("unbroken", [False] * len(units.counts)), units.counts)
    clock = None if calendar is None else _Clock(calendar, features)
    own: Sequence[Calendar | None] = calendars or [None] * len(units)
    kinds = list(zip(own, downtime, unbroken.tolist(), strict=True))
    numbers = {kind: at for at, kind in enumerate(dict.fromkeys(kinds))}
    lists = []
    for machine_calendar, periods, is_unbroken in numbers:
        off = PauseList(merged([]))
        if clock is not None and machine_calendar is not None:
            off = clock.time_off(machine_calendar, with_breaks=is_unbroken)
        lists.append(off._replace(periods=merged([*off.periods.tolist(), *periods])))
    has_lags = np.any(features.get("lags", 0))
    breaks = clock.breaks() if clock is not None and has_lags else PauseList(merged([]))
    if not any(len(x.periods) for x in [*lists, breaks]):
        return None
    if clock is not None:
        clock.check_lengths(times, features)
    week = 0 if clock is None else clock.week
    return Pauses(lists, np.array([numbers[kind] for kind in kinds]), breaks, week)


class _Clock:
    """A shop's working hours, until they have been alike for some weeks."""

    def __init__(self, calendar: Calendar, features: Given) -> None:
        self.calendar, self.seconds = calendar, seconds_in(calendar.unit, calendar)
        last_day = last_special_day(calendar)
        if "downtime" in features:
            with_downtime = calendar.date(features["downtime"][:, 3].max().item())
            last_day = max(last_day, with_downtime.toordinal())
        # The week before the end stands for all later ones. A pause in it may reach into the next.
        self.end = (last_day + 3) * DAY + 2 * WEEK
        self.open = self._open_periods(calendar)
        week_start, week_end = time_within(self.open, [self.end - WEEK, self.end])
        self.week: float = self._in_units(np.array(week_end - week_start)).item()

    def _open_periods(self, calendar: Calendar) -> Periods:
        periods = merged(shifts_until(calendar, (self.end + 2 * WEEK) // DAY))
        start = seconds_of(calendar.start)
        return np.asarray(np.maximum(periods[periods[:, 1] > start], start))

    def _in_units(self, seconds: Times) -> Times:
        return seconds / self.seconds if (seconds % self.seconds).any() else seconds // self.seconds

    def _closed(self, periods: Periods) -> tuple[Periods, int]:
        """What lies between these, and how many of that come each week."""
        closed = np.column_stack([periods[:-1, 1], periods[1:, 0]])
        closed = closed[closed[:, 0] < self.end]
        return closed, int(np.count_nonzero(closed[:, 0] >= self.end - WEEK))

    def time_off(self, calendar: Calendar, with_breaks: bool) -> PauseList:
        periods = self._open_periods(calendar)
        closed, repeated = self._closed(periods)
        runs = np.diff(periods[len(closed) - repeated : len(closed)])
        longest_run = runs.max() / self.seconds if repeated else math.inf
        off = time_within(
            self.open, np.vstack([[seconds_of(calendar.start), periods[0, 0]], closed])
        )
        is_kept = (off[:, 0] < off[:, 1]) | (with_breaks & (off[:, 0] > 0))
        repeated = int(np.count_nonzero(is_kept[len(is_kept) - repeated :]))
        return PauseList(self._in_units(off[is_kept]), repeated, longest_run)

    def breaks(self) -> PauseList:
        closed, repeated = self._closed(self.open)
        places = time_within(self.open, closed[:, :1])
        return PauseList(self._in_units(places + closed - closed[:, :1]), repeated)

    def check_lengths(self, times: Times, features: Given) -> None:
        names = "unit_times", "setups", "first_setups", "lags"
        for lengths in [times, *(features[name] for name in names if name in features)]:
            if (longest := lengths[lengths < math.inf].max(initial=0)) > LONGEST / self.seconds:
                raise ValueError(f"a time of {longest} {self.calendar.unit} is over a century")


def usable_units(
    times: Times, features: Given, units: Units, pauses: Pauses | None, jobs: Sequence[str] | None
) -> Times | None:
    """Whether each job can run on each machine, or None if all can."""
    longest = np.full(len(units), math.inf)
    if pauses is not None and "unbroken" in features:
        runs = np.array([x.longest_run for x in pauses.lists])[pauses.of_unit]
        longest = np.where(np.repeat(features["unbroken"], units.counts), runs, math.inf)
    if "unit_times" not in features and (longest == math.inf).all():
        return None
    unit_times = features.get("unit_times", np.repeat(times, units.counts, axis=1))
    usable: Times = (unit_times < math.inf) & (unit_times <= longest * (1 + ROUNDING))
    is_stuck = ~np.logical_or.reduceat(usable, units.firsts[:-1], axis=1)
    if len(stuck := np.argwhere(is_stuck & ~features.get("skips", np.False_))):
        job, stage = stuck[0].tolist()
        name, place = f"job {shown(jobs[job]) if jobs else job}", units.stage_title(stage)
        needed = unit_times[job, units.of_stage(stage)]
        if needed.min() == math.inf:
            raise ValueError(f"{name} can run on no machine of {place}; give it a time, or a skip")
        runs = longest[units.of_stage(stage)]
        unit = int((needed - runs.clip(max=1e300)).argmin())
        raise ValueError(
            f"{name} fits in no shift of {place}, which cannot pause: it takes {needed[unit]:g}, "
            f"and the longest regular run without a break is {runs[unit]:g}"
        )
    return None if usable.all() else usable
