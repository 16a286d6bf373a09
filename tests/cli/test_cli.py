import errno
import io
import json
import os
import signal
import subprocess
import sys
import warnings
from pathlib import Path

import pytest
from samples import JOBS, NAMED, TABLE, TIMES, lines, or_library, workbook

import pgomea
from pgomea.cli import charts, main, report
from pgomea.cli.console import is_closed_pipe
from pgomea.experiments.measures import MEASURES
from pgomea.simd import dispatch

QUICK = ["--max-evaluations", "300", "--seed", "1", "--workers", "1"]


@pytest.fixture(autouse=True)
def _folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("shop.xlsx").write_bytes(workbook(Plan=TABLE))
    Path("total.csv").write_text(lines([*TABLE, ["Total", 1, 2, 3]], ","), "utf-8")
    Path("many.txt").write_text(or_library(a=TIMES, b=TIMES[:4]))


@pytest.fixture
def run(capsys):
    def run(*arguments, status=0):
        assert main(arguments) == status
        return capsys.readouterr()

    return run


def test_version(capsys):
    with pytest.raises(SystemExit):
        main(["--version"])
    assert capsys.readouterr().out == f"pgomea {pgomea.__version__} ({dispatch.active})\n"


def test_the_help_lists_every_measure(capsys):
    with pytest.raises(SystemExit):
        main(["experiment", "report", "--help"])
    assert "".join(f"{x}," for x in MEASURES)[:-1] in "".join(capsys.readouterr().out.split())


def test_solve_reports_the_order_the_value_and_the_gap(run):
    result = pgomea.solve("ta001", "cmax", max_evaluations=300, seed=1)
    out, err = run("solve", "ta001", "--criterion", "makespan", *QUICK)
    assert out.splitlines()[:4] == [
        "instance: ta001, 20 jobs x 5 machines",
        "order:    " + " ".join(map(str, result.order)),
        f"value:    {result.value} (makespan)",
        f"gap:      {100 * (result.value / 1278 - 1):.2f}% to the best known, 1278",
    ]
    assert err == ""


def test_from_a_spreadsheet_to_a_schedule_and_a_chart(run):
    out, _ = run("solve", "shop.xlsx", "--output", "plan.xlsx", "--gantt", "plan.png", *QUICK)
    assert all(job in out for job in JOBS)
    assert "the lower bound" in out
    assert Path("plan.xlsx").read_bytes().startswith(b"PK")
    assert Path("plan.png").read_bytes().startswith(b"\x89PNG")


def test_json_is_alone_on_standard_output(run):
    out, err = run("solve", "total.csv", "--json", *QUICK)
    result = json.loads(out)
    assert result["value"] == pgomea.evaluate(TIMES, result["order"])
    assert result["jobs"] == [JOBS[job] for job in result["order"]]
    assert result["stop_reason"] in set(pgomea.StopReason)
    assert "warning: total.csv: left out line 8" in err
    assert "6 jobs x 3 machines" in err


def test_progress_needs_a_terminal(run, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert "%|" in run("solve", "ta001", *QUICK).err


def test_orders_come_as_numbers_names_or_files(run):
    order = [2, 0, 1, 5, 4, 3]
    names = ", ".join(JOBS[job] for job in order)
    Path("result.json").write_text(run("evaluate", "shop.xlsx", "--order", names, "--json").out)
    run("evaluate", "shop.xlsx", "--order", "2 0 1 5 4 3", "-o", "plan.json")
    Path("order").write_text(names.replace(", ", "\n"), "utf-8")
    for given in ("2,0,1,5,4,3", str(order), "result.json", "plan.json", "order"):
        out, _ = run("solve", "shop.xlsx", "--initial", given, "--max-evaluations", "1", "--json")
        assert json.loads(out)["order"] == order


def test_a_saved_order_follows_the_names(run):
    saved = run("solve", "shop.xlsx", *QUICK, "--json", "-o", "plan.json").out
    Path("result.json").write_text(saved)
    assert json.loads(saved)["workers"] == 1
    Path("sorted.xlsx").write_bytes(workbook(Plan=[TABLE[0], *sorted(TABLE[1:])]))
    Path("other.xlsx").write_bytes(workbook(Plan=[*TABLE[:-1], ["Desk", 1, 2, 3]]))
    for plan in ("plan.json", "result.json"):
        again = json.loads(run("evaluate", "sorted.xlsx", "--order", plan, "--json").out)
        assert again["jobs"] == json.loads(saved)["jobs"]
        assert "'Stool', which" in run("evaluate", "other.xlsx", "--order", plan, status=2).err


def test_jobs_of_one_name_need_numbers(run):
    Path("twice.xlsx").write_bytes(workbook(Plan=[*TABLE[:4], TABLE[1]]))
    order = "Door,Frame,Frame,Café table"
    assert "several jobs" in run("evaluate", "twice.xlsx", "--order", order, status=2).err
    run("evaluate", "twice.xlsx", "--order", "3,1,0,2", "-o", "plan.json")
    assert "3 1 0 2" in run("evaluate", "twice.xlsx", "--order", "plan.json").out


def test_reading_options(run):
    assert "b, 4 jobs x 3 machines" in run("evaluate", "many.txt", "--instance", "1").out
    assert "3 jobs x 6 machines" in run("evaluate", "shop.xlsx", "--rows", "machines").out
    out, _ = run("evaluate", "shop.xlsx", "--sheet", "Plan", "--columns", 'Paint, "Cut"')
    assert "6 jobs x 2 machines" in out


def test_generate_and_convert(run, monkeypatch):
    out, err = run("generate", "8", "3", "--kind", "job", "--seed", "5")
    assert "8 jobs x 3 machines" in err
    monkeypatch.setattr(sys, "stdin", io.StringIO(out))
    run("convert", "-", "made.dat", "--format", "pairs")
    assert pgomea.read("made.dat") == pgomea.generate(8, 3, "job", seed=5)
    run("convert", "shop.xlsx", "shop.json")
    assert pgomea.read("shop.json") == NAMED


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("", "required"),
        ("solve", "FILE|NAME"),
        ("solve ta001 --fast", "unrecognized"),
        ("solve ta121", "ta001 to ta120"),
        ("solve missing.csv", "no such file"),
        ("solve .", "cannot be opened"),
        ("solve many.txt", "--instance"),
        ("solve ta001 --rows jobs", "is a benchmark"),
        ("solve total.csv --criterion speed", "tft"),
        ("solve total.csv --method magic", "auto"),
        ("solve total.csv --time-limit nan", "--time-limit"),
        ("solve total.csv --max-evaluations 0", "--max-evaluations"),
        ("solve total.csv --seed -1", "seed"),
        ("solve total.csv --workers 0", "--workers"),
        ("evaluate total.csv --order 0,1", "has 2 jobs"),
        ("solve total.csv --initial 1,2,3,4,5,6", "'6', which is no job"),
        ("solve total.csv --initial Door,Desk", "'Desk', which is no job"),
        ("solve total.csv --initial 0,0,1,2,3,4", "repeats job 0"),
        ("solve total.csv --initial Door,Door", "repeats 'Door'"),
        ("evaluate total.csv --order Door,Shelf", "lacks 'Frame'"),
        ("solve total.csv --initial gone.json", "no such file"),
        ("solve total.csv -o nowhere/plan.csv", "folder does not exist"),
        ("solve total.csv -o plan.doc", ".xlsx"),
        ("solve total.csv -o total.csv", "is the input"),
        ("solve total.csv --gantt nowhere/plan.png", "folder does not exist"),
        ("solve total.csv --gantt plan.csv", ".png"),
        ("solve ta001 --criterion tardiness", "needs due dates"),
        ("solve ta001 --flow fast", "blocking"),
        ("generate 5 3 --due soon", "--due"),
        ("generate 0 3", "n_jobs"),
        ("convert ta001 shop.doc", ".json"),
    ],
)
def test_bad_input_is_one_line_before_any_search(run, monkeypatch, arguments, cause):
    monkeypatch.setattr(pgomea, "solve", lambda *_, **__: pytest.fail("the search started"))
    before = sorted(os.listdir())
    out, err = run(*arguments.split(), status=2)
    assert (out, err.count("\n"), sorted(os.listdir())) == ("", 1, before)
    assert cause in err


def test_a_missing_extra_names_its_install_command(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    monkeypatch.delitem(sys.modules, "pgomea.plot", raising=False)
    assert (
        "pgomea[plot]: pip install matplotlib"
        in run("solve", "ta001", "--gantt", "a.png", status=2).err
    )


def test_ctrl_c_prints_and_saves_the_best_so_far(run, monkeypatch):
    solve, pressed = pgomea.solve, []

    def press_once(_):
        if not pressed:
            pressed.append(True)
            signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(pgomea, "solve", lambda *a, **k: solve(*a, **k, callback=press_once))
    out, _ = run("solve", "ta051", "--workers", "1", "--json", "-o", "plan.json", status=130)
    result = json.loads(out)
    assert result["stop_reason"] == "interrupted"
    assert json.loads(Path("plan.json").read_bytes())["order"] == result["order"]


@pytest.mark.parametrize(
    ("owner", "step"),
    [(pgomea.Schedule, "__init__"), (report, "advice"), (os, "fsync"), (charts, "save")],
)
def test_ctrl_c_after_the_search_loses_nothing(capfd, monkeypatch, owner, step):
    original, handler = getattr(owner, step), signal.getsignal(signal.SIGINT)

    def interrupted(*arguments):
        signal.raise_signal(signal.SIGINT)
        signal.raise_signal(signal.SIGINT)
        return original(*arguments)

    monkeypatch.setattr(owner, step, interrupted)
    assert main(["solve", "ta001", *QUICK, "--json", "-o", "plan.json", "--gantt", "a.svg"]) == 130
    out, err = capfd.readouterr()
    assert json.loads(Path("plan.json").read_bytes())["order"] == json.loads(out)["order"]
    assert Path("a.svg").exists()
    assert "please wait" in err
    assert signal.getsignal(signal.SIGINT) is handler


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full, which is always full")
@pytest.mark.parametrize("command", [["evaluate", "ta001"], ["generate", "500", "20"]])
def test_a_full_standard_output_is_named(command):
    with open("/dev/full", "w") as full:
        how = {"stdout": full, "stderr": subprocess.PIPE, "text": True}
        done = subprocess.run([sys.executable, "-m", "pgomea", *command], **how)
    assert done.stderr.startswith("pgomea: error: standard output: cannot write it: No space")
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)


def test_names_that_old_matplotlib_draws_backwards_warn_unless_in_svg(run, monkeypatch):
    monkeypatch.setattr("matplotlib.__version_info__", (3, 8, 0))
    pgomea.write(pgomea.Instance([[1, 2]], jobs=["שולחן"]), "hebrew.json")
    assert "a.png: right-to-left" in run("evaluate", "hebrew.json", "--gantt", "a.png").err
    assert run("evaluate", "hebrew.json", "--gantt", "a.svg").err == ""


def test_what_one_library_tells_another_is_not_shown(run, monkeypatch):
    class Deprecated(UserWarning, DeprecationWarning):
        """As in pyparsing."""

    def warn(*_):
        warnings.warn_explicit("old", Deprecated, "_mathtext.py", 1, module="matplotlib._mathtext")

    monkeypatch.setattr(charts, "check", warn)
    monkeypatch.setattr("pgomea.plot.figures.GanttChart.draw", warn)
    assert run("evaluate", "ta001", "--gantt", "a.png").err == ""


def test_as_a_program_on_a_terminal_without_accents():
    environment = {"PYTHONIOENCODING": "ascii", "PYTHONPATH": str(Path(pgomea.__file__).parents[1])}
    command = [sys.executable, "-m", "pgomea", "evaluate", "-"]
    data = Path("shop.xlsx").read_bytes()
    assert rb"Caf\xe9" in subprocess.check_output(command, input=data, env=os.environ | environment)


@pytest.mark.skipif(os.name != "posix", reason="needs /dev/stdout")
def test_standard_output_by_its_path_adds_to_a_log(run):
    Path("log").write_text("earlier\n")
    command = [sys.executable, "-m", "pgomea", "convert", "ta001", "/dev/stdout"]
    with open("log", "a") as log:
        subprocess.run(command, stdout=log, check=True)
    assert Path("log").read_text() == "earlier\n" + run("convert", "ta001", "-").out


@pytest.mark.parametrize("platform", ["linux", "win32"])
def test_a_closed_pipe_is_told_from_a_bad_path(monkeypatch, platform):
    monkeypatch.setattr(sys, "platform", platform)
    assert is_closed_pipe(BrokenPipeError())
    assert is_closed_pipe(OSError(errno.EINVAL, "Invalid argument")) == (platform == "win32")
    assert not is_closed_pipe(OSError(errno.EINVAL, "Invalid argument", "a?.csv"))


def test_features_from_generate_to_the_report(run):
    flags = ["--due", "0.5,0.2", "--setups", "9", "--families", "2", "--weights", "3"]
    Path("due.json").write_text(run("generate", "8", "3", "--seed", "1", *flags).out)
    shop = pgomea.generate(
        8, 3, seed=1, due=(0.5, 0.2), setups=9, families=2, weights=3, flow="no-wait"
    )
    how = ["due.json", "--flow", "no-wait", "--criterion", "10*weighted-tardiness + cmax"]
    result = json.loads(run("solve", *how, *QUICK, "--json", "-o", "plan.json").out)
    assert (result["version"], result["flow"]) == (2, "no-wait")
    assert result["value"] == pgomea.evaluate(shop, result["order"], how[-1])
    out = run("evaluate", *how, "--order", "plan.json").out
    assert f"value:    {result['value']} (makespan + 10 x total weighted tardiness)" in out
    given = pgomea.Schedule(shop, range(8)).makespan
    assert f"makespan: {result['makespan']}; in the file's own order {given}" in out
    assert "--criterion" not in out
    assert "--criterion tardiness" in run("evaluate", "due.json").out
    assert "cannot hold" in run("convert", "due.json", "due.txt", status=2).err
    run("generate", "8", "2", "--parallel", "2,3", "--skips", "0.2", "-o", "ovens.json")
    assert pgomea.read("ovens.json").parallel.tolist() == [2, 3]


def test_no_percent_gap_to_a_bound_of_zero(run):
    pgomea.write(pgomea.Instance([[5], [1]], due=[6, 1]), "due.json")
    how = ["evaluate", "due.json", "--criterion", "tardiness"]
    assert "gap:      not proved optimal; the lower bound is 0" in run(*how).out
    assert json.loads(run(*how, "--json").out)["gap"] is None


@pytest.mark.parametrize(
    ("times", "criterion", "gap"),
    [
        ([[101], [100]], "tft", "not proved optimal; the lower bound is 301"),
        ([[100], [101]], "tft", "0.00% to the lower bound, 301"),
        ([[10, 9], [9, 10]], "cmax", "3.57% to the lower bound, 28"),
        ([[10, 1], [1, 10]], "cmax", "not proved optimal; the lower bound is 12"),
    ],
)
def test_a_percent_gap_only_where_the_bound_says_something(run, times, criterion, gap):
    pgomea.write(pgomea.Instance(times), "two.json")
    assert f"gap:      {gap}\n" in run("evaluate", "two.json", "--criterion", criterion).out


def test_decimal_times_stay_decimal(run):
    pgomea.write(pgomea.Instance([[0.4], [0.1], [303.4]], due=[0.3, 0.3, 304]), "due.json")
    facts = json.loads(run("evaluate", "due.json", "--json", "-o", "plan.json").out)
    assert (facts["makespan"], facts["tardiness"]) == (303.9, 0.3)
    orders = json.loads(Path("plan.json").read_text())["orders"]
    assert [order["lateness"] for order in orders] == [0.1, 0.2, -0.1]


def test_a_planners_options(run):
    Path("orders.csv").write_text("Job,Raja,Qty,Note\nA,2027-01-05,2,x\nB,2027-01-04,1,y\n")
    Path("times.csv").write_text("Job,Machine,Time\nA,Saw,5\nA,Paint,0\nB,Saw,4\nB,Paint,6\n")
    how = ["orders.csv", "times.csv", "--per-piece", "--unit", "h", "--start", "2027-01-04"]
    how += ["--hours", "Mon-Fri 8-16", "--holidays", "2027-01-06", "--criterion", "tardiness"]
    err = run("solve", *how, status=2).err
    assert '--role "Raja=due"' in err
    out = run("evaluate", *how, "--role", "Raja=due").out
    for line in (
        "ignored:  orders: Note",
        "write - to skip",
        "makespan: 20, until 2027-01-07 12:00",
    ):
        assert line in out
    assert "is the input" in run("evaluate", *how[:2], "-o", "times.csv", status=2).err


def test_the_template_solves_as_it_is(run):
    run("template", "new.xlsx")
    assert "exists" in run("template", "new.xlsx", status=2).err
    out, err = run("solve", "new.xlsx", *QUICK, "-o", "plan.xlsx")
    assert err == ""
    for line in [
        "machines: Saw (Panel saw), Drill (Pillar drill), Paint (New booth, Old",
        "read:     Machines: Stage as stage; Machine as machine; Speed as speed; Hours as hours",
        "scope:    Changeovers: at Saw by Product, with Chair as any other; at Paint by Colour",
        "scope:    Overtime: for Pack (Bench)",
        "calendar: from 2027-01-04 08:00, Mon-Fri 06:00-17:00, 1 holiday, with overtime, in min",
        "local time, and tardiness counts working time",
        "of 6 jobs (",
        "--criterion tardiness",
    ]:
        assert line in out
    assert "from 2027-02-01 06:00" in run("evaluate", "new.xlsx", "--start", "2027-02-01 06:00").out
    assert "is a schedule" in run("solve", "plan.xlsx", status=2).err


def test_fixed_jobs_and_an_initial_order_that_lacks_some(run):
    arguments = "solve shop.xlsx --fixed Stool,Door --initial Bench,Frame --json"
    out, _ = run(*arguments.split())
    assert json.loads(out)["jobs"][:2] == ["Stool", "Door"]


def test_a_few_numbers_that_are_names_are_taken_as_names(run):
    Path("numbered.csv").write_text("Job,Saw\n1,5\n2,6\n3,7\n")
    out, _ = run("solve", "numbered.csv", "--fixed", "2", "--fixed", "1", "--json")
    assert (json.loads(out)["jobs"], json.loads(out)["fixed"]) == (["2", "1", "3"], [1, 0])
