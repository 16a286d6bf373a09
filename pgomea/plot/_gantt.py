"""The Gantt chart."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba_array
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from numpy.typing import NDArray

from pgomea.files.output import plan
from pgomea.files.schedule import Schedule
from pgomea.flowshop.past import FROZEN, STARTED
from pgomea.flowshop.standstill import pauses_of_machine, setup_starts
from pgomea.flowshop.timetable import completions, listed_jobs, past_of
from pgomea.planning.result import PlanResult
from pgomea.plot._bars import (
    RED,
    Bars,
    Days,
    Window,
    as_schedule,
    bars_of,
    colours_of,
    title_of,
    window_of,
)
from pgomea.plot._common import LITERAL, axes, legend, names, one_line, points, stride
from pgomea.plot._dates import BREAK, date_axis
from pgomea.solvers.result import ShopResult

BAR_HEIGHT = 0.8
# A character's width, in font sizes, on the generous side.
CHARACTER = 0.66
UPRIGHT = {"va": "center", "rotation": "vertical"}
NOW: dict[str, Any] = {"color": "#0040c0", "linewidth": 1.8}
STYLES: dict[str, dict[str, Any]] = {
    "Setup": {"facecolor": "0.35", "edgecolor": "0.35", "linewidth": 0},
    "Blocked": {"facecolor": "white", "edgecolor": "0.4", "linewidth": 0.4, "hatch": "/////"},
    "Not working": {"facecolor": "#e8e8e8d8", "edgecolor": "0.6", "linewidth": 0, "hatch": "xxx"},
    "Started": {"facecolor": "black", "edgecolor": "black", "linewidth": 0},
    "Frozen": {"facecolor": "#0040c0", "edgecolor": "#0040c0", "linewidth": 0},
    "Late job": {"facecolor": "none", "edgecolor": RED, "linewidth": 1.6},
    "Past its due date": {"facecolor": RED, "edgecolor": RED, "linewidth": 0},
}


def gantt(
    schedule: Schedule | ShopResult | PlanResult, ax: Axes | None = None, *, days: Days = None
) -> Axes:
    """Draw a Gantt chart, with a row for each machine and a bar for each operation.

    A job has its family's colour, or else one of its own. Its name is on every bar that has room,
    or only the name's end if all names begin alike. If all machines keep to one order and some name
    fits on no bar, a strip above the chart names the jobs in turn.

    Setups are dark, blocked time and downtime are hatched, and late jobs are outlined in red. If
    the instance has a calendar, the axis shows dates, and a dashed line marks each break.

    Parameters
    ----------
    schedule
        A `Schedule`, or the result of `solve` or `plan`.
    ax
        The axes to draw on. By default a new figure is made.
    days
        The days to show: one date, a pair, or text such as "2027-01-04..2027-01-08".
    """
    schedule = as_schedule(schedule)
    window = window_of(schedule, days)
    ax = axes(ax, figure_size(schedule))
    draw_key(ax, schedule, draw_window(ax, schedule, window))
    draw_title(ax, schedule)
    return ax


def draw_window(ax: Axes, schedule: Schedule, window: Window) -> dict[str, Any]:
    """Return the legend's entries, by label."""
    shop, bars, colours = schedule.instance, bars_of(schedule), colours_of(schedule)
    rows = [one_line(x.name) + one_line(x.suffix) for x in plan.machines(schedule)]
    ax.set_xlim(window[0], window[0] + (1.005 * (window[1] - window[0]) or 1))
    ax.set_ylim(len(rows) - 0.5, -0.5)
    by_job = to_rgba_array(colours.of_job)
    style = {"facecolor": by_job[bars.job], "edgecolor": "0.25"}
    _draw(ax, bars.row, bars.start, bars.end, linewidth=min(0.6, 25 / shop.n_jobs), **style)
    key: dict[str, Any] = {
        one_line(x): Patch(facecolor=y, edgecolor="0.25", linewidth=0.4)
        for x, y in colours.of_family.items()
    }
    key |= _draw_features(ax, schedule, bars) | _draw_pauses(ax, schedule)
    if (past := past_of(schedule)) is not None:
        key["Now"] = ax.axvline(past.now, **NOW)

    jobs = names(shop.jobs, shop.n_jobs)
    named = _draw_names(ax, bars, jobs)
    if has_one_order(schedule) and len(named) < shop.n_jobs:
        order = listed_jobs(schedule)
        is_late = schedule.tardiness[order] > 0
        _draw_order(ax, [jobs[job] for job in order], by_job[order], is_late)

    step = stride(len(rows), points(ax)[1], 10)
    ax.set_yticks(range(0, len(rows), step), rows[::step], **LITERAL)
    ax.tick_params(axis="y", length=0)
    ax.spines[["top", "right", "left"]].set_visible(False)
    ax.grid(axis="x", color="0.9")
    ax.set_axisbelow(True)
    ax.set(xlabel="Time", ylabel="Machine")
    if shop.calendar is not None and date_axis(ax, shop.calendar, *window):
        key["Break"] = Line2D([], [], **BREAK)
    return key


def draw_key(ax: Axes, schedule: Schedule, key: dict[str, Any]) -> None:
    if key:
        below = (0.5, -(38 if schedule.instance.calendar is None else 60) / points(ax)[1])
        columns = max(int(points(ax)[0] / (45 + 5.5 * max(map(len, key)))), 1)
        place = {"loc": "upper center", "bbox_to_anchor": below, "ncols": columns}
        legend(ax, list(key.values()), list(key), frameon=False, **place)


def draw_title(ax: Axes, schedule: Schedule) -> None:
    name = schedule.instance.name
    ax.set_title(title_of(schedule, name and one_line(name, 60)), **LITERAL)


def has_one_order(schedule: Schedule) -> bool:
    sequences = [jobs for machines in schedule.sequences for jobs in machines]
    return all(jobs == sequences[0] for jobs in sequences)


def figure_size(schedule: Schedule) -> tuple[float, float]:
    shop, rows = schedule.instance, sum(plan.unit_counts(schedule))
    marked = schedule.setup, schedule.blocked, schedule.tardiness
    has_key = any(x.any() for x in marked) or shop.downtime is not None or shop.families is not None
    strip = 0.8 if shop.n_jobs > 20 and has_one_order(schedule) else 0
    margins = 1.8 + strip + (0.9 if shop.calendar else 0.4 if has_key else 0)
    return min(max(9, 5 + 0.15 * shop.n_jobs), 24), min(margins + 0.42 * rows, 16)


def _draw(
    ax: Axes, rows: Any, start: Any, end: Any, height: float = BAR_HEIGHT, **style: Any
) -> None:
    """One collection, because thousands of separate bars take seconds to draw."""
    low, high = rows - height / 2, rows + height / 2
    corners = np.stack([start, low, start, high, end, high, end, low], axis=-1).reshape(-1, 4, 2)
    ax.add_collection(PolyCollection(list(corners), **style), autolim=False)


def _draw_features(ax: Axes, schedule: Schedule, bars: Bars) -> dict[str, Any]:
    """Draw setups, time blocked, kept work and late jobs, and return the legend's entries."""
    past = past_of(schedule)
    state = np.zeros(len(bars.job)) if past is None else past.state[bars.job, bars.stage]
    setup, blocked = (x[bars.job, bars.stage] for x in (schedule.setup, schedule.blocked))
    late = schedule.tardiness[bars.job]
    overdue = np.maximum(bars.start, completions(schedule)[bars.job] - late)
    # Where each shows, from when to when, how high, and how far below the middle of its row.
    parts = {
        "Setup": (setup > 0, setup_starts(schedule)[bars.job, bars.stage], bars.start, 0.45, 0),
        "Blocked": (blocked > 0, bars.end, bars.end + blocked, 0.45, 0),
        "Started": (state == STARTED, bars.start, bars.end, 0.14, -0.33),
        "Frozen": (state == FROZEN, bars.start, bars.end, 0.14, -0.33),
        "Late job": (late > 0, bars.start, bars.end, BAR_HEIGHT, 0),
        "Past its due date": ((late > 0) & (overdue < bars.end), overdue, bars.end, 0.14, 0.33),
    }
    key = {}
    for label, (where, start, end, height, drop) in parts.items():
        if where.any():
            style = dict(STYLES[label])
            key[label] = Patch(**style)
            style["linewidth"] *= min(1, 30 / schedule.instance.n_jobs)
            _draw(
                ax, bars.row[where] + drop, start[where], end[where], height, label=label, **style
            )
    return key


def _draw_pauses(ax: Axes, schedule: Schedule) -> dict[str, Any]:
    """Over the bars, since work waits in them."""
    periods = [pauses_of_machine(schedule, x.stage, x.unit) for x in plan.machines(schedule)]
    rows = np.repeat(np.arange(len(periods)), list(map(len, periods)))
    if not len(rows):
        return {}
    start, end = np.vstack(periods).T
    _draw(ax, rows, start, end, 0.9, label="Not working", **STYLES["Not working"])
    return {"Not working": Patch(**STYLES["Not working"])}


def _draw_names(ax: Axes, bars: Bars, jobs: list[str]) -> set[int]:
    """On each bar that has room, level or upright. Return the jobs that got their whole name."""
    (width, height), (left, right) = points(ax), ax.get_xlim()
    bar_height = BAR_HEIGHT * height / (ax.get_ylim()[0] + 0.5)
    size = min(9 if len(jobs) <= 30 else 7, bar_height)
    starts, ends = bars.start.clip(left, right), bars.end.clip(left, right)
    widths = (ends - starts) * (width / (right - left))
    is_open, named = widths >= (size if size >= 5 else np.inf), set()
    for texts in jobs, _endings(jobs):
        lengths = size * CHARACTER * np.array([len(text) + 0.3 for text in texts])[bars.job]
        is_level = widths >= lengths
        for at in np.flatnonzero(is_open & (is_level | (lengths <= bar_height))):
            turn = {"va": "center_baseline"} if is_level[at] else UPRIGHT
            style: dict[str, Any] = {"size": size, "color": "black", "ha": "center", **turn}
            middle, text = (starts[at] + ends[at]) / 2, texts[bars.job[at]]
            ax.text(middle, bars.row[at], text, in_layout=False, **style, **LITERAL)
            is_open[at] = False
            named |= {bars.job[at]} if text == jobs[bars.job[at]] else set()
    return named


def _endings(jobs: list[str]) -> list[str]:
    """…17 for WO-270117, if most names begin with WO-2701."""
    common = sorted(jobs)[len(jobs) // 2]
    while sum(job.startswith(common) for job in jobs) < 0.9 * len(jobs):
        common = common[:-1]
    if len(common) < 3:
        return jobs
    return [
        "…" + job[len(common) :] if job.startswith(common) and job != common else job
        for job in jobs
    ]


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
