"""From text such as "Mon-Fri 08:00-16:00" to the shifts of a week, and back."""

import math
import re
from collections.abc import Sequence
from itertools import groupby, pairwise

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
            for day in set(days) or range(7):
                week[day].append(shift_of("hours", match))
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


def shift_of(name: str, match: re.Match[str]) -> tuple[int, int]:
    opens, closes = (int(match[x]) * 3600 + int(match[x + 1] or 0) * 60 for x in (1, 3))
    if opens >= DAY or closes > DAY:
        raise ValueError(f"{name} has {shown(match[0])}, but a day ends at 24:00")
    return opens, closes if closes > opens else closes + DAY


def joined_weeks(weeks: Sequence[list[Shifts]]) -> list[Shifts]:
    """The week that is open while any of these is. Each shift still starts on its own day."""
    own = {(day * DAY + a, day * DAY + b) for x in weeks for day in range(7) for a, b in x[day]}
    # With the weeks before and after, since a shift can run from Sunday into Monday.
    around = {(a + shift, b + shift) for a, b in own for shift in (-7 * DAY, 0, 7 * DAY)}
    longest: Shifts = []
    for opens, closes in sorted(around, key=lambda x: (x[0], -x[1])):
        if not longest or closes > longest[-1][1]:
            longest.append((opens, closes))
    week: list[Shifts] = [[] for _ in WEEKDAYS]
    for (opens, closes), (next_opens, _) in pairwise(longest):
        if (opens, closes) not in own:
            continue
        day, start = divmod(opens, DAY)
        end, shifts = min(closes, next_opens) - day * DAY, week[day]
        if shifts and shifts[-1][1] == start and end - shifts[-1][0] <= DAY:
            start = shifts.pop()[0]
        shifts.append((start, end))
    return week


def as_text(week: list[Shifts]) -> str:
    def clock(seconds: int) -> str:
        hours, minutes = divmod((seconds if seconds <= DAY else seconds - DAY) // 60, 60)
        return f"{hours:02}:{minutes:02}"

    parts = []
    for shifts, alike in groupby(range(7), key=week.__getitem__):
        first, *others = (WEEKDAYS[day][:3].title() for day in alike)
        if shifts:
            times = ",".join(f"{clock(opens)}-{clock(closes)}" for opens, closes in shifts)
            parts.append("-".join([first, *others[-1:]]) + " " + times)
    return "; ".join(parts)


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
