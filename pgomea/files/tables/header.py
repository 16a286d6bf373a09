"""Find a table among the titles and notes around it, and its header."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pgomea.files import headings, words
from pgomea.files.cells import counts_up, is_number, is_timelike, is_whole, label, texts_in
from pgomea.files.parsed import ReadError, Row, too_large
from pgomea.flowshop.dates import is_date
from pgomea.flowshop.times import MAX_JOBS, MAX_MACHINES

# Room for titles, totals and empty columns around the largest instance.
MARGIN = 100
MAX_ROWS = MAX_JOBS + MARGIN
# A table with a row per operation may be longer.
MAX_OPERATIONS, MAX_OPERATION_CELLS = 200_000, 6_000_000
# So many consecutive numbers are labels sooner than times.
SURELY_NUMBERED = 5
ADD_HEADER = "a header that starts with 'Job' settles it"


class Found(NamedTuple):
    header: Row | None
    body: list[Row]  # all rows are equally wide
    texts: set[str]  # the cells that are no numbers
    units: list[str] | None = None  # a row of them under the header
    title: str = ""  # the text above the header


def check_table_size(rows: int, width: int, by_operation: bool = False) -> None:
    if max(rows, width) <= MAX_ROWS and min(rows, width) <= MAX_MACHINES + MARGIN:
        return
    if not by_operation or rows <= MAX_ROWS:
        raise too_large(f"the table has {rows} or more rows and {width} columns")
    if rows > MAX_OPERATIONS + MARGIN or rows * width > MAX_OPERATION_CELLS:
        raise ReadError(
            f"the table has {rows} or more rows and {width} columns, which is too large: the "
            f"limit is {MAX_JOBS} jobs, or {MAX_OPERATIONS} operations in {MAX_OPERATION_CELLS} "
            "cells"
        )


def find_table(grid: list[Row], notes: list[str]) -> Found:
    grid = _padded(grid)
    texts = texts_in(row.cells for row in grid)
    worded = {cell for cell in texts if not is_timelike(cell)}
    timed = texts - worded
    # One row with a time of day, in a table of numbers, is a title or a footnote.
    if timed and sum(not timed.isdisjoint(row.cells) for row in grid) == 1 < len(grid) - 1:
        worded = texts
    numeric = ~np.array([list(map(worded.__contains__, row.cells)) for row in grid], bool)
    if not numeric.any():
        return _without_numbers(grid, texts, notes)
    counts = numeric.sum(axis=0)
    time_columns = np.flatnonzero(2 * counts > counts.max()).tolist()
    filled = numeric[:, time_columns].sum(axis=1)
    # Above the first row that is all there, anything may be a title.
    first = int(filled.argmax())
    # Where jobs skip machines the full row may come late, and the header is not far down.
    first = min(first, int(np.flatnonzero(filled)[0]) + MARGIN)
    last = int(np.flatnonzero(numeric.any(axis=1))[-1])
    corner = next(
        at for at in range(len(counts)) if any(r.cells[at] for r in grid[first : last + 1])
    )
    grid = grid[: last + 1] + _without_footnotes(grid[last:], notes)

    at = _header_position(grid, first, corner, time_columns, notes)
    if at is None:
        start = next(
            at for at in range(first + 1) if at == first or _has_times(grid[at], time_columns)
        )
        if numeric.sum() == 1:
            raise ReadError(f"line {grid[first].line} has its only number; is it truncated?")
        return Found(None, grid[start:], texts)
    body, units = grid[at + 1 :], None
    while body and _is_subheader(body[0], corner, time_columns, notes):
        units = body[0].cells if words.is_unit(body[0].cells[time_columns[-1]]) else units
        body = body[1:]
    if not body:
        raise ReadError(f"it holds no times under the header on line {grid[at].line}")
    title = " ".join(cell for row in grid[:at] for cell in row.cells if cell)
    line, names = _over_its_columns(grid[at], body, corner)
    if at and grid[at - 1].line == line - 1:
        names, group_units = _under_groups(names, grid[at - 1].cells, corner)
        units = units or group_units
    return Found(Row(line, names), body, texts, units, title)


def find_headed_table(grid: list[Row]) -> Found | None:
    """Its header is the first row that has a job's heading. None if no row follows it."""
    grid = _padded(grid)
    has_job = (any(headings.role(cell) == "name" for cell in row.cells) for row in grid[:MARGIN])
    at = next((at for at, found in enumerate(has_job) if found), 0)
    if not (body := grid[at + 1 :]):
        return None
    header = Row(grid[at].line, list(map(label, grid[at].cells)))
    return Found(header, body, texts_in(row.cells for row in body))


def _without_numbers(grid: list[Row], texts: set[str], notes: list[str]) -> Found:
    """A list of orders may have only names and dates. Its header is its first full row."""
    filled = [sum(map(bool, row.cells)) for row in grid]
    at = filled.index(max(filled)) if grid else 0
    if at + 1 >= len(grid) or filled[at] < 2:
        cause = "it holds no times" if grid else "it is empty"
        raise ReadError(f"{cause}; expected a table or a matrix of processing times")
    last = max(row for row, count in enumerate(filled) if count > 1)
    body = grid[at + 1 : last + 1] + _without_footnotes(grid[last:], notes)
    return Found(
        Row(grid[at].line, list(map(label, grid[at].cells))), body or grid[at + 1 :], texts
    )


def _padded(grid: list[Row]) -> list[Row]:
    width = max((len(row.cells) for row in grid), default=0)
    check_table_size(len(grid), width, by_operation=True)
    return [
        x if len(x.cells) == width else Row(x.line, x.cells + [""] * (width - len(x.cells)))
        for x in grid
    ]


def _without_footnotes(tail: list[Row], notes: list[str]) -> list[Row]:
    """The rows after the last number that are still part of the table: no gap comes before them."""
    for at in range(1, len(tail)):
        text = [cell for cell in tail[at].cells if cell]
        apart = tail[at].line > tail[at - 1].line + 1 and len(text) <= 2
        if apart or (len(text) == 1 and text[0].startswith("# ")):
            notes.append(f"left out the text under the table, from line {tail[at].line}")
            return tail[1:at]
    return tail[1:]


def _has_times(row: Row, time_columns: list[int]) -> bool:
    cells = [row.cells[column] for column in time_columns]
    return any(is_timelike(cell) or words.is_missing(cell) for cell in cells)


def _header_position(
    grid: list[Row], first: int, corner: int, time_columns: list[int], notes: list[str]
) -> int | None:
    headers = [at for at in range(first + 1) if _is_header(grid, at, corner, time_columns)]
    # "Job, Machines, , " over ", M1, M2, M3" is a heading for the real header.
    complete = [at for at in headers if all(grid[at].cells[c] for c in time_columns if c != corner)]
    headers = complete if complete and complete[0] < first else headers
    named = [at for at in headers if words.is_axis(grid[at].cells[corner])]
    # A row of numbers is a header only if there is no better one.
    worded = [at for at in headers if at < first]
    if named and (named[-1] < first or not set(named) & set(worded)):
        return named[-1]
    if worded:
        if len(worded) > 1:
            line = grid[worded[-1]].line
            notes.append(f"line {line} was read as the header, and the lines above it as titles")
        return worded[-1]
    return first if headers or _is_numbering(grid[first:], corner, time_columns, notes) else None


def _is_header(grid: list[Row], at: int, corner: int, time_columns: list[int]) -> bool:
    heading = grid[at].cells[corner]
    cells = [grid[at].cells[column] for column in time_columns if column != corner] or [heading]
    filled = [cell for cell in cells if cell]
    if 2 * len(filled) < len(cells) or (
        len(filled) < len(cells) == 2 and not words.is_axis(heading)
    ):
        return False
    below = [row.cells[corner] for row in grid[at + 1 : at + MAX_ROWS]]
    numbers = [cell for cell in filled if is_timelike(cell)]
    if headings.end_of_changeover(heading) and len(heading) > 3 and heading not in below:
        return True
    rising = all(map(is_whole, numbers)) and numbers == sorted(set(numbers), key=int)
    if words.is_axis(heading):
        # A job may be called "Part", but then its times are no series of machine numbers.
        return heading not in below and (rising or heading.lower() in ("job", "jobs", "machine"))
    if not numbers:
        are_units = at > 0 and all(map(words.is_unit, grid[at].cells[corner + 1 :]))
        vague = are_units or all(map(words.is_missing, filled))
        return not is_timelike(heading) and not (vague and len(set(filled)) < max(len(filled), 2))
    if not heading and below and all(below):
        return counts_up(numbers) or (corner not in time_columns and rising)
    # Numbered machines and a total, under a heading that is none of ours.
    rest = [cell for cell in filled if cell not in numbers]
    return counts_up(numbers) and bool(rest) and all(map(words.is_extra, rest))


def _is_numbering(rows: list[Row], corner: int, time_columns: list[int], notes: list[str]) -> bool:
    """Whether a first row such as "1, 2, 3, 4, 5" numbers the columns. Nothing else says."""
    first, heading = rows[0], rows[0].cells[corner]
    cells = [first.cells[column] for column in time_columns]
    if len(rows) == 1 or len(cells) < 3 or not counts_up(cells):
        return False
    labelled = corner not in time_columns
    if labelled and words.in_series(heading, [row.cells[corner] for row in rows[1:]]):
        return False
    numbering = len(cells) >= SURELY_NUMBERED
    if labelled or len(cells) > 3 or cells[0] == "0":
        reading = "a header, not as times" if numbering else "times, not as a header"
        notes.append(f"line {first.line} counts up and was read as {reading}; {ADD_HEADER}")
    return numbering


def _is_subheader(row: Row, corner: int, time_columns: list[int], notes: list[str]) -> bool:
    """Whether a row under the header holds units or more names, and no job."""
    heading = row.cells[corner]
    cells = [row.cells[column] for column in time_columns if row.cells[column]]
    if not cells or any(map(is_timelike, cells)):
        return False
    if all(map(words.is_unit, [heading, *cells])):
        return True
    if not heading:
        notes.append(f"left out line {row.line}, which has text where the times belong")
    return not heading


def _over_its_columns(header: Row, body: list[Row], corner: int) -> Row:
    """R and pandas leave the corner out, which puts every name one column too far left."""
    cells = [label(cell) for cell in header.cells]
    names = [row.cells[corner] for row in body]
    short = cells[corner] and not cells[-1] and all(row.cells[-1] for row in body)
    labelled = counts_up(names) or not any(map(is_number, names))
    if short and labelled and is_number(body[0].cells[-1]) and not words.is_axis(cells[corner]):
        cells = [*cells[:corner], "", *cells[corner:-1]]
    return Row(header.line, cells)


def _under_groups(header: list[str], above: list[str], corner: int) -> tuple[list[str], list[str]]:
    """Each column's whole heading and its unit, where a heading `above` spans several columns."""
    names, units = list(header), [""] * len(header)
    if any(is_timelike(cell) or is_date(cell) for cell in above):
        return names, units  # it is a title, such as "Printed, 2027-01-04"
    for group, columns in _groups(header, above, corner):
        group_role = headings.role(group)
        for at in columns:
            role = headings.role(header[at])
            if role in ("time", "setup") and header.count(header[at]) > 1:
                # "Saw" over "Setup" and "Run"
                names[at] = group if role == "time" else f"{group} {header[at]}"
                units[at] = header[at]
            elif group_role in ("setup", "due", "release") and role in (None, "time"):
                names[at] = f"{group} {header[at]}"
            elif role is not None:
                break  # without merged cells, nothing else shows where a group ends
            elif headings.unit(group) or headings.pieces(group) is not None:
                units[at] = group
    return names, units


def _groups(header: list[str], above: list[str], corner: int) -> Iterator[tuple[str, range]]:
    starts = [at for at, cell in enumerate(above) if cell and at > corner]
    for start, end in zip(starts, [*starts[1:], len(header)], strict=False):
        if end - start > 1 and all(header[start : start + 2]):
            yield label(above[start]), range(start, end)
