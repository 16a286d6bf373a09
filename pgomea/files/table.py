"""A table: which of its columns and rows are work, which are names, and which are neither."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pgomea.engine.checks import shown
from pgomea.files import cells, pairs
from pgomea.files.cells import counts_up, is_number, is_whole
from pgomea.files.header import SURELY_NUMBERED, find_table, note_units
from pgomea.files.orientation import orientation
from pgomea.files.parsed import Parsed, ReadError, Row, choose, place
from pgomea.flowshop import words

GIVE_COLUMNS = "to choose the columns, give columns= (--columns)"


class Column(NamedTuple):
    at: int
    name: str  # "" if the header has none
    cells: tuple[str, ...]
    texts: list[str]  # the cells that are no numbers

    def __str__(self) -> str:
        return f"column {self.at + 1}" + (f" ({shown(self.name)})" if self.name else "")


def read_table(
    grid: list[Row],
    separator: str,
    rows: str | None,
    wanted: Sequence[str | int] | None,
    notes: list[str],
) -> Parsed:
    header, body, texts = find_table(grid, notes)
    names = header.cells if header else [""] * len(body[0].cells)
    body = _without_extra_rows(body, notes)
    columns = [
        Column(at, names[at], down, list(filter(texts.__contains__, down)))
        for at, down in enumerate(zip(*(row.cells for row in body), strict=True))
    ]
    chosen = None if wanted is None else chosen_columns(wanted, names)
    present = [column for column in columns if column.name or any(column.cells)]
    free = [column for column in present if column.at not in (chosen or [])]
    _refuse_operation_list(free)

    naming = _naming_column(free, present, header is not None, notes if chosen is None else [])
    down = [cells.label(cell) for cell in naming.cells] if naming else []
    others = [column for column in present if column is not naming]
    across = [column.name for column in others if not words.is_extra(column.name)]
    rows = rows or orientation(naming.name if naming else "", down, across, notes) or "jobs"

    if chosen is None:
        work = _work_columns(others, naming, rows == "machines", notes)
    else:
        work = [columns[at] for at in chosen]
    values = cells.times(body, [column.at for column in work], separator, notes)

    table = np.array(values, float)
    if chosen is None and _ends_in_total(table, [c.name for c in work], str(work[-1]), notes):
        values, work = [row[:-1] for row in values], work[:-1]
    if _ends_in_total(table[:, : len(work)].T, down, f"line {body[-1].line}", notes):
        values, down = values[:-1], down[:-1]
    if naming and any(down) and "" in down:
        raise ReadError(f"{place(body[down.index('')].line, naming.at)} is empty; give it a name")
    across = [column.name for column in work]
    if header and "" in across and chosen is None:
        where = place(header.line, work[across.index("")].at)
        raise ReadError(f"{where} is empty, over a column of numbers; name it or, {GIVE_COLUMNS}")
    note_units([x for x in (across if rows == "jobs" else down) if len(x) > 1], notes)
    if len(body) > 2 < len(work) and all(pairs.is_in_order(row.cells) for row in body):
        notes.append("the rows look like (machine, time) pairs; if so, put a size line above them")
    return Parsed(values, rows, notes, row_labels=_labels(down), column_labels=_labels(across))


def chosen_columns(wanted: Sequence[str | int], names: Sequence[str]) -> list[int]:
    spelled = [cells.label(name) if isinstance(name, str) else name for name in wanted]
    chosen = [choose("column", name, names) for name in spelled]
    if len(set(chosen)) < len(chosen):
        raise ReadError(f"columns= (--columns) names a column twice: {shown(list(wanted))}")
    return chosen


def _labels(names: list[str]) -> list[str] | None:
    """Numbers from 0 are how jobs and machines are known anyway."""
    return names if any(names) and not counts_up(names, [0]) else None


def _without_extra_rows(body: list[Row], notes: list[str]) -> list[Row]:
    kept = []
    for row in body:
        name = next((cell for cell in row.cells if cell), "")
        if not is_number(name) and words.is_extra(name, of_a_job=True):
            notes.append(f"left out line {row.line} ({shown(name)}): it is no job and no machine")
        else:
            kept.append(row)
    if not kept:
        raise ReadError("none of its rows holds a job's times")
    return kept


def _refuse_operation_list(columns: list[Column]) -> None:
    """Job numbers, machine numbers and times side by side would pass for three machines."""
    for column in columns:
        found = set(words.split(column.name))
        if (
            words.is_axis(column.name)
            and found & words.MACHINE
            and not found & words.JOB
            and len(set(column.cells)) < len(column.cells)
        ):
            raise ReadError(
                f"{column} lists machines, so this table has a row per operation, as a schedule "
                "or a job shop does; give a row per job and a column per machine or, "
                + GIVE_COLUMNS
            )


def _naming_column(
    free: list[Column], present: list[Column], headed: bool, notes: list[str]
) -> Column | None:
    """The column with the rows' names. Words make better names than numbers."""

    def stands_out(column: Column) -> bool:
        siblings = [other.name for other in present if other is not column]
        return not (column.name and words.in_series(column.name, siblings))

    def is_text(column: Column) -> bool:
        text = [cell for cell in column.texts if cell and not words.is_missing(cell)]
        return 2 * len(text) > len(column.cells)

    titled = [column for column in free if words.is_axis(column.name)]
    texts = [c for c in free if is_text(c) and stands_out(c) and not words.is_extra(c.name)]
    leading = [column for column in texts if column is present[0] or not column.name]
    # Further right, numbers under "Code" or "Process" are left out aloud.
    numbered = [c for c in titled if c is present[0] or words.JOB & set(words.split(c.name))]
    if found := [c for c in titled if is_text(c)] or leading or numbered:
        return found[0]
    if not free or free[0] is not present[0] or len(present) == 1 or not stands_out(free[0]):
        return None
    first = free[0]
    if texts and texts[0] is present[1]:
        return texts[0]
    if words.is_extra(first.name):
        return None
    return first if _numbers_the_rows(first, present[1:], headed, notes) else None


def _numbers_the_rows(first: Column, rest: list[Column], headed: bool, notes: list[str]) -> bool:
    """Whether a first column of numbers, under no heading that we know, holds names."""
    if headed and not first.name:
        return True
    if not all(map(is_whole, first.cells)) or len(set(first.cells)) < len(first.cells):
        return False
    names = [column.name for column in rest if not words.is_extra(column.name)]
    odd_one_out = headed and len(names) > 1 and len(set(map(words.stem, names))) == 1
    counting = counts_up(first.cells, None)
    if odd_one_out and counting:
        return True
    if counting and len(first.cells) >= SURELY_NUMBERED:
        notes.append(f"{first} counts up and was read as names, not as times; {GIVE_COLUMNS}")
        return True
    numbers = list(map(int, first.cells))
    rising = len(numbers) >= 8 and numbers == sorted(numbers)
    others = [int(cell) for column in rest for cell in column.cells if is_whole(cell)]
    towering = len(numbers) > 2 and min(numbers) > max(1000, 10 * max(others, default=0))
    if odd_one_out or rising or towering or (counting and len(numbers) > 3 - headed):
        notes.append(f"{first} was read as times, but may hold names; {GIVE_COLUMNS}")
    return False


def _work_columns(
    columns: list[Column], naming: Column | None, of_jobs: bool, notes: list[str]
) -> list[Column]:
    before_names = [column for column in columns if naming and column.at < naming.at]
    if len(before_names) == 1 < len(columns) and counts_up(columns[0].cells):
        columns = columns[1:]  # row numbers
    work = [column for column in columns if _is_work(column, columns, of_jobs, notes)]
    if not work:
        raise ReadError(f"none of its columns holds times; {GIVE_COLUMNS}")
    if naming and not of_jobs and naming.at > work[-1].at > work[0].at:
        notes.append(f"the names are on the right, but machines go from the left; {GIVE_COLUMNS}")
    return work


def _is_work(column: Column, columns: list[Column], of_jobs: bool, notes: list[str]) -> bool:
    """Whether a column should hold times. If it should and does not, that is an error later."""
    siblings = [other.name for other in columns if other is not column]
    if words.is_extra(column.name, of_jobs) or words.is_axis(column.name):
        cause = "it is no machine and no job"
    elif _is_remarks(column) and not (column.name and words.in_series(column.name, siblings)):
        cause = "it holds text"
    else:
        doubted = any(note.startswith(str(column)) for note in notes)
        if not (of_jobs or doubted) and words.may_be_extra(column.name, siblings):
            notes.append(f"{column} was read as a machine; {GIVE_COLUMNS}")
        return True
    notes.append(f"left out {column}: {cause}; {GIVE_COLUMNS}")
    return False


def _is_remarks(column: Column) -> bool:
    """Text, unlike times with their unit ("5 min") and marks for missing ones."""
    filled = [cell for cell in column.texts if cell]
    timelike = len(column.texts) < len(column.cells) or any(cell[0].isdigit() for cell in filled)
    return not timelike and not all(map(words.is_missing, filled))


def _ends_in_total(
    table: NDArray[np.float64], names: list[str], what: str, notes: list[str]
) -> bool:
    """Whether the last column sums the others, under a name that we do not know or none."""
    if table.shape[0] < 2 or table.shape[1] < 3 or table.size < 9:
        return False
    with np.errstate(over="ignore"):
        sums = table[:, :-1].sum(axis=1)
    if not np.allclose(sums, table[:, -1], 1e-9, 0) or (table[:, :-1] > 0).sum(axis=1).max() < 2:
        return False
    if not any(names):
        notes.append(f"{what} was read as times, but is the sum of the others; if so, delete it")
        return False
    if words.in_series(names[-1], names[:-1]):
        return False
    notes.append(f"left out {what}: it is the sum of the others")
    return True
