"""The simulator's arithmetic of pauses and lags, for single operations and in the shop's units."""

from datetime import date

import numpy as np

from pgomea.flowshop import evaluators
from pgomea.flowshop.calendar import Calendar
from pgomea.flowshop.criteria import MAKESPAN
from pgomea.flowshop.dated import with_dates
from pgomea.flowshop.instance import Instance, given_times, line_of, typed_keywords_of, units_of
from pgomea.flowshop.periods import time_within
from pgomea.flowshop.tables import tables_for

NOISE = 1e-12  # of a moment that has been scaled and added to


class Clockwork:
    """It knows the pauses and breaks from `since` on, which may lie before the shop's start."""

    def __init__(self, shop: Instance, since: float) -> None:
        self._lead = 0.0
        if since < 0 and (calendar := shop.calendar) is not None:
            shop = _begun_on(shop, calendar.date(since).date())
            self._lead = shop.calendar.time(calendar.start)
        tables = tables_for(shop, MAKESPAN, for_sequences=True, exact=False)
        self._simulator, self._scale = evaluators.simulator(tables), tables.time_scale
        self._pauses, self._firsts = line_of(shop).pauses, units_of(shop).firsts

    def _ticks(self, moment: float) -> float:
        """Whole where it should be, so that it falls on the right side of a pause."""
        ticks = float(moment) * self._scale
        return float(round(ticks)) if abs(ticks - round(ticks)) <= NOISE * abs(ticks) else ticks

    def work(
        self, stage: int, unit: int, moment: float, time: float, unbroken: bool = False
    ) -> tuple[float, float]:
        """When work of this length starts and ends, if it may start at that moment."""
        start, end = self._simulator.work(
            stage, unit, self._ticks(moment + self._lead), self._ticks(time), unbroken
        )
        return self._moment(start), self._moment(end)

    def _moment(self, ticks: float) -> float:
        return (ticks - self._ticks(self._lead)) / self._scale

    def after_lag(self, job: int, stage: int, start: float, end: float) -> float:
        span = self._ticks(start + self._lead), self._ticks(end + self._lead)
        return self._moment(self._simulator.after_lag(job, stage, *span))

    def running_time(self, stage: int, unit: int, start: float, end: float) -> float:
        """For how long the machine does not pause between these moments."""
        if self._pauses is None or end <= start:
            return max(self.without_noise(end - start), 0)
        start, end = start + self._lead, end + self._lead
        listed = self._pauses.lists[self._pauses.of_unit[self._firsts[stage] + unit]]
        paused = time_within(listed.until(end, self._pauses.week), [start, end])
        return max(self.without_noise(end - start - float(np.diff(paused)[0])), 0)

    def without_noise(self, difference: float) -> float:
        """A difference of large moments has their noise."""
        ticks = difference * self._scale
        return round(ticks) / self._scale if abs(ticks - round(ticks)) < 1e-7 else difference


def _begun_on(shop: Instance, day: date) -> Instance:
    """The same machines with the same dates, under a calendar that starts earlier."""
    keywords = with_dates(typed_keywords_of(shop), shop.calendar)
    given = keywords["calendar"]
    keywords["calendar"] = Calendar(day, given.unit, given.hours, given.holidays, given.overtime)
    keywords |= {"due": None, "release": None, "available": None}
    return Instance(given_times(shop), None, shop.jobs, shop.machines, **keywords)


def is_later(moment: float, other: float) -> bool:
    return moment - other > NOISE * max(abs(moment), 1)
