"""Find a table among the titles and notes around it, and its header."""

from typing import NamedTuple

import numpy as np

from pgomea.files.cells import (
    counts_up,
    is_number,
    is_whole,
    label,
    not_a_number,
    unusual_cells,
)
from pgomea.files.parsed import ReadError, Row, place, too_large
from pgomea.flowshop import words
from pgomea.flowshop.instance import MAX_JOBS, MAX_MACHINES

# Room for titles, totals and empty columns around the largest instance.
MARGIN = 100
MAX_ROWS = MAX_JOBS + MARGIN
# So many consecutive numbers are labels sooner than times.
SURELY_NUMBERED = 5
ADD_HEADER = "a header that starts with 'Job' settles it"


class Table(NamedTuple):
    header: Row | None
    body: list[Row]  # all rows are equally wide
    texts: set[str]  # the cells that are no numbers


def find_table(grid: list[Row], notes: list[str]) -> Table:
    grid = _padded(grid)
    texts = {cell for cell in unusual_cells(row.cells for row in grid) if not is_number(cell)}
    numeric = ~np.array([list(map(texts.__contains__, row.cells)) for row in grid], bool)
    if not numeric.any():
        raise _no_times(grid)
    counts = numeric.sum(axis=0)
    time_columns = np.flatnonzero(2 * counts > counts.max()).tolist()
    filled = numeric[:, time_columns].sum(axis=1)
    # Above the first row that is all there, anything may be a title.
    first = int(filled.argmax())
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
        return Table(None, grid[start:], texts)
    body = grid[at + 1 :]
    while body and _is_subheader(body[0], corner, time_columns, notes):
        body = body[1:]
    if not body:
        raise ReadError(f"it holds no times under the header on line {grid[at].line}")
    return Table(_over_its_columns(grid[at], body, corner), body, texts)


def note_units(labels: list[str], notes: list[str]) -> None:
    if len(units := words.units(labels)) > 1:
        notes.append(f"its times are in {' and '.join(units)}, and were not converted")


def _no_times(grid: list[Row]) -> ReadError:
    for line, cells in grid[1:]:
        for column, cell in enumerate(cells[1:], 1):
            if cell[:1].isdigit():  # such as "0:05" or "5 min"
                return not_a_number(place(line, column), cell)
    cause = "it holds no times" if grid else "it is empty"
    return ReadError(f"{cause}; expected a table or a matrix of processing times")


def _padded(grid: list[Row]) -> list[Row]:
    width = max((len(row.cells) for row in grid), default=0)
    if max(len(grid), width) > MAX_ROWS or min(len(grid), width) > MAX_MACHINES + MARGIN:
        raise too_large(f"the table has {len(grid)} or more rows and {width} columns")
    return [Row(line, cells + [""] * (width - len(cells))) for line, cells in grid]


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
    return any(is_number(cell) or words.is_missing(cell) for cell in cells)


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
    below = [row.cells[corner] for row in grid[at + 1 :]]
    numbers = [cell for cell in filled if is_number(cell)]
    rising = all(map(is_whole, numbers)) and numbers == sorted(set(numbers), key=int)
    if words.is_axis(heading):
        # A job may be called "Part", but then its times are no series of machine numbers.
        return heading not in below and (rising or heading.lower() in ("job", "jobs", "machine"))
    if not numbers:
        vague = all(map(words.is_missing, filled)) or all(map(words.is_unit, filled))
        return not is_number(heading) and not (vague and len(set(filled)) < max(len(filled), 2))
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
    if not cells or any(map(is_number, cells)):
        return False
    if all(map(words.is_unit, [heading, *cells])):
        note_units(cells, notes)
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
