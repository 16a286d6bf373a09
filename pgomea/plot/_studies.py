"""A study's results against a swept option, the budget, or the generation."""

from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

import numpy as np
from matplotlib.axes import Axes

from pgomea.engine import checks
from pgomea.engine.result import Generation
from pgomea.experiments.limits import UNITS
from pgomea.experiments.measures import median, part_label, shared_instances
from pgomea.experiments.observations import Floats
from pgomea.experiments.plan import OBJECTIVE, criterion_name
from pgomea.experiments.reports import Report, observations_of, references_of, runs_of
from pgomea.flowshop.criteria import CriterionLike
from pgomea.plot._common import LITERAL, MARKERS, axes, criterion_label, legend, log_scale, one_line

INCHES = (6, 4)
LEVEL_LETTERS = 45  # how many fit side by side under a panel
STATISTICS = Generation._fields[2:]


class Quality(NamedTuple):
    """The figure of each run that is plotted, and its labels."""

    figure: str
    average: str
    axis: str
    of_runs: str


PERCENTS = Quality("rpd", "AMRPD", "AMRPD (%)", "RPD of each run (%)")
DISTANCES = Quality(
    "excess", "Median", "Median above the reference", "Each run above the reference"
)
EFFORT = Quality("effort", "Median of all runs", "Median evaluations", "Evaluations, if solved")


def sweep(
    report: Report,
    ax: Axes | None = None,
    *,
    criterion: "CriterionLike | None" = None,
    group: str | None = None,
    measure: Literal["amrpd", "effort"] = "amrpd",
) -> Axes:
    """Plot each method's quality against the option that a `Sweep` varies.

    Quality is the AMRPD at the study's largest budget, which `Report.table` defines. A method
    without a sweep is a horizontal line. If a `Problem`'s reference is 0, there are no percents, so
    the study's plots show the distance above the reference.

    Parameters
    ----------
    report
        The study's results.
    ax
        The axes to draw on. By default a new figure is made.
    criterion
        Which of the study's criteria to show. The default is its first.
    group
        The name of one class of instances, such as "50x20". By default all instances count.
    measure
        With "effort", quality is the evaluations that runs need to reach the reference. Where
        those are infinite, nothing is drawn.
    """
    quality = _quality(report, measure)
    runs, title = _runs(report, criterion, group, quality.figure)
    data = observations_of(report)
    swept = [column.method for column in data.columns if column.method.option is not None]
    if not swept:
        raise ValueError("no method of this study has a sweep")
    ax, figures = axes(ax, INCHES), _amrpd(runs)[np.argmax(data.plan.amounts)]
    values: list[Any] = list(dict.fromkeys(method.value for method in swept))
    numeric = all(isinstance(value, float) for value in values)
    names = list(dict.fromkeys(column.series for column in data.columns))
    lines = []
    for index, name in enumerate(names):
        series = [at for at, column in enumerate(data.columns) if column.series == name]
        tried: list[Any] = [data.columns[at].method.value for at in series]
        if data.columns[series[0]].method.option is None:
            lines.append(ax.axhline(figures[series[0]], color=f"C{index}", linestyle="--"))
        else:
            places = tried if numeric else list(map(values.index, tried))
            lines.append(_line(ax, places, figures[series], index))
    if numeric:
        _scale(ax, values)
    else:
        shown = [one_line(f"{x:.10g}" if isinstance(x, float) else x) for x in values]
        ax.set_xticks(range(len(values)), shown, **LITERAL)
    ax.set_xlabel(", ".join(dict.fromkeys(str(method.option) for method in swept)), **LITERAL)
    return _finish(ax, lines, names, title, quality.axis)


def budget(
    report: Report,
    ax: Axes | None = None,
    *,
    criterion: "CriterionLike | None" = None,
    group: str | None = None,
    measure: Literal["amrpd", "effort"] = "amrpd",
) -> Axes:
    """Plot each method's quality against the amounts of the study's budget.

    With one amount, it draws a box plot of each method's runs. The arguments are those of `sweep`.
    """
    quality = _quality(report, measure)
    runs, title = _runs(report, criterion, group, quality.figure)
    data, ax = observations_of(report), axes(ax, INCHES)
    if len(data.plan.amounts) == 1:
        names = [column.label for column in data.columns]
        return _boxes(ax, runs[:, 0], names, title, quality)
    figures = _amrpd(runs)
    lines = [_line(ax, data.plan.amounts, row, index) for index, row in enumerate(figures.T)]
    _scale(ax, data.plan.amounts)
    ax.set_xlabel(f"Budget ({UNITS[data.plan.unit]})")
    return _finish(ax, lines, [column.label for column in data.columns], title, quality.axis)


def generations(
    report: Report,
    ax: Axes | None = None,
    *,
    criterion: "CriterionLike | None" = None,
    statistic: str = "mean",
) -> Axes:
    """Plot a statistic of pGOMEA's populations by generation, averaged over runs and populations.

    The study needs a method with `Gomea(statistics=True)`. `statistic` names a field of
    `Generation`, from "evaluations" on. The other arguments are those of `sweep`.
    """
    goal, data = _goal(report, criterion), observations_of(report)
    statistic = checks.choice("statistic", statistic, STATISTICS)
    recorded = {at: runs for (of_goal, at), runs in data.generations.items() if of_goal == goal}
    if not recorded:
        raise ValueError("no method of this study has statistics; set statistics = true")
    ax, lines = axes(ax, INCHES), []
    for runs in recorded.values():
        numbers = [x.generation for run in runs for x in run]
        totals = np.bincount(numbers, [getattr(x, statistic) for run in runs for x in run])
        lines += ax.plot(totals / np.bincount(numbers))
    ax.set_xlabel("Generation")
    names = [data.columns[at].label for at in recorded]
    title = _title(data.plan.criteria[goal])
    return _finish(ax, lines, names, title, statistic.replace("_", ", ").capitalize())


def _goal(report: Report, criterion: "CriterionLike | None") -> int:
    if not isinstance(report, Report):
        raise TypeError(f"this plot needs a Report, not {checks.shown(report)}")
    criteria = observations_of(report).plan.criteria
    wanted = criteria[0] if criterion is None else criterion_name(criterion)
    checks.known_keys("the study", [wanted], criteria)
    return criteria.index(wanted)


def _title(criterion: str) -> str:
    return "Objective" if criterion == OBJECTIVE else criterion_label(criterion)


def _quality(report: Report, measure: str) -> Quality:
    _goal(report, None)  # which checks the report
    if checks.choice("measure", measure, ("amrpd", "effort")) == "effort":
        return EFFORT
    is_general = observations_of(report).plan.criteria == [OBJECTIVE]
    return DISTANCES if is_general and (references_of(report) == 0).any() else PERCENTS


def _runs(
    report: Report, criterion: "CriterionLike | None", group: str | None, figure: str
) -> tuple[Floats, str]:
    """The figure by instance, amount of the budget, column and seed; and a title."""
    goal, data = _goal(report, criterion), observations_of(report)
    checks.known_keys("the study", [] if group is None else [group], data.groups)
    cases = slice(None) if group is None else data.groups[group]
    amounts = range(len(data.plan.amounts))
    runs = np.stack([runs_of(report, figure, goal, amount)[cases] for amount in amounts], axis=1)
    shared = shared_instances(runs.reshape(len(runs), -1, runs.shape[-1]))
    title = _title(data.plan.criteria[goal]) + ("" if group is None else f", {group}")
    return runs[shared] if shared.any() else runs * np.nan, part_label(title, shared)


def _amrpd(runs: Floats) -> Floats:
    figures = median(runs).mean(axis=0)
    return np.where(np.isinf(figures), np.nan, figures)


def _boxes(ax: Axes, runs: Floats, names: list[str], title: str, quality: Quality) -> Axes:
    places = range(len(names))
    samples = [column[np.isfinite(column)] for column in runs.swapaxes(0, 1)]
    ax.boxplot(samples, positions=places, medianprops={"color": "C0"}, flierprops={"ms": 3})
    marks = ax.plot(places, _amrpd(runs), "D", color="C1", ms=4, zorder=3)
    labels = [one_line(name) for name in names]
    crowded = len(labels) * max(map(len, labels)) > LEVEL_LETTERS
    slant: dict[str, Any] = {"rotation": 35, "ha": "right", "rotation_mode": "anchor"}
    ax.set_xticks(places, labels, **LITERAL, **(slant if crowded else {}))
    return _finish(ax, marks, [quality.average], title, quality.of_runs)


def _line(ax: Axes, places: Sequence[float], figures: Any, index: int) -> Any:
    order = np.argsort(places)
    style = MARKERS[index % len(MARKERS)] + "-"
    return ax.plot(np.take(places, order), figures[order], style, color=f"C{index}", ms=4)[0]


def _scale(ax: Axes, values: Sequence[float]) -> None:
    if 0 < 30 * min(values) < max(values):
        log_scale(ax)


def _finish(ax: Axes, lines: list[Any], names: list[str], title: str, measure: str) -> Axes:
    legend(ax, lines, [one_line(name, 50) for name in names], fontsize="small")
    ax.set_title(title, **LITERAL)
    ax.set_ylabel(measure)
    ax.spines[["top", "right"]].set_visible(False)
    return ax
