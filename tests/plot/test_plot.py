import dataclasses
import io
import itertools
import re
from datetime import date
from pathlib import Path

import matplotlib
import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.colors import rgb_to_hsv
from matplotlib.figure import Figure
from samples import TIMES, noted

import pgomea
from pgomea import plot
from pgomea.engine.result import Improvement
from pgomea.plot.figures import GanttChart

NAMES = ["$x_1", "$x_1$", r"$\bad{$", "=1+1", "_a", "a<b"]


@pytest.fixture(autouse=True)
def _no_display():
    matplotlib.use("agg")
    yield
    pyplot.close("all")


def svg(ax):
    text = io.StringIO()
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        ax.figure.savefig(text, format="svg")
    return text.getvalue().replace("&lt;", "<")


@pytest.mark.parametrize("name", ["שולחן", "طاولة"])
@pytest.mark.parametrize("field", ["jobs", "machines"])
def test_right_to_left_names_warn_where_they_are_drawn_backwards(monkeypatch, field, name):
    schedule = pgomea.Schedule(pgomea.Instance([[1]], **{field: [name]}), [0])
    monkeypatch.setattr(matplotlib, "__version_info__", (3, 11, 0))
    plot.gantt(schedule)
    monkeypatch.setattr(matplotlib, "__version_info__", (3, 10, 8))
    with pytest.warns(UserWarning, match="drawn backwards"):
        plot.gantt(schedule)


def test_gantt_has_a_bar_for_each_operation():
    schedule, ax = pgomea.Schedule(TIMES, [3, 1, 5, 0, 2, 4]), Figure().subplots()
    assert plot.gantt(schedule, ax) is ax
    boxes = [path.get_extents() for path in ax.collections[0].get_paths()]
    assert sorted((round((b.y0 + b.y1) / 2), b.x0, b.x1) for b in boxes) == sorted(
        (machine, start, schedule.end[job, machine])
        for (job, machine), start in np.ndenumerate(schedule.start)
    )


@pytest.mark.parametrize("n", [1, 5, 100])
@pytest.mark.parametrize("prefix", ["", "Customer order "])
def test_gantt_names_every_job_without_overlap(n, prefix):
    jobs = [f"{prefix}{job}" for job in range(n)]
    instance = pgomea.Instance(pgomea.generate(n, 5, seed=1).times, jobs=jobs)
    ax = plot.gantt(pgomea.solve(instance, max_evaluations=10, seed=1))
    ax.figure.draw_without_rendering()
    texts = [*ax.texts, *(text for strip in ax.child_axes for text in strip.get_xticklabels())]
    assert {text.get_text().split(": ")[-1] for text in texts} >= set(jobs)
    boxes = [text.get_window_extent().padded(-1) for text in [*texts, ax.title]]
    assert not any(a.overlaps(b) for a, b in itertools.combinations(boxes, 2))


def test_gantt_of_no_work():
    assert plot.gantt(pgomea.Schedule([[0, 0]], [0])).get_xlim() == (0, 1)


def test_names_are_not_formulas():
    instance = pgomea.Instance(np.full((6, 6), 5), "$a^$", NAMES, NAMES)
    squeezed = pgomea.Instance([[0]] * 5 + [[9]], jobs=NAMES)
    charts = [plot.gantt(pgomea.Schedule(shop, range(6))) for shop in (instance, squeezed)]
    for ax in [*charts, plot.dependencies(np.eye(6), labels=NAMES)]:
        drawn = svg(ax)
        assert all(f"{name}</text>" in drawn for name in NAMES)


def test_convergence_marks_each_component():
    steps = [(0.1, 1, 90, "neh"), (0.2, 50, 80, "_$mix$"), (0.3, 70, 75, "neh")]
    result = pgomea.solve(TIMES, max_evaluations=100, seed=1)
    result = dataclasses.replace(result, history=tuple(Improvement(*step) for step in steps))
    ax = plot.convergence(result, x="evaluations")
    assert [line.get_xydata().tolist() for line in ax.lines[1:]] == [
        [[1, 90], [70, 75]],
        [[50, 80]],
    ]
    assert ">neh (2)<" in svg(ax)
    assert ">_$mix$ (1)<" in svg(ax)


def test_dependencies_are_grouped_by_average_linkage():
    matrix = [[0, 0.1, 0.9, 0.3], [0.1, 0, 0.2, 0.8], [0.9, 0.2, 0, 0.2], [0.3, 0.8, 0.2, 0]]
    ax = plot.dependencies(matrix)
    assert [text.get_text() for text in ax.get_xticklabels()] == ["0", "2", "1", "3"]
    assert ax.images[0].get_array()[0, 1:].tolist() == [0.9, 0.1, 0.3]
    heights = np.array([-0.5 - branch[1, 1] for branch in ax.collections[0].get_segments()])
    assert heights / heights[-1] == pytest.approx(np.array([0.1, 0.2, 0.8]) / 0.8)
    assert len(plot.dependencies([[1]]).get_xticks()) == 1


@pytest.mark.parametrize(
    ("draw", "given", "error"),
    [
        (plot.gantt, TIMES, "needs a Schedule"),
        (plot.convergence, [], "needs a Result"),
        (plot.dependencies, TIMES, "n x n"),
        (plot.dependencies, [[0, 2], [2, 0]], r"matrix\[0, 1\] is 2"),
        (plot.dependencies, [[0, np.nan], [0, 0]], "from 0 to 1"),
    ],
)
def test_wrong_arguments(draw, given, error):
    with pytest.raises((TypeError, ValueError), match=error):
        draw(given)


def spans(ax, label):
    [drawn] = [x for x in ax.collections if x.get_label() == label]
    return [
        (round(b.y0 + b.height / 2), b.x0, b.x1)
        for b in (x.get_extents() for x in drawn.get_paths())
    ]


def test_gantt_shows_setups_blocking_and_late_jobs():
    shop = pgomea.Instance([[1, 9], [2, 3]], setups=[[0, 1], [1, 0]], due=[10, 12], flow="blocking")
    ax = plot.gantt(pgomea.Schedule(shop, [0, 1]))
    assert spans(ax, "Setup") == [(0, 1, 2), (1, 10, 11)]
    assert spans(ax, "Blocked") == [(0, 4, 11)]
    assert spans(ax, "Late job") == [(0, 2, 4), (1, 11, 14)]
    assert spans(ax, "Past its due date") == [(1, 12, 14)]
    assert len(ax.get_legend().get_texts()) == 4


def test_gantt_has_a_row_per_machine_and_no_skipped_operation():
    skips = [[False, False], [True, False]]
    shop = pgomea.Instance([[1, 9], [2, 3]], machines=["Cut", "Oven"], parallel=[1, 2], skips=skips)
    ax = plot.gantt(pgomea.Schedule(shop, [0, 1]))
    assert [x.get_text() for x in ax.get_yticklabels()] == ["Cut", "Oven (1 of 2)", "Oven (2 of 2)"]
    assert sorted(spans(ax, ax.collections[0].get_label())) == [(0, 0, 1), (1, 0, 3), (2, 1, 10)]


@pytest.mark.parametrize("hours", [0, 0.1, 10, 100, 30_000])
def test_gantt_has_dates_that_do_not_overlap(hours):
    calendar = pgomea.Calendar("2027-01-08 08:00", "hours", "Mon-Fri 08:00-12:00,13:00-17:00")
    ax = plot.gantt(pgomea.Schedule(calendar.dated(pgomea.Instance([[hours]])), [0]))
    ax.figure.draw_without_rendering()
    labels = ax.get_xticklabels()
    assert labels[0].get_text() == "08:00\nFri\n2027-01-08"
    boxes = [text.get_window_extent() for text in labels]
    assert not any(a.overlaps(b) for a, b in itertools.pairwise(boxes))
    if hours == 10:
        assert [line[0, 0] for line in ax.collections[-1].get_segments()] == [4, 8]
        assert "08:00\nMon\n2027-01-11" in [text.get_text() for text in labels]


def test_convergence_names_a_weighted_sum():
    shop = pgomea.generate(8, 3, seed=1, due=0.5)
    result = pgomea.solve(shop, {"tardiness": 10, "cmax": 1}, method="gomea", max_evaluations=50)
    assert plot.convergence(result).get_ylabel() == "Makespan + 10 x total tardiness"


def test_a_given_tree_sets_the_order_of_the_jobs():
    ax = plot.dependencies(np.eye(5), Figure().subplots(), subsets=[[4, 0, 2], [0, 4], [1], [1, 3]])
    assert [label.get_text() for label in ax.get_xticklabels()] == list("04213")
    assert len(ax.collections[0].get_segments()) == 3
    with pytest.raises(ValueError, match=r"no tree: \[1, 2\] has only a part of another"):
        plot.dependencies(np.eye(3), Figure().subplots(), subsets=[[0, 1], [1, 2]])


@pytest.fixture
def sixty():
    tables = sorted(Path(__file__).parents[1].glob("files/planner/sixty_orders/*"))
    shop = noted(tables, start="2027-01-04 06:00", hours="Mon-Fri 06:00-14:00")[0]
    return pgomea.Schedule(shop, range(60))


def test_sixty_orders_are_named_on_most_bars_and_coloured_by_family(sixty):
    chart = GanttChart(sixty)
    chart.draw(figure := Figure(chart.inches, layout="constrained"))
    figure.draw_without_rendering()
    assert figure.axes[0].get_title().startswith("orders: done by")
    texts = [text for ax in figure.axes for text in ax.texts]
    assert len(texts) > 0.8 * np.count_nonzero(sixty.unit >= 0)
    assert all(re.fullmatch("(WO-2701|…)[0-9]{2}", text.get_text()) for text in texts)
    assert len(np.unique(figure.axes[0].collections[0].get_facecolor(), axis=0)) == 4
    key = [text.get_text() for text in figure.axes[-1].get_legend().get_texts()]
    assert key[:4] == ["Black", "Blue", "Grey", "White"]


def test_no_job_is_red():
    ax = plot.gantt(pgomea.Schedule(np.ones((40, 1)), range(40)))
    hues = rgb_to_hsv(ax.collections[0].get_facecolor()[:, :3])[:, 0]
    assert ((hues > 0.08) & (hues < 0.8)).all()


@pytest.mark.parametrize("days", ["2027-01-05..2027-01-06", ("2027-01-05", date(2027, 1, 6))])
def test_a_range_of_days(sixty, days):
    ax = plot.gantt(sixty, days=days)
    assert ax.get_xlim() == pytest.approx((480, 1440), abs=5)
    assert all(480 <= text.get_position()[0] <= 1445 for text in ax.texts)
    with pytest.raises(ValueError, match="holds no working time"):
        plot.gantt(sixty, days="2027-01-09")
    with pytest.raises(ValueError, match="needs a shop with dates"):
        plot.gantt(pgomea.Schedule(TIMES, range(6)), days=days)
