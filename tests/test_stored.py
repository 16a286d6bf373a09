"""Files from the first release. They must open in every later one, so never write them anew."""

import io
import pickle
import pkgutil
import shutil
from pathlib import Path

import numpy as np
import pytest

import pgomea
from pgomea.cli import main
from pgomea.experiments import Budget, Report, Study, Sweep

STORED = Path(__file__).with_name("stored")


def test_pickles_of_format_1():
    result, optimizer = pickle.loads((STORED / "pickles-1.bin").read_bytes())
    assert (result.value, result.stop_reason, result.schedule.makespan) == (9.5, "optimal", 9.5)
    assert (result.instance.name, result.instance.jobs) == ("shop", ("A", "B", "C"))
    assert (optimizer.result.value, optimizer.result.evaluations) == (34, 40)
    for _ in range(200):
        optimizer.tell(optimizer.ask() @ np.arange(6))
    assert optimizer.result.order.tolist() == [5, 4, 3, 2, 1, 0]


@pytest.mark.parametrize(
    ("name", "value", "evaluations", "next_jobs"),
    [("optimizer-1.bin", 176, 6352, [2, 9, 3, 6, 7])],
)
def test_optimizers_go_on_as_they_would_have(name, value, evaluations, next_jobs):
    optimizer = pickle.loads((STORED / name).read_bytes())
    costs = np.arange(15 * 15).reshape(15, 15) ** 2 % 97
    for _ in range(300):
        orders = optimizer.ask()
        optimizer.tell(costs[orders, np.roll(orders, 1, axis=1)].sum(axis=1))
    assert (optimizer.result.value, optimizer.result.evaluations) == (value, evaluations)
    assert optimizer.ask()[0, :5].tolist() == next_jobs


@pytest.mark.parametrize(("name", "last"), [("plain-1.csv", "Saw"), ("table-1.csv", "Weight")])
def test_tables_of_format_1(name, last):
    shop = pgomea.read(STORED / name)
    assert (shop.jobs, shop.machines) == (("=1", "x;'=1", "'\uff1d1"), ("Drill", last))


def test_results_of_schema_1(tmp_path):
    report = Report(shutil.copy(STORED / "results-1.db", tmp_path), reference={"ta001": 14033})
    header, _, row = report.table().splitlines()[2:]
    assert header == "| Class | a | a, then swap | b, removed 2 |"
    assert row == "| 20x5 | 13.105 | **0.684** | 1.710 |"


def modules_named_in(data):
    named = set()

    class Watcher(pickle.Unpickler):
        def find_class(self, module, name):
            named.add(module)
            return super().find_class(module, name)

    Watcher(io.BytesIO(data)).load()
    return {module for module in named if module.startswith("pgomea")}


def test_old_pickles_of_every_public_name_and_setting():
    names, things = pickle.loads((STORED / "public-1.bin").read_bytes())
    assert all(pkgutil.resolve_name(name) is found for name, found in names.items())
    assert things["result"].value == things["result"].schedule.flowtime == 15493
    assert (things["history"][-1].value, len(things["generations"])) == (15493, 5)
    assert things["kernels"].evaluate(things["schedule"].order) == 9
    assert isinstance(things["error"], FileNotFoundError)
    assert things["methods"][2] == pgomea.IteratedGreedy(removed=3)
    for method in things["methods"]:
        assert pgomea.solve("ta001", method=method, max_evaluations=50).value > 14032


def test_new_pickles_name_only_public_modules():
    names, things = pickle.loads((STORED / "public-1.bin").read_bytes())
    named = modules_named_in(pickle.dumps((names, things, pgomea.Optimizer(5))))
    assert named == {name.rpartition(".")[0] for name in names}
    study = Study("ta001", {"a": Sweep("ig", "removed", [2, 3])}, Budget(evaluations=9))
    assert modules_named_in(pickle.dumps(study)) == {"pgomea", "pgomea.experiments"}
    assert len(pickle.loads(pickle.dumps(study)).scaled(0.5)) == 6


def test_an_old_report_opens_and_pickles_anew_without_inner_modules():
    report = pickle.loads((STORED / "report-1.bin").read_bytes())
    assert "| 20x5 | 13.105 | **0.684** | 1.710 |" in report.table()
    assert modules_named_in(pickle.dumps(report)) == {"pgomea.experiments"}
    assert pickle.loads(pickle.dumps(report)).table("hit") == report.table("hit")


def test_plain_shops_keep_their_json_of_version_1(tmp_path, capsys):
    path = str(STORED / "instance-1.json")
    pgomea.write(pgomea.read(path), tmp_path / "instance-1.json")
    for order in ("result-1.json", "schedule-1.json"):
        plan = str(tmp_path / "schedule-1.json")
        assert main(["evaluate", path, "--order", str(STORED / order), "--json", "-o", plan]) == 0
        assert capsys.readouterr().out == (STORED / "result-1.json").read_text()
    for name in ("instance-1.json", "schedule-1.json"):
        assert (tmp_path / name).read_text() == (STORED / name).read_text()
