"""The summary and the work lists of a plan."""

import json
from datetime import datetime
from pathlib import Path

import openpyxl
import pytest
from samples import noted

import pgomea
from pgomea import Instance, Schedule
from pgomea.cli import main
from pgomea.files.output.summary import summary_of

JOINERY = sorted(map(str, Path(__file__).with_name("planner").joinpath("joinery").iterdir()))
SHOP = Instance(
    [[2, 6], [2, 6], [9, 1]],
    "week",
    ["A", "=B", "C"],
    ["Saw", "Paint"],
    due=["2027-01-04", "2027-01-05 09:00", "2027-01-04"],
    families=[0, 1, 1],
    family_names=[None, ["White", "Navy"]],
    setups=[None, [[0, 1], [3, 0]]],
    details={"Product": ["Door", "=1+1", None], "Quantity": [5, 10, 2]},
    calendar=pgomea.Calendar("2027-01-04 08:00", "hours", "Mon-Fri 08:00-16:00"),
)


def at(day, hour):
    return datetime(2027, 1, day, hour)


@pytest.fixture
def book(tmp_path):
    Schedule(SHOP, [0, 1, 2]).write(tmp_path / "plan.xlsx")
    return openpyxl.load_workbook(tmp_path / "plan.xlsx")


def test_loads_bottleneck_and_causes():
    found = summary_of(Schedule(SHOP, [0, 1, 2]))
    assert [(title, tuple(x)) for title, x in found.loads] == [
        ("Saw", (3, 13, 0, 0, 16)),
        ("Paint", (3, 13, 1, 1, 16)),
    ]
    assert found.facts == [("bottleneck", "Paint, which is busy for 88% of its time")]
    assert [(x.name, x.tardiness, x.days, x.cause) for x in found.late] == [
        ("C", 8, 1, "it would be late even in an empty shop"),
        ("=B", 6, 0, "it waits longest for Paint, 5 hours"),
    ]


def test_downtime_is_no_load_and_no_open_time():
    shop = Instance([[4], [4]], downtime=[(0, None, 2, 4)], release=[0, 8])
    assert tuple(summary_of(Schedule(shop, [0, 1])).loads[0][1]) == (2, 8, 0, 0, 10)


def test_a_work_list_has_days_setups_and_the_orders_own_columns(book):
    rows = [[x for x in row if x is not None] for row in book["List Paint"].values]
    assert rows == [
        ["Start", "End", "Order", "Product", "Quantity", "Due", "Late"],
        ["Monday 2027-01-04: Paint"],
        [at(4, 10), at(4, 16), "A", "Door", 5, at(4, 16)],
        ["Tuesday 2027-01-05: Paint"],
        [at(5, 8), at(5, 9), "Setup from White to Navy"],
        [at(5, 9), at(5, 15), "=B", "=1+1", 10, at(5, 9), "LATE"],
        [at(5, 15), at(5, 16), "C", 2, at(4, 16), "LATE by 1 day"],
    ]
    assert {cell.data_type for sheet in book for row in sheet for cell in row} == set("snd")


def test_the_old_sheets_come_first_and_all_print_on_one_page_across(book):
    assert book.sheetnames[:5] == ["Schedule", "Orders", "Saw", "Paint", "Summary"]
    for sheet in book:
        setup = sheet.page_setup
        assert (setup.orientation, setup.fitToHeight, sheet.print_title_rows) == (
            "landscape",
            0,
            "$1:$1",
        )
        assert sheet.sheet_properties.pageSetUpPr.fitToPage


def test_details_are_kept_but_make_no_other_shop(tmp_path):
    pgomea.write(SHOP, tmp_path / "shop.json")
    for copy in pgomea.read(tmp_path / "shop.json"), SHOP.replace(weights=None):
        assert (copy.details, copy.family_names) == (SHOP.details, SHOP.family_names)
    assert SHOP.take([2, 0]).details["Quantity"] == (2, 5)
    assert SHOP.replace(details=None, family_names=None) == SHOP
    with pytest.raises(ValueError, match="a value for each of the 3 jobs"):
        SHOP.replace(details={"Product": ["Door"]})
    with pytest.raises(ValueError, match="a name for each of the 2 families"):
        SHOP.replace(family_names=["White"])


def test_the_reader_keeps_the_orders_columns_and_each_stages_families():
    shop = noted(JOINERY)[0]
    assert list(shop.details) == ["Product", "Quantity", "Colour", "Customer"]
    assert [x and x[0] for x in shop.family_names] == ["Door", "White", None]


def test_the_command_plans_again_and_tells_of_it(tmp_path, capsys):
    path, quick = str(tmp_path / "plan.xlsx"), ["--max-evaluations", "3000", "--seed", "1"]
    command = ["plan", *JOINERY, "--criterion", "tardiness", *quick, "--output", path]
    assert main(command) == 0
    assert "bottleneck: CNC" in capsys.readouterr().out
    again = [*command, "--previous", path, "--now", "2027-03-04 12:00", "--freeze", "2 h"]
    assert main(again) == 0
    assert "frozen, as of 2027-03-04 12:00" in capsys.readouterr().out
    summary = str(list(openpyxl.load_workbook(path)["Summary"].values))
    assert "left out column 2 ('Customer')" in summary
    assert main([*again, "--json"]) == 0
    facts = json.loads(capsys.readouterr().out)
    assert (facts["version"], facts["now"], facts["gone"]) == (5, 360, [])


@pytest.mark.parametrize(
    "more", [["--now", "soon"], ["--gantt", "nowhere/plan.png"], ["--freeze", "x"]]
)
def test_a_failed_run_leaves_the_previous_plan(tmp_path, more):
    Schedule(noted(JOINERY)[0], range(4)).write(path := tmp_path / "plan.json")
    before, files = path.read_bytes(), ["--previous", str(path), "--output", str(path)]
    assert main(["plan", *JOINERY, *files, *more]) == 2
    assert main(["plan", "ta001", *files]) == 2
    assert path.read_bytes() == before


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Job,Saw\nA,1\n", "it is no plan"),
        ('{"format": "pgomea-result"}', "it is no plan"),
        ('{"format": "pgomea-schedule", "version": 99}', "upgrade pgomea"),
        ("position,job,machine,start,end\n0,A,Saw,soon,2\n", "operation 1: its start is 'soon'"),
    ],
)
def test_a_file_that_is_no_plan(tmp_path, text, cause):
    (path := tmp_path / "plan.txt").write_text(text)
    with pytest.raises(pgomea.ReadError, match=f"plan.txt: .*{cause}"):
        pgomea.plan(SHOP, previous=path)
