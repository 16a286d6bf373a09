"""Working time, and dates as people write them."""

import pickle
import random
from datetime import UTC, date, datetime, timedelta

import numpy as np
import pytest

import pgomea
from pgomea import Calendar
from pgomea.flowshop import dates

HOURS = "Mon-Fri 08:00-12:00,13:00-17:00"
WEEKS = {
    HOURS: lambda t: t.weekday() < 5 and (8 <= t.hour < 12 or 13 <= t.hour < 17),
    "Mon,Wed 6-14; Sat-Sun 10:00 - 24:00": lambda t: (
        (t.weekday() in (0, 2) and 6 <= t.hour < 14) or (t.weekday() > 4 and t.hour >= 10)
    ),
    "Fri-Sun 22:00-06:00": lambda t: (
        (t + timedelta(hours=2)).hour < 8 and (t - timedelta(hours=6)).weekday() > 3
    ),
    None: lambda t: True,
}


@pytest.mark.parametrize("hours", WEEKS)
def test_working_time_equals_counting_the_hours(hours):
    rng, hour = random.Random(str(hours)), timedelta(hours=1)
    for _ in range(4):
        start = datetime(2027, 1, 1) + rng.randrange(168) * hour
        holidays = {date(2027, 1, rng.randint(1, 25)) for _ in range(rng.choice([0, 12]))}
        calendar = Calendar(start, "h", hours, holidays)
        shift_day = 6 * hour * (hours == "Fri-Sun 22:00-06:00")
        worked = 0
        for moment in (start + step * hour for step in range(700)):
            assert calendar.time(moment) == worked
            if WEEKS[hours](moment) and (moment - shift_day).date() not in holidays:
                assert calendar.date(worked) == moment
                assert calendar.date(worked + 0.5) == moment + hour / 2
                worked += 1
                assert calendar.date(worked, end=True) == moment + hour
        assert worked > 20


def test_a_date_without_a_time_is_a_whole_day():
    calendar = Calendar("2027-01-04 08:00", hours=HOURS, holidays="2027-01-06..2027-01-07")
    days = ["2027-01-01", "2027-01-04", "2027-01-06", "2027-01-08", "2027-01-09"]
    assert [calendar.time(day) for day in days] == [-480, 0, 960, 960, 1440]
    assert [calendar.time(day, end=True) for day in days] == [0, 480, 960, 1440, 1440]
    assert calendar.date(-30) == datetime(2027, 1, 1, 16, 30)
    assert Calendar("2027-01-04", "days", HOURS).date(1.5, end=True) == datetime(2027, 1, 5, 12)


def test_a_dated_instance_pickles_by_public_names():
    calendar = Calendar("2027-01-04", hours=HOURS, holidays=[date(2027, 1, 6)])
    data = pickle.dumps(shop := calendar.dated(pgomea.generate(4, 2, seed=1, due=0.5)))
    assert (pickle.loads(data), pickle.loads(data).calendar) == (shop, calendar)
    assert b"pgomea." not in data


@pytest.mark.parametrize(
    ("how", "cause"),
    [
        ({"start": "Monday"}, "start is 'Monday', which is no date"),
        ({"start": "03/04/2027"}, "day or the month.*2027-04-03 or 2027-03-04"),
        ({"start": "2027-02-30"}, "no day or time that exists"),
        ({"start": "2027-01-04T08:00+01:00"}, "time zone"),
        ({"start": datetime(2027, 1, 4, tzinfo=UTC)}, "time zone"),
        ({"start": 5}, "must be a date"),
        ({"unit": "ticks"}, "unknown unit"),
        ({"unit": "days", "hours": "Mon 8-16 Tue 8-12"}, "differ in length"),
        ({"hours": "Mon-Fri"}, "end it with a shift"),
        ({"hours": "weekdays 8-16"}, "'weekdays'"),
        ({"hours": "8-25"}, "ends at 24:00"),
        ({"hours": "Sun 22-06; Mon 05-12"}, "overlap on Sunday"),
        ({"holidays": "2027-01-09..2027-01-01"}, "end before they begin"),
        ({"holidays": "2027-01-09..2927-01-01"}, "too many"),
    ],
)
def test_a_faulty_calendar_names_the_cause(how, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        Calendar(**{"start": "2027-01-04"} | how)


def test_a_plan_that_outlasts_the_calendar():
    with pytest.raises(ValueError, match="beyond the calendar"):
        Calendar("2027-01-04").date(10**15)


@pytest.mark.parametrize(
    "text",
    [
        *("2027-03-25", "2027/3/25", "25.03.2027", "25. 3. 2027", "25/03/27", "3/25/2027"),
        *("25-Mar-27", "25 March 2027", "March 25th, 2027", "Thu, 25 Mar 2027", "25. März 2027"),
        *("2027年3月25日", "25 de marzo de 2027"),
    ],
)
def test_spellings_of_a_date(text):
    assert dates.parse(text) == date(2027, 3, 25)
    for clock in (" 14:05", "T14:05:00.000", ", 2:05 PM"):
        assert dates.parse(text + clock) == datetime(2027, 3, 25, 14, 5)


def test_an_instance_keeps_its_calendar_and_takes_dates():
    calendar = pgomea.Calendar("2027-01-04 08:00", hours="Mon-Fri 08:00-16:00")
    due = np.array(["2027-01-05", "NaT"], "datetime64[ns]")
    dates = {"due": due, "release": ["2026-12-01", "2027-01-05"], "available": ["2027-01-04 09:00"]}
    shop = pgomea.Instance([[1], [2]], **dates, calendar=calendar)
    for same in (shop, pickle.loads(pickle.dumps(shop)), shop.replace(flow="blocking")):
        assert same.calendar == calendar
        assert same.due.tolist() == [960, np.inf]
        assert (same.release.tolist(), same.available.tolist()) == ([0, 480], [60])
    assert pgomea.Instance([[1]]).calendar is None
    with pytest.raises(TypeError, match="due must hold numbers"):
        pgomea.Instance([[1], [2]], due=due)
