"""A sheet or file that gives the shop's calendar."""

from typing import Any

from pgomea.files import cells
from pgomea.files.parsed import ReadError, Row
from pgomea.flowshop import words

CALENDAR_KEYS = {
    "start": "start",
    "unit": "unit",
    "hours": "hours",
    "working hours": "hours",
    "holiday": "holidays",
    "holidays": "holidays",
}


def calendar_in(rows: list[Row]) -> dict[str, Any] | None:
    """A row each for Start, Unit and Hours, and any number for Holidays."""
    if len(rows) > 1000:
        return None
    filled = [[cell for cell in row.cells if cell] for row in rows]
    keys = [CALENDAR_KEYS.get(" ".join(words.split(own[0]))) for own in filled]
    if "start" not in keys or None in keys[1:]:
        return None
    if any(map(cells.is_timelike, filled[keys.index("start")])):
        return None  # a job or a family called Start
    found: dict[str, Any] = {}
    for key, (label, *rest) in zip(keys, filled, strict=True):
        if key == "holidays" and rest:
            found.setdefault(key, []).extend(rest)
        elif key and rest:
            if key in found:
                raise ReadError(f"the calendar has {label} twice")
            found[key] = ",".join(rest) if key == "hours" else " ".join(rest)
    return found
