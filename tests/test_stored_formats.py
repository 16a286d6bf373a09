"""Every format, as commit 76a3036 wrote it with stored_samples.py. Never write these anew."""

import csv
import inspect
import json
import lzma
import pickle
import re
import shutil
from pathlib import Path

import numpy as np
import openpyxl
import pytest
import stored_samples as samples

import pgomea
from pgomea import experiments
from pgomea.cli import main
from pgomea.kernels import Kernels

STORED = Path(__file__).with_name("stored") / "76a3036"


def json_in(path):
    return json.loads(path.read_text(encoding="utf-8"))


class Unpickler(pickle.Unpickler):
    """The stored study has a path of Linux, which Python cannot make on Windows."""

    def find_class(self, module, name):
        return Path if name == "PosixPath" else super().find_class(module, name)


def unpickled(name):
    with lzma.open(STORED / f"{name}.pickle.xz") as file:
        return Unpickler(file).load()


EXPECTED = json_in(STORED / "expected.json")


@pytest.fixture
def things():
    return unpickled("things")


@pytest.fixture
def folder(tmp_path):
    """A copy, since SQLite may write to a file that it opens."""
    return Path(shutil.copytree(STORED, tmp_path / "stored"))


def assert_same_shop(found, expected):
    assert found == expected
    assert getattr(found, "calendar", None) == getattr(expected, "calendar", None)


def assert_kept(old, new):
    """Fields, columns and sheets may be added, but what programs read today must stay."""
    if isinstance(old, dict):
        for key, value in old.items():
            assert_kept(value, new[key])
    elif isinstance(old, list):
        for pair in zip(old, new, strict=True):
            assert_kept(*pair)
    else:
        assert new == old


@pytest.mark.parametrize("name", samples.INSTANCE_FILES)
def test_instances(name):
    assert_same_shop(pgomea.read(STORED / name), samples.INSTANCE_FILES[name])


def test_the_template():
    assert_same_shop(pgomea.read(STORED / "template.xlsx"), pgomea.read(STORED / "template.json"))


def rows_in(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def sheets_in(path):
    grids = {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(path)}
    return {
        title: [dict(zip(header, row, strict=True)) for row in rows]
        for title, (header, *rows) in grids.items()
    }


@pytest.mark.parametrize("name", samples.SHOPS)
def test_plans_keep_what_they_said(name, tmp_path):
    samples.write_plans(name, tmp_path)
    for suffix, read in ("json", json_in), ("csv", rows_in), ("xlsx", sheets_in):
        plan = f"{name}-plan.{suffix}"
        assert_kept(read(STORED / plan), read(tmp_path / plan))


@pytest.mark.parametrize("kind", ["plan", "result"])
@pytest.mark.parametrize("name", samples.SHOPS)
def test_plans_and_results_give_their_order_back(name, kind, capsys):
    old = json_in(path := STORED / f"{name}-{kind}.json")
    options = ["--order", str(path), "--criterion", old.get("criterion", "tft"), "--json"]
    assert main(["evaluate", str(STORED / f"{name}.json"), *options]) == 0
    new = json.loads(capsys.readouterr().out)
    for field in "order", "makespan", "flowtime", "tardiness", "late_jobs", "calendar":
        assert new.get(field) == old.get(field)
    assert kind == "plan" or new["value"] == old["value"]


def test_a_result_keeps_its_fields(capsys):
    options = ["--criterion", samples.CRITERION, "--max-evaluations", "99", "--json"]
    assert main(["solve", str(STORED / "blocking.json"), *options]) == 0
    new = json.loads(capsys.readouterr().out)
    assert json_in(STORED / "blocking-result.json").keys() <= new.keys()


def tables_of(report):
    """Without the overall row, which the stored tables do not have."""
    overall = re.compile(r"^\| Overall .*\n", re.MULTILINE)
    return {measure: overall.sub("", report.table(measure)) for measure in samples.MEASURES}


def test_studies_find_all_their_runs_and_reports_all_their_figures(folder, things):
    results = folder / "study.db"
    assert tables_of(things["report"]) == EXPECTED["tables"]
    assert tables_of(experiments.Report(results)) == EXPECTED["tables"]
    fresh = experiments.read_study(folder / "study.toml")
    for study in fresh, things["study"]:
        assert experiments.run(study, results, processes=1) == experiments.Summary(reused=36)
        assert tables_of(experiments.Report(results, study)) == EXPECTED["tables"]
    assert vars(things["study"]).keys() == vars(fresh).keys()
    assert vars(things["report"]).keys() == vars(experiments.Report(results)).keys()


def test_pickled_settings(things):
    for old, new in zip(things["settings"], samples.settings(), strict=True):
        assert (type(old), repr(old)) == (type(new), repr(new))
        assert old == new


def test_pickled_records(things):
    for old, new in zip(things["records"], samples.records(), strict=True):
        assert (type(old), repr(old)) == (type(new), repr(new))
        assert_same_shop(old, new)


def test_pickled_results(things):
    results = things["results"]
    assert {name: samples.facts_of(x) for name, x in results.items()} == EXPECTED["results"]
    assert all(x.runtime >= x.history[-1].seconds for x in results.values())
    result = results["shop"]
    assert_same_shop(result.schedule.instance, samples.SHOPS["hybrid"])
    assert pgomea.evaluate(result.instance, result.order, result.criterion) == result.value


def test_a_pickled_schedule_and_kernels(things):
    old, new = things["schedule"], pgomea.Schedule(samples.SHOPS["hybrid"], samples.ORDER)
    assert_same_shop(old.instance, new.instance)
    for name in "order", "start", "end", "setup", "blocked", "unit", "tardiness":
        assert np.array_equal(getattr(old, name), getattr(new, name))
    value = pgomea.evaluate(samples.SHOPS["blocking"], samples.ORDER, samples.CRITERION)
    assert things["kernels"].evaluate(samples.ORDER) == value


def test_pickled_errors(things):
    error, missing = things["errors"]
    assert (type(error), str(error)) == (pgomea.ReadError, "no")
    assert isinstance(missing, pgomea.ReadError)
    assert isinstance(missing, FileNotFoundError)
    assert (type(things["warning"]), str(things["warning"])) == (pgomea.ReadWarning, "maybe")


@pytest.mark.parametrize("phase", EXPECTED["futures"])
def test_an_optimizer_keeps_its_past_and_goes_on(phase):
    """`auto` may search better in a later release, but the thesis's method stays as it is."""
    optimizer, expected = unpickled("optimizers")[phase], EXPECTED["futures"][phase]
    state = optimizer.__getstate__()
    future = samples.future_of(optimizer)
    if state["settings"] is not None:
        assert future == expected
    past = [step for step in expected["history"] if step[0] <= state["evaluations"]]
    assert future["history"][: len(past)] == past
    assert future["seed"] == expected["seed"]
    assert future["value"] <= 1.03 * expected["value"]


def test_a_population_and_a_problem():
    population, problem = pickle.loads((STORED.parent / "research-1.bin").read_bytes())
    assert (population.orders.shape, len(population.subsets)) == ((2, 4), 6)
    assert vars(problem) == vars(experiments.Problem(max, 4, optimum=3))


def test_every_public_class_has_a_stored_pickle(things):
    """A new class needs one too, in a new folder."""
    stored = [*things.values(), *things["results"].values(), *unpickled("optimizers").values()]
    stored += [*things["settings"], *things["records"], *things["errors"]]
    stored += pickle.loads((STORED.parent / "research-1.bin").read_bytes())
    stored += [pickle.loads((STORED.parent / "plan-result-1.bin").read_bytes())]
    stored += [pickle.loads((STORED.parent / "front-1.bin").read_bytes())]
    public = [getattr(module, name) for module in (pgomea, experiments) for name in module.__all__]
    missing = {Kernels, *filter(inspect.isclass, public)} - set(map(type, stored))
    assert missing == {pgomea.Search}  # it lives only as long as its run
