"""Describing a study, in Python and in TOML."""

import json
from functools import partial
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from samples import TIMES, or_library

import pgomea
from pgomea import Gomea, LocalSearch, Seeding, heuristics
from pgomea.experiments import Budget, Study, Sweep, Then, read_study
from pgomea.experiments.study import plan_of, tasks_of

SMALL = Budget(evaluations=100)
HEAD = 'instances = "ta001"\nbudget.evaluations = 100\n'
STUDIES = sorted((Path(__file__).parents[2] / "studies").glob("*.toml"))


@pytest.fixture
def toml(tmp_path):
    def toml(text, encoding="utf-8"):
        (tmp_path / "study.toml").write_text(text, encoding)
        return read_study(tmp_path / "study.toml")

    return toml


def keys(study):
    return [task.key for task in tasks_of(study)]


def settings(method):
    return Study("ta001", {"x": method}, SMALL)._variants[0].settings


def test_instances_come_from_every_source(tmp_path):
    (tmp_path / "shops [1]").mkdir()
    (tmp_path / "shops [1]" / "many.txt").write_text(or_library(a=TIMES, b=TIMES[:4]))
    generator = {"generate": "job", "size": "9x3", "alpha": [0.2, 0.4], "count": 2}
    sources = ["ta002", "20x5", "ta031-ta032", "*.txt", generator, pgomea.Instance(TIMES, "b")]
    study = Study(sources, "neh", SMALL, folder=tmp_path / "shops [1]")
    names = [case.name for case in study._cases]
    assert names[:3] == ["ta002", "ta001", "ta003"]
    assert names[10:14] == ["ta031", "ta032", "a", "b"]
    assert [case.group for case in study._cases[14:18]] == ["job 0.2 9x3"] * 2 + ["job 0.4 9x3"] * 2
    assert study._cases[15].instance == pgomea.generate(9, 3, "job", alpha=0.2, seed=2)
    assert names[18:] == ["b (2)"]
    assert len(study) == len(keys(study)) == 19 * 5


@pytest.mark.parametrize(
    ("budget", "limit"),
    [
        (Budget(evaluations=1e3), {"max_evaluations": 1000}),
        (Budget(evaluations=1000, by_alpha=True), {"max_evaluations": 600}),
        (Budget(seconds=2, by_size={"10x5": 1.5}), {"time_limit": 3}),
        (Budget(ms_per_operation=400, by_alpha=True), {"time_limit": 12}),
    ],
)
def test_budgets(budget, limit):
    study = Study({"generate": "job", "size": "10x5", "alpha": 0.4}, "neh", budget)
    assert next(tasks_of(study)).limit == limit


def test_scaling_cuts_instances_then_seeds_then_the_budget():
    study = Study(["20x5", "20x10"], "neh", Budget(evaluations=1000), seeds=20)
    for scale, expected in {
        1: (20, 20, 1000),
        0.5: (10, 20, 1000),
        0.15: (6, 10, 1000),
        0.045: (6, 3, 1000),
        0.0045: (6, 3, 100),
    }.items():
        plan = plan_of(study.scaled(scale))
        assert (len(plan.instances), len(plan.seeds), *plan.amounts) == expected
    assert set(keys(study.scaled(0.045))) < set(keys(study))
    with pytest.raises(ValueError, match="scale"):
        study.scaled(0)


def test_toml_and_python_describe_the_same_runs(toml):
    text = """
        instances = ["ta001"]
        criterion = ["tft", "makespan"]
        seeds = [4, 2]
        budget.evaluations = 100
        [methods]
        ig = {}
        "größer" = { method = "lr", x = 3, then = "swap" }
        [methods.hybrid]
        method = "gomea"
        seeding = { orders = "lr", count = 3 }
        local_search.improver = { use = "swap", passes = 1 }
        sweep.local_search.improver.reach = [2, 5]
    """
    local = LocalSearch(partial(heuristics.swap, passes=1))
    hybrid = Gomea(seeding=Seeding(heuristics.lr, count=3), local_search=local)
    methods = {
        "a": "ig",
        "b": Then(pgomea.Construct(partial(heuristics.lr, x=3)), heuristics.swap),
        "c": Sweep(hybrid, "local_search.improver.reach", [2, 5]),
    }
    expected = keys(Study("ta001", methods, SMALL, criterion=["tft", "cmax"], seeds=[4, 2]))
    assert len(set(expected)) == 16
    for encoding in ("utf-8", "utf-8-sig", "utf-16", "cp1252"):
        study = toml(text, encoding)
        assert keys(study) == expected
        assert study._variants[1].name == "größer"


def test_any_change_of_settings_changes_the_key():
    def reverse(step):
        return lambda search, order: order[::step]

    methods = [
        "gomea",
        "ig",
        Gomea(rescaling=0.2),
        Gomea(seeding=Seeding(range(20))),
        Gomea(seeding=Seeding(range(20)[::-1])),
        Gomea(seeding=Seeding(heuristics.lr)),
        Gomea(seeding=Seeding(partial(heuristics.lr, x=2))),
        Gomea(local_search=LocalSearch(reverse(1))),
        Gomea(local_search=LocalSearch(reverse(-1))),
        Gomea(local_search=LocalSearch(lambda search, order: order + 0)),
        Gomea(local_search=LocalSearch(lambda search, order: order * 1)),
        Then("gomea", heuristics.swap),
    ]
    assert len(set(map(settings, methods))) == len(methods)
    assert settings(Gomea(rescaling=1)) == settings(Gomea(rescaling=1.0))
    assert json.loads(settings(Gomea(rescaling=0.1))) == {"type": "Gomea"}


@pytest.mark.parametrize(
    "script",
    [
        "k = np.int64(%d)\ndef mine(search, order): return np.roll(order, k)",
        "k = SimpleNamespace(k=%d)\ndef mine(search, order): return np.roll(order, k.k)",
        "class K: k = %d\ndef mine(search, order): return np.roll(order, K.k)",
        "class K:\n k = %d\n def __call__(self, search, order): return order\nmine = K()",
        "def k(): return %d\ndef mine(search, order): return np.roll(order, k())",
    ],
)
def test_a_users_function_counts_with_the_settings_that_it_names(script):
    def described(k):
        names = {"__name__": "script", "np": np, "SimpleNamespace": SimpleNamespace}
        exec(script % k, names)
        return settings(Gomea(local_search=LocalSearch(names["mine"])))

    assert described(1) == described(1) != described(2)


def test_swept_tables_have_plain_labels_and_no_repeats(toml):
    sweep = 'sweep.seeding = [{ orders = "lr" }, { orders = "neh" }, { orders = "lr" }]'
    methods = plan_of(toml(f"{HEAD}methods.gomea.{sweep}")).methods
    assert [method.value for method in methods] == ["(orders=lr)", "(orders=neh)"]


def test_keys_stay_the_same_in_every_release():
    study = Study("ta001", {"x": Gomea(seeding=Seeding(heuristics.lr))}, SMALL, seeds=1)
    assert keys(study) == ["8054d2581b9744cfae3fa6b79f78365d"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("instances = [", "study.toml: Invalid"),
        ("x = " + "[" * 5000, "nested too deeply"),
        ("version = 2", "format 2"),
        ('version = "1"', "is '1', not a number"),
        (HEAD, "needs methods"),
        (HEAD + "[methods.mine]", "give method = "),
        (HEAD + "methods.gomea.prior.weight = 2", "needs prior.dependencies"),
        (HEAD + 'methods.gomea.local_search.improver = "neh"', "it is no improver"),
        (HEAD + 'method = "ig"', "no 'method'; choose from"),
        (HEAD + "methods = []", "methods is empty"),
        (HEAD + 'methods = ["magic"]', "unknown method 'magic'"),
        (HEAD + "methods.ig = 3", "method 'ig': it must be a table"),
        (HEAD + "methods.ig.remove = 3", "ig has no 'remove'; choose from removed"),
        (HEAD + "methods.ig.removed = 0", "method 'ig': removed must be"),
        (HEAD + "methods.ig.sweep.removed = [2, 0]", "method 'ig': removed must be"),
        (HEAD + "methods.ig.sweep.remove = [2]", "no 'remove'"),
        (HEAD + "methods.ig.sweep = { removed = [2], temperature = [1] }", "one option"),
        (HEAD + "[methods.informed-gomea]\nseeds = 30", "move it above the first"),
        (HEAD + 'methods.neh.use = "lr"', "neh has no 'use'"),
        (HEAD + "methods.lr.x = 0", "lr as orders: x must be"),
        (HEAD + "methods.lr.sweep.x = [1, 0]", "x must be"),
        (HEAD + 'methods.neh.then = "model_swap"', "needs subsets"),
        (HEAD + "methods.gomea.sweep.seeding.count = [2]", "give seeding a starting value"),
        (HEAD + 'methods.gomea.seeding.orders = "swap"', "swap as orders"),
        (HEAD + 'methods.gomea.seeding.orders = "best"', "unknown heuristic 'best'"),
        (HEAD + 'methods.gomea.seeding.orders = "johnson"', "on ta001: .* needs 2 machines"),
        (HEAD + "methods.gomea.seeding.orders = [0, 1]", "on ta001: .* has 2 jobs"),
        (HEAD + 'methods.gomea.prior.dependencies = "lr"', "lr as dependencies"),
        (HEAD + 'methods.gomea.local_search.improver = { use = "swap", pases = 1 }', "pases"),
        (HEAD + 'methods = "ig"\nbudget.seconds = 1', "exactly one of"),
        (HEAD + 'methods = "ig"\nbudget.by_size.20x6 = 2', "by_size has no '20x6'"),
        (HEAD + 'methods = "ig"\nseeds = 0', "seeds must be"),
        (HEAD + 'methods = "ig"\ncriterion = "late"', "unknown criterion"),
        (HEAD.replace("ta001", "30x5") + 'methods = "ig"', "no class 30x5"),
        (HEAD.replace("ta001", "*.csv") + 'methods = "ig"', "matches no file"),
        (HEAD.replace('"ta001"', '{ generate = "job" }') + 'methods = "ig"', "needs a size"),
    ],
    ids=lambda text: text[-40:],
)
def test_a_mistake_is_named_before_anything_runs(toml, text, message):
    with pytest.raises((ValueError, TypeError), match=message):
        toml(text)


@pytest.mark.parametrize("path", STUDIES, ids=lambda path: path.stem)
def test_the_thesis_studies_scale_down(path):
    study = read_study(path)
    assert 0 < len(study.scaled(0.01)) < len(study)
