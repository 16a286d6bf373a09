"""The samples of companies' exports, each with its right answer or with what it must be told."""

import csv
import itertools
import random
import re
import shutil
from datetime import datetime
from pathlib import Path

import pandas as pd
import pytest
from samples import noted, workbook

import pgomea
from pgomea import ReadError
from pgomea.cli import main

SAMPLES = Path(__file__).with_name("planner")
DATED = {"start": "2027-01-04 08:00"}
IDS = {"Job": "name", "Sequence": "step", "WorkCentreId": "machine"}
PRIORITIES = {"priorities": {"High": 3, "Medium": 2, "Low": 1}}
# The files, the options, the least makespan, and a pattern for the warnings.
READ = [
    ("alt_machines", {}, 23, '--role "Cutter 2=parallel"'),
    ("alt_machines", {"roles": {"Cutter 2": "parallel"}}, 13, ""),
    ("alt_stage_column", {}, 13, ""),
    ("lag_columns", {}, 360, ""),
    ("plain downtime", DATED | {"unit": "minutes"}, 310, ""),
    ("plain counts unit_available", {}, 160, ""),
    ("plain counts", {"columns": ["Saw", "Paint"]}, 110, ""),
    ("locked", {}, 18, "locked in place"),
    ("transfer_batch", {}, 175, "lot splitting"),
    ("predecessor", {}, 165, "precedence between jobs"),
    ("plain batch_oven", {}, 190, "batch ovens"),
    ("base_quantity_orders base_quantity_routing", {"per_piece": True}, 280, ""),
    ("base_quantity_orders base_quantity_routing", {}, 280, ""),
    ("step_as_machine", {}, 12, "('Job_Type') as the name"),
    ("step_as_machine_numeric", {}, 12, ""),
    ("input_quantity", {}, 175, "left out column 5"),
    ("two_orders_one_product", {}, 180, "left out column 2"),
    ("order_lines order_lines_routing", {}, 140, ""),
    ("one_route_orders one_route", {}, 750, ""),
    ("day_first", DATED | {"day_first": True}, 1000, ""),
    ("priority_words order_lines_routing", PRIORITIES, 140, "O2 (Cancelled), O3 (Completed)"),
    ("stage_order_times stage_order_stages", {}, 20, ""),
    ("component_rows", {}, 16, "line 3 repeats the operation of line 2"),
    ("wildcard_jobs wildcard_changeovers", {"unit": "minutes"}, 55, ""),
    ("unit_rows_times unit_rows_machines", {}, 19, ""),
    ("dummy_jobs dummy_changeovers", {}, 135, "call it Start"),
    ("saving_orders saving_times saving_share", {}, 340, "seem to be shares and not times"),
    ("columns_numeric_ids", {"roles": IDS, "columns": ["RunTime"]}, 16, ""),
    ("deadline", {}, 18, "hard deadlines"),
    ("odd_due", DATED | {"unit": "min", "roles": {"Wanted on site": "due"}}, 160, ""),
]
REFUSED = [
    ("reentry_columns", {}, "re-entry"),
    ("rate_underscores", {}, "is a rate"),
    ("line_speed", {}, "is a rate"),
    ("chinese_orders", {}, "none of its columns holds times"),
    ("day_first", DATED, "--day-first"),
    (
        "priority_words order_lines_routing",
        {"roles": {"Priority": "weight"}},
        '--priority "High=3"',
    ),
]


def paths_of(names):
    return [SAMPLES / "exports" / f"{name}.csv" for name in names.split()]


def shortest(shop):
    by_order = min(
        pgomea.Schedule(shop, x).makespan for x in itertools.permutations(range(shop.n_jobs))
    )
    return min(by_order, pgomea.plan(shop, "cmax", max_evaluations=20_000, seed=1).value)


@pytest.mark.parametrize(("names", "how", "makespan", "warning"), READ)
def test_samples(names, how, makespan, warning):
    shop, notes = noted(paths_of(names), **how)
    assert shortest(shop) == makespan
    assert warning in notes if warning else not notes
    assert noted(paths_of(names)[::-1], **how)[0] == shop
    assert noted(list(map(pd.read_csv, paths_of(names))), **how)[0] == shop


@pytest.mark.parametrize(("names", "how", "cause"), REFUSED)
def test_samples_that_are_refused(names, how, cause):
    with pytest.raises(ReadError, match=cause):
        pgomea.read(paths_of(names), **how)


def rows_of(path):
    return list(csv.reader(path.read_text("utf-8").splitlines()))


def save(path, rows):
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)
    return path


# Where columns are machines, their order is the route.
WIDE = "plain|lag_|locked|transfer|predec|lines_routing|day_first|_jobs|rows_times|saving|dead|odd"


@pytest.mark.parametrize(("names", "how"), [case[:2] for case in READ])
def test_columns_in_any_order(names, how, tmp_path):
    rng, shop = random.Random(names), noted(paths_of(names), **how)[0]
    for _ in range(8):
        paths = []
        for path in paths_of(names):
            columns = list(zip(*rows_of(path), strict=True))
            if not re.search(WIDE, path.stem):
                rng.shuffle(columns)
            paths.append(save(tmp_path / path.name, zip(*columns, strict=True)))
        assert noted(paths, **how)[0] == shop


@pytest.mark.parametrize(("names", "how"), [case[:2] for case in READ + REFUSED])
def test_no_message_asks_for_an_option_that_was_given(names, how):
    more = {"unit": "minutes", "rows": "jobs", "per_piece": False, "day_first": True, **DATED}
    for name, value in more.items():
        try:
            told = noted(paths_of(names), **{name: value} | how)[1]
        except ReadError as error:
            told = str(error)
        assert not re.search(f"give {name}=", told)


def test_the_lines_of_an_order_are_jobs():
    shop = pgomea.read(paths_of("order_lines order_lines_routing"))
    assert shop.jobs == ("SO-1/1", "SO-1/2", "SO-2/1")


def test_an_order_that_is_not_painted_needs_no_colour():
    shop = pgomea.read(SAMPLES / "exports" / "blank_colour.xlsx")
    assert pgomea.Schedule(shop, [3, 1, 0, 2]).setup[:, 1].tolist() == [40, 0, 15, 0]


def test_orders_that_are_not_open_are_named_and_can_be_left_out():
    path = SAMPLES / "exports" / "status.xlsx"
    notes = noted(path)[1]
    assert "A (Finished), B (On hold)" in notes
    assert '--leave-out "Status=Finished,On hold"' in notes
    assert "B (On hold)" in noted(path, leave_out={"Status": "finished"})[1]
    shop, notes = noted(path, leave_out={"Status": ["Finished", "On hold"]})
    assert shop.jobs == ("C",)
    assert "Status" not in notes


def test_the_command_names_the_column_that_may_hold_the_due_dates(capsys):
    command = ["solve", str(*paths_of("odd_due")), "--criterion", "tardiness"]
    assert main(command) == 2
    assert re.search('--role "Wanted on site=due".*--start', capsys.readouterr().err)
    assert main([*command, "--start", "2027-01-04 08:00"]) == 2
    [error] = capsys.readouterr().err.splitlines()
    assert '--role "Wanted on site=due"' in error
    assert "--start" not in error


def test_an_old_order_gains_the_new_job(capsys):
    old = SAMPLES / "exports" / "old_order.txt"
    assert main(["solve", str(*paths_of("plain")), "--initial", str(old)]) == 0
    assert "D, C, B, A" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("table", "old", "new", "end"),
    [
        ("orders", "", "", "2027-03-08 12:14"),
        ("changeovers", "CNC.*\n", "", "2027-03-08 09:58"),
        ("changeovers", "Spray.*\n", "", "2027-03-08 11:58"),
        ("machines", "Mon-Fri 06:00-22:00", "", "2027-03-09 06:02"),
        ("machines", ",no", ",yes", "2027-03-08 11:38"),
        ("machines", "0.8", "1", "2027-03-08 08:16"),
        ("downtime", "09:00", "06:00", "2027-03-08 08:16"),
        ("routings", ",4\n", ",\n", "2027-03-08 09:40"),
        ("calendar", "\\Z", "Overtime,2027-03-04 14:00-17:00\n", "2027-03-08 08:16"),
    ],
)
def test_the_joinery(table, old, new, end, tmp_path):
    folder = shutil.copytree(SAMPLES / "joinery", tmp_path / "joinery")
    path = folder / f"{table}.csv"
    path.write_text(re.sub(old, new, path.read_text()))
    shop = noted(paths := sorted(folder.iterdir()))[0]
    schedule = pgomea.plan(shop, "cmax", max_evaluations=100_000, seed=1).schedule
    assert shop.calendar.date(schedule.makespan, end=True) == datetime.fromisoformat(end)
    (tmp_path / "shop.xlsx").write_bytes(workbook(**{x.stem: rows_of(x) for x in paths}))
    assert noted(tmp_path / "shop.xlsx")[0] == noted(paths[::-1])[0] == shop


def test_the_report_shows_what_each_table_applies_to(capsys):
    assert main(["evaluate", *map(str, sorted((SAMPLES / "joinery").iterdir()))]) == 0
    assert {
        "machines: CNC (Router 1, Router 2), Spray (Booth), Pack (Bench)",
        "scope:    changeovers: at CNC by Product; at Spray by Colour",
        "scope:    downtime: for CNC (Router 1)",
    } <= set(capsys.readouterr().out.splitlines())
