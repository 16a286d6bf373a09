"""How the user wants a file to be read."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from pgomea.engine import checks
from pgomea.files import cells
from pgomea.files.parsed import ReadError
from pgomea.files.roles import ROLES, SYNONYMS
from pgomea.files.words import fold
from pgomea.flowshop import dates
from pgomea.flowshop.calendar import Calendar
from pgomea.flowshop.time_units import as_unit

GIVE_START = "give start= (--start), the date and time at which the plan begins"
GIVE_UNIT = "give unit= (--unit)"
GIVE_DAY_FIRST = "give day_first=True (--day-first) or day_first=False (--no-day-first)"
CALENDAR = ("start", "unit", "hours", "holidays", "overtime")

Key = str | int


class Options(NamedTuple):
    """The keywords of `read`, checked."""

    sheet: list[Key] | None = None
    encoding: str | None = None
    rows: str | None = None
    columns: list[Key] | None = None
    per_piece: bool | None = None
    day_first: bool | None = None
    start: Any = None
    unit: str | None = None
    hours: Any = None
    holidays: Any = None
    overtime: Any = None
    roles: Mapping[str, str] = {}  # by heading in lower case, or by "column 3" or "line 3"
    priorities: Mapping[str, float] = {}  # by the folded word
    leave_out: Mapping[str, list[str]] = {}  # by heading

    def calendar(self, unit: str | None, notes: list[str]) -> Calendar | None:
        if self.start is None:
            if any(x is not None for x in (self.hours, self.holidays, self.overtime)):
                raise ReadError(f"working hours and holidays need a start; {GIVE_START}")
            return None
        if unit is None:
            notes.append(f"its times were taken to be minutes; if they are not, {GIVE_UNIT}")
        try:
            return Calendar(self.start, unit or "minutes", self.hours, self.holidays, self.overtime)
        except ValueError as error:
            raise ReadError(str(error)) from None


def checked_options(keywords: Mapping[str, Any]) -> Options:
    """A keyword that is None was not given."""
    found = {name: _checked(name, x) for name, x in keywords.items() if x is not None}
    options = with_dates_settled(Options(**found))
    start = "2000-01-01" if options.start is None else options.start
    Calendar(start, "minutes", options.hours, options.holidays, options.overtime)
    return options


def with_dates_settled(options: Options) -> Options:
    """With 2027-01-05 for 05/01/2027 in the calendar, if `day_first` says so."""
    if options.day_first is None:
        return options

    def settled(given: Any) -> Any:
        if isinstance(given, list | tuple):
            return list(map(settled, given))
        is_text = isinstance(given, str)
        return dates.with_year_first(given, bool(options.day_first)) if is_text else given

    names = ("start", "holidays", "overtime")
    return options._replace(**{name: settled(getattr(options, name)) for name in names})


def key_of(what: str, key: object) -> Key:
    if isinstance(key, str):
        return key
    return checks.whole(f"{what} (a name, or a position)", key, least=-(2**63))


def _checked(name: str, given: Any) -> Any:
    match name:
        case "sheet":
            return [key_of(name, x) for x in checks.several(name, given)]
        case "encoding" if not isinstance(given, str):
            raise TypeError(f"encoding must be text, not {checks.shown(given)}")
        case "rows":
            return checks.choice(name, given, ("jobs", "machines"))
        case "columns":
            return _column_keys(given)
        case "per_piece" | "day_first":
            return checks.flag(name, given)
        case "unit":
            return as_unit(given)
        case "holidays" | "overtime" if isinstance(given, Iterable) and not isinstance(given, str):
            return list(given)
        case "roles":
            return _roles(given)
        case "priorities":
            return _priorities(given)
        case "leave_out":
            return _filters(given)
    return given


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


def _priorities(given: object) -> dict[str, float]:
    if not isinstance(given, Mapping):
        raise TypeError(f"priorities must be like {{'High': 3}}, not {checks.shown(given)}")
    return {
        fold(cells.label(str(word))): checks.number(f"the priority {checks.shown(word)}", x, 0)
        for word, x in given.items()
    }


def _filters(given: object) -> dict[str, list[str]]:
    if not isinstance(given, Mapping) or not all(isinstance(key, str) for key in given):
        example = "{'Status': ['Closed']}"
        raise TypeError(f"leave_out must be like {example}, not {checks.shown(given)}")
    return {
        cells.label(heading): [cells.label(str(x)) for x in checks.several("leave_out", found)]
        for heading, found in given.items()
    }
