"""Whole figures for the commands to save. Each has a size in `inches`, and can `draw` itself."""

import math
from datetime import date
from functools import partial
from itertools import pairwise, product
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from pgomea.experiments.reports import Report, observations_of
from pgomea.files.output import plan
from pgomea.files.schedule import Schedule
from pgomea.flowshop.instance import Instance
from pgomea.pareto.front import Front
from pgomea.plot import _front
from pgomea.plot._bars import Days, Window, bars_of, chosen_days, window_of
from pgomea.plot._common import legend
from pgomea.plot._gantt import draw_key, draw_title, draw_window, figure_size, has_one_order
from pgomea.plot._page import plotly_script
from pgomea.plot._studies import budget, generations, sweep

PANEL_INCHES, ROW_INCHES, BAR_INCHES = 16, 0.3, 0.4  # the last is for a bar of median length
MOST_PANELS = 4


def check_gantt(instance: Instance, days: Days, is_page: bool) -> None:
    chosen_days(instance, days)
    if is_page:
        plotly_script()


class GanttChart:
    """A dated plan whose bars would be too short to read goes on in panels below each other."""

    def __init__(self, schedule: Schedule, days: Days = None) -> None:
        self.schedule, self.inches = schedule, figure_size(schedule)
        self.windows = _panels(schedule, window_of(schedule, days))
        if len(self.windows) > 1:
            height = 1 + ROW_INCHES * sum(plan.unit_counts(schedule))
            self.inches = PANEL_INCHES, 0.8 + height * len(self.windows)

    def draw(self, figure: Figure) -> None:
        panels, key = figure.subplots(len(self.windows), squeeze=False)[:, 0], dict[str, Any]()
        for ax, window in zip(panels, self.windows, strict=True):
            key |= draw_window(ax, self.schedule, window)
        for ax in panels[:-1]:
            ax.set_xlabel("")
        draw_key(panels[-1], self.schedule, key)
        draw_title(panels[0], self.schedule)


def _panels(schedule: Schedule, window: Window) -> list[Window]:
    """Each has as many whole days as the others."""
    calendar, bars, (start, end) = schedule.instance.calendar, bars_of(schedule), window
    is_tall = sum(plan.unit_counts(schedule)) > 30
    if calendar is None or is_tall or not len(bars.job) or has_one_order(schedule):
        return [window]
    usual = np.median(bars.end - bars.start)
    count = min(
        math.ceil((end - start) * BAR_INCHES / (usual or end or 1) / PANEL_INCHES), MOST_PANELS
    )
    first, last = calendar.date(start).toordinal(), calendar.date(end, end=True).toordinal()
    if count < 2 or last - first > 1000:
        return [window]
    mornings = (calendar.time(date.fromordinal(day)) for day in range(first + 1, last + 1))
    cuts = sorted({start, *(x for x in mornings if start < x < end)})
    cuts = cuts[:: math.ceil(len(cuts) / count)]
    longest = max(np.diff([*cuts, end]).tolist())
    return list(pairwise([*cuts, cuts[-1] + longest if window[1] == schedule.makespan else end]))


class FrontChart:
    inches = _front.INCHES

    def __init__(self, front: Front, point: int | None) -> None:
        self.front, self.point = front, point

    def draw(self, figure: Figure) -> None:
        _front.front(self.front, figure.add_subplot(), point=self.point)


class Overview:
    """A panel for each criterion and class or statistic; by default against what is varied."""

    def __init__(self, report: Report, against: str | None, measure: str = "amrpd") -> None:
        data = observations_of(report)
        if against is None:
            swept = any(method.option for method in data.plan.methods)
            against = "option" if swept else "generation" if data.generations else "budget"
        plot: Any = {"option": sweep, "budget": budget, "generation": generations}[against]
        keywords = [{"group": group, "measure": measure} for group in data.groups]
        if against == "generation":
            names = product(("ordering", "proximity"), ("mean", "std"))
            keywords = [{"statistic": "_".join(name)} for name in names]
        self.panels = [
            partial(plot, report, criterion=goal, **x)
            for goal, x in product(data.plan.criteria, keywords)
        ]
        self.across = 2 if len(self.panels) == 4 else min(len(self.panels), 3)
        self.down = math.ceil(len(self.panels) / self.across)
        self.inches = 4.5 * self.across + 2, 3.5 * self.down

    def draw(self, figure: Figure) -> None:
        for number, panel in enumerate(self.panels, 1):
            panel_legend = panel(figure.add_subplot(self.down, self.across, number)).get_legend()
            if panel_legend is not None:
                panel_legend.remove()  # all have the same, and it would cover their lines
        if panel_legend is not None:
            names = [text.get_text() for text in panel_legend.get_texts()]
            legend(figure, panel_legend.legend_handles, names, loc="outside right upper")
