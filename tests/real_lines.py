"""Random lines, and a checker that walks the wall clock hour by hour. It uses none of our code."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import cache
from itertools import count, pairwise, permutations, product

import numpy as np

import pgomea

START = datetime(2027, 3, 4, 6)  # a Thursday
HOLIDAY = datetime(2027, 3, 9).date()
# The working hours of each weekday, from Monday.
WEEKS = {
    "Mon-Fri 08:00-12:00,13:00-19:00": [[*range(8, 12), *range(13, 19)]] * 5 + [[], []],
    "Mon-Fri 06:00-14:00": [range(6, 14)] * 5 + [[], []],
    "Mon-Sat 10:00-22:00": [range(10, 22)] * 6 + [[]],
    "Mon-Thu 22:00-06:00": [range(22, 30)] * 4 + [[], [], []],
}
EXAMPLE = {
    "times": [[[4, 6], 3], [[5, None], 2], [[None, 7], 4], [[3, 3], 5]],
    "lags": [[2, 0], [0, 0], [1, 0], [2, 3]],
    "downtime": [(1, 0, 8, 11)],
    "families": [0, 1, 0, 1],
    "setups": [[0, 2], [1, 0]],
    "due": [12, 10, 20, 22],
}


def date_of(hour):
    return START + timedelta(hours=int(hour))


@cache
def is_in_shift(week, hour):
    days = date_of(hour).date(), date_of(hour - 24).date()
    clocks = date_of(hour).hour, date_of(hour).hour + 24
    return any(
        day != HOLIDAY and clock in WEEKS[week][day.weekday()]
        for day, clock in zip(days, clocks, strict=True)
    )


@dataclass
class Line:
    """All moments are hours on the clock, from START."""

    times: list  # [job][stage][unit], with None where the job cannot run
    skips: list
    lags: list
    release: list
    due: list
    weights: list
    families: list  # [job][stage]
    setups: list  # [stage][before][after]
    first_setups: list
    available: list  # [stage][unit]
    unbroken: list
    downtime: list
    weeks: list | None = None  # [stage][unit]
    overtime: list = field(default_factory=list)

    @property
    def counts(self):
        return list(map(len, self.available))

    def instance(self, scale=1):
        """An undated line may have all its times multiplied."""
        moment = (lambda x: x * scale) if self.weeks is None else date_of

        def each(convert, given):
            if isinstance(given, list):
                return [each(convert, x) for x in given]
            return None if given is None else convert(given)

        given = {name: getattr(self, name) for name in ("skips", "weights", "families", "unbroken")}
        for name in "times", "lags", "setups", "first_setups":
            given[name] = each(lambda x: x * scale, getattr(self, name))
        for name in "release", "due", "available":
            given[name] = each(moment, getattr(self, name))
        for name in "downtime", "overtime":
            given[name] = [(*row[:2], *map(moment, row[2:])) for row in getattr(self, name)] or None
        if self.weeks is not None:
            given["hours"] = self.weeks
            given["calendar"] = pgomea.Calendar(START, "hours", self.weeks[0][0], [HOLIDAY])
        return pgomea.Instance(**given, jobs=[f"job {job}" for job in range(len(self.times))])

    def is_staffed(self, stage, unit, hour):
        if self.weeks is None or covers(self.overtime, stage, unit, hour):
            return True
        return is_in_shift(self.weeks[stage][unit], hour)

    def runs(self, stage, unit, hour):
        return self.is_staffed(stage, unit, hour) and not covers(self.downtime, stage, unit, hour)

    def working_time(self, hour):
        machines = [(k, unit) for k, units in enumerate(self.counts) for unit in range(units)]
        before = self.__dict__.setdefault("_before", [0])
        while len(before) <= hour:
            before.append(before[-1] + any(self.is_staffed(*x, len(before) - 1) for x in machines))
        return before[hour]

    def after_work(self, stage, unit, hour, length):
        while length:
            length, hour = length - self.runs(stage, unit, hour), hour + 1
        return hour

    def first_start(self, stage, unit, earliest, time):
        needed = max(time if self.unbroken[stage] else 0, 1)
        fits = (
            x for x in count(earliest) if all(self.runs(stage, unit, x + i) for i in range(needed))
        )
        return next(fits)

    def setup(self, stage, before, job):
        if before is None:
            return self.first_setups[stage][self.families[job][stage]]
        return self.setups[stage][self.families[before][stage]][self.families[job][stage]]

    def time_stage(self, stage, machines, arrivals):
        """Each job's (start, end) there, and when it can go on."""
        spans, arrivals = {}, list(arrivals)
        for unit, jobs in enumerate(machines):
            free = self.available[stage][unit]
            for before, job in pairwise([None, *jobs]):
                time = self.times[job][stage][unit]
                ready = self.after_work(stage, unit, free, self.setup(stage, before, job))
                start = self.first_start(stage, unit, max(ready, arrivals[job]), time)
                free = self.after_work(stage, unit, start, time)
                spans[job], arrivals[job] = (start, free), free + self.lags[job][stage]
        return spans, arrivals

    def timed(self, sequences):
        spans, arrivals = {}, self.release
        for stage, machines in enumerate(sequences):
            visitors = [job for job, skips in enumerate(self.skips) if not skips[stage]]
            assert sorted(job for jobs in machines for job in jobs) == visitors
            found, arrivals = self.time_stage(stage, machines, arrivals)
            spans |= {(job, stage): span for job, span in found.items()}
        return spans, arrivals

    def setup_time(self, stage, machines):
        return sum(
            self.setup(stage, *pair) for jobs in machines for pair in pairwise([None, *jobs])
        )

    def value(self, completions, setup_time, criterion):
        ends, release, due = (
            np.array(list(map(self.working_time, x))) for x in (completions, self.release, self.due)
        )
        late = np.maximum(ends - due, 0)
        values = {"cmax": ends.max(), "max-tardiness": late.max(), "setup-time": setup_time}
        by_job = {"flowtime": ends - release, "tardiness": late, "tardy-jobs": late > 0}
        for name, amounts in by_job.items():
            values["tft" if name == "flowtime" else name] = amounts.sum()
            values[f"weighted-{name}"] = amounts @ np.array(self.weights)
        factors = criterion if isinstance(criterion, dict) else {criterion: 1}
        return sum(factor * values[name] for name, factor in factors.items())

    def check(self, schedule, criterion):
        """Return the schedule's value, if every operation starts as early as it can."""
        spans, completions = self.timed(schedule.sequences)
        for cell, span in spans.items():
            assert (schedule.start[cell], schedule.end[cell]) == tuple(map(self.working_time, span))
        setups = sum(self.setup_time(*x) for x in enumerate(schedule.sequences))
        return self.value(completions, setups, criterion)

    def all_sequences(self, stage):
        jobs = [job for job, skips in enumerate(self.skips) if not skips[stage]]
        units = range(self.counts[stage])
        choices = [[x for x in units if self.times[job][stage][x] is not None] for job in jobs]
        for chosen in product(*choices):
            own = [[j for j, x in zip(jobs, chosen, strict=True) if x == unit] for unit in units]
            yield from product(*map(permutations, own))

    def optimum(self, criterion):
        states = {(tuple(self.release), 0)}
        for stage in range(len(self.counts)):
            states = {
                (tuple(self.time_stage(stage, x, arrivals)[1]), setups + self.setup_time(stage, x))
                for x in self.all_sequences(stage)
                for arrivals, setups in states
            }
        return min(self.value(*state, criterion) for state in states)


def covers(rows, stage, unit, hour):
    return any(a in (stage, None) and b in (unit, None) and x <= hour < y for a, b, x, y in rows)


def random_line(n, m, seed, dated=False, most_units=3, n_families=3):
    """Each feature is there by chance."""
    rng = np.random.default_rng([seed, n, m, dated])
    counts, span = rng.integers(1, most_units + 1, m), (4 if dated else 1) * 3 * (n + m)

    def draw(top, *shape):
        return (rng.integers(0, top, shape) * (rng.random() < 0.7)).tolist()

    def periods():
        stages = rng.integers(m, size=draw(5))
        units = [None if rng.random() < 0.3 else int(rng.integers(counts[k])) for k in stages]
        starts = rng.integers(span, size=len(stages)).tolist()
        rows = zip(stages.tolist(), units, starts, strict=True)
        return [(*row, row[2] + int(rng.integers(1, 9))) for row in rows]

    def cell(units, unlike):
        times = rng.integers(0, 7, units if unlike else 1).tolist() * (1 if unlike else units)
        able = rng.integers(units)
        return [
            None if unlike and at != able and rng.random() < 0.3 else x
            for at, x in enumerate(times)
        ]

    unlike = rng.random(m) < 0.6
    line = Line(
        times=[[cell(*x) for x in zip(counts, unlike, strict=True)] for _ in range(n)],
        skips=(rng.random((n, m)) < 0.2 * rng.integers(2)).tolist(),
        lags=draw(20 if dated else 5, n, m),
        release=draw(span // 2, n),
        due=rng.integers(1, span, n).tolist(),
        weights=rng.integers(1, 5, n).tolist(),
        families=rng.integers(n_families, size=(n, m)).tolist(),
        setups=[draw(4, n_families, n_families) for _ in range(m)],
        first_setups=draw(3, m, n_families),
        available=[draw(8, units) for units in counts],
        unbroken=(rng.random(m) < 0.4).tolist(),
        downtime=periods(),
    )
    if dated:
        weeks = rng.choice(list(WEEKS), rng.integers(1, 4))
        line.weeks, line.overtime = [rng.choice(weeks, x).tolist() for x in counts], periods()
    return line
