"""Planning again, against a checker that walks the wall clock and uses none of our code."""

import pickle
import warnings
from dataclasses import replace
from itertools import count, pairwise, permutations, product

import numpy as np
import pytest
from real_lines import date_of, random_line
from shops import CRITERIA, random_shop

import pgomea
from pgomea import Instance, Schedule

QUICK = {"max_evaluations": 6000, "seed": 1}
BY_JOB = "times", "skips", "lags", "release", "due", "weights", "families"
LINES = pytest.mark.parametrize(("seed", "dated"), list(product(range(20), [False, True])))


def line_with_work(seed, dated, n=9):
    """Every operation takes time, so that its start and end have one place on the clock."""
    line = random_line(n, 1 + seed % 4, seed, dated)
    line.times = [[[x if x is None else max(x, 1) for x in y] for y in row] for row in line.times]
    return line


def shop_of(line, jobs):
    part = replace(line, **{name: [getattr(line, name)[job] for job in jobs] for name in BY_JOB})
    return part.instance().replace(jobs=[f"job {job}" for job in jobs])


def on_the_clock(line, schedule):
    """By job and stage: the unit, and the hours of its start and end."""
    found, jobs = {}, [int(name.split()[1]) for name in schedule.instance.jobs]
    for (at, stage), unit in np.ndenumerate(schedule.unit):
        if unit >= 0:
            start = next(x for x in count() if line.working_time(x + 1) > schedule.start[at, stage])
            end = next(x for x in count() if line.working_time(x) >= schedule.end[at, stage])
            found[jobs[at], stage] = unit, start, end
    return found


def check_feasible(line, old, new, now):
    """`old` has the work that had started, also of the jobs that are gone."""
    jobs = {job for job, _ in new}
    for job in jobs:
        arrival = line.release[job]
        for stage in (k for k, skipped in enumerate(line.skips[job]) if not skipped):
            unit, start, end = new[job, stage]
            time = line.times[job][stage][unit]
            assert start >= max(arrival, line.available[stage][unit])
            assert line.runs(stage, unit, start)
            assert end == line.after_work(stage, unit, start, time)
            if (job, stage) in old:
                assert (unit, start) == old[job, stage][:2]
            else:
                assert start >= now
                assert end - start == time or not line.unbroken[stage]
            arrival = end + line.lags[job][stage]
    gone = {cell: x for cell, x in old.items() if cell[0] not in jobs}
    for stage, units in enumerate(line.counts):
        for unit in range(units):
            work = [
                (*x[1:], job) for (job, k), x in (new | gone).items() if (k, x[0]) == (stage, unit)
            ]
            first = 0, line.available[stage][unit], None
            for (_, free, before), (start, _, job) in pairwise([first, *sorted(work)]):
                assert start >= line.after_work(stage, unit, free, line.setup(stage, before, job))


def moment(line, hour):
    return hour if line.weeks is None else date_of(hour)


def with_a_breakdown(line, rng, now):
    stage = int(rng.integers(len(line.counts)))
    period = stage, int(rng.integers(line.counts[stage])), now, now + int(rng.integers(1, 9))
    return replace(line, downtime=[*line.downtime, period])


def quietly(*arguments, **keywords):
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "downtime, progress")
        return pgomea.plan(*arguments, **keywords, **QUICK)


@LINES
def test_started_work_never_moves_and_every_plan_is_feasible(seed, dated, tmp_path):
    rng, line = np.random.default_rng(seed), line_with_work(seed, dated)
    criterion, now, started = CRITERIA[seed % len(CRITERIA)], 0, {}
    schedule = pgomea.plan(shop_of(line, range(6)), criterion, **QUICK).schedule
    for jobs in [5, 4, 3, 1, 6, 7], [8, 1, 3, 5, 6, 7], [8, 7, 6, 5]:
        old = on_the_clock(line, schedule)
        now += int(rng.integers(1, 8 + 12 * dated))
        started |= {cell: (*x[:2], min(x[2], now)) for cell, x in old.items() if x[1] < now}
        line = with_a_breakdown(line, rng, now)
        shop, how = shop_of(line, jobs), {"now": moment(line, now), "freeze": seed % 3 * 2}
        result = quietly(shop, criterion, previous=schedule, **how)
        check_feasible(line, started, on_the_clock(line, result.schedule), now)
        assert result.value == pgomea.evaluate(shop, result.schedule, criterion)
        assert result.lower_bound <= result.value == result.history[-1].value
        for suffix in "json", "xlsx":
            schedule.write(path := tmp_path / f"plan.{suffix}")
            from_file = quietly(shop, criterion, previous=path, **how).schedule
            assert np.array_equal(from_file.start, result.schedule.start)
        schedule = pickle.loads(pickle.dumps(result)).schedule
        assert np.array_equal(schedule.end, result.schedule.end)


@LINES
def test_with_nothing_new_nothing_moves_unless_it_gains(seed, dated, tmp_path):
    shop = random_line(8, 1 + seed % 4, seed, dated).instance(1 if dated else [1, 0.1][seed % 2])
    criterion = CRITERIA[seed % len(CRITERIA)]
    old = pgomea.plan(shop, criterion, max_evaluations=300, seed=1)
    for share in 0.1, 0.3, 0.6, 2:
        how = {"now": round(share * old.schedule.makespan), "freeze": seed % 3}
        kept = pgomea.plan(shop, criterion, previous=old, move_cost=1e9, **how, **QUICK)
        assert (kept.schedule.changes, kept.value) == ((), old.value)
        usual = pgomea.plan(shop, criterion, previous=old, **how, **QUICK)
        assert usual.value < old.value if usual.schedule.changes else usual.value == old.value


@LINES
def test_frozen_work_keeps_its_machine_and_start(seed, dated):
    line = line_with_work(seed, dated)
    old = Schedule(shop_of(line, range(7)), range(7))
    now, freeze = int(old.makespan // 4), int(old.makespan // 3)
    shop = shop_of(line, range(9))
    new = pgomea.plan(
        shop, "tft", previous=old, now=now, freeze=freeze, move_cost=0, **QUICK
    ).schedule
    kept = (old.start < now + freeze) & (old.unit >= 0)
    assert np.array_equal(new.start[:7][kept], old.start[kept])
    assert np.array_equal(new.unit[:7][kept], old.unit[kept])
    assert new.start[7:][new.unit[7:] >= 0].min(initial=now) >= now


@pytest.mark.parametrize("seed", range(8))
def test_a_free_plan_of_a_tiny_shop_is_the_best(seed):
    times = np.random.default_rng(seed).integers(1, 9, (5, 2))
    old = Schedule(times[:4], range(4))
    now = old.start[1, 0] + 1
    kept = [[job for job in range(4) if old.start[job, stage] < now] for stage in range(2)]

    def flowtime(*sequences):
        ends = [0] * 5
        for stage, jobs in enumerate(sequences):
            free = 0
            for job in (*kept[stage], *jobs):
                start = old.start[job, stage] if job in kept[stage] else max(free, ends[job], now)
                free = ends[job] = start + times[job, stage]
        return sum(ends)

    choices = product(*(permutations(set(range(5)) - set(jobs)) for jobs in kept))
    result = pgomea.plan(times, "tft", previous=old, now=now, move_cost=0, **QUICK)
    assert result.value == min(flowtime(*x) for x in choices)


@pytest.mark.parametrize("flow", ["blocking", "no-wait"])
@pytest.mark.parametrize("seed", range(6))
def test_shops_without_buffers(flow, seed):
    shop = random_shop(10, 3, flow, "families", "u16", seed).replace(jobs=list("ABCDEFGHIJ"))
    old = Schedule(shop.take(range(8)), range(8))
    now = old.start[3, 0] + 1
    assert not pgomea.plan(
        old.instance, previous=old, now=now, move_cost=1e9, **QUICK
    ).schedule.changes
    result = pgomea.plan(shop, previous=old, now=now, **QUICK)
    new, kept = result.schedule, old.start < now
    assert np.array_equal(new.start[:8][kept], old.start[kept])
    assert new.start[4:].min() >= now
    order = new.sequences[0][0]
    leaves = new.end + new.blocked
    assert np.array_equal(leaves[:, :-1], new.start[:, 1:])
    assert (new.start[order[1:]] - new.setup[order[1:]] >= leaves[order[:-1]]).all()
    assert result.value == pgomea.evaluate(shop, new)


PAINT = Instance(
    [[2, 4], [2, 4], [2, 4]],
    jobs=list("ABC"),
    machines=["Saw", "Paint"],
    families=[0, 1, 2],
    setups=[None, [[0, 3, 1], [7, 0, 2], [9, 9, 0]]],
)
MONDAY = Schedule(PAINT, [0, 1, 2])  # Paint has A from 2, B from 9 and C from 15


def again(shop=PAINT, previous=MONDAY, **how):
    return pgomea.plan(shop, "cmax", previous=previous, **how, **QUICK).schedule


def test_a_machine_remembers_a_job_that_is_gone(tmp_path):
    new = again(PAINT.take([2]), now=7)
    assert (new.setup[0, 1], new.start[0, 1]) == (1, 8)
    new.write(path := tmp_path / "plan.xlsx")
    assert again(PAINT.take([2]), path, now=7).setup[0, 1] == 1


def test_a_changeover_that_the_shop_has_lost_is_the_longest(tmp_path):
    MONDAY.write(path := tmp_path / "plan.csv")
    with pytest.warns(UserWarning, match="Paint last ran a job that is gone"):
        assert again(PAINT.take([2]), path, now=7).setup[0, 1] == 2


def test_a_setup_that_is_under_way_goes_on():
    assert again(now=8, move_cost=1e6).start[1, 1] == 9


def test_new_downtime_pauses_running_work_and_puts_off_frozen_work():
    shop = PAINT.replace(downtime=[("Paint", None, 3, 5)], unbroken=[False, True])
    with pytest.warns(UserWarning, match="which was moved: 'B' at Paint"):
        new = again(shop, now=3, freeze=10)
    assert (new.start[:2, 1].tolist(), new.end[0, 1]) == ([2, 11], 8)
    assert [tuple(x) for x in new.changes] == [(1, 1, 0, 9, 0, 11), (2, 1, 0, 15, 0, 17)]


def test_now_alone_starts_everything_later():
    assert again(previous=None, now=5).start.min() == 5


def test_a_shop_that_starts_later_or_has_other_hours_matches_by_date():
    week = pgomea.Calendar("2027-01-04 08:00", "hours", "Mon-Fri 08:00-16:00")
    old = Schedule(week.dated(PAINT), [0, 1, 2])
    tuesday = pgomea.Calendar("2027-01-05 08:00", "minutes", "Mon-Fri 08:00-18:00")
    shop = PAINT.replace(times=PAINT.times * 60, setups=PAINT.setups * 60, calendar=tuesday)
    new = again(shop, old, now="2027-01-05 10:00", freeze="1 h")
    assert str(tuesday.date(new.start[0, 1])) == "2027-01-04 10:00:00"
    assert str(tuesday.date(new.start[1, 1])) == "2027-01-05 09:00:00"
    assert new.makespan == 60 * 11


@pytest.mark.parametrize(
    ("shop", "cause"),
    [
        (PAINT.replace(jobs=list("XYZ")), "they share no job. It has A, B, C, and the shop has X"),
        (PAINT.replace(jobs=list("AAB")), "two jobs are called 'A'"),
        (PAINT.replace(machines=["Saw", "Coat"]), "'A' on 'Paint', but the shop's machines are"),
        (PAINT.replace(skips=[[1, 0], [0, 0], [0, 0]]), "'A' has started at 'Saw', which it now"),
        (PAINT.replace(times=[[[None, 2], 4]] * 3), "can no longer run it"),
        (PAINT.replace(times=PAINT.times * 5), "most times differ"),
    ],
)
def test_a_previous_plan_that_does_not_fit_is_refused(shop, cause):
    with pytest.raises(ValueError, match=f"the previous plan does not fit this shop: .*{cause}"):
        again(shop, now=1)


@pytest.mark.parametrize(
    ("how", "cause"),
    [
        ({"previous": [0, 1, 2]}, "previous must be a Schedule"),
        ({"previous": None, "freeze": 1}, "need a previous plan"),
        ({"now": "2027-01-04"}, "dates need calendar="),
        ({"now": -1}, "now must be"),
        ({"freeze": "2 h"}, "has no calendar"),
        ({"move_cost": -1}, "move_cost must be"),
        ({"actuals": []}, "give now="),
    ],
)
def test_wrong_arguments(how, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        again(**how)


def test_workers_keep_started_work_too():
    new = again(now=3, workers=2)
    assert new.start[:2, 0].tolist() == [0, 2]
