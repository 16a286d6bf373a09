"""How the user wants a file to be read."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from pgomea.engine import checks
from pgomea.files import cells
from pgomea.files.parsed import ReadError
from pgomea.files.roles import ROLES, SYNONYMS
from pgomea.flowshop.calendar import Calendar
from pgomea.flowshop.time_units import as_unit

GIVE_START = "give start= (--start), the date and time at which the plan begins"
GIVE_UNIT = "give unit= (--unit)"

Key = str | int


class Options(NamedTuple):
    rows: str | None = None
    columns: list[Key] | None = None
    roles: Mapping[str, str] = {}  # by heading in lower case, or by "column 3" or "line 3"
    per_piece: bool | None = None
    start: Any = None
    unit: str | None = None
    hours: Any = None
    holidays: Any = None

    def calendar(self, unit: str | None, notes: list[str]) -> Calendar | None:
        if self.start is None:
            if self.hours is not None or self.holidays is not None:
                raise ReadError(f"working hours and holidays need a start; {GIVE_START}")
            return None
        if unit is None:
            notes.append(f"its times were taken to be minutes; if they are not, {GIVE_UNIT}")
        try:
            return Calendar(self.start, unit or "minutes", self.hours, self.holidays)
        except ValueError as error:
            raise ReadError(str(error)) from None


def checked_options(
    rows: object,
    columns: object,
    roles: object,
    per_piece: object,
    start: Any,
    unit: object,
    hours: Any,
    holidays: Any,
) -> Options:
    if isinstance(holidays, Iterable) and not isinstance(holidays, str):
        holidays = list(holidays)
    Calendar("2000-01-01" if start is None else start, "minutes", hours, holidays)
    return Options(
        None if rows is None else checks.choice("rows", rows, ("jobs", "machines")),
        None if columns is None else _column_keys(columns),
        {} if roles is None else _roles(roles),
        None if per_piece is None else checks.flag("per_piece", per_piece),
        start,
        None if unit is None else as_unit(unit),
        hours,
        holidays,
    )


def _column_keys(columns: object) -> list[Key]:
    if isinstance(columns, str | bytes) or not isinstance(columns, Iterable):
        raise TypeError(f"columns must be a list of names, not {checks.shown(columns)}")
    keys = [k if isinstance(k, str) else checks.whole("each of columns", k, 0) for k in columns]
    if not keys:
        raise ValueError("columns is empty; name at least one")
    return keys


def _roles(roles: object) -> dict[str, str]:
    if not isinstance(roles, Mapping) or not all(isinstance(key, str) for key in roles):
        raise TypeError(f"roles must be like {{'Needed by': 'due'}}, not {checks.shown(roles)}")
    return {
        cells.label(key).casefold(): checks.choice("role", SYNONYMS.get(str(x), x), tuple(ROLES))
        for key, x in roles.items()
    }
