"""Studies on a user's own objective."""

import csv
import io
import pickle
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure

from pgomea import Gomea, heuristics, minimize, plot
from pgomea.cli import main
from pgomea.experiments import Budget, Problem, Report, Study, Then, read_study, run
from pgomea.experiments.study import tasks_of

BUDGET = Budget(evaluations=3000)
MODULE = """
import numpy as np

def misplaced(order, shift=0):
    return abs(order - np.arange(len(order))).sum() + shift

def singles(orders, values):
    return [[item] for item in range(orders.shape[1])]

def level(search, height=1):
    return np.full((search.n, search.n), height)

def unchanged(search, order):
    return order
"""
HEAD = "seeds = 2\nbudget.evaluations = 500\n"
OBJECTIVE = 'instances = { objective = "my_study:misplaced", n = 6 }\n'


def misplaced(order, shift=0):
    return abs(order - np.arange(len(order))).sum() + shift


def infeasible(order):
    return np.inf


@pytest.fixture(autouse=True)
def _folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    Path("folder").mkdir()
    Path("folder/my_study.py").write_text(MODULE)
    yield
    sys.modules.pop("my_study", None)


def written(text):
    Path("folder/study.toml").write_text(HEAD + text)
    return "folder/study.toml"


def reported(problems, methods="gomea", budget=BUDGET, **how):
    with ThreadPoolExecutor(1) as pool:
        summary = run(Study(problems, methods, budget, seeds=3), "runs.sqlite", executor=pool)
    assert summary.errors == []
    return Report("runs.sqlite", **how)


def figures(report, measure):
    lines = list(csv.reader(io.StringIO(report.table(measure, "csv"))))[1:]
    return {line[2]: float(line[4] or "nan") for line in lines}


def keys(*problems):
    return [task.key for task in tasks_of(Study(problems, "gomea", BUDGET, seeds=1))]


@pytest.mark.parametrize("method", ["auto", "gomea", "substructural"])
def test_a_run_is_a_call_of_minimize_that_ends_at_the_optimum(method):
    report = reported(Problem(misplaced, 7, optimum=0), method)
    how = {"method": method, "target": 0, "max_evaluations": 3000}
    results = [minimize(misplaced, 7, seed=seed, **how) for seed in (1, 2, 3)]
    spent = [x.evaluations if x.value == 0 else np.inf for x in results]
    assert figures(report, "effort") == {"misplaced 7": np.median(spent)}


def test_an_optimum_out_of_reach_takes_infinite_effort():
    report = reported([Problem(misplaced, n, optimum=0) for n in (4, 200)])
    assert figures(report, "solved") == {"misplaced 4": 1, "misplaced 200": 0, "Overall": 0.5}
    assert figures(report, "effort")["misplaced 200"] == np.inf


def test_values_may_be_negative():
    problem = Problem(partial(misplaced, shift=-100), 4)
    report = reported(problem, reference={"misplaced(shift=-100) 4": -200})
    assert figures(report, "amrpd") == {problem.name: 50}
    assert figures(Report("runs.sqlite"), "amrpd") == {problem.name: 0}
    with pytest.raises(ValueError, match="'bound-gap' needs an optimum"):
        report.table("bound-gap")


@pytest.mark.filterwarnings("ignore:.*(finite|feasible)")
def test_a_problem_without_a_feasible_order_is_left_out():
    report = reported([Problem(misplaced, 4), Problem(infeasible, 9)], ["gomea", "auto"])
    assert figures(report, "excess")["Overall (1 of 2 instances)"] == 0
    assert figures(report, "improvement")["infeasible 9"] == 0


def test_a_group_is_a_class():
    report = reported([Problem(misplaced, n, group="small") for n in (3, 4)])
    assert list(figures(report, "amrpd")) == ["small"]


def test_a_key_follows_the_problem_and_not_its_name():
    problems = [
        Problem(misplaced, 5),
        Problem(misplaced, 6),
        Problem(misplaced, 5, optimum=0),
        Problem(misplaced, 5, max_stall=9),
        Problem(partial(misplaced, shift=np.ones(1)), 5),
        Problem(partial(misplaced, shift=np.zeros(1)), 5),
    ]
    assert len(set(keys(*problems))) == len(problems)
    assert keys(Problem(misplaced, 5, name="other")) == keys(problems[0])


def test_what_cannot_be_recorded_goes_by_its_name():
    def hidden():
        generator = (x for x in range(1))
        return lambda order: generator and 0

    assert len(set(keys(Problem(hidden(), 5, name="a"), Problem(hidden(), 5, name="b")))) == 2
    with pytest.raises(TypeError, match="give each a name"):
        keys(Problem(hidden(), 5), Problem(hidden(), 5))
    reported(Problem(hidden(), 5, name="a"))
    with pytest.warns(UserWarning, match="problem 'a' uses what cannot be compared"):
        reported(Problem(hidden(), 5, name="a"))


def test_a_study_can_be_pickled():
    study = Study(Problem(misplaced, 5), "gomea", BUDGET, seeds=1)
    copied = pickle.loads(pickle.dumps(study))
    assert [x.key for x in tasks_of(copied)] == keys(Problem(misplaced, 5))


def test_plots_show_distances_from_an_optimum_of_zero():
    report = reported(Problem(misplaced, 30, optimum=0), budget=Budget(evaluations=[50, 500]))
    ax = plot.budget(report, Figure().subplots())
    assert ax.get_ylabel() == "Median above the reference"
    assert (ax.lines[0].get_ydata() > 0).all()


def test_plots_can_show_the_effort():
    report = reported(Problem(misplaced, 8, optimum=0), budget=Budget(evaluations=[2, 3000]))
    too_few, enough = (
        plot.budget(report, Figure().subplots(), measure="effort").lines[0].get_ydata()
    )
    assert np.isnan(too_few)
    assert enough == figures(report, "effort")["misplaced 8"]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"methods": "neh"}, "cannot minimise a general objective"),
        ({"methods": {"x": Gomea(model=[[7]])}}, "the model has job 7"),
        ({"methods": {"x": Then("gomea", [heuristics.swap])}}, "only on shops"),
        ({"instances": [Problem(misplaced, 5), "ta001"]}, "either shops or problems"),
        ({"criterion": "cmax"}, "criterion is for shops"),
        ({"flow": "blocking"}, "flow is for shops"),
        ({"budget": Budget(ms_per_operation=1)}, "ms_per_operation is for shops"),
    ],
)
def test_what_is_for_shops_is_refused(changes, message):
    usual = {"instances": Problem(misplaced, 5), "methods": "gomea", "budget": BUDGET}
    with pytest.raises(ValueError, match=message):
        Study(**usual | changes)


def test_an_objective_that_cannot_be_sent_is_refused_at_once():
    with pytest.raises(TypeError, match="problem '<lambda> 5' cannot be sent"):
        run(Study(Problem(lambda order: 0, 5), "gomea", BUDGET), "runs.sqlite", processes=1)


def test_a_study_file_names_functions_beside_it(capsys):
    path = written("""
        [[instances]]
        objective = { use = "my_study:misplaced", shift = 10 }
        name = "mine"
        n = [4, 5]
        optimum = 10

        [methods.auto]

        [methods.alone]
        method = "gomea"
        local_search.improver = "my_study:unchanged"
        sweep.model = ["tree", "my_study:singles"]

        [methods.prior]
        method = "gomea"
        prior.dependencies = "my_study:level"
        sweep.prior.dependencies.height = [0.5]
    """)
    assert main(["experiment", "run", path, "--processes", "1"]) == 0
    assert main(["experiment", "report", path, "--plot", "study.png"]) == 0
    output = capsys.readouterr().out
    assert "| auto | alone, model tree | alone, model singles | prior, height 0.5 |" in output
    assert "| mine 4 | **0.000** |" in output


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (OBJECTIVE.replace("my_study:", ""), 'name a function as "module:function"'),
        (OBJECTIVE.replace("my_study", "my_study.py"), "is no module"),
        (OBJECTIVE.replace("my_study", "absent"), "there is no module absent"),
        (OBJECTIVE.replace("misplaced", "absent"), "my_study has no 'absent'"),
        (OBJECTIVE.replace("my_study", "csv"), "has the name of another module"),
        (OBJECTIVE.replace(", n = 6", ""), "an objective needs n"),
        (OBJECTIVE.replace("n = 6", "n = 6, seed = 1"), "a problem has no 'seed'"),
        (OBJECTIVE + 'methods.gomea.model = "my_study:np"\n', "model must be callable"),
        (
            OBJECTIVE + 'methods.gomea.prior.dependencies = { use = "my_study:level", x = 1 }\n',
            "unexpected keyword argument 'x'",
        ),
    ],
)
def test_mistakes_in_a_study_file(text, message):
    Path("folder/csv.py").touch()
    with pytest.raises((ValueError, TypeError), match=message):
        read_study(written(text if "methods" in text else text + 'methods = "gomea"'))
