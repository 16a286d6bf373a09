"""Save a figure as a file, without a display."""

import io
import warnings
from typing import TYPE_CHECKING

from pgomea.cli.console import recorded_warnings
from pgomea.files.output import atomic
from pgomea.files.schedule import Schedule
from pgomea.flowshop.instance import Instance
from pgomea.pareto.front import Front

if TYPE_CHECKING:
    from pgomea.plot.figures import FrontChart, GanttChart, Overview

FORMATS = {".png": "png", ".svg": "svg", ".pdf": "pdf"}


def check(path: str) -> None:
    atomic.format_of(path, None, FORMATS)
    import pgomea.plot  # noqa: F401  # it names the install command if it cannot load


def check_gantt(path: str, instance: Instance, days: str | None) -> None:
    is_page = atomic.format_of(path, None, FORMATS | {".html": "html"}) == "html"
    from pgomea.plot import figures  # it names the install command if it cannot load

    figures.check_gantt(instance, days, is_page)


def save_gantt(path: str, schedule: Schedule, days: str | None) -> None:
    from pgomea.plot import gantt_html
    from pgomea.plot.figures import GanttChart

    if path.lower().endswith(".html"):
        gantt_html(schedule, path, days=days)
    else:
        save(path, GanttChart(schedule, days))


def save_front(path: str, front: Front, point: int | None) -> None:
    from pgomea.plot.figures import FrontChart

    save(path, FrontChart(front, point))


def save(path: str, chart: "FrontChart | GanttChart | Overview") -> None:
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    figure = Figure(chart.inches, layout="constrained")
    format, data = atomic.format_of(path, None, FORMATS), io.BytesIO()
    # In an SVG, names stay text: they can be searched, and the viewer has fonts for them.
    with rc_context({"svg.fonttype": "none"}), recorded_warnings() as caught:
        chart.draw(figure)
        figure.savefig(data, format=format, dpi=150)
    atomic.replace(path, data.getvalue())
    for message in (str(warning.message) for warning in caught):
        lacks_letters = message.startswith(("Glyph", "Matplotlib currently does not support"))
        if format == "svg" and (lacks_letters or message.startswith("right-to-left")):
            continue  # the viewer draws the names
        if lacks_letters:
            message = "the font lacks some letters; an .svg has them"
        warnings.warn(f"{path}: {message}", stacklevel=1)
