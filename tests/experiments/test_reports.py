"""Reports, on runs whose values are set by the test."""

import csv
import io
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, nullcontext
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure

import pgomea
from pgomea import Gomea, heuristics, plot
from pgomea.cli import main
from pgomea.experiments import Budget, Report, Study, Sweep, Then, run

NASTY = "=a|b_$x^2$ & 5%"
VALUES = {
    ("ta001", "good"): [101, 102, 103, 104, 110],
    ("ta001", NASTY): [111, 112, 113, 114, 109],
    ("ta002", "good"): [200, 202, 204, 206, 208],
    ("ta002", NASTY): [220, 222, 224, 226, 228],
}
UNIT = 1000  # of those values, so that they lie above the lower bounds
GIVEN = {"ta001": 100 * UNIT, "ta002": 200 * UNIT}


def perform(study):
    with ThreadPoolExecutor(1) as pool:
        run(study, "results.sqlite", executor=pool)


def execute(statement, rows=((),)):
    with closing(sqlite3.connect("results.sqlite")) as connection, connection:
        connection.executemany(statement, rows)


def cells(report, measure):
    lines = csv.reader(io.StringIO(report.table(measure, "csv")))
    return [(float(x[4]) if x[4] else None, x[5]) for x in list(lines)[1:]]


def figures(report, measure):
    return [value for value, _ in cells(report, measure)]


@pytest.fixture(autouse=True)
def _results(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    perform(Study("ta001-ta002", {"good": "palmer", NASTY: "ra"}, Budget(evaluations=10)))
    execute(
        "UPDATE runs SET value = ? WHERE seed = ? AND instance = ? AND method = ?",
        [
            (x * UNIT, seed, *key)
            for key, values in VALUES.items()
            for seed, x in enumerate(values, 1)
        ],
    )


def test_the_measures_follow_their_definitions():
    report = Report("results.sqlite", reference=GIVEN)
    assert figures(report, "rpd")[:4] == [1, 11, 2, 12]
    assert figures(report, "arpd") == pytest.approx([4, 11.8, 2, 12, 3, 11.9])
    assert figures(report, "mrpd") == [3, 12, 2, 12, 2.5, 12]
    assert report.table("mrpd").splitlines()[-1] == "| Overall | **2.500** | *12.000* |"
    assert cells(report, "amrpd") == [(2.5, "best"), (12, "worse")]
    assert figures(report, "improvement") == [None, 0.1]
    bounds = pgomea.lower_bound("ta001") + pgomea.lower_bound("ta002")
    assert figures(report, "bound-gap")[0] == ((104 + 204) * UNIT - bounds) / 2


def test_references():
    assert figures(Report("results.sqlite", reference="found"), "mrpd")[0] == 100 * 2 / 101
    known = pgomea.best_known("ta001")
    assert figures(Report("results.sqlite"), "mrpd")[0] == 100 * (103 * UNIT - known) / known
    Path("given.csv").write_text(
        "Best\nname;cmax;TFT\nta001;;100000,0\nta002;n/a;200000\n", "utf-16"
    )
    assert figures(Report("results.sqlite", reference="given.csv"), "amrpd") == [2.5, 12]
    with pytest.raises(ValueError, match="have no tft for ta002"):
        Report("results.sqlite", reference={"ta001": 100})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (",tft,Name\n0,100000,ta001\n1,200000,ta002", None),
        ("name,,tft\nta001,,100000\nta002,,200000", None),
        ("name,tft\nta001,14.033\nta002,15151", "14.033 for ta001, below its lower bound"),
        ("name,tft\nta001,14,033\nta002,15151", "line 2 has more cells"),
        ("name,tft\nta001,14033\nta001,15151", "line 3 gives 'ta001' a second tft"),
        ("tft\n14033", "needs a column of instance names"),
    ],
)
def test_a_reference_file_is_read_rightly_or_refused(text, message):
    Path("given.csv").write_text(text)
    with pytest.raises(ValueError, match=message) if message else nullcontext():
        assert figures(Report("results.sqlite", reference="given.csv"), "amrpd") == [2.5, 12]


def test_a_report_never_replaces_an_instance(capsys):
    pgomea.write(pgomea.taillard(1), "shop.csv")
    Path("s.toml").write_text('instances = "*.csv"\nbudget.evaluations = 9\nmethods = "ra"')
    assert main(["experiment", "report", "s.toml", "-o", "shop.csv"]) == 2
    assert "shop.csv is the input" in capsys.readouterr().err


def test_names_stay_text():
    report = Report("results.sqlite", reference=GIVEN)
    assert report.table().splitlines()[2:] == [
        r"| Class | good | =a\|b\_\$x^2\$ \& 5% |",
        "| --- | ---: | ---: |",
        "| 20x5 | **2.500** | *12.000* |",
    ]
    latex = report.table(format="latex")
    assert r"=a\textbar{}b\_\$x\textasciicircum{}2\$ \& 5\% \\" in latex
    assert r"20x5 & \textbf{2.500} & \textit{12.000} \\" in latex
    assert f",'{NASTY}," in report.table(format="csv")
    text = plot.budget(report, Figure().subplots()).get_xticklabels()[1]
    assert (text.get_text(), text.get_parse_math()) == (NASTY, False)


def test_missing_and_failed_runs_are_reported_and_bias_no_class():
    execute("DELETE FROM runs WHERE instance = 'ta002' AND method = 'good'")
    execute("UPDATE runs SET error = 'Boom' WHERE value = 109000")
    with pytest.warns(UserWarning, match="runs") as caught:
        report = Report("results.sqlite", reference=GIVEN)
    assert [str(x.message)[:20] for x in caught] == ["1 runs have failed, ", "5 runs are missing; "]
    assert figures(report, "amrpd") == [3, 12.5]
    assert "| 20x5 (1 of 2 instances) |" in report.table()
    ax = plot.budget(report, Figure().subplots())
    assert ax.get_title().endswith("(1 of 2 instances)")
    assert list(ax.lines[-1].get_ydata()) == [3, 12.5]


@pytest.mark.filterwarnings("ignore:.*runs are missing")
def test_a_partial_report_is_never_blank():
    execute("DELETE FROM runs WHERE (instance = 'ta002') = (method = 'good')")
    report = Report("results.sqlite", reference=GIVEN)
    rows = ["| 20x5 (ta001) | 3.000 |  |", "| 20x5 (ta002) |  | 12.000 |"]
    assert report.table().splitlines()[4:] == rows
    with pytest.raises(ValueError, match="compares runs of two methods"):
        report.table("improvement")
    wider = Study("ta001", "palmer", Budget(evaluations=[10, 20]))
    assert "20 evaluations" not in Report("results.sqlite", wider).table()


def test_one_budget_is_drawn_as_a_box_for_each_method():
    ax = plot.budget(Report("results.sqlite", reference=GIVEN), Figure().subplots())
    assert [text.get_text() for text in ax.get_xticklabels()] == ["good", NASTY]
    medians = [line.get_ydata()[0] for line in ax.lines if line.get_color() == "C0"]
    assert (medians, list(ax.lines[-1].get_ydata())) == ([2.5, 12], [2.5, 12])


def test_runs_of_another_release_are_pointed_out():
    execute("UPDATE runs SET version = '0.0.1' WHERE seed = 1")
    with pytest.warns(UserWarning, match=f"from pgomea 0.0.1 and {pgomea.__version__}"):
        Report("results.sqlite")
    with pytest.warns(UserWarning, match="runs of pgomea 0.0.1 are reused"):
        perform(Study("ta001", "palmer", Budget(evaluations=10)))


def test_improvers_follow_a_run_outside_its_budget():
    method = Then("palmer", [heuristics.swap, heuristics.insertion])
    perform(Study("ta001", {"palmer": method}, Budget(evaluations=1), seeds=1))
    report, start = Report("results.sqlite", reference=GIVEN), heuristics.palmer("ta001")
    orders = [start, heuristics.swap("ta001", start), heuristics.insertion("ta001", start)]
    assert figures(report, "rpd") == pytest.approx(pgomea.evaluate("ta001", orders) / UNIT - 100)
    assert figures(report, "improvement") == [None, 1, 1]


def test_plots_draw_the_tables_figures():
    sweep = Sweep(Gomea(statistics=True), "rescaling", [0.5, 0, 0.1])
    perform(Study("ta001-ta002", {"a": sweep, "b": "neh"}, Budget(evaluations=[100, 9000])))
    report = Report("results.sqlite")
    table = np.reshape(figures(report, "amrpd"), (2, 4))
    swept, level = plot.sweep(report, Figure().subplots()).lines
    assert swept.get_xydata().tolist() == [[0, table[1, 1]], [0.1, table[1, 2]], [0.5, table[1, 0]]]
    assert level.get_ydata()[0] == table[1, 3]
    assert list(plot.budget(report, Figure().subplots()).lines[0].get_ydata()) == list(table[:, 0])
    means = plot.generations(report, Figure().subplots()).lines[0].get_ydata()
    assert means[0] > means[3]


def test_the_commands(capsys):
    Path("s.toml").write_text(
        'instances = "20x5"\nbudget.evaluations = 99\nmethods.ig.sweep.removed = [2, 4]'
    )
    assert main(["experiment", "report", "s.toml"]) == 2
    assert "no results yet" in capsys.readouterr().err
    assert main(["experiment", "run", "s.toml", "--dry-run"]) == 0
    assert "100 to do, 0 reused" in capsys.readouterr().out
    assert not Path("s.sqlite").exists()
    assert main(["experiment", "run", "s.toml", "--scale", "0.18", "--processes", "1"]) == 0
    assert "18 done, 0 reused, 0 failed" in capsys.readouterr().out
    assert main(["experiment", "report", "s.sqlite", "-o", "t.tex", "--plot", "p.svg"]) == 0
    assert "ig, removed 2" in Path("t.tex").read_text()
    assert ">removed<" in Path("p.svg").read_text()
    assert main(["experiment", "report", "s.toml"]) == 0
    assert "82 runs are missing" in capsys.readouterr().err
    assert main(["experiment", "run", "s.toml", "--dry-run"]) == 0
    assert "82 to do, 18 reused" in capsys.readouterr().out
