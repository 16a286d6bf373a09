"""A merged cell counts for all that it covers, unless it is merged only for the look."""

import math
from collections.abc import Sequence

from pgomea.engine.checks import shown
from pgomea.files import headings, words
from pgomea.files.cells import is_dash, is_timelike
from pgomea.files.parsed import Row, place
from pgomea.files.workbooks.tabs import Allowance, Merge
from pgomea.flowshop.dates import is_date

Cells = dict[int, str]  # the filled ones of a row, by column


def unmerged(
    rows: Sequence[Row], merges: Sequence[Merge], allowance: Allowance, notes: list[str]
) -> list[Row]:
    sheet = {line: {at: x for at, x in enumerate(cells) if x.strip()} for line, cells in rows}
    merges = _clipped(merges, rows, allowance)
    for lines, columns in merges:
        for line, column in ((line, column) for line in lines for column in columns):
            if (line, column) != (lines[0], columns[0]):
                sheet.get(line, {}).pop(column, None)  # it is hidden under the merge
    typed = {line: dict(cells) for line, cells in sheet.items() if cells}
    used_columns = set[int]().union(*typed.values())
    grouping_lines = {lines[0] for lines, columns in merges if len(columns) > 1}
    data_lines = (
        x for x, row in typed.items() if len(row) > 2 and any(map(_is_value, row.values()))
    )
    first_data_line = min(data_lines, default=math.inf)

    for lines, columns in merges:
        top = typed.get(lines[0], {})
        if not (text := top.get(columns[0])):
            continue
        if (
            len(columns) > 1
            and len(top) == 1
            and lines[0] > first_data_line
            and not _is_value(text)
        ):
            notes.append(f"left out line {lines[0]} ({shown(text)}), which is one merged cell")
            sheet[lines[0]].pop(columns[0], None)
            continue
        # Across columns, text and whatever is alone in its row is a heading or a title.
        is_spread = _is_value(text) and len(top) > 1
        across = [x for x in columns if x in used_columns] if is_spread else [columns[0]]
        down = [x for x in lines[1:] if _takes(typed.get(x, {}), text, x - 1 in grouping_lines)]
        for line in (lines[0], *down):
            sheet[line] |= dict.fromkeys(across, text)
        where = place(lines[0], columns[0])
        if len(across) > 1 and not is_dash(text):
            notes.append(f"{where} is merged across columns, and was read as {shown(text)} in each")
        if is_timelike(text):
            notes += (
                f"line {line} has only the numbers of merged cells above; if it is no row of its "
                "own, delete it"
                for line in down
                if not any(map(_is_value, typed[line].values()))
            )
    return [
        Row(line, [cells.get(column, "") for column in range(max(cells, default=-1) + 1)])
        for line, cells in sheet.items()
    ]


def _clipped(merges: Sequence[Merge], rows: Sequence[Row], allowance: Allowance) -> list[Merge]:
    """Without what lies beyond the last row and column in use."""
    height = max((row.line for row in rows), default=0)
    width = max((len(row.cells) for row in rows), default=0)
    found = [
        Merge(range(x.start, min(x.stop, height + 1)), range(y.start, min(y.stop, width)))
        for x, y in merges
    ]
    allowance.take(sum(len(lines) * len(columns) for lines, columns in found))
    return [merge for merge in found if merge.lines and merge.columns]


def _is_value(cell: str) -> bool:
    return is_timelike(cell) or is_dash(cell) or is_date(cell)


def _takes(row: Cells, text: str, is_under_groups: bool) -> bool:
    """Whether a row that a merge reaches down to gets its text.

    An empty row only makes the one above taller, and a row of units or of second names is no
    header. But under a heading that groups several columns, the lower row is the header.
    """
    if any(map(_is_value, row.values())):
        return True
    if all(words.fold(cell).strip("()[]") in words.UNIT_WORDS for cell in row.values()):
        return False
    return is_under_groups or headings.role(text) is None
