"""Draw the pictures of docs/shops.md: one order in each kind of shop, and under each criterion."""

from pathlib import Path

import numpy as np
from matplotlib import pyplot
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import pgomea
from pgomea import plot

FOLDER = Path(__file__).parents[1] / "docs" / "shops"
TIMES = [[2, 5, 2], [1, 2, 3], [3, 4, 2], [2, 3, 1]]
JOBS, MACHINES, ORDER = list("ABCD"), ["Saw", "Paint", "Pack"], range(4)
KINDS = {
    "buffered": {},
    "blocking": {"flow": "blocking"},
    "no-wait": {"flow": "no-wait"},
    "release": {"release": [0, 0, 8, 0]},
    "available": {"available": [0, 5, 0]},
    "setups": {"setups": [[0, 1, 2, 2], [3, 0, 2, 1], [1, 1, 0, 1], [2, 3, 1, 0]]},
    "families": {"families": [0, 0, 1, 1], "setups": [[0, 2], [3, 0]], "first_setups": [1, 1]},
    "parallel": {"parallel": [1, 2, 1]},
    "skips": {"skips": [[0, 0, 0], [0, 0, 0], [0, 1, 0], [0, 0, 0]]},
}
DATES = {"release": [0, 0, 2, 4], "due": [11, 9, 17, 12], "weights": [1, 3, 1, 2]}
CRITERIA = [
    "cmax",
    "tft",
    "weighted-flowtime",
    "tardiness",
    "weighted-tardiness",
    "tardy-jobs",
    "weighted-tardy-jobs",
    "max-tardiness",
]
COUNTED, NOT_COUNTED = "#c00000", "0.85"
LEGEND = {"loc": "lower left", "bbox_to_anchor": (0, 1), "frameon": False, "borderaxespad": 0}


def schedule_of(features: dict) -> pgomea.Schedule:
    return pgomea.Schedule(pgomea.Instance(TIMES, jobs=JOBS, machines=MACHINES, **features), ORDER)


def line_schedule() -> pgomea.Schedule:
    """The example of docs/lines.md."""
    shop = pgomea.Instance(
        [[[4, 6], 3], [[5, None], 2], [[None, 7], 4], [[3, 3], 5]],
        jobs=JOBS,
        machines=MACHINES[:2],
        unit_names=[["New", "Old"], None],
        lags=[[2, 0], [0, 0], [1, 0], [2, 3]],
        downtime=[("Paint", None, 8, 11)],
        families=[0, 1, 0, 1],
        setups=[[0, 2], [1, 0]],
    )
    return pgomea.Schedule.from_sequences(shop, [[[1, 3], [0, 2]], [[1, 0, 2, 3]]])


def draw_kind(schedule: pgomea.Schedule, criterion: str | None = None) -> Figure:
    rows, end = sum(map(len, schedule.sequences)), max(schedule.makespan, 22)
    figure, ax = pyplot.subplots(figsize=(7, 0.6 + 0.3 * rows), layout="constrained")
    plot.gantt(schedule, ax)
    ax.set(title="", xlabel="", ylabel="", xlim=(0, end), xticks=range(0, end + 1, 2))
    title = f"Makespan {schedule.makespan}"
    if criterion is not None:
        title = f"{criterion} = {pgomea.evaluate(schedule.instance, ORDER, criterion)}"
    ax.set_title(title, loc="right", size=10)
    if legend := ax.get_legend():
        labels = [text.get_text() for text in legend.get_texts()]
        ax.legend(legend.legend_handles, labels, **LEGEND | {"ncols": 4})
    return figure


def draw_criterion(criterion: str) -> Figure:
    """A row for each job, from its release to its end, with the part that counts in red."""
    schedule = schedule_of(DATES)
    shop, ends = schedule.instance, schedule.end[:, -1]
    weighted, measure = criterion.startswith("weighted-"), criterion.removeprefix("weighted-")
    spans = {"cmax": ends, "tft": ends - shop.release, "flowtime": ends - shop.release}
    amounts = spans.get(measure, schedule.tardiness)
    if measure in ("cmax", "max-tardiness"):
        amounts = np.where(amounts == amounts.max(), amounts, 0)

    figure, ax = pyplot.subplots(figsize=(7, 1.6), layout="constrained")
    ax.barh(JOBS, ends - shop.release, 0.6, shop.release, color=NOT_COUNTED)
    if measure == "tardy-jobs":
        amounts = np.sign(amounts)
        ax.scatter(ends[amounts > 0], np.flatnonzero(amounts), s=70, color=COUNTED, zorder=3)
    else:
        ax.barh(JOBS, amounts, 0.6, ends - amounts, color=COUNTED)
    if measure not in spans:
        ax.scatter(shop.due, ORDER, color="black", marker="D", label="Due date", zorder=3)
        ax.legend(**LEGEND)

    terms = []
    for job in np.flatnonzero(amounts):
        factor = f"{shop.weights[job]} \N{MULTIPLICATION SIGN} " if weighted else ""
        terms.append(f"{factor}{amounts[job]}")
        ax.text(ends[job] + 0.4, job, terms[-1], va="center", color=COUNTED)
    value = pgomea.evaluate(shop, ORDER, criterion)
    assert value == amounts @ (shop.weights if weighted else np.ones(len(JOBS)))
    total = f"{' + '.join(terms)} = " if len(terms) > 1 else ""
    ax.set_title(f"{criterion} = {total}{value}", loc="right", size=10)
    frame_job_rows(ax)
    return figure


def frame_job_rows(ax: Axes) -> None:
    ax.set(xlim=(0, 22), xticks=range(0, 23, 2), ylim=(len(JOBS) - 0.5, -0.5), axisbelow=True)
    ax.grid(axis="x", color="0.9")
    ax.tick_params(axis="y", length=0)
    ax.spines[["top", "right", "left"]].set_visible(False)


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    figures = {name: draw_kind(schedule_of(features)) for name, features in KINDS.items()}
    figures |= {criterion: draw_criterion(criterion) for criterion in CRITERIA}
    figures["setup-time"] = draw_kind(schedule_of(KINDS["setups"]), "setup-time")
    figures["line"] = draw_kind(line_schedule())
    for name, figure in figures.items():
        figure.savefig(FOLDER / f"{name}.png", dpi=100)
