"""From text to rows of cells."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, islice, repeat

from pgomea.files import headings, words
from pgomea.files.cells import counts_up, is_number, is_timelike
from pgomea.files.parsed import ReadError, Row
from pgomea.flowshop.dates import is_date

MAX_LINES = 1_000_000
MAX_LINE_LENGTH = 4_000_000
SAMPLED_LINES = 30_000
SAMPLED_ROWS = 100
# In order of precedence: "1,5;2,5" has two numbers whichever way it is split.
SEPARATORS = "\t;,|"
BLANKS = " \t\r\n\f\v\xa0\u2007\u2009\u202f\u3000\u200b\u200e\u200f\ufeff"
# Lines that only decorate: Excel's "sep=;", a code fence, and the rule under a header.
DECORATION = re.compile(r'"?sep=."?[,;\s]*$|```|[|+: ]*[-=]{3}[-=|+: ]*$')
# Not "#17,5,3" or "Order #17,5,3", which are jobs.
SURELY_COMMENT = re.compile(r"(^\s*#(?![^\s,;|]*[\t,;|])|(?<=[0-9]) *#(?![0-9])|(?<=[0-9])\t#\s).*")
DIGIT = re.compile(r"\d")


def split_lines(text: str) -> list[str]:
    """The lines with their ends, which a quoted name may hold."""
    if max(text.count("\n"), text.count("\r")) > MAX_LINES:
        raise ReadError(f"it is too large: the limit is {MAX_LINES} lines")
    lines: list[str] = re.findall(r"[^\r\n]+(?:\r\n?|\n|$)|\r\n?|\n", text)
    if max(map(len, lines), default=0) > MAX_LINE_LENGTH:
        raise ReadError(f"it is too large: the limit is {MAX_LINE_LENGTH} characters in a line")
    return lines


def find_separator(lines: list[str]) -> str:
    """The separator that lays bare the most numbers, or " " for any white space."""
    sample = _sample(lines[:SAMPLED_LINES])

    def numbers_by_line(separator: str) -> list[int]:
        split = (line.strip("\r\n") for line in sample if separator in line)
        rows = (next(csv.reader([line], delimiter=separator), []) for line in split)
        counts = (sum(map(_is_bare_number, cells)) for cells in rows if len(cells) > 1)
        return [count for count in counts if count]

    found = {separator: numbers_by_line(separator) for separator in SEPARATORS}
    best = max(found, key=lambda separator: sum(found[separator]))
    if not found[best]:
        # A table without a single number still deserves an error about the right cell.
        rows = [line for line in lines[:100] if line.strip() and not SURELY_COMMENT.match(line)]
        most = (s for s in SEPARATORS if sum(s in line for line in rows) >= 0.7 * len(rows) > 1)
        ends = (line.split()[-2:] for line in sample)
        spaced_numbers = any(all(map(is_number, end)) for end in ends)
        return " " if spaced_numbers else next(most, " ")
    spaced = [line.partition("#")[0].split() for line in sample]
    for_spaces = sum(len(row) > 1 and all(map(is_number, row[1:])) for row in spaced)
    # In "1,5 2,5" the commas are decimal marks, and in "1 2\t3 4" the tab is white space.
    against_best = sum(_has_spaced_numbers(line, best) for line in sample) if for_spaces else 0
    return best if len(found[best]) - against_best > for_spaces / 2 else " "


def _sample(lines: list[str]) -> list[str]:
    """A few thousand characters of lines with digits, from all over, without comments."""
    lines = [line for line in lines if DIGIT.search(line) and not SURELY_COMMENT.match(line)]
    step = max(1, min(sum(map(len, lines)) // 4000, len(lines) // 12))
    return [SURELY_COMMENT.sub("", line[:1000]) for line in lines[::step]]


def _is_bare_number(cell: str) -> bool:
    cell = cell.strip(BLANKS + '"')
    return is_timelike(cell) or is_date(cell)


def _has_spaced_numbers(line: str, separator: str) -> bool:
    cells = (cell.strip() for cell in line.split(separator)[1:])
    return any(re.fullmatch(r"[0-9]+( +[0-9]+)+", cell) and not is_number(cell) for cell in cells)


def spaced_rows(lines: list[str]) -> Iterator[Row]:
    """The lines that hold more than a comment, split at white space."""
    rows = (
        Row(number, line.partition("#")[0].replace("\ufeff", " ").split())
        for number, line in enumerate(lines, 1)
        if not DECORATION.match(line)
    )
    return (row for row in rows if row.cells)


def aligned(rows: list[Row]) -> list[Row]:
    """Rows split at white space, with each name back in one cell and each title as one cell."""
    is_even = len({len(row.cells) for row in rows}) == 1 and len(rows[0].cells) > 2
    if is_even and {"machine", "step"} & set(map(headings.role, rows[0].cells[1:])):
        return rows  # a row per operation, whose words are cells of their own
    # "Job 1 5 7" on every line starts with a name, but once, it is a header.
    uses = Counter(cell for row in rows for cell in row.cells if cell.isalpha())
    numbered = {word for word, count in uses.items() if count > 1 and words.is_axis(word)}
    rows = [Row(row.line, _joined(row.cells, numbered)) for row in rows]
    data = [row for row in rows if is_number(row.cells[-1])]
    if not data:
        return rows
    width = Counter(len(row.cells) for row in data).most_common(1)[0][0]
    first = next(row for row in data if len(row.cells) == width)
    labelled = not is_number(first.cells[0])

    def is_title(row: Row) -> bool:
        if row.line >= first.line:
            return False
        numbers = [is_number(cell) for cell in row.cells]
        fits = len(numbers) == width or (len(numbers) == width - 1 and not any(numbers))
        return not (fits or numbers[0] or (labelled and any(numbers)))

    def placed(line: int, cells: list[str]) -> Row:
        if line < first.line and len(cells) == width - 1 and counts_up(cells):
            return Row(line, ["", *cells])  # numbered machines, with nothing over the names
        return Row(line, [" ".join(cells)] if is_title(Row(line, cells)) else cells)

    return [placed(*row) for row in rows]


def _joined(cells: list[str], numbered: set[str]) -> list[str]:
    joined: list[str] = []
    for cell in cells:
        if joined and joined[-1] in numbered and cell.rstrip(":").isdigit():
            joined[-1] += " " + cell
        else:
            joined.append(cell)
    name = next((at for at, cell in enumerate(joined) if is_number(cell)), 0)
    joined = [" ".join(joined[:name]), *joined[name:]] if name > 1 else joined
    return [cell.strip('"') for cell in joined]


def records(lines: list[str], separator: str, notes: list[str]) -> Iterator[Row]:
    """The records of a CSV file, untrimmed, each with the line on which it starts."""
    start = 0

    def wanted_lines() -> Iterator[str]:
        nonlocal start
        for number, line in enumerate(lines, 1):
            # Within a quoted name, nothing is a comment.
            if start or not (DECORATION.match(line) or _is_comment(line, number, separator, notes)):
                start = start or number
                yield line
        if start:
            raise ReadError(f"line {start} opens a quote that is never closed; is it truncated?")

    try:
        for cells in csv.reader(wanted_lines(), delimiter=separator, skipinitialspace=True):
            yield Row(start, cells)
            start = 0
    except csv.Error as error:
        raise ReadError(f"line {start} is not valid CSV: {error}") from None


def _is_comment(line: str, number: int, separator: str, notes: list[str]) -> bool:
    """Tell a comment from a header "#,M1,M2" and from a job "#17,5,3"."""
    if not line.lstrip().startswith("#"):
        return False
    first, *rest = line.strip().split(separator)
    if first.strip() == "#" and rest:
        return False
    if first[1:2].isspace() or not any(map(_is_bare_number, rest)):
        return True
    if not first[1:2].isdigit():
        notes.append(f"line {number} was read as data; to make it a comment, put a space after #")
    return False


def trimmed(rows: Iterable[Row]) -> Iterator[Row]:
    """The rows that hold anything, without stray spaces, comments and empty cells at the end."""
    stripped = filter(lambda row: row.cells, map(_stripped, rows))
    sample = list(islice(stripped, SAMPLED_ROWS))
    width = 0
    for line, cells in chain(sample, stripped):
        if "#" in "".join(cells[1:]):
            cells = _without_comment(cells, width, sample)
        width = max(width, len(cells))
        yield Row(line, cells)


def _stripped(row: Row) -> Row:
    cells = list(map(str.strip, row.cells, repeat(BLANKS)))
    while cells and not cells[-1]:
        cells.pop()
    return Row(row.line, cells)


def _without_comment(cells: list[str], width: int, sample: list[Row]) -> list[str]:
    """A comment follows a row's last number. `width` is that of the rows above.

    It never takes a cell that stands in one of their columns. And "80# paper" is text, unless the
    column is one of numbers.
    """
    for column in range(max(min(width, len(cells)) - 1, 1), len(cells)):
        before, mark, after = cells[column].partition("#")
        if mark and is_number(before.strip()) and not after[:1].isdigit():
            others = [row.cells[column] for row in sample if len(row.cells) > column]
            if before[-1].isspace() or 2 * sum(map(is_number, others)) >= len(others):
                return [*cells[:column], before.strip()]
    return cells
