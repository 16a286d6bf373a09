"""The Gantt chart."""

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from numpy.typing import NDArray

from pgomea.engine.checks import shown
from pgomea.files.schedule import Schedule
from pgomea.plot._common import LITERAL, axes, names, one_line, points, stride
from pgomea.solvers.result import ShopResult

BAR_HEIGHT = 0.8
# A character's width, in font sizes, on the generous side.
CHARACTER = 0.66
UPRIGHT = {"va": "center", "rotation": "vertical"}


def gantt(schedule: Schedule | ShopResult, ax: Axes | None = None) -> Axes:
    """A row for each machine and a bar for each operation, of a schedule or of a result's.

    A job keeps its colour on all machines, and its name is on every bar that has room. If that
    leaves a job nameless, a strip above the chart names the jobs in their order. If most names
    are too long, the bars show the jobs' positions in that strip.
    """
    if isinstance(schedule, ShopResult):
        schedule = schedule.schedule
    if not isinstance(schedule, Schedule):
        raise TypeError(f"gantt() needs a Schedule or a result of solve(), not {shown(schedule)}")
    instance = schedule.instance
    n, m = instance.times.shape
    ax = axes(ax, figure_size(schedule))
    jobs = np.array(names(instance.jobs, n))[schedule.order].tolist()
    colours = _colours(n)

    ax.set_xlim(0, 1.005 * schedule.makespan or 1)
    ax.set_ylim(m - 0.5, -0.5)
    _draw_bars(ax, schedule, colours)
    texts = _fitting_texts(ax, schedule, jobs)
    named = len({position for position, _ in texts})
    if named < n / 2 and max(map(len, jobs)) > len(str(n)):
        texts = _fitting_texts(ax, schedule, names(None, n))
        jobs = [f"{position}: {job}" for position, job in enumerate(jobs)]
    for _, text in texts:
        ax.text(**text, color="black", ha="center", in_layout=False, **LITERAL)
    if named < n:
        _draw_order(ax, jobs, colours)

    step = stride(m, points(ax)[1], 10)
    ax.set_yticks(range(0, m, step), names(instance.machines, m)[::step], **LITERAL)
    ax.tick_params(axis="y", length=0)
    ax.spines[["top", "right", "left"]].set_visible(False)
    ax.grid(axis="x", color="0.9")
    ax.set_axisbelow(True)
    ax.set(xlabel="Time", ylabel="Machine")
    values = f"makespan {schedule.makespan:.12g}, total flowtime {schedule.flowtime:.12g}"
    title = f"{one_line(instance.name, 60)}: {values}" if instance.name else values.capitalize()
    ax.set_title(title, **LITERAL)
    return ax


def figure_size(schedule: Schedule) -> tuple[float, float]:
    n, m = schedule.instance.times.shape
    return min(max(9, 5 + 0.15 * n), 24), min(1.8 + 0.42 * m + 0.8 * (n > 20), 16)


def _colours(n: int) -> NDArray[np.float64]:
    """By position, so that neighbours differ; and pale enough for black text."""
    palette = colormaps["tab10"](np.arange(10))[:, :3]
    palette = np.vstack([0.62 * palette + 0.38, 0.36 * palette + 0.64])
    colours: NDArray[np.float64] = palette[np.arange(n) % len(palette)]
    return colours


def _draw_bars(ax: Axes, schedule: Schedule, colours: NDArray[np.float64]) -> None:
    """One collection, because thousands of separate bars take seconds to draw."""
    start, end = schedule.start[schedule.order], schedule.end[schedule.order]
    n, m = start.shape
    middle = np.broadcast_to(np.arange(m), (n, m))
    low, high = middle - BAR_HEIGHT / 2, middle + BAR_HEIGHT / 2
    corners = np.stack([start, low, start, high, end, high, end, low], axis=-1).reshape(-1, 4, 2)
    bars = PolyCollection(
        list(corners),
        facecolors=colours.repeat(m, axis=0),
        edgecolors="0.25",
        linewidths=min(0.6, 25 / n),
    )
    ax.add_collection(bars, autolim=False)


def _fitting_texts(ax: Axes, schedule: Schedule, jobs: list[str]) -> list[tuple[int, Any]]:
    """The job's position and a text's keywords, for each bar that has room, level or upright."""
    start, end = schedule.start[schedule.order], schedule.end[schedule.order]
    n, m = start.shape
    width, height = points(ax)
    bar_height = BAR_HEIGHT * height / m
    size = min(9 if n <= 30 else 6.5, bar_height)
    if size < 5:
        return []
    widths = (end - start) * (width / (schedule.makespan or 1))
    lengths = size * CHARACTER * np.array([[len(job) + 0.3] for job in jobs])
    level = widths >= lengths
    fits = level | ((widths >= size) & (lengths <= bar_height))
    texts = []
    for position, machine in np.argwhere(fits).tolist():
        middle = (start[position, machine] + end[position, machine]) / 2
        text = {"x": middle, "y": machine, "s": jobs[position], "size": size}
        lie = {"va": "center_baseline"} if level[position, machine] else UPRIGHT
        texts.append((position, text | lie))
    return texts


def _draw_order(ax: Axes, jobs: list[str], colours: NDArray[np.float64]) -> None:
    n, (width, height) = len(jobs), points(ax)
    strip = ax.inset_axes((0, 1 + 5 / height, 1, 8 / height))
    strip.imshow(colours[None], aspect="auto", interpolation="nearest")
    size = min(max(width / n / 1.2, 6), 9)
    step = stride(n, width, size)
    level = size * CHARACTER * (max(map(len, jobs)) + 0.5) <= width / n
    strip.xaxis.tick_top()
    strip.set_xticks(range(0, n, step), jobs[::step], size=size, **LITERAL)
    strip.tick_params(axis="x", rotation=0 if level else 90)
    strip.set_yticks([0], ["Order"])
    strip.tick_params(length=0, pad=2)
    strip.spines[:].set_visible(False)
