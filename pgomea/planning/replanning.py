"""From the keywords of `plan` for planning again to the problem that is left."""

import os
import warnings
from datetime import timedelta
from typing import Any

from pgomea.engine import checks
from pgomea.files import cells, previous
from pgomea.files.actuals import Actual, read_actuals
from pgomea.files.reading import as_path
from pgomea.flowshop.calendar import seconds_in
from pgomea.flowshop.criteria import Criterion
from pgomea.flowshop.dated import checked_moment, is_date
from pgomea.flowshop.dates import as_date, with_year_first
from pgomea.flowshop.features import EXACT
from pgomea.flowshop.instance import Instance, descriptions_of
from pgomea.flowshop.tables import tables_for
from pgomea.flowshop.timetable import Timetable
from pgomea.planning.cooling import Scale
from pgomea.planning.matching import Previous
from pgomea.planning.problem import RunningProblem
from pgomea.planning.settling import settled_past

# By default, in the cost of delaying one job by a mean operation. With rush orders on a line of 60,
# half of it moves a third more work, and twice as much costs several percent.
MOVE_COST = 0.15


def running_problem(
    shop: Instance,
    criterion: Criterion,
    old: Any,
    now: Any,
    freeze: Any,
    actuals: Any,
    move_cost: Any,
) -> RunningProblem:
    if old is None and (freeze is not None or move_cost is not None):
        raise ValueError("freeze and move_cost need a previous plan; give previous= (--previous)")
    if now is None and actuals is not None:
        raise ValueError("actuals need the moment up to which they tell; give now= (--now)")
    if actuals is not None and shop.flow != "buffered":
        raise ValueError(f"actuals cannot be combined with flow={shop.flow!r}")
    moment, notes = 0 if now is None else _now(now, shop), list[str]()
    matched = None if old is None else Previous(_old_plan(old), shop, moment)
    reports: list[Actual] = []
    if actuals is not None:
        reports, notes = read_actuals(actuals, shop, matched.gone if matched else ())
    if matched and matched.undoes_work:
        notes.append(
            f"{matched.title} has work that had started, but only after now; it was planned anew. "
            "Check now= (--now)"
        )
    cost = (
        _default_cost(shop, criterion)
        if move_cost is None
        else checks.number("move_cost", move_cost, 0, EXACT)
    )
    past = settled_past(
        shop, matched, reports, moment, 0 if freeze is None else _duration(freeze, shop), notes
    )
    for note in past.notes:
        warnings.warn(note, stacklevel=4)
    return RunningProblem(shop, criterion, past, cost if matched else 0)


def _old_plan(given: Any) -> previous.OldPlan:
    if isinstance(given, str | os.PathLike):
        return previous.from_file(as_path(given))
    if isinstance(schedule := getattr(given, "schedule", given), Timetable):
        return previous.from_schedule(schedule)
    raise TypeError(f"previous must be a Schedule, a result or a path, not {checks.shown(given)}")


def _now(given: Any, shop: Instance) -> float:
    if isinstance(given, str) and (day_first := descriptions_of(shop).day_first) is not None:
        given = with_year_first(given, day_first)
    moment = checked_moment("now", given, shop.calendar)
    if is_date(given) and shop.calendar.time(as_date("now", given)) < 0:
        warnings.warn(f"now is {given}, before the shop's start, which was taken", stacklevel=5)
    return moment


def _duration(given: Any, shop: Instance) -> float:
    """A number, or in a dated shop also a `timedelta` or text such as "2 h". It is working time."""
    if not isinstance(given, str | timedelta):
        return checks.number("freeze", given, 0, EXACT)
    if isinstance(given, str) and not cells.is_duration(given.strip()):
        raise ValueError(f"freeze is {checks.shown(given)}; give a number, or a time such as '2 h'")
    if (calendar := shop.calendar) is None:
        raise ValueError("freeze must be a number, since the shop has no calendar and so no unit")
    if isinstance(given, timedelta):
        seconds = checks.number("freeze", given.total_seconds(), 0)
    elif cells.is_clock(given := given.strip()):
        seconds = cells.seconds(given)
    else:
        seconds = sum(
            x * seconds_in(unit, calendar) for unit, x in cells.spelled_duration(given).items()
        )
    return seconds / seconds_in(calendar.unit, calendar)


def _default_cost(shop: Instance, criterion: Criterion) -> float:
    tables = tables_for(shop, criterion, for_sequences=True)
    scale = Scale.of(tables)
    return MOVE_COST * scale.operation * scale.per_delay / tables.divisor
