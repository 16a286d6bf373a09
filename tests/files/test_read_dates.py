"""Dates as systems write them, the calendar's table, and due dates in the plan."""

import json
import math
import pickle
from datetime import date, datetime, time
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from samples import noted, read, workbook

import pgomea
from pgomea import Calendar, ReadError

FAULTS = Path(__file__).with_name("planner") / "faults"
WEEK = {"start": "2027-01-04 08:00", "hours": "Mon-Fri 08:00-16:00", "unit": "minutes"}
TIMES = [["Job", "Saw", "Paint"], ["A", 3, 4], ["B", 5, 6]]
START, HOURS = ["Start", datetime(2027, 1, 4, 8)], ["Hours", "Mon-Fri 08:00-16:00"]


def jobs(heading, *values):
    return [["Job", "Saw", heading], *([f"J{at}", 5, x] for at, x in enumerate(values))]


def as_csv(rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def as_xlsx(rows):
    return workbook(Plan=rows)


def test_the_mark_for_no_due_date_leaves_the_others_alone():
    assert pgomea.read(FAULTS / "sentinel.csv", **WEEK).due.tolist() == [960, math.inf, 1440]


@pytest.mark.parametrize("write", [as_csv, as_xlsx])
@pytest.mark.parametrize("kind", [date, datetime])
@pytest.mark.parametrize(
    "none", [(1900, 1, 1), (1899, 12, 30), (1970, 1, 1), (1753, 1, 1), (1, 1, 1), (9999, 12, 31)]
)
def test_marks_for_no_date(tmp_path, write, kind, none):
    real, none = kind(2027, 1, 5), kind(*none)
    assert read(tmp_path, write(jobs("Due", real, none)), **WEEK).due.tolist() == [960, math.inf]
    assert read(tmp_path, write(jobs("Release", real, none)), **WEEK).release.tolist() == [480, 0]
    assert read(tmp_path, write(jobs("Release", none, none)), **WEEK).release.tolist() == [0, 0]


@pytest.mark.parametrize(
    ("real", "none"),
    [
        (20270105, 0),
        (202701051600, 0),
        (20270105, 99991231),
        (20270105, 19000101),
        ("2027-01-05", "0000-00-00"),
    ],
)
def test_zeros_and_compact_marks(tmp_path, real, none):
    assert read(tmp_path, as_csv(jobs("Due", real, none)), **WEEK).due.tolist() == [960, math.inf]


def test_a_mark_is_a_date_if_the_plan_starts_then(tmp_path):
    text = as_csv(jobs("Due", "1970-01-01", "1970-01-02"))
    assert read(tmp_path, text, start="1970-01-01", unit="h").due.tolist() == [24, 48]


def test_a_date_far_from_the_start_is_doubted(tmp_path):
    with pytest.warns(pgomea.ReadWarning, match="line 3, column 3 is '1927-01-05', which is over"):
        read(tmp_path, as_csv(jobs("Due", "2027-01-05", "1927-01-05")), **WEEK)


def test_day_numbers_are_dates():
    shop, notes = noted(FAULTS / "date_serial.csv", **WEEK)
    assert "a spreadsheet's day numbers" in notes
    assert pgomea.solve(shop, criterion="tardiness", max_evaluations=1000, seed=1).value == 640


@pytest.mark.parametrize("per_second", [1, 10**3, 10**6, 10**9])
def test_time_since_1970_is_dates(tmp_path, per_second):
    path = tmp_path / "shop.csv"
    path.write_text(as_csv(jobs("Due", 1799107200 * per_second, 0, 1799193600 * per_second)))
    shop, notes = noted(path, **WEEK)
    assert (shop.due.tolist(), "since 1970" in notes) == ([960, math.inf, 1440], True)
    assert "if it holds dates" in noted(path)[1]


def test_a_unit_keeps_numbers_from_being_dates(tmp_path):
    assert read(tmp_path, as_csv(jobs("Due (min)", 46391, 46392)), **WEEK).due[0] == 46391


@pytest.mark.parametrize("write", [as_csv, as_xlsx])
def test_midnight_among_other_times_of_day(tmp_path, write):
    rows = jobs("Due", datetime(2027, 1, 5), datetime(2027, 1, 5, 10), date(2027, 1, 5))
    assert read(tmp_path, write(rows), **WEEK).due.tolist() == [480, 600, 960]


def test_times_of_day_and_long_durations_in_a_frame():
    clocks = pd.to_datetime(["00:30", "00:00", "02:00"], format="%H:%M")
    frame = pd.DataFrame({"Job": list("ABC"), "Saw": clocks})
    assert pgomea.read(frame).times.ravel().tolist() == [30, 0, 120]
    for name in ("day24.xlsx", "d70.xlsx"):
        frame = pd.read_excel(FAULTS / name, engine="openpyxl")
        assert pgomea.read(frame) == pgomea.read(FAULTS / name)


def test_a_job_that_ends_when_it_is_due_is_not_late():
    shop = pgomea.read(FAULTS / "ties_durations.csv", start="2027-03-01 06:00")
    assert pgomea.solve(shop, criterion="tardy-jobs", max_evaluations=100, seed=1).value == 0


def test_overtime_is_a_row_of_the_calendar():
    shop = noted(FAULTS / "calendar_extra_row.xlsx")[0]
    assert shop.calendar.hours == "Mon-Fri 06:00-14:00"
    assert len(shop.calendar.overtime) == 1


@pytest.mark.parametrize(
    ("rows", "note"),
    [
        ([["Our week"], ["Setting", "Value"], START, HOURS], ""),
        ([START, ["Note", "ask the foreman"], HOURS], "line 2 ('Note')"),
        ([["Printed", date(2026, 12, 1)], START, HOURS, ["Efficiency", 0.8]], "line 4 ('Effic"),
        ([["Start", date(2027, 1, 4), time(8)], HOURS], ""),
        ([["Start", datetime(2027, 1, 4), time(8)], HOURS], ""),
        ([[*START, "first shift"], HOURS], "'first shift'"),
        ([["Start date", date(2027, 1, 4)], ["Start time", time(8)], HOURS], ""),
    ],
)
def test_calendars_as_people_write_them(tmp_path, rows, note):
    path = tmp_path / "shop.xlsx"
    path.write_bytes(workbook(Times=TIMES, Week=rows))
    shop, notes = noted(path, unit="minutes")
    assert shop.calendar == Calendar(**WEEK)
    assert note in notes if note else not notes


def test_hours_and_holidays_go_on_below(tmp_path):
    days = [date(2027, 1, 6), date(2027, 1, 7), date(2027, 1, 8)]
    rows = [START, HOURS, [None, "Sat", time(8), time(12)], ["Holidays", days[0], "Epiphany"]]
    rows += [[None, f"{days[1]} to {days[2]}"], [days[2]]]
    calendar = read(tmp_path, workbook(Times=TIMES, Calendar=rows), unit="h").calendar
    assert (calendar.hours, list(calendar.holidays)) == ("Mon-Fri 08:00-16:00,Sat,8:00-12:00", days)


def test_a_calendar_without_a_start(tmp_path):
    content = workbook(Times=TIMES, Calendar=[HOURS, ["Unit", "minutes"]])
    assert read(tmp_path, content, start=WEEK["start"]).calendar == Calendar(**WEEK)
    with pytest.raises(ReadError, match="need a start"):
        read(tmp_path, content)


def test_a_calendar_as_a_frame():
    frames = [pd.DataFrame(x[1:], columns=x[0]) for x in (TIMES, [["Key", "Value"], START, HOURS])]
    assert pgomea.read(frames, unit="minutes").calendar == Calendar(**WEEK)


def test_settings_above_the_times_are_named(tmp_path):
    with pytest.warns(pgomea.ReadWarning, match="line 1 .* give the calendar a sheet or file"):
        assert read(tmp_path, workbook(Plan=[START, [], *TIMES])).jobs == ("A", "B")


def test_numpy_dates():
    days = np.array(["2027-01-06", "2027-01-07"], "datetime64[D]")
    for given in (days, days.astype("datetime64[ns]")):
        calendar = Calendar(np.datetime64("2027-01-04T08:00"), holidays=given)
        assert calendar == Calendar("2027-01-04 08:00", holidays="2027-01-06, 2027-01-07")
    with pytest.raises(TypeError, match="must be a date"):
        Calendar("2027-01-04", holidays=np.array(["NaT"], "datetime64[D]"))


def test_the_plan_shows_a_due_date_as_it_was_typed(tmp_path):
    rows = jobs("Due", "2027-01-09", "2027-01-05 18:30", "2027-01-05", "")
    shop = read(tmp_path, as_csv(rows), **WEEK)
    pgomea.write(shop, tmp_path / "shop.json")
    copies = [pgomea.read(tmp_path / "shop.json"), pickle.loads(pickle.dumps(shop))]
    for same in (shop, *copies, shop.replace(flow="blocking")):
        pgomea.Schedule(same, range(4)).write(tmp_path / "plan.json")
        orders = json.loads((tmp_path / "plan.json").read_text())["orders"]
        shown = [order["due_date"] for order in orders]
        assert shown == ["2027-01-09", "2027-01-05 18:30", "2027-01-05 16:00", None]
    pgomea.Schedule(noted(FAULTS / "overdue.xlsx")[0], range(3)).write(tmp_path / "plan.xlsx")
    orders = list(openpyxl.load_workbook(tmp_path / "plan.xlsx")["Orders"].values)
    assert orders[2][orders[0].index("due_date")] == datetime(2027, 3, 6)
