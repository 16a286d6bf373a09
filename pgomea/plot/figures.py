"""Whole figures for the commands to save. Each has a size in `inches`, and can `draw` itself."""

import math
from functools import partial
from itertools import product
from typing import Any

from matplotlib.figure import Figure

from pgomea.experiments.reports import Report, observations_of
from pgomea.files.schedule import Schedule
from pgomea.plot._common import legend
from pgomea.plot._gantt import figure_size, gantt
from pgomea.plot._studies import budget, generations, sweep


class GanttChart:
    def __init__(self, schedule: Schedule) -> None:
        self.schedule, self.inches = schedule, figure_size(schedule)

    def draw(self, figure: Figure) -> None:
        gantt(self.schedule, figure.subplots())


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
