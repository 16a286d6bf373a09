"""The instances that some parts make: one if they are tables of one shop, or else one each."""

from collections.abc import Callable, Sequence
from functools import partial

from pgomea.engine.checks import shown
from pgomea.files.calendar import as_unit
from pgomea.files.dates import is_date
from pgomea.files.options import Options
from pgomea.files.parsed import Parsed, ReadError, placed, within
from pgomea.files.parts import Part
from pgomea.files.tables.joining import sort_tables
from pgomea.files.tables.shop import read_shop
from pgomea.files.tables.table import Table

# A name, if it has its own, and a way to get it: one faulty sheet must not spoil the rest.
Entry = tuple[str | None, Callable[[], Parsed]]


def entries_of(files: Sequence[Sequence[Part]], options: Options, by_sheet: bool) -> list[Entry]:
    """With `by_sheet`, a workbook's sheets are instances even if they could be joined."""
    options = _with_calendar([part for file in files for part in file], options)
    files = [own for file in files if (own := [x for x in file if x.calendar is None])]
    if not files:
        raise ReadError("it holds a calendar, but no times")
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
            if any((options.start, options.unit, options.hours, options.holidays)):
                raise ReadError("it has a calendar of its own, in which its times are counted")
            return parsed
        calendar = options.calendar(options.unit, notes)
    return parsed._replace(calendar=calendar, notes=parsed.notes + [f"{title}: {x}" for x in notes])


def _with_calendar(parts: Sequence[Part], options: Options) -> Options:
    """What the user gives comes before a table's calendar."""
    calendars = [part for part in parts if part.calendar is not None]
    if len(calendars) > 1:
        raise placed(ReadError("it is a second calendar, and a shop has one"), calendars[1].title)
    for part in calendars:
        own = {k: x for k, x in (part.calendar or {}).items() if getattr(options, k) is None}
        with within(part.title):
            try:
                own |= {"unit": as_unit(own["unit"])} if "unit" in own else {}
            except ValueError as error:
                raise ReadError(str(error)) from None
            options = options._replace(**own)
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
            faults += [error] * part.has_numbers
            if any(is_date(cell) for row in part.rows for cell in row.cells):
                unread.append(part.name)
    for table in tables:
        table.file = tables
    if unread and tables and options.start is not None:
        tables[0].note(f"left out the dates in {shown(unread)}; holidays go in the calendar")
    return tables, faults


def _joined(files: Sequence[Sequence[Part]], options: Options) -> Parsed:
    tables = []
    for parts in files:
        own, faults = _tables(parts, options)
        if faults or not own:
            raise faults[0] if faults else placed(ReadError("it holds no table"), parts[0].title)
        tables += own
    kinds = sort_tables(tables)
    if len(kinds.times) > 1:
        first, second = (table.title for table, _ in kinds.times[:2])
        raise ReadError(
            f"both {first} and {second} have columns that look like processing times; if one has "
            "none, say what its numbers are with roles= (--role)"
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
