"""From a workbook to rows of cells: what xlsx, xls and ods share."""

import io
import zipfile
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from pgomea.files.delimited import trimmed
from pgomea.files.parsed import ReadError, Row, choose, few

ZIP, COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
MAX_UNPACKED_BYTES = 32 * 2**20
# Empty rows and cells count, because a few bytes can put a cell far out.
MAX_CELLS = 4_000_000


class Content(NamedTuple):
    rows: Iterable[Row]
    hidden_lines: Sequence[int]
    hidden_columns: Sequence[int]
    notes: Sequence[str] = ()


class Tab(NamedTuple):
    name: str
    visible: bool
    content: Callable[["Allowance"], Content]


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


def is_workbook(data: bytes) -> bool:
    return data.startswith((ZIP, COMPOUND))


def read_sheets(
    data: bytes, wanted: Sequence[str | int] | None
) -> dict[str, tuple[list[Row], list[str]]]:
    """The rows and warnings of the chosen sheets, or else of every visible one, by name."""
    try:
        tabs = _tabs(data)
        if wanted is None:
            tabs = [tab for tab in tabs if tab.visible]
        else:
            tabs = [tabs[choose("sheet", key, [tab.name for tab in tabs])] for key in wanted]
        allowance = Allowance()
        return {tab.name: _rows(tab.content(allowance)) for tab in tabs}
    except (ReadError, KeyboardInterrupt, SystemExit, ImportError):
        raise
    except BaseException as error:  # damage shows in any way, even as a panic of compiled code
        cause = f"{type(error).__name__}: {error}"[:100]
        raise ReadError(f"it is a damaged or truncated workbook ({cause!a})") from error


def _tabs(data: bytes) -> list[Tab]:
    if data.startswith(COMPOUND):
        from pgomea.files.workbooks import xls

        return xls.tabs(data)
    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
        limit = MAX_UNPACKED_BYTES // 2**20
        raise ReadError(f"the workbook is too large: the limit is {limit} MiB unpacked; use CSV")
    names = archive.namelist()
    if "content.xml" in names:
        from pgomea.files.workbooks import ods

        return ods.tabs(archive)
    if "xl/workbook.bin" in names:
        raise ReadError("it is an xlsb workbook; save it as xlsx or CSV")
    if not any(name.startswith("xl/") and ".xml" in name for name in names):
        raise ReadError("it is a zip archive but no workbook; save it as xlsx or CSV")
    from pgomea.files.workbooks import xlsx

    return xlsx.tabs(archive)


def _rows(content: Content) -> tuple[list[Row], list[str]]:
    rows = [row for row in trimmed(content.rows) if not _is_comment(row)]
    notes, filled = list(content.notes), {row.line for row in rows}
    width = max((len(row.cells) for row in rows), default=0)
    lines = [str(line) for line in content.hidden_lines if line in filled]
    columns = [str(column + 1) for column in content.hidden_columns if column < width]
    for what, hidden in (("rows", lines), ("columns", columns)):
        if hidden:
            notes.append(
                f"hidden {what} were read too ({few(hidden)}); delete those that do not count"
            )
    return rows, notes


def _is_comment(row: Row) -> bool:
    return len(row.cells) == 1 and row.cells[0].startswith("# ")
