"""What both Gantt charts show: the bars, their colours, the title and the range of time."""

import re
import warnings
from typing import Any, NamedTuple

import numpy as np
from matplotlib.colors import to_hex, to_rgb
from numpy.typing import NDArray

from pgomea.engine.checks import shown
from pgomea.files.output import plan, summary
from pgomea.files.schedule import Schedule
from pgomea.flowshop import dates
from pgomea.flowshop.calendar import DateLike
from pgomea.flowshop.instance import Instance, descriptions_of
from pgomea.flowshop.labels import family_labels
from pgomea.flowshop.timetable import listed_jobs
from pgomea.flowshop.wall_clock import end_date
from pgomea.planning.result import PlanResult
from pgomea.solvers.result import ShopResult

RED = "#c00000"
# None is red or pink, since red means late.
HUES = ["#1f77b4", "#e6b800", "#2ca02c", "#8a63d2", "#00b8c4", "#8c7853", "#9acd32", "#6b7b8c"]
# A family called Blue must not be drawn in yellow.
OWN_COLOURS = {"black": "#8f8f8f", "grey": "#cfcfcf", "gray": "#cfcfcf", "white": "#ffffff"}
OWN_COLOURS |= {"blue": "#8fbfea", "navy": "#7f8fc8", "green": "#80c680", "yellow": "#f5e060"}
OWN_COLOURS |= {"orange": "#f5b060", "brown": "#baa080", "purple": "#b9a1e4", "none": "#f3ecd8"}
Days = DateLike | tuple[DateLike, DateLike] | None
Window = tuple[float, float]


class Bars(NamedTuple):
    """The operations that are not skipped."""

    position: NDArray[Any]
    job: NDArray[Any]
    stage: NDArray[Any]
    row: NDArray[Any]
    start: NDArray[Any]
    end: NDArray[Any]


class Colours(NamedTuple):
    of_job: list[str]
    of_family: dict[str, str]  # empty if the colours only tell neighbours apart


def as_schedule(given: object) -> Schedule:
    schedule = given.schedule if isinstance(given, ShopResult | PlanResult) else given
    if not isinstance(schedule, Schedule):
        raise TypeError(
            f"a Gantt chart needs a Schedule or a result of solve(), not {shown(given)}"
        )
    return schedule


def bars_of(schedule: Schedule) -> Bars:
    positions, jobs, stages = plan.visits(schedule)
    first_rows = np.cumsum([0, *plan.unit_counts(schedule)])
    rows = first_rows[stages] + schedule.unit[jobs, stages]
    spans = schedule.start[jobs, stages], schedule.end[jobs, stages]
    return Bars(positions, jobs, stages, rows, *spans)


def colours_of(schedule: Schedule) -> Colours:
    """By family at the stage that has the most setups, or else in turn. Black text shows on all."""
    hues = np.array(list(map(to_rgb, HUES)))
    tints = np.vstack([0.6 * hues + 0.4, 0.28 * hues + 0.72])
    palette, shop = list(map(to_hex, tints.tolist())), schedule.instance
    if shop.families is not None:
        stages = np.argsort(-schedule.setup.sum(axis=0), kind="stable").tolist()
        named = [stage for stage in stages if shop.family_names and shop.family_names[stage]]
        labels = family_labels(shop, (named or stages)[0])
        labels = [label or "None" if named else f"Family {label}" for label in labels]
        # In the order of their names, so that each keeps its colour from plan to plan.
        families = sorted(set(labels))
        if 1 < len(families) <= len(palette):
            own = [OWN_COLOURS.get(name.lower(), "") for name in families]
            of_family = dict(zip(families, own if all(own) else palette, strict=False))
            return Colours([of_family[label] for label in labels], of_family)
    return Colours([palette[turn % len(palette)] for turn in listed_jobs(schedule).argsort()], {})


def title_of(schedule: Schedule, name: str | None) -> str:
    shop = schedule.instance
    values = f"makespan {schedule.makespan:.12g}, total flowtime {schedule.flowtime:.12g}"
    if shop.calendar is not None:
        values = f"done by {summary.written(end_date(schedule))}"
    if shop.due is not None:
        values += f", {np.count_nonzero(schedule.tardiness)} of {shop.n_jobs} late"
    return f"{name}: {values}" if name else values.capitalize()


def chosen_days(shop: Instance, days: Days) -> Window | None:
    if days is None:
        return None
    if shop.calendar is None:
        raise ValueError("days= (--days) needs a shop with dates, and so with a start")
    if isinstance(days, str) and (day_first := descriptions_of(shop).day_first) is not None:
        days = dates.with_year_first(days, day_first)
    ends = re.split(dates.UNTIL, days) if isinstance(days, str) else days
    first, *last = ends if isinstance(ends, list | tuple) else [ends]
    if len(last) > 1:
        raise ValueError(f"days is {shown(days)}; write it as in 2027-01-04..2027-01-08")
    window = (
        shop.calendar.time(dates.as_date("the first of days", first)),
        shop.calendar.time(dates.as_date("the last of days", last[0] if last else first), end=True),
    )
    if window[1] <= window[0]:
        raise ValueError(f"days is {shown(days)}, which holds no working time")
    return window


def window_of(schedule: Schedule, days: Days) -> Window:
    whole = min(schedule.start[schedule.unit >= 0].min(initial=0).item(), 0), schedule.makespan
    window = chosen_days(schedule.instance, days) or whole
    if days is not None and (window[0] >= whole[1] or window[1] <= whole[0]):
        warnings.warn(f"the plan has no work on the days {shown(days)}", stacklevel=4)
    return window
