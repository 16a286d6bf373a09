"""Which column of a table names its rows, and which of those names are no job's."""

from collections import Counter

from pgomea.files import cells, words
from pgomea.files.cells import counts_up, is_whole
from pgomea.files.roles import COMMON_WORDS, NO_WORK, WORK
from pgomea.files.tables.header import SURELY_NUMBERED
from pgomea.files.tables.table import GIVE_COLUMNS, Column, Table


def naming_column(table: Table, taken: list[Column], notes: list[str]) -> Column | None:
    """Words make better names than numbers. The columns that are `taken` hold something else."""
    present = [x for x in table.columns if x.decided != "line"]
    if given := [x for x in table.with_role("name", "product") if x.given]:
        return given[0]
    free = [x for x in present if x not in taken and x.given in (None, "machine")]
    free = [x for x in free if not x.given or x.kind == "text"]

    def stands_out(column: Column) -> bool:
        siblings = [other.name for other in present if other is not column]
        return not (column.name and words.in_series(column.name, siblings))

    def is_text(column: Column) -> bool:
        texts = {x for x in column.distinct & table.texts if x and not words.is_missing(x)}
        is_time = column.kind == "dates" or all(map(_is_time, texts))
        return not is_time and 2 * sum(map(texts.__contains__, column.cells)) > len(column.cells)

    titled = [x for x in free if words.is_axis(x.name)]
    if not taken:
        titled = [x for x in free if x in titled or x.proposed in ("product", "machine")]
        # Of Product and Order, the one that tells the rows apart.
        titled = [x for x in titled if len(x.distinct) == len(table.body)] or titled
    texts = [x for x in free if is_text(x) and stands_out(x) and not is_extra(x)]
    leading = [x for x in texts if x is present[0] or not x.name]
    # Further right, numbers under "Code" or "Process" are left out aloud.
    numbered = [x for x in titled if x is present[0] or words.JOB & set(words.split(x.name))]
    if found := [x for x in titled if is_text(x)] or leading or numbered:
        return found[0]
    if len(present) == 1:
        return None
    first = present[0]
    if first in free and stands_out(first) and not is_extra(first):
        if texts and texts[0] is present[1]:
            return texts[0]
        if _numbers_the_rows(first, present[1:], table.header is not None, notes):
            return first
    unique = (x for x in texts if len(x.distinct) == len(x.cells) and x.kind == "text")
    return next((x for x in unique if all(x.cells)), None) if table.header and not taken else None


def set_rows_aside(table: Table) -> list[Column]:
    """The rows whose label says that they hold no times."""
    titled = [x for x in table.columns if x.proposed in ("name", "product")][:1]
    labels = [
        next(
            filter(
                None,
                [*(row.cells[x.at] for x in titled if row.cells[x.at] in table.texts), *row.cells],
            )
        )
        for row in table.body
    ]
    aside, counts = [], Counter(labels)
    for at, name in enumerate(labels):
        is_word = name in table.texts and counts[name] <= 2  # unlike a status, such as Ready
        name = cells.label(name) if is_word or table.options.roles else ""
        row = table.row(at, name)
        if _holds_no_times(row, is_word):
            aside.append(row)
    table.set_aside(aside)
    return aside


def _holds_no_times(row: Column, is_word: bool) -> bool:
    if row.given:
        return row.given not in WORK
    # With columns=, a row that may be a job stays one, and is doubted.
    may_guess = row.table.options.columns is None
    is_fact = row.proposed in NO_WORK or row.is_unsupported
    # A job may well be called Transport or Tool.
    could_be_a_job = len(words.split(row.name)) == 1 and (
        row.proposed in COMMON_WORDS or (row.is_unsupported and not row.proposed)
    )
    if may_guess and (row.counts_machines or (is_word and is_fact and not could_be_a_job)):
        return True
    return is_word and words.is_extra(row.name, of_a_job=True)


def _is_time(cell: str) -> bool:
    return cells.is_duration(cell) or cells.is_dash(cell)


def is_extra(column: Column) -> bool:
    has_role = column.proposed not in (None, "name", "product", "machine")
    return words.is_extra(column.name) or (has_role and column.table.options.columns is None)


def _numbers_the_rows(first: Column, rest: list[Column], headed: bool, notes: list[str]) -> bool:
    """Whether a first column of numbers, under no heading that we know, holds names."""
    if headed and not first.name:
        return True
    if not all(map(is_whole, first.cells)) or len(first.distinct) < len(first.cells):
        return False
    names = [column.name for column in rest if not is_extra(column)]
    odd_one_out = headed and len(names) > 1 and len(set(map(words.stem, names))) == 1
    counting = counts_up(first.cells, None)
    if odd_one_out and counting:
        return True
    if counting and len(first.cells) >= SURELY_NUMBERED:
        notes.append(f"{first} counts up and was read as names, not as times; {GIVE_COLUMNS}")
        return True
    numbers = list(map(int, first.cells))
    rising = len(numbers) >= 8 and numbers == sorted(numbers)
    counts_far = counting and len(numbers) >= (3 if headed else 4)
    if odd_one_out or rising or counts_far or _are_far_larger(numbers, rest):
        notes.append(
            f"{first} was read as times, but may hold names; if so, {first.remedy('name')}"
        )
    return False


def _are_far_larger(numbers: list[int], rest: list[Column]) -> bool:
    """As order numbers are, beside times."""
    others = (int(cell) for column in rest for cell in column.distinct if is_whole(cell))
    return len(numbers) > 2 and min(numbers) > 1000 and min(numbers) > 10 * max(others, default=0)
