"""The model of a real line, against a checker on the wall clock."""

import json
import pickle
from datetime import datetime

import numpy as np
import pytest
from real_lines import EXAMPLE, date_of, random_line
from shops import CRITERIA

import pgomea
from pgomea import Calendar, Instance, Schedule
from pgomea.flowshop.standstill import setup_starts

SEQUENCES = [[[1, 3], [0, 2]], [[1, 0, 2, 3]]]
WEEKDAYS = Calendar("2027-03-01 08:00", "hours", "Mon-Fri 08:00-16:00")
both = pytest.mark.parametrize("dated", [False, True], ids=["undated", "dated"])


def test_the_example():
    shop = Instance(**EXAMPLE)
    schedule = Schedule.from_sequences(shop, SEQUENCES)
    assert (schedule.end[:, 1] + shop.lags[:, 1]).tolist() == [14, 7, 18, 28]
    assert pgomea.evaluate(shop, schedule, "cmax") == schedule.makespan == 28
    assert shop.times.tolist() == [[4, 3], [5, 2], [7, 4], [3, 5]]
    assert shop.unit_times[0].tolist() == [[4, 6], [5, np.inf], [np.inf, 7], [3, 3]]
    assert shop.unit_times[1] is None
    assert shop.parallel.tolist() == [2, 1]


@both
@pytest.mark.parametrize("seed", range(40))
def test_orders_are_timed_as_on_the_wall_clock(seed, dated):
    line, rng = random_line(2 + seed % 7, 1 + seed % 4, seed, dated), np.random.default_rng(seed)
    shop, criterion = line.instance(), CRITERIA[seed % len(CRITERIA)]
    for _ in range(3):
        order = rng.permutation(shop.n_jobs)
        value = line.check(Schedule(shop, order), criterion)
        assert pgomea.evaluate(shop, order, criterion) == value
        assert pgomea.lower_bound(shop, criterion) <= value


@pytest.mark.parametrize("seed", range(20))
def test_a_plan_has_the_dates_of_the_wall_clock(seed, tmp_path):
    line = random_line(5, 3, seed, dated=True)
    schedule = Schedule(line.instance(), range(5))
    spans, completions = line.timed(schedule.sequences)
    schedule.write(tmp_path / "plan.json")
    plan = json.loads((tmp_path / "plan.json").read_text())
    for row in plan["operations"]:
        dates = [datetime.fromisoformat(row[key]) for key in ("start_date", "end_date")]
        assert dates == list(map(date_of, spans[row["position"], row["machine"]]))
    for row, skips, end in zip(plan["orders"], line.skips, completions, strict=True):
        assert all(skips) or datetime.fromisoformat(row["end_date"]) == date_of(end)


@pytest.mark.parametrize("seed", range(10))
def test_a_setup_begins_in_time(seed):
    line = random_line(8, 3, seed)
    schedule = Schedule(line.instance(), range(8))
    for job, stage in np.argwhere(schedule.setup > 0):
        unit, begins = schedule.unit[job, stage], setup_starts(schedule)[job, stage]
        hours = range(begins, schedule.start[job, stage])
        assert sum(line.runs(stage, unit, x) for x in hours) == schedule.setup[job, stage]
        assert line.runs(stage, unit, begins)


@both
@pytest.mark.parametrize("seed", range(8))
def test_a_line_is_stored_and_taken_whole(seed, dated, tmp_path):
    line = random_line(6, 3, seed, dated)
    names = [[f"={unit}" for unit in range(units)] for units in line.counts]
    shop = line.instance().replace(unit_names=names)
    pgomea.write(shop, tmp_path / "line.json")
    ends = Schedule(shop, range(6)).end
    for copy in pgomea.read(tmp_path / "line.json"), pickle.loads(pickle.dumps(shop)):
        assert copy == shop
        assert np.array_equal(Schedule(copy, range(6)).end, ends)
    order = [4, 2, 5, 0, 1, 3]
    assert np.array_equal(
        Schedule(shop.take(order), range(6)).end, Schedule(shop, order).end[order]
    )


@both
@pytest.mark.parametrize("seed", range(4))
def test_solve_keeps_its_promise(seed, dated):
    line = random_line(9, 3, seed, dated)
    result = pgomea.solve(line.instance(), "weighted-tardiness", max_evaluations=3000, seed=1)
    assert line.check(result.schedule, "weighted-tardiness") == result.value


def test_paint_dries_over_the_weekend(tmp_path):
    shop = Instance([[38]], lags=[26], due=["2027-03-04"], calendar=WEEKDAYS)
    Schedule(shop, [0]).write(tmp_path / "plan.json")
    plan = json.loads((tmp_path / "plan.json").read_text())
    assert plan["end_date"] == plan["orders"][0]["end_date"] == "2027-03-06 16:00"
    assert (plan["tardiness"], plan["orders"][0]["days_late"]) == (8, 2)


def test_generate_draws_a_line():
    shop = pgomea.generate(12, 3, seed=1, parallel=3, unlike=0.3, lags=9, downtime=0.1, unbroken=1)
    assert np.isinf(shop.unit_times[0]).any()
    assert (shop.lags.max(), len(shop.downtime), shop.unbroken.all()) == (9, 18, True)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"times": [[[None, None], 1]], "jobs": ["Door"]}, "job 'Door' can run on no machine"),
        ({"downtime": [(0, 0, 5, 3)]}, r"downtime\[0\] ends before it starts"),
        ({"downtime": [(0, 2, 1, 3)]}, "the unit 2; give a number from 0 to 1"),
        ({"unbroken": [0, 1], "calendar": WEEKDAYS}, "job 0 fits in no shift of stage 1"),
        ({"parallel": [3, 1]}, "stage 0 has 3 machines by parallel, but 2 by times"),
        ({"hours": ["Mon 08:00-12:00", None]}, "give calendar="),
        ({"times": [[1, 2]], "lags": [1, 0], "flow": "blocking"}, "lags"),
        ({"times": [[1, 2]], "downtime": [(0, 0, 1, 2)], "flow": "no-wait"}, "downtime"),
    ],
)
def test_a_fault_is_named(keywords, message):
    with pytest.raises(ValueError, match=message):
        Instance(**{"times": [[[4, 6], 9]]} | keywords)


def test_a_machine_gets_no_job_that_it_cannot_run():
    with pytest.raises(ValueError, match="job 1 on machine 1 of stage 0, which cannot run it"):
        Schedule.from_sequences(Instance(**EXAMPLE), [[[3], [0, 1, 2]], SEQUENCES[1]])


@pytest.mark.parametrize(
    "change",
    [
        {"hours": ["Mon-Fri 06:00-22:00"]},
        {"overtime": [(0, None, "2027-03-06 08:00", "2027-03-06 16:00")]},
    ],
)
def test_dates_outside_the_hours_count_once_those_hours_are_worked(change, tmp_path):
    keywords = {
        "calendar": WEEKDAYS,
        "release": ["2027-03-01 20:00", "2027-03-06 09:00"],
        "due": ["2027-03-01", None],
        "available": [["2027-03-01 18:00", "2027-03-01 19:00"]],
        "downtime": [(0, 0, "2027-03-02", "2027-03-02"), (0, 1, "2027-03-06 10:00", "2027-03-07")],
    }
    shop, wanted = Instance([[20], [9]], **keywords), Instance([[20], [9]], **keywords, **change)
    pgomea.write(shop, tmp_path / "shop.json")
    copies = pgomea.read(tmp_path / "shop.json"), pickle.loads(pickle.dumps(shop))
    for same in (shop, *copies, shop.take([1, 0]).take([1, 0]), shop.replace(name="other")):
        assert same.replace(**change) == wanted


def test_a_lag_that_ends_on_a_sunday_is_late_by_the_calendar(tmp_path):
    shop = Instance([[40]], calendar=WEEKDAYS, lags=[48], due=["2027-03-05"])
    Schedule(shop, [0]).write(tmp_path / "plan.json")
    plan = json.loads((tmp_path / "plan.json").read_text())
    assert (plan["tardiness"], plan["orders"][0]["days_late"]) == (0, 2)


def test_a_lag_cannot_be_in_working_days():
    with pytest.raises(ValueError, match="lags run on the clock"):
        Instance([[1, 1]], calendar=Calendar("2027-03-01", "days", WEEKDAYS.hours), lags=[2, 0])


def test_a_stage_may_have_no_table_of_setups():
    shop = Instance(np.ones((3, 2)), families=[0, 1, 0], setups=[[[0, 1], [2, 0]], None])
    assert shop.setups.tolist() == [[[0, 1], [2, 0]], [[0, 0], [0, 0]]]
