"""The instances that some parts make: one if they are tables of one shop, or else one each."""

from collections.abc import Callable, Sequence
from functools import partial

from pgomea.engine.checks import shown
from pgomea.files import headings
from pgomea.files.options import CALENDAR, Options, with_dates_settled
from pgomea.files.parsed import Parsed, ReadError, placed, within
from pgomea.files.parts import Part
from pgomea.files.roles import OF_A_JOB
from pgomea.files.tables.calendar_table import tells_of_time
from pgomea.files.tables.joining import sort_tables, spare_numbers
from pgomea.files.tables.shop import read_shop
from pgomea.files.tables.table import Table
from pgomea.flowshop.time_units import as_unit

# A name, if it has its own, and a way to get it: one faulty sheet must not spoil the rest.
Entry = tuple[str | None, Callable[[], Parsed]]


def entries_of(files: Sequence[Sequence[Part]], options: Options, by_sheet: bool) -> list[Entry]:
    """With `by_sheet`, a workbook's sheets are instances even if they could be joined."""
    parts = [part for file in files for part in file]
    options = _with_calendar(parts, options)
    notes = [note for part in parts if part.calendar for note in part.calendar.notes]
    blank = [part for part in parts if part.is_blank and len(files) > 1]
    notes += [f"{part.title}: left out: it has only headings" for part in blank]
    kept = ([x for x in file if x.calendar is None and x not in blank] for file in files)
    files = list(filter(None, kept))
    return [(name, partial(_noted, get, notes)) for name, get in _entries(files, options, by_sheet)]


def _noted(get: Callable[[], Parsed], notes: list[str]) -> Parsed:
    parsed = get()
    return parsed._replace(notes=parsed.notes + notes)


def _entries(files: Sequence[Sequence[Part]], options: Options, by_sheet: bool) -> list[Entry]:
    if not files:
        raise ReadError("it holds a calendar or headings, but no times")
    if len(files) > 1:
        return [(None, partial(_joined, files, options))]
    parts = files[0]
    if len(parts) == 1 and not parts[0].is_sheet:
        return _in_part(parts[0], options)
    numeric = [part for part in parts if part.has_numbers]
    if len(parts) > 1 and not by_sheet and (parsed := _joined_sheets(parts, options)):
        return [(None, lambda: parsed)]
    if not numeric and len(parts) > 1:
        raise ReadError("none of its visible sheets holds times")
    return [(part.name, partial(single, part, options)) for part in numeric or parts]


def single(part: Part, options: Options) -> Parsed:
    found = _in_part(part, options)
    if len(found) > 1:
        raise ReadError("it has several instances")
    return found[0][1]()


def _in_part(part: Part, options: Options) -> list[Entry]:
    content = part.content(options)
    if isinstance(content, Table):
        return [(None, lambda: read_shop([content], sort_tables([content])))]
    return [(x.name, partial(_dated, x, part.title, options)) for x in content]


def _dated(parsed: Parsed, title: str, options: Options) -> Parsed:
    """An instance that is no table, with the calendar that the options give."""
    notes: list[str] = []
    with within(title):
        if parsed.calendar is not None:
            if any(getattr(options, name) for name in CALENDAR):
                raise ReadError("it has a calendar of its own, in which its times are counted")
            return parsed
        calendar = options.calendar(options.unit, notes)
    return parsed._replace(calendar=calendar, notes=parsed.notes + [f"{title}: {x}" for x in notes])


def _with_calendar(parts: Sequence[Part], options: Options) -> Options:
    """What the user gives comes before a table's calendar."""
    calendars = [(part.title, part.calendar.options) for part in parts if part.calendar]
    if len(calendars) > 1:
        raise placed(ReadError("it is a second calendar, and a shop has one"), calendars[1][0])
    for title, listed in calendars:
        wanted = {name: x for name, x in listed.items() if getattr(options, name) is None}
        with within(title):
            try:
                wanted |= {"unit": as_unit(wanted["unit"])} if "unit" in wanted else {}
            except ValueError as error:
                raise ReadError(str(error)) from None
            options = with_dates_settled(options._replace(**wanted))
            options.calendar(options.unit, [])
    return options


def _tables(parts: Sequence[Part], options: Options) -> tuple[list[Table], list[ReadError]]:
    """A file's tables, and why other parts that have numbers are none."""
    tables, faults, unread = [], [], []
    for part in parts:
        try:
            content = part.content(options)
            if not isinstance(content, Table):
                raise placed(ReadError("it is a whole instance, and no table to join"), part.title)
            tables.append(content)
        except ReadError as error:
            if part.has_numbers:
                faults.append(error)
            else:
                unread.append(part)
    for table in tables:
        table.file = tables
    for part in unread if tables else ():
        _check_has_orders(part, tables)
    timed = [x.name for x in unread if any(any(map(tells_of_time, y.cells)) for y in x.rows)]
    if timed and tables and options.start is not None:
        tables[0].note(f"left out the dates in {shown(timed)}; holidays go in the calendar")
    return tables, faults


def _check_has_orders(part: Part, tables: Sequence[Table]) -> None:
    """Without its orders, a workbook would give a plan for one piece of each product."""
    header = max((row.cells for row in part.rows), key=len, default=[])
    roles = set(map(headings.role, header))
    is_of_orders = roles >= {"name", "product"} or (
        roles & {"name", "product"} and not roles.isdisjoint(OF_A_JOB)
    )
    # It may also be a blank form of the table of times.
    if is_of_orders and all(header != table.headings for table in tables):
        cause = "it has headings but no orders; add them, or choose sheets with sheet= (--sheet)"
        raise placed(ReadError(cause), part.title)


def _joined(files: Sequence[Sequence[Part]], options: Options) -> Parsed:
    tables = []
    for parts in files:
        found, faults = _tables(parts, options)
        if faults or not found:
            raise faults[0] if faults else placed(ReadError("it holds no table"), parts[0].title)
        tables += found
    kinds = sort_tables(tables)
    if len(kinds.times) > 1:
        first, second = (table.title for table, _ in kinds.times[:2])
        spare = min((spare_numbers(table) for table, _ in kinds.times[:2]), key=len)
        remedy = f"; if {spare[0]} holds none, {spare[0].remedy('ignored')}" if spare else ""
        raise ReadError(
            f"both {first} and {second} have columns that look like processing times{remedy}"
        )
    return read_shop(tables, kinds)


def _joined_sheets(parts: Sequence[Part], options: Options) -> Parsed | None:
    """None if each sheet is to be read on its own."""
    tables, faults = _tables(parts, options)
    if not tables or (len(tables) == 1 and faults):
        return None
    try:
        kinds = sort_tables(tables)
    except ReadError:
        if sum(part.has_numbers for part in parts) == 1 or _are_alike(tables):
            return None
        raise
    if len(kinds.times) != 1:
        return None
    if faults:
        raise faults[0]
    return read_shop(tables, kinds)


def _are_alike(tables: Sequence[Table]) -> bool:
    return len({tuple(table.headings) for table in tables}) < len(tables)
