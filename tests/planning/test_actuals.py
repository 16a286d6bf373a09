"""A table of progress overrides the previous plan."""

import warnings

import numpy as np
import pandas as pd
import pytest
from samples import workbook

import pgomea
from pgomea import Instance, Schedule

SHOP = Instance(
    [[4, 6], [3, 5], [2, 4]],
    jobs=list("ABC"),
    machines=["Saw", "Paint"],
    unit_names=[None, ["East", "West"]],
)
# The saw has A from 0, B from 4 and C from 7. East has A from 4 and C from 10, and West B from 7.
OLD = Schedule.from_sequences(SHOP, [[[0, 1, 2]], [[0, 2], [1]]])


@pytest.fixture
def again(tmp_path):
    def plan(table, now=8, shop=SHOP, previous=OLD):
        (path := tmp_path / "progress.csv").write_text(table.replace("|", "\n"))
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "downtime, progress")
            how = {"now": now, "actuals": path, "max_evaluations": 2000, "seed": 1}
            return pgomea.plan(shop, "tft", previous=previous, **how).schedule

    return plan


def spans(schedule, job):
    return list(zip(schedule.start[job].tolist(), schedule.end[job].tolist(), strict=True))


@pytest.mark.parametrize(
    ("table", "job", "wanted"),
    [
        ("Job,Machine,Start,End|A,Paint,4,7.5", 0, [(0, 4), (4, 7.5)]),
        ("Job,Machine,Left|A,East,5", 0, [(0, 4), (4, 13)]),
        ("Job,Machine,Remaining|A,Paint (East),50%", 0, [(0, 4), (4, 11)]),
        ("Job,Machine,Actual start|A,Paint,6", 0, [(0, 4), (6, 12)]),
        ("Job,Machine,Start|A,Paint,3", 0, [(0, 3), (3, 9)]),
        ("Job,Status|A,finished", 0, [(0, 4), (4, 8)]),
        ("Order;Machine;Done|A;Paint;yes", 0, [(0, 4), (4, 8)]),
        ("Job,Machine,Status|C,Saw,not started", 2, []),
        ("Job,Machine,End|A,Saw,6", 1, [(6, 9)]),
        ("Job,Machine,Left|B,Saw,2", 1, [(4, 10)]),
        ("Job,Machine,Start,End|C,Saw,4,6", 1, [(6, 9)]),
    ],
)
def test_what_a_row_can_say(again, table, job, wanted):
    assert [span for span in spans(again(table), job) if span[0] < 8] == wanted


def test_an_operation_on_another_machine_keeps_the_other_job_off_it(again):
    new = again("Job,Machine,Start|A,West,4")
    assert (new.unit[0, 1], new.end[0, 1]) == (1, 10)
    assert (new.unit[1, 1], new.start[1, 1]) == (0, 8)


def test_what_was_reported_lasts_into_the_next_plan(again, tmp_path):
    first = again("Job,Machine,Left|A,Paint,7")
    first.write(path := tmp_path / "plan.xlsx")
    for previous in first, path:
        assert spans(again("Job,Machine,Left", 9, previous=previous), 0) == [(0, 4), (4, 15)]


def test_progress_without_a_previous_plan(again):
    new = again("Job,Machine,Start,Left|B,West,6,1", previous=None)
    assert spans(new, 1) == [(3, 6), (6, 9)]
    assert new.start[[0, 2]].min() == 8


def test_dates_units_and_every_kind_of_table(tmp_path):
    calendar = pgomea.Calendar("2027-01-04 08:00", "hours", "Mon-Fri 08:00-16:00")
    shop, rows = calendar.dated(SHOP), [["Order", "Work centre", "Started", "Left"]]
    rows.append(["A", "Paint", "2027-01-04 13:00", "90 min"])
    (path := tmp_path / "shop.xlsx").write_bytes(workbook(Orders=[["x"]], Progress=rows))
    frame = pd.DataFrame(rows[1:], columns=rows[0])
    for actuals in path, frame, frame.to_dict("records"):
        how = {"now": "2027-01-05 08:00", "actuals": actuals, "max_evaluations": 100}
        new = pgomea.plan(shop, previous=OLD, **how).schedule
        assert spans(new, 0) == [(0, 4), (5, 9.5)]


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("Job,Machine,Start|Z,Saw,1", "line 2, column 1 is 'Z', which is no job"),
        ("Job,Machine,Start|A,Oven,1", "line 2, column 2 is 'Oven', which is no machine"),
        ("Job,Machine,Start|A,Saw,9", "line 2 has a time after now"),
        ("Job,Machine,Start,End|A,Saw,3,2", "ends before it starts"),
        ("Job,Machine,End|A,Saw,3|A,Saw,4", "line 3 tells of the same operation as line 2"),
        ("Job,Machine,Start|A,Saw,0|A,Paint,5", "'A' at 'Saw' go on after the job has started"),
        ("Job,Machine,Left|A,East,3|B,East,3", "second job on Paint .East. while it is busy"),
        ("Job,Machine,Status|A,Saw,soon", "write done, running or waiting"),
        ("Job,Machine,End,Status|A,Saw,3,running", "running by its status, but not by its times"),
        ("Job,Start|A,1", "needs a machine"),
        ("Job,Machine,Colour|A,Saw,Red", "needs a column Start, End, Left or Status"),
        ("Machine,Start|Saw,1", "needs a column Job"),
        ("Job,Machine,Start|A,Saw,2027-01-04 09:00", "holds dates, but the shop has none"),
    ],
)
def test_faults_are_named(again, table, cause):
    with pytest.raises(ValueError, match=f"progress.csv: .*{cause}"):
        again(table)


@pytest.mark.parametrize("seed", range(30))
def test_any_true_history_is_kept(seed):
    """What happened is another plan, with other times."""
    rng = np.random.default_rng(seed)
    shop = Instance(rng.integers(2, 9, (7, 3)), parallel=[1, 2, 2])
    real = Schedule(
        shop.replace(times=shop.times + rng.integers(-1, 4, (7, 3))), rng.permutation(7)
    )
    now, rows = int(rng.integers(1, real.makespan)), []
    for (job, stage), start in np.ndenumerate(real.start):
        row = {
            "Job": job,
            "Machine": f"{stage} ({real.unit[job, stage] + 1} of {shop.parallel[stage]})",
        }
        if start < now:
            end = int(real.end[job, stage])
            row |= (
                {"Start": int(start), "End": end}
                if end <= now
                else {"Start": int(start), "Left": end - now}
            )
        rows.append(row)
    how = {"now": now, "actuals": rows, "max_evaluations": 2000, "seed": 1}
    new = pgomea.plan(shop, previous=Schedule(shop, range(7)), **how).schedule
    started = real.start < now
    for name in "start", "end", "unit":
        assert np.array_equal(getattr(new, name)[started], getattr(real, name)[started])
    assert new.start[~started].min(initial=now) >= now
    assert (new.start[:, 1:] >= new.end[:, :-1]).all()
    for stage, jobs in ((k, jobs) for k, machines in enumerate(new.sequences) for jobs in machines):
        assert (new.start[jobs[1:], stage] >= new.end[jobs[:-1], stage]).all()


def test_an_order_that_is_done_at_no_known_time_moves_no_started_work():
    shop = Instance([[4, 1], [5, 1], [6, 1]], jobs=list("ABC"), machines=["Saw", "Pack"])
    how = {"now": 6, "actuals": [{"Order": "C", "Status": "done"}], "max_evaluations": 300}
    new = pgomea.plan(shop, previous=Schedule(shop, [0, 1, 2]), **how).schedule
    assert spans(new, 0) == [(0, 4), (4, 5)]
    assert spans(new, 1) == [(4, 9), (9, 10)]
    assert new.end[2].max() <= 6


def test_running_work_whose_time_is_over_asks_what_is_left(again):
    with pytest.warns(UserWarning, match="still running, though its time is over"):
        again("Order,Machine,Status|A,East,running", now=11)


def test_an_empty_file_is_refused(again):
    with pytest.raises(ValueError, match="it is empty"):
        again("")
