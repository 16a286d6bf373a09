"""What the reader of each format gives: tabs, whose content is read when it is asked for."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

from pgomea.files.cells import RECALCULATE
from pgomea.files.parsed import ReadError, Row, place

# Empty rows and cells count, because a few bytes can put a cell far out.
MAX_CELLS = 4_000_000

Place = tuple[int, int]  # a line and a column's index


class Merge(NamedTuple):
    """Cells that are shown as one."""

    lines: range
    columns: range


class Content(NamedTuple):
    rows: Iterable[Row]
    hidden_lines: Sequence[int]
    hidden_columns: Sequence[int]
    merges: Sequence[Merge]
    notes: Sequence[str] = ()


class Allowance:
    """The cells that a workbook may still have."""

    def __init__(self) -> None:
        self.left = MAX_CELLS

    def take(self, count: int) -> None:
        self.left -= count
        if self.left < 0:
            raise ReadError(
                f"the workbook is too large: the limit is {MAX_CELLS} cells, with the empty ones "
                "before the last row and column in use"
            )


class Tab(NamedTuple):
    name: str
    visible: bool
    content: Callable[[Allowance], Content]


def doubt_zeros(formulas: Mapping[Place, str]) -> list[str]:
    """Libraries save 0 as every formula's value, and LibreOffice keeps that when it saves."""
    if len(formulas) < 2 or set(formulas.values()) != {"0"}:
        return []
    return [
        f"all its formulas are 0, from {place(*min(formulas))} on; if they were never calculated, "
        + RECALCULATE
    ]
