"""Files from the first release. They must open in every later one, so never write them anew."""

import pickle
import shutil
from pathlib import Path

import numpy as np
import pytest

import pgomea
from pgomea.experiments import Report

STORED = Path(__file__).with_name("stored")


def test_pickles_of_format_1():
    result, optimizer = pickle.loads((STORED / "pickles-1.bin").read_bytes())
    assert (result.value, result.stop_reason, result.schedule.makespan) == (9.5, "optimal", 9.5)
    assert (result.instance.name, result.instance.jobs) == ("shop", ("A", "B", "C"))
    assert (optimizer.result.value, optimizer.result.evaluations) == (34, 40)
    for _ in range(200):
        optimizer.tell(optimizer.ask() @ np.arange(6))
    assert optimizer.result.order.tolist() == [5, 4, 3, 2, 1, 0]


@pytest.mark.parametrize(("name", "last"), [("plain-1.csv", "Saw"), ("table-1.csv", "Weight")])
def test_tables_of_format_1(name, last):
    shop = pgomea.read(STORED / name)
    assert (shop.jobs, shop.machines) == (("=1", "x;'=1", "'\uff1d1"), ("Drill", last))


def test_results_of_schema_1(tmp_path):
    report = Report(shutil.copy(STORED / "results-1.db", tmp_path), reference={"ta001": 14033})
    header, _, row = report.table().splitlines()[2:]
    assert header == "| Class | a | a, then swap | b, removed 2 |"
    assert row == "| 20x5 | 13.105 | **0.684** | 1.710 |"
