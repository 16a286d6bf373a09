"""Tell a file with a size line from a table, and hand it to its reader."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import dropwhile, islice
from typing import NamedTuple

from pgomea.files import delimited, stored
from pgomea.files.cells import counts_up, is_number, is_whole
from pgomea.files.options import Options
from pgomea.files.parsed import Parsed, ReadError, Row, too_large
from pgomea.files.sized import pairs
from pgomea.files.sized.instances import read_sized
from pgomea.files.sized.size import is_taillard_header, starts_with_size, with_size_in_figures
from pgomea.files.tables import frames
from pgomea.files.tables.header import MARGIN, MAX_OPERATIONS, MAX_ROWS, Found, check_table_size
from pgomea.flowshop.times import MAX_JOBS

HAS_CONTENT = re.compile(r"[^\w#]*\w")
OTHER_FORMATS = {
    r"(?m)^[ \t]*\w+ *= *(?:\[\||array2d\()": "MiniZinc data (.dzn)",
    r"(?m)^[ \t]*param \w+[^\n]{0,200}:=": "AMPL data",
    r"(?i)\A\s*<(?:\?xml|!doctype|html|table)": "XML or HTML",
}


class Grid(NamedTuple):
    """The rows of a file in which a table has yet to be found."""

    rows: list[Row]
    separator: str
    notes: list[str]


def from_text(text: str, suffix: str, options: Options) -> Grid | dict[str, Found] | list[Parsed]:
    """Rows, or tables of records by name, or instances."""
    if stored.is_json(plain := stored.without_comments(text)):
        found = stored.loads(plain)
        if tables := stored.records_in(found):
            return {name: frames.from_records(records) for name, records in tables.items()}
        _refuse_table_options(options, "JSON")
        return [stored.from_json(found, plain, options.rows)]
    for pattern, what in OTHER_FORMATS.items():
        if re.search(pattern, text[:10_000]):
            raise ReadError(
                f"it is {what}, which pgomea does not read; save the table as CSV or xlsx"
            )
    lines = delimited.split_lines(text)
    if stored.is_exact_csv(lines):
        _refuse_table_options(options._replace(columns=None), "one that pgomea wrote to be literal")
        return [stored.from_exact_csv(lines, options.rows, options.columns)]

    notes: list[str] = []
    separator = delimited.find_separator(lines)
    if separator != " ":
        records = delimited.trimmed(delimited.records(lines, separator, notes))
        return from_cells(records, separator, options, notes, lines)

    spaced = delimited.spaced_rows(lines)
    head = _head(spaced)
    # Only its name tells a table of one column from a file with the size on two lines.
    one_column = suffix in (".csv", ".tsv") and all(len(row.cells) == 1 for row in head)
    if one_column or not _has_size_line(head, " ", notes):
        sized = with_size_in_figures(head)
        if sized is None:
            rows = delimited.aligned(_whole(head, spaced, lines))
            return Grid([row for row in rows if any(row.cells)], " ", notes)
        head = sized
    return stored.with_labels(_sized(head, spaced, " ", options), lines)


def from_cells(
    records: Iterable[Row],
    separator: str,
    options: Options,
    notes: list[str] | None = None,
    lines: Sequence[str] = (),
) -> Grid | list[Parsed]:
    records, notes = iter(records), [] if notes is None else notes
    head = _head(records)
    packed = list(_packed(head, separator))
    spaced_size = bool(head) and _is_spaced_size(head[0].cells)
    if not (spaced_size or (not _has_header(head) and _has_size_line(packed, separator, notes))):
        return Grid(_whole(head, records, lines), separator, notes)
    instances = _sized(packed, _packed(records, separator), separator, options)
    return [parsed._replace(notes=notes + parsed.notes) for parsed in instances]


def _sized(head: list[Row], rest: Iterator[Row], separator: str, options: Options) -> list[Parsed]:
    roles = dict(options.roles)
    instances = read_sized(head, rest, separator, options.rows, roles)
    _refuse_table_options(options._replace(roles=roles), "a file with a size line")
    return instances


def _whole(head: list[Row], rest: Iterator[Row], lines: Sequence[str]) -> list[Row]:
    """All of a table's rows, or enough to see that it is too long. Lines are quick to count."""
    count = sum(map(bool, map(HAS_CONTENT.match, lines))) if len(head) > MAX_ROWS else len(head)
    width = max((len(row.cells) for row in head), default=0)
    check_table_size(max(count, len(head)), width, by_operation=True)
    return [*head, *islice(rest, MAX_OPERATIONS + MARGIN + 1 - len(head))]


def _has_header(head: list[Row]) -> bool:
    """Whether words stand over each column of the first rows of numbers, as over no size line."""
    start = next((at for at, row in enumerate(head) if any(map(is_number, row.cells))), 0)
    if not start or is_taillard_header(head[start - 1 : start]):
        return False
    header, below = head[start - 1].cells, head[start : start + 20]
    is_size = " ".join(header[:2]).lower() in ("jobs machines", "n m", "machines jobs")
    return not is_size and len(header) >= max(3, *(len(row.cells) for row in below))


def _head(rows: Iterator[Row]) -> list[Row]:
    """Enough rows for any table, or to see that it is too long without reading on."""
    return list(islice(rows, MAX_ROWS + 1))


def _is_spaced_size(cells: list[str]) -> bool:
    """Whether this is "20 5" over rows that have another separator."""
    return len(cells) == 1 and re.fullmatch(r"[0-9]+( +[0-9]+)+", cells[0]) is not None


def _packed(rows: Iterable[Row], separator: str) -> Iterator[Row]:
    """The rows as they would be under a size line."""
    for line, cells in rows:
        # Programs that align numbers with tabs put several in a row, or mix them with spaces.
        if separator == "\t" or _is_spaced_size(cells):
            cells = " ".join(cells).partition("#")[0].split()
        if cells:
            yield Row(line, list(dropwhile(lambda cell: not cell, cells)))


def _refuse_table_options(options: Options, what: str) -> None:
    given = {
        "columns= (--columns)": options.columns,
        "roles= (--role)": options.roles,
        "per_piece= (--per-piece)": options.per_piece,
        "priorities= (--priority)": options.priorities,
        "leave_out= (--leave-out)": options.leave_out,
    }
    for name, value in given.items():
        if value:
            raise ReadError(f"{name} is for tables, and this is {what}")


def _has_size_line(grid: list[Row], separator: str, notes: list[str]) -> bool:
    """Whether the first line of numbers gives the size, and is no job and no header."""
    start = next((at for at, row in enumerate(grid) if starts_with_size(row)), None)
    if start is None or any(_is_data(row.cells, separator) for row in grid[:start][-3:]):
        return False
    if is_taillard_header(grid[start - 1 : start]):
        return True
    first = grid[start]
    two_lines = len(first.cells) == 1
    end = start + 2 if two_lines else start + 1
    below = [row.cells for row in grid[end:] if is_number(row.cells[-1])]
    size = first.cells[:2]
    if two_lines:
        size = size + [cell for row in grid[start + 1 : start + 2] for cell in row.cells]
        if len(size) != 2 or not is_whole(size[1]):
            return False
    if not below:
        return separator == " " and not any(
            len(r.cells) == len(first.cells) > 2 for r in grid[:start]
        )

    a, b, width = int(size[0]), int(size[1]), len(below[0])
    if counts_up(first.cells) and width == len(first.cells) + 1 and not two_lines:
        return False  # numbered machines, over rows that start with a name
    if width != len(first.cells):
        if separator != " " and max(a, b) > MAX_JOBS and len(first.cells) <= 2 < width - 1:
            raise too_large(f"line {first.line} gives a size of {a} x {b}")
        return separator == " " or two_lines or width in (a, b, 2 * b)
    return two_lines or _is_size_despite_width(first, below, separator, notes)


def _is_data(cells: list[str], separator: str) -> bool:
    """Whether a line above the supposed size is a row of a table, and no title."""
    numbers = sum(map(is_number, cells))
    return numbers == len(cells) > 1 or (separator != " " and 1 < numbers >= len(cells) - 1)


def _is_size_despite_width(
    first: Row, below: list[list[str]], separator: str, notes: list[str]
) -> bool:
    """The hard case: the first line is as wide as the next, so it could be a job."""
    a, b, width = int(first.cells[0]), int(first.cells[1]), len(first.cells)
    fits = (len(below), width) in ((a, b), (b, a))
    if not is_number(first.cells[-1]) and (fits or width in (a, b)):
        return fits or separator == " "  # the size and a name
    if separator != " ":
        if not fits or len(below) == 1:
            return False
        # Programs write size lines with tabs, but hardly ever with commas.
        reading = "the size, not as times" if separator == "\t" else "times, not as the size"
        other = "commas" if separator == "\t" else "spaces"
        notes.append(f"line {first.line} was read as {reading}; if that is wrong, use {other}")
        return separator == "\t"
    top, next_top = (
        max(map(int, filter(is_whole, row)), default=0) for row in (first.cells, below[0])
    )
    if fits or top > max(MAX_JOBS, 1000 * next_top):  # a seed, or an absurd size
        return True
    if width == 2 * b and len(below) == a and all(map(pairs.is_in_order, below)):
        return True
    a_pair_per_line = b > 1 and counts_up([row[0] for row in below[:b]])
    if width == 2 and (b == 2 or len(below) in (1, a * b / 2) or a_pair_per_line):
        return True
    if width in (a, b):
        count = a + b - width
        if [row[:2] for row in below[count : count + 1]] == [first.cells[:2]]:
            return True  # the next instance
        notes.append(f"line {first.line} was read as times: as a size, it needs {count} rows")
    return False
