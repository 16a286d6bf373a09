"""The Gantt chart."""

from typing import Any, NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from numpy.typing import NDArray

from pgomea.engine.checks import shown
from pgomea.files.output import plan
from pgomea.files.schedule import Schedule
from pgomea.flowshop import dates
from pgomea.flowshop.standstill import pauses_of_machine, setup_starts
from pgomea.flowshop.timetable import completions, listed_jobs
from pgomea.flowshop.wall_clock import end_date
from pgomea.planning.result import PlanResult
from pgomea.plot._common import LITERAL, axes, names, one_line, points, stride
from pgomea.plot._dates import BREAK, date_axis
from pgomea.solvers.result import ShopResult

BAR_HEIGHT = 0.8
# A character's width, in font sizes, on the generous side.
CHARACTER = 0.66
UPRIGHT = {"va": "center", "rotation": "vertical"}
RED = "#c00000"
STYLES: dict[str, dict[str, Any]] = {
    "Setup": {"facecolor": "0.35", "edgecolor": "0.35", "linewidth": 0},
    "Blocked": {"facecolor": "white", "edgecolor": "0.4", "linewidth": 0.4, "hatch": "/////"},
    "Not working": {"facecolor": "#e8e8e8d8", "edgecolor": "0.6", "linewidth": 0, "hatch": "xxx"},
    "Late job": {"facecolor": "none", "edgecolor": RED, "linewidth": 1.6},
    "Past its due date": {"facecolor": RED, "edgecolor": RED, "linewidth": 0},
}


class Bars(NamedTuple):
    """The operations that are not skipped."""

    position: NDArray[Any]
    job: NDArray[Any]
    stage: NDArray[Any]
    row: NDArray[Any]
    start: NDArray[Any]
    end: NDArray[Any]


def gantt(schedule: Schedule | ShopResult | PlanResult, ax: Axes | None = None) -> Axes:
    """Draw a Gantt chart, with a row for each machine and a bar for each operation.

    A job keeps its colour on all machines, and its name is on every bar that has room. If some
    job's name fits on no bar, a strip above the chart names the jobs in their order. If most names
    are too long, the bars show the jobs' positions in that strip.

    Setups are dark, blocked time and downtime are hatched, and late jobs are outlined in red. If
    the instance has a calendar, the axis shows dates, and a dashed line marks each break.

    Parameters
    ----------
    schedule
        A `Schedule`, or the result of `solve` or `plan`.
    ax
        The axes to draw on. By default a new figure is made.
    """
    if isinstance(schedule, ShopResult | PlanResult):
        schedule = schedule.schedule
    if not isinstance(schedule, Schedule):
        raise TypeError(f"gantt() needs a Schedule or a result of solve(), not {shown(schedule)}")
    instance, order, bars = schedule.instance, listed_jobs(schedule), _bars(schedule)
    n = instance.n_jobs
    rows = [one_line(x.name) + one_line(x.suffix) for x in plan.machines(schedule)]
    ax = axes(ax, figure_size(schedule))
    jobs = np.array(names(instance.jobs, n))[order].tolist()
    colours = _colours(n)

    ax.set_xlim(0, 1.005 * schedule.makespan or 1)
    ax.set_ylim(len(rows) - 0.5, -0.5)
    style = {"facecolor": colours[bars.position], "edgecolor": "0.25"}
    _draw(ax, bars.row, bars.start, bars.end, linewidth=min(0.6, 25 / n), **style)
    key = _draw_features(ax, schedule, bars) + _draw_pauses(ax, schedule)
    texts = _fitting_texts(ax, bars, jobs)
    named = len({position for position, _ in texts})
    if named < n / 2 and max(map(len, jobs)) > len(str(n)):
        texts = _fitting_texts(ax, bars, names(None, n))
        jobs = [f"{position}: {job}" for position, job in enumerate(jobs)]
    for _, text in texts:
        ax.text(**text, color="black", ha="center", in_layout=False, **LITERAL)
    if named < n:
        _draw_order(ax, jobs, colours, schedule.tardiness[order] > 0)

    step = stride(len(rows), points(ax)[1], 10)
    ax.set_yticks(range(0, len(rows), step), rows[::step], **LITERAL)
    ax.tick_params(axis="y", length=0)
    ax.spines[["top", "right", "left"]].set_visible(False)
    ax.grid(axis="x", color="0.9")
    ax.set_axisbelow(True)
    ax.set(xlabel="Time", ylabel="Machine")
    calendar = instance.calendar
    if calendar is not None and date_axis(ax, calendar, schedule.makespan):
        key.append(Line2D([], [], label="Break", **BREAK))
    if key:
        below = (0.5, -(38 if calendar is None else 60) / points(ax)[1])
        ax.legend(handles=key, loc="upper center", bbox_to_anchor=below, ncols=5, frameon=False)
    ax.set_title(_title(schedule), **LITERAL)
    return ax


def figure_size(schedule: Schedule) -> tuple[float, float]:
    shop, rows = schedule.instance, sum(plan.unit_counts(schedule))
    marked = schedule.setup, schedule.blocked, schedule.tardiness
    has_key = any(x.any() for x in marked) or shop.downtime is not None
    strip = 0.8 if shop.n_jobs > 20 else 0
    margins = 1.8 + strip + (0.9 if shop.calendar else 0.4 if has_key else 0)
    return min(max(9, 5 + 0.15 * shop.n_jobs), 24), min(margins + 0.42 * rows, 16)


def _title(schedule: Schedule) -> str:
    shop, calendar = schedule.instance, schedule.instance.calendar
    values = f"makespan {schedule.makespan:.12g}, total flowtime {schedule.flowtime:.12g}"
    if calendar is not None:
        values = f"done by {dates.written(end_date(schedule))}"
    if shop.due is not None:
        values += f", {np.count_nonzero(schedule.tardiness)} of {shop.n_jobs} late"
    return f"{one_line(shop.name, 60)}: {values}" if shop.name else values.capitalize()


def _bars(schedule: Schedule) -> Bars:
    positions, jobs, stages = plan.visits(schedule)
    first_rows = np.cumsum([0, *plan.unit_counts(schedule)])
    rows = first_rows[stages] + schedule.unit[jobs, stages]
    spans = schedule.start[jobs, stages], schedule.end[jobs, stages]
    return Bars(positions, jobs, stages, rows, *spans)


def _colours(n: int) -> NDArray[np.float64]:
    """By position, so that neighbours differ; and pale enough for black text."""
    palette = colormaps["tab10"](np.arange(10))[:, :3]
    palette = np.vstack([0.62 * palette + 0.38, 0.36 * palette + 0.64])
    colours: NDArray[np.float64] = palette[np.arange(n) % len(palette)]
    return colours


def _draw(
    ax: Axes, rows: Any, start: Any, end: Any, height: float = BAR_HEIGHT, **style: Any
) -> None:
    """One collection, because thousands of separate bars take seconds to draw."""
    low, high = rows - height / 2, rows + height / 2
    corners = np.stack([start, low, start, high, end, high, end, low], axis=-1).reshape(-1, 4, 2)
    ax.add_collection(PolyCollection(list(corners), **style), autolim=False)


def _draw_features(ax: Axes, schedule: Schedule, bars: Bars) -> list[Any]:
    """Draw setups, time blocked and late jobs, and return the legend's entries."""
    setup, blocked = (x[bars.job, bars.stage] for x in (schedule.setup, schedule.blocked))
    late = schedule.tardiness[bars.job]
    overdue = np.maximum(bars.start, completions(schedule)[bars.job] - late)
    # Where each shows, from when to when, how high, and how far below the middle of its row.
    parts = {
        "Setup": (setup > 0, setup_starts(schedule)[bars.job, bars.stage], bars.start, 0.45, 0),
        "Blocked": (blocked > 0, bars.end, bars.end + blocked, 0.45, 0),
        "Late job": (late > 0, bars.start, bars.end, BAR_HEIGHT, 0),
        "Past its due date": ((late > 0) & (overdue < bars.end), overdue, bars.end, 0.14, 0.33),
    }
    key = []
    for label, (where, start, end, height, drop) in parts.items():
        if where.any():
            style = dict(STYLES[label])
            key.append(Patch(label=label, **style))
            style["linewidth"] *= min(1, 30 / schedule.instance.n_jobs)
            _draw(
                ax, bars.row[where] + drop, start[where], end[where], height, label=label, **style
            )
    return key


def _draw_pauses(ax: Axes, schedule: Schedule) -> list[Any]:
    """Over the bars, since work waits in them."""
    periods = [pauses_of_machine(schedule, x.stage, x.unit) for x in plan.machines(schedule)]
    rows = np.repeat(np.arange(len(periods)), list(map(len, periods)))
    if not len(rows):
        return []
    start, end = np.vstack(periods).T
    _draw(ax, rows, start, end, 0.9, label="Not working", **STYLES["Not working"])
    return [Patch(label="Not working", **STYLES["Not working"])]


def _fitting_texts(ax: Axes, bars: Bars, jobs: list[str]) -> list[tuple[int, Any]]:
    """The job's position and a text's keywords, for each bar that has room, level or upright."""
    width, height = points(ax)
    bar_height = BAR_HEIGHT * height / (ax.get_ylim()[0] + 0.5)
    size = min(9 if len(jobs) <= 30 else 6.5, bar_height)
    if size < 5:
        return []
    widths = (bars.end - bars.start) * (width / ax.get_xlim()[1])
    lengths = size * CHARACTER * np.array([len(job) + 0.3 for job in jobs])[bars.position]
    level = widths >= lengths
    texts = []
    for at in np.flatnonzero(level | ((widths >= size) & (lengths <= bar_height))):
        position, middle = int(bars.position[at]), (bars.start[at] + bars.end[at]) / 2
        text = {"x": middle, "y": bars.row[at], "s": jobs[position], "size": size}
        texts.append((position, text | ({"va": "center_baseline"} if level[at] else UPRIGHT)))
    return texts


def _draw_order(ax: Axes, jobs: list[str], colours: NDArray[np.float64], late: Any) -> None:
    n, (width, height) = len(jobs), points(ax)
    strip = ax.inset_axes((0, 1 + 5 / height, 1, 8 / height))
    strip.imshow(colours[None], aspect="auto", interpolation="nearest")
    size = min(max(width / n / 1.2, 6), 9)
    step = stride(n, width, size)
    level = size * CHARACTER * (max(map(len, jobs)) + 0.5) <= width / n
    strip.xaxis.tick_top()
    strip.set_xticks(range(0, n, step), jobs[::step], size=size, **LITERAL)
    strip.tick_params(axis="x", rotation=0 if level else 90)
    for text, is_late in zip(strip.get_xticklabels(), late[::step], strict=True):
        if is_late:
            text.set_color(RED)
    strip.set_yticks([0], ["Order"])
    strip.tick_params(length=0, pad=2)
    strip.spines[:].set_visible(False)
