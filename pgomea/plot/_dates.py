"""An axis of working time, labelled with dates."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from itertools import pairwise
from typing import Any

from matplotlib.axes import Axes

from pgomea.flowshop.calendar import Calendar, shifts_until
from pgomea.flowshop.periods import moment_at
from pgomea.plot._common import points

BREAK: dict[str, Any] = {"color": "0.15", "linestyle": (0, (4, 2)), "linewidth": 0.9}
STEPS = [timedelta(minutes=x) for x in (1, 5, 15, 30, 60, 120, 240, 360, 720)]
# The room, in points, for a date, for a time of day, and between lines that can be told apart.
DATE_WIDTH, CLOCK_WIDTH, LINE_GAP = 66, 38, 20


def date_axis(ax: Axes, calendar: Calendar, start: float, end: float) -> bool:
    """Breaks take no room, so a line marks each. Returns whether there are any."""
    scale = points(ax)[0] / (ax.get_xlim()[1] - start)
    first, last = calendar.date(start), calendar.date(end, end=True)
    shifts = [
        (max(opens, first), min(closes, last))
        for opens, closes in (
            map(moment_at, x) for x in shifts_until(calendar, last.toordinal(), first.toordinal())
        )
        if closes > first and opens < last
    ] or [(first, first)]
    pauses = [(b[0] - a[1], calendar.time(b[0])) for a, b in pairwise(shifts) if b[0] > a[1]]
    # On a long plan, the shortest breaks would turn the chart grey.
    while len(pauses) * LINE_GAP > points(ax)[0]:
        shortest = min(pauses)[0]
        pauses = [pause for pause in pauses if pause[0] > shortest]
    if pauses:
        places = [place for _, place in pauses]
        ax.vlines(places, 0, 1, transform=ax.get_xaxis_transform(), zorder=0.9, **BREAK)

    def spread(moments: Iterable[datetime], room: float) -> None:
        for moment in moments:
            place = calendar.time(moment)
            if all(abs(place - other) * scale >= room for other in ticks):
                ticks[place] = moment

    ticks: dict[float, datetime] = {}
    days = list({opens.date(): opens for opens, _ in reversed(shifts)}.values())[::-1]
    spread(days[:: max(len(days) // 200, 1)], DATE_WIDTH)
    if len(ticks) >= len(days) - 1:
        worked = sum((closes - opens for opens, closes in shifts), timedelta())
        least = worked * (CLOCK_WIDTH / points(ax)[0])
        step = next((x for x in STEPS if x >= least), STEPS[-1])
        spread((opens for opens, _ in shifts), CLOCK_WIDTH)
        spread((x for shift in shifts for x in _round_times(*shift, step)), CLOCK_WIDTH)
    labels, shown_day, shown_at = [], None, -float("inf")
    for place, moment in sorted(ticks.items()):
        labels.append(f"{moment:%H:%M}")
        if moment.date() != shown_day and (place - shown_at) * scale >= DATE_WIDTH:
            labels[-1] += f"\n{moment:%a}\n{moment.date()}"
            shown_day, shown_at = moment.date(), place
    ax.set_xticks(sorted(ticks), labels, size=9)
    ax.set_xlabel("Working time" if calendar.hours or calendar.holidays else "Time")
    return bool(pauses)


def _round_times(opens: datetime, closes: datetime, step: timedelta) -> Iterable[datetime]:
    moment = opens + (datetime.min - opens) % step
    while moment < closes:
        yield moment
        moment += step
