"""From text such as "Mon-Fri 08:00-16:00" to the shifts of a week."""

import math
import re
from itertools import pairwise

from pgomea.engine.checks import shown
from pgomea.flowshop.time_units import DAY

Shifts = list[tuple[int, int]]  # in seconds from the midnight before they start

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
SHIFT = re.compile(r"([0-9]{1,2})(?::([0-5][0-9]))?-([0-9]{1,2})(?::([0-5][0-9]))?")


def week_of(hours: object) -> list[Shifts]:
    """The shifts of each weekday. Days come before their shifts; with none, every day is meant."""
    if not isinstance(hours, str):
        raise TypeError(f"hours must be text such as 'Mon-Fri 08:00-16:00', not {shown(hours)}")
    week: list[Shifts] = [[] for _ in WEEKDAYS]
    days: list[int] = []
    after_shift = False
    text = "-".join(part.strip() for part in re.split("[-\u2013]", hours.lower()))
    for token in re.findall(r"[^\s,;]+", text):
        if match := SHIFT.fullmatch(token):
            opens, closes = (int(match[x]) * 3600 + int(match[x + 1] or 0) * 60 for x in (1, 3))
            if opens >= DAY or closes > DAY:
                raise ValueError(f"hours has {shown(token)}, but a day ends at 24:00")
            for day in set(days) or range(7):
                week[day].append((opens, closes if closes > opens else closes + DAY))
        else:
            days = ([] if after_shift else days) + _weekdays(token)
        after_shift = match is not None
    if not after_shift:
        raise ValueError(f"hours is {shown(hours)}; end it with a shift, as in Mon-Fri 08:00-16:00")
    week = list(map(sorted, week))
    for day, shifts in enumerate(week):
        next_opens = min((opens + DAY for opens, _ in week[(day + 1) % 7]), default=math.inf)
        if any(a[1] > b[0] for a, b in pairwise([*shifts, (next_opens, 0)])):
            raise ValueError(f"hours has shifts that overlap on {WEEKDAYS[day].title()}")
    return week


def _weekdays(token: str) -> list[int]:
    ends = [
        [at for at, name in enumerate(WEEKDAYS) if len(end) > 1 and name.startswith(end)]
        for end in token.rstrip(":").split("-")
    ]
    if len(ends) > 2 or not all(ends):
        raise ValueError(
            f"hours has {shown(token)}; write them as in Mon-Fri 08:00-12:00,13:00-17:00"
        )
    first, last = ends[0][0], ends[-1][0]
    return [(first + step) % 7 for step in range((last - first) % 7 + 1)]
