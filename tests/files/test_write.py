import csv
import json
import os
import warnings

import numpy as np
import openpyxl
import pytest
from samples import JOBS, MACHINES, NAMED, TABLE, TIMES

import pgomea

FORMATS = ["taillard", "pairs", "csv", "json"]
AWKWARD = [
    *("=1+1", "'=1", "-5", "@a", "Total", "Weight", "Job", "Machine", "M1", "J2", "#1", "# a", "#"),
    *("", " a ", "a,b", 'a"b', "a\nb", "a\rb", "1;2;3", "\t", "0", "1", "007", "1.000", "n/a"),
    *("Cafe\u0301", "Café", "工件", "```", "sep=;", "---", "[1,", "\ufeff", "\x1a", "min"),
    *("x;=1+1;", "x;'=1", "'\uff1d1", "\uff1d1", "\n\t=1", "a; -5"),
]


def read_back(instance, path, format):
    pgomea.write(instance, path, format=format)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*more machines than jobs")
        return pgomea.read(path)


@pytest.mark.parametrize("format", FORMATS)
def test_instances_read_back_equal(tmp_path, format):
    rng = np.random.default_rng(0)
    for _ in range(300):
        n, m = rng.integers(1, 7, 2)
        times = rng.integers(0, rng.choice([3, 100, 2**55]), (n, m)) * rng.choice([1, 1, 2], (n, m))
        times = times * [1, 1, 0.125, 1e-9, 1 / 3, 1e40][rng.integers(6)]
        jobs, machines = (rng.choice(AWKWARD, k) if rng.random() < 0.5 else None for k in (n, m))
        instance = pgomea.Instance(times, jobs=jobs, machines=machines)
        assert read_back(instance, tmp_path / "shop", format) == instance


def test_suffixes_choose_the_format(tmp_path):
    for suffix, start in [(".txt", "number of"), (".pairs", "6 3\n0 54"), (".JSON", "{")]:
        pgomea.write(NAMED, tmp_path / f"shop{suffix}")
        assert (tmp_path / f"shop{suffix}").read_text("utf-8").startswith(start)
    with pytest.raises(ValueError, match=r"unknown suffix '\.doc'.*\.csv"):
        pgomea.write(NAMED, tmp_path / "shop.doc")
    with pytest.raises(TypeError, match=r"schedule\.write"):
        pgomea.write(pgomea.Schedule(NAMED, range(6)), tmp_path / "plan.csv")


def rows_of(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def test_ordinary_names_give_a_plain_table(tmp_path):
    pgomea.write(NAMED, tmp_path / "shop.csv")
    assert rows_of(tmp_path / "shop.csv")[1:] == [list(map(str, row)) for row in TABLE[1:]]


def test_taillards_header_is_filled_in(tmp_path):
    pgomea.write("ta001", tmp_path / "shop.txt")
    numbers = (tmp_path / "shop.txt").read_text().splitlines()[1]
    assert numbers.split() == ["20", "5", "873654221", "1278", "1232"]


def test_schedules_hold_every_operation(tmp_path):
    order = [3, 1, 5, 0, 2, 4]
    schedule = pgomea.Schedule(NAMED, order)
    expected = [["position", "job", "machine", "start", "end"]] + [
        [position, JOBS[job], name, schedule.start[job, at], schedule.end[job, at]]
        for position, job in enumerate(order)
        for at, name in enumerate(MACHINES)
    ]
    for suffix in ("csv", "xlsx", "json"):
        schedule.write(tmp_path / f"plan.{suffix}")
        with pytest.raises(pgomea.ReadError, match="schedule"):
            pgomea.read(tmp_path / f"plan.{suffix}")
    assert rows_of(tmp_path / "plan.csv") == [list(map(str, row)) for row in expected]
    assert list(map(list, openpyxl.load_workbook(tmp_path / "plan.xlsx").active.values)) == expected
    stored = json.loads((tmp_path / "plan.json").read_bytes())
    assert [list(operation.values()) for operation in stored["operations"]] == expected[1:]
    assert (stored["version"], stored["order"], stored["makespan"]) == (1, order, schedule.makespan)


def test_names_stay_text_in_spreadsheets(tmp_path):
    jobs = ["=1+1", "#N/A", "007", "@a", "a\x01", "-2"]
    schedule = pgomea.Schedule(pgomea.Instance(TIMES, jobs=jobs), range(6))
    schedule.write(tmp_path / "plan.xlsx")
    cells = openpyxl.load_workbook(tmp_path / "plan.xlsx").active["B"][1::3]
    assert [cell.value for cell in cells] == ["=1+1", "#N/A", "007", "@a", "a_x0001_", "-2"]
    assert {cell.data_type for cell in cells} == {"s"}
    schedule.write(tmp_path / "plan.csv")
    names = [row[1] for row in rows_of(tmp_path / "plan.csv")[1::3]]
    assert names == ["'=1+1", "#N/A", "007", "'@a", "a\x01", "'-2"]


@pytest.mark.parametrize("separator", ",;\t")
def test_no_cell_is_a_formula_at_any_separator(tmp_path, separator):
    rng = np.random.default_rng(0)
    signs = "=+-@\uff1d\uff0b\uff0d\uff20"
    jobs = ["x;=1+1;", *("".join(rng.choice([*signs, *";;,\t\r\n'\" x"], 5)) for _ in range(500))]
    instance = pgomea.Instance(np.ones((len(jobs), 2), int), jobs=jobs, machines=jobs[:2])
    assert read_back(instance, tmp_path / "shop.csv", "csv") == instance
    pgomea.Schedule(instance, range(len(jobs))).write(tmp_path / "plan.csv")
    for name in ("shop.csv", "plan.csv"):
        with open(tmp_path / name, encoding="utf-8-sig", newline="") as file:
            cells = [cell for row in csv.reader(file, delimiter=separator) for cell in row]
        assert [cell for cell in cells if cell.lstrip().startswith(tuple(signs))] == []


@pytest.mark.skipif(os.name != "posix", reason="needs /dev/fd")
@pytest.mark.parametrize("mode", ["a", "w"])
def test_an_open_descriptor_is_written_at_its_position(tmp_path, mode):
    pgomea.write(NAMED, tmp_path / "shop.csv")
    with open(tmp_path / "log", mode + "b", buffering=0) as log:
        (tmp_path / "link.csv").symlink_to(f"/dev/fd/{log.fileno()}")
        log.write(b"before\n")
        pgomea.write(NAMED, tmp_path / "link.csv")
        log.write(b"after\n")
    shop = (tmp_path / "shop.csv").read_bytes()
    assert (tmp_path / "log").read_bytes() == b"before\n" + shop + b"after\n"


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    path = tmp_path / "shop.csv"
    path.write_text("old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(OSError, match=r"No space.*shop\.csv"):
        pgomea.write(NAMED, path)
    assert (path.read_text(), list(tmp_path.iterdir())) == ("old", [path])


@pytest.mark.skipif(os.name != "posix", reason="needs links and modes")
def test_replacing_keeps_links_and_permissions(tmp_path):
    path, link = tmp_path / "shop.csv", tmp_path / "link.csv"
    path.touch(0o600)
    link.symlink_to(path)
    pgomea.write(NAMED, link)
    assert (link.is_symlink(), path.stat().st_mode & 0o777) == (True, 0o600)
    assert pgomea.read(path) == NAMED
