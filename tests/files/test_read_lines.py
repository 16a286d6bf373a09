"""Tables of real lines, in the layouts and words that the samples lack."""

from datetime import datetime

import numpy as np
import pandas as pd
import pytest
from samples import noted

import pgomea
from pgomea import Calendar, Instance, ReadError

WIDE = "Job,Saw,Paint|A,5,3|B,4,6|C,2,7"
LONG = "Job,Machine,Time|A,Saw,5|A,Paint,3|B,Saw,4|B,Paint,6|C,Saw,2|C,Paint,7"
BOOTHS = "Stage,Machine|Saw,Saw|Paint,East|Paint,West"
WEEK = {"start": "2027-01-04 08:00", "unit": "hours", "hours": "Mon-Fri 08:00-16:00"}
CHOICES = [[[4, 6], 3], [[5, None], 2], [[None, 7], 4]]


def with_(**features):
    return Instance([[5, 3], [4, 6], [2, 7]], None, list("ABC"), ["Saw", "Paint"], **features)


def dated(**features):
    return with_(calendar=Calendar(**WEEK), **features)


@pytest.mark.parametrize(
    ("tables", "how", "stage", "units"),
    [
        (
            ["Job,Step,Machine,Time|A,1,Laser,4|A,1,Plasma,6|A,2,Pack,3|B,2,Pack,2|B,1,Laser,5|"
             "C,1,Plasma,7|C,2,Pack,4"],
            {}, "Laser/Plasma", ("Laser", "Plasma"),
        ),
        (
            ["Auftrag,Maschine,Vorgang,Dauer|A,Säge 1,Cut,4|A,Säge 2,Cut,6|A,Pack,Pack,3|"
             "B,Säge 1,Cut,5|B,Pack,Pack,2|C,Säge 2,Cut,7|C,Pack,Pack,4"],
            {}, "Cut", ("Säge 1", "Säge 2"),
        ),
        (
            ["Job,Oven 1,Oven 2,Pack|A,4,6,3|B,5,,2|C,-,7,4"],
            {"roles": {"Oven 2": "parallel"}}, "Oven", ("Oven 1", "Oven 2"),
        ),
        (
            ["Job,Cut (Old),Cut (New),Pack|A,4,6,3|B,5,,2|C,,7,4"],
            {"roles": {"Cut (New)": "parallel"}}, "Cut", ("Old", "New"),
        ),
        (["Job,Cut (2 of 2),Cut (1 of 2),Pack|A,6,4,3|B,,5,2|C,7,,4"], {}, "Cut", None),
        (
            ["Job,Laser,Pack,Plasma|A,4,3,6|B,5,2,|C,,4,7",
             "Machine,Stage|Laser,Cut|Plasma,Cut|Pack,Pack"],
            {}, "Cut", ("Laser", "Plasma"),
        ),
        (
            ["Job,Machine,Time|A,Laser,4|A,Pack,3|A,Plasma,6|B,Laser,5|B,Pack,2|C,Pack,4|C,Plasma,7",
             "Machine,Step|Pack,2|Laser,1|Plasma,1"],
            {}, "Laser/Plasma", ("Laser", "Plasma"),
        ),
    ],
)  # fmt: skip
def test_alternative_machines(files, tables, how, stage, units):
    names = None if units is None else [units, None]
    wanted = Instance(CHOICES, None, list("ABC"), [stage, "Pack"], unit_names=names)
    assert pgomea.read(files(*tables), **how) == wanted


def test_machines_that_count_from_one_at_each_stage(files):
    rows = "A,1,1,4|A,1,2,6|A,2,1,3|B,1,1,5|B,2,1,2|C,1,2,7|C,2,1,4"
    shop, notes = noted(files(f"Job,Stage,Machine,Time|{rows}"))
    assert shop.replace(unit_names=None) == Instance(CHOICES, None, list("ABC"), ["1", "2"])
    assert "counting the machines of each stage" in notes


def test_a_row_without_a_machine_is_for_any_of_its_stage(files):
    times = "Job,Stage,Machine,Time|A,Cut,,4|B,Cut,Old,5|C,Cut,,2|C,Cut,Old,3"
    shop = pgomea.read(files(times, "Stage,Machine,Speed|Cut,Old,1|Cut,New,2"))
    assert shop.unit_times[0].tolist() == [[4, 2], [5, np.inf], [3, 1]]


@pytest.mark.parametrize(
    "times",
    [
        "Job,Step,Stage,Machine,Time|A,1,Shop,Saw,5|A,2,Shop,Paint,3|B,1,Shop,Saw,4|"
        "B,2,Shop,Paint,6|C,1,Shop,Saw,2|C,2,Shop,Paint,7",
        "Job,Work centre,Machine,Time|A,Shop,Saw,5|A,Shop,Paint,3|B,Shop,Saw,4|B,Shop,Paint,6|"
        "C,Shop,Saw,2|C,Shop,Paint,7",
        "Job,Operation,Machine,Time|A,Cut,Saw,5|A,Coat,Paint,3|B,Cut,Saw,4|B,Coat,Paint,6|"
        "C,Cut,Saw,2|C,Coat,Paint,7",
    ],
)
def test_a_department_or_a_description_joins_no_machines(files, times):
    shop, notes = noted(files(times))
    assert shop == with_()
    assert notes.count("left out column") == 1


@pytest.mark.parametrize("times", [WIDE, LONG])
@pytest.mark.parametrize(
    "machines",
    [
        "Stage,Machine,Speed|Saw,Saw,1|Paint,East,|Paint,West,0.5",
        "Speed (%),Machine,Work centre|100,Saw,Saw|100,East,Paint|50,West,Paint",
        "Maschine,Arbeitsplatz,Geschwindigkeit|Saw,Saw,100%|East,Paint,100%|West,Paint,50 %",
        "Stage,Machine,Speed|Saw,Saw,1|Paint,East,1|,West,0.5",
        "Vaihe,Kone,Speed|Saw,Saw,1|Paint,East,1|Paint,West,0.5",
    ],
)
def test_a_row_for_each_machine(files, times, machines):
    shop = pgomea.read(files(times, machines))
    assert shop.unit_names == (None, ("East", "West"))
    assert shop.unit_times[1].tolist() == [[3, 6], [6, 12], [7, 14]]


def test_a_count_beside_a_machine_is_of_its_kind(files):
    shop = pgomea.read(
        files(WIDE, "Stage,Machine,Count,Speed|Saw,,1,2|Paint,Old,2,1|Paint,New,1,2")
    )
    assert shop.unit_names == (None, ("Old #1", "New", "Old #2"))
    assert (shop.times[0].tolist(), shop.unit_times[1][1].tolist()) == ([2.5, 1.5], [6, 3, 6])


@pytest.mark.parametrize("label", ["West", "paint (west)", "Paint (2 of 2)"])
def test_our_own_labels_name_a_machine(files, label):
    shop = pgomea.read(files(WIDE, f"Machine,Available from|{label},5", BOOTHS))
    assert shop.available == (0, (0, 5))


@pytest.mark.parametrize(
    ("machines", "wanted"),
    [
        ("Machine,Shift|Saw,Mon-Sat 6-22|Paint,", {"hours": ["Mon-Sat 6-22", None]}),
        ("Machine,Työaika|Saw,06:00-14:00|Paint,24/7", {"hours": ["06:00-14:00", "00:00-24:00"]}),
        (
            "Machine,Days,Start,End|Saw,Mon-Fri,06:00,14:00|Saw,Sat,08:00:00,12:00:00",
            {"hours": ["Mon-Fri 06:00-14:00; Sat 08:00-12:00", None]},
        ),
        ("Machine,Interruptible|Saw,TRUE|Paint,FALSE", {"unbroken": [False, True]}),
        ("Machine,No pause|Saw,|Paint,x", {"unbroken": [False, True]}),
        ("Machine,Drying time (min)|Saw,0|Paint,90", {"lags": [0, 1.5]}),
        ("Machine,Wait after|Saw,30 min|Paint,1 day", {"lags": [0.5, 24]}),
    ],
)
def test_facts_of_machines(files, machines, wanted):
    for times in WIDE, LONG:
        assert pgomea.read(files(times, machines), **WEEK) == dated(**wanted)


NINE_TO_ELEVEN = [("Paint", None, "2027-01-05 09:00", "2027-01-05 11:00")]


@pytest.mark.parametrize(
    ("name", "table", "rows"),
    [
        ("t", "Resource,Down from,Down to|Paint,2027-01-05 09:00,2027-01-05 11:00", None),
        ("maintenance", "End,Start,Machine|05.01.2027 11:00,05.01.2027 09:00,Paint", None),
        ("t", "Anlage,Datum,Von,Bis,Grund|Paint,2027-01-05,09:00,11:00,Wartung", None),
        ("downtime", "Machine,Start,Duration (min)|Paint,2027-01-05 09:00,120", None),
        ("downtime", "Machine,From,To|Paint,9,11", None),
        ("downtime", "Kone,Alku,Loppu|Paint,2027-01-05 09:00,2027-01-05 11:00", None),
        ("downtime", "Machine,Date|Saw,2027-01-05", [("Saw", None, 8, 16)]),
        ("downtime", "From,Until|2027-01-05,2027-01-06", [(None, None, 8, 24)]),
        ("downtime", "Machine,From,Until|All,2027-01-05,2027-01-05", [(None, None, 8, 16)]),
        ("downtime", "Machine,From,Until|Saw,2027-01-04 12:00,2027-01-05 00:00", [(0, None, 4, 8)]),
        ("downtime", "Machine,Date,From,To|Saw,2027-01-04,15:00,09:00", [(0, None, 7, 9)]),
    ],
)
def test_downtime(files, name, table, rows):
    for times in WIDE, LONG:
        shop = noted(files(times, **{name: table}), **WEEK)[0]
        assert shop == dated(downtime=rows or NINE_TO_ELEVEN)


def test_periods_that_do_not_say_what_they_are(files):
    paths = files(WIDE, "Machine,From,Until|Paint,2027-01-05 09:00,2027-01-05 11:00")
    shop, notes = noted(paths, **WEEK)
    assert shop == dated(downtime=NINE_TO_ELEVEN)
    assert '--role "From=overtime"' in notes
    assert pgomea.read(paths, roles={"From": "overtime"}, **WEEK) == dated(overtime=NINE_TO_ELEVEN)
    assert "give start=" in noted(paths)[1]


def test_downtime_and_overtime_in_one_table(files):
    table = (
        "Machine,Type,From,To|East,Overtime,2027-01-09 08:00,2027-01-09 12:00|"
        "Saw,Repair,2027-01-04 08:00,2027-01-04 10:00"
    )
    shop = pgomea.read(files(WIDE, BOOTHS, table), **WEEK)
    assert shop.downtime == ((0, None, 0, 2),)
    assert shop.overtime == ((1, 0, datetime(2027, 1, 9, 8), datetime(2027, 1, 9, 12)),)


def test_downtime_beside_other_facts(files):
    table = "Machine,Count,Down from,Down until|Saw,2,,|Paint,1,2027-01-05 09:00,2027-01-05 11:00"
    assert pgomea.read(files(WIDE, table), **WEEK) == dated(
        parallel=[2, 1], downtime=NINE_TO_ELEVEN
    )


@pytest.mark.parametrize(
    "rows",
    [
        "Overtime,2027-01-09 08:00-12:00|,2027-01-16 08:00-10:00",
        "Overtime,2027-01-09 08:00,2027-01-09 12:00|Overtime,2027-01-16,08:00-10:00",
        "Overtime,09/01/2027,08:00,12:00|16/01/2027,08:00:00,10:00:00",
    ],
)
def test_overtime_in_the_calendar(files, rows):
    shop = pgomea.read(
        files(WIDE, f"Start,04/01/2027 08:00|Unit,h|Hours,8-16|{rows}"), day_first=True
    )
    overtime = "2027-01-09 08:00-12:00; 2027-01-16 08:00-10:00"
    assert shop.calendar == Calendar("2027-01-04 08:00", "hours", "8-16", overtime=overtime)


@pytest.mark.parametrize(
    "table",
    [
        "Job,Saw,Wartezeit,Paint|A,5,1,3|B,4,2,6|C,2,0,7",
        "Job,Saw,Paint,Wait after Saw|A,5,3,1|B,4,6,2|C,2,7,",
        "Job,Saw,Paint,Transport Saw to Paint|A,5,3,1|B,4,6,2|C,2,7,",
        "Job,Saw,Paint,Wait before Paint|A,5,3,1|B,4,6,2|C,2,7,-",
        "Job,Saw,Move time,Wait time,Paint|A,5,1,0,3|B,4,1,1,6|C,2,0,0,7",
        "Machine,A,B,C|Saw,5,4,2|Waiting time,1,2,0|Paint,3,6,7",
        "Job,Machine,Time,Cooling time|A,Saw,5,1|A,Paint,3,|"
        "B,Saw,4,2|B,Paint,6,|C,Saw,2,|C,Paint,7,",
        "Job,Machine,Time,Wait before|A,Saw,5,|A,Paint,3,1|"
        "B,Saw,4,|B,Paint,6,2|C,Saw,2,|C,Paint,7,",
    ],
)
def test_waiting_times(files, table):
    assert pgomea.read(files(table)) == with_(lags=[[1, 0], [2, 0], [0, 0]])


def test_machines_whose_setups_or_changeovers_differ(files):
    times = "Job,Step,Machine,Setup,Time|A,1,Old,5,4|A,1,New,2,6|B,1,Old,3,5|B,2,Pack,0,1"
    shop, notes = noted(files(times))
    assert shop.unit_times[0].tolist() == [[7, 6], [5, np.inf]]
    assert shop.first_setups.tolist() == [[2, 3], [0, 0]]
    assert "was added to its time" in notes
    changeovers = "Machine,From,To,Time|East,*,*,2|West,*,*,3"
    shop, notes = noted(files(WIDE, BOOTHS, changeovers))
    assert shop.setups[1].tolist() == [[0, 3, 3], [3, 0, 3], [3, 3, 0]]
    assert "each has the longest" in notes


@pytest.mark.parametrize(
    ("tables", "cause"),
    [
        ([BOOTHS, "Machine,Count|Paint,3"], "'Paint' 3 machines, but it has 2"),
        ([BOOTHS + "|Paint,East"], r"'Paint \(East\)' twice"),
        (["Machine,Count|Paint,3", "Machine,Speed|Paint (1 of 2),2"], "2 machines, but it has 3"),
        (["Stage,Machine|Saw,A|Saw,B|Paint,A|Paint,B", "Machine,Speed|A,2"], "several stages"),
        ([BOOTHS + "|Pant,North"], "line 5, column 1 is 'Pant', which is no machine"),
        (["Machine,Speed|Saw,0"], "line 2, column 2 is 0, which is no speed"),
        (["Machine,Can pause|Saw,maybe"], "'maybe'; write yes or no"),
        (["Machine,Hours|Saw,8-16|Paint,two shifts"], "line 3, column 2 is 'two shifts'"),
        (["Machine,Down from,Down to|Oven,1,2"], "'Oven', which is no machine"),
        (["Machine,Down from,Down to|Saw,3,2"], "line 2, column 3 ends the period before"),
        (["Machine,Down from,Down to|Saw,2027-01-05,|Saw,1,2"], "line 3, column 2"),
        (["Machine,Down from,Down to|Saw,3,|Saw,1,2"], "line 2, column 3 says no end"),
        (["Machine,Down from,Down to|Saw,12:00,13:00"], "times of day without dates"),
    ],
)
def test_faults_are_named(files, tables, cause):
    with pytest.raises(ReadError, match=cause):
        noted(files(WIDE, *tables), **WEEK)


@pytest.mark.parametrize("speeds", ["Speed|Saw,80|Paint,100", "Speed (m/s)|Saw,2|Paint,1"])
def test_a_speed_that_is_no_factor_is_left_out(files, speeds):
    shop, notes = noted(files(LONG, f"Machine,{speeds}"))
    assert shop == with_()
    assert "left out column 2" in notes


def test_an_efficiency_that_is_given_as_the_speed_is_a_percentage(files):
    paths = files(LONG, "Machine,Efficiency|Saw,50|Paint,100")
    shop, notes = noted(paths, roles={"Efficiency": "speed"})
    assert shop.times.tolist() == [[10, 3], [8, 6], [4, 7]]
    assert "read as percentages" in notes


def test_a_week_without_downtime(files):
    paths = files(WIDE, downtime="Machine,From,Until")
    for tables in paths, list(map(pd.read_csv, paths)):
        shop, notes = noted(tables)
        assert shop == with_()
        assert "only headings" in notes
