"""From a workbook to rows of cells: what xlsx, xls and ods share."""

import io
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from pgomea.files.delimited import trimmed
from pgomea.files.parsed import ReadError, Row, choose, few
from pgomea.files.workbooks.merges import unmerged
from pgomea.files.workbooks.tabs import Allowance, Content, Tab

ZIP, COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
MAX_UNPACKED_BYTES = 32 * 2**20


def is_workbook(data: bytes) -> bool:
    return data.startswith((ZIP, COMPOUND))


def read_sheets(
    data: bytes, wanted: Sequence[str | int] | None
) -> dict[str, tuple[list[Row], list[str]]]:
    """The rows and warnings of the chosen sheets, or else of every visible one, by name."""
    with _as_damage():
        tabs = _tabs(data)
        if wanted is None:
            tabs = [tab for tab in tabs if tab.visible]
        else:
            tabs = [tabs[choose("sheet", key, [tab.name for tab in tabs])] for key in wanted]
        allowance = Allowance()
        return {tab.name: _rows(tab.content(allowance), allowance) for tab in tabs}


def sheet_names(data: bytes) -> list[str]:
    with _as_damage():
        return [tab.name for tab in _tabs(data)]


@contextmanager
def _as_damage() -> Iterator[None]:
    try:
        yield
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
    # Some programs on Windows write their own separator.
    names = [name.replace("\\", "/") for name in archive.namelist()]
    if "content.xml" in names:
        from pgomea.files.workbooks import ods

        return ods.tabs(archive)
    if "xl/workbook.bin" in names:
        raise ReadError("it is an xlsb workbook; save it as xlsx or CSV")
    if not any(name.startswith("xl/") and ".xml" in name for name in names):
        raise ReadError("it is a zip archive but no workbook; save it as xlsx or CSV")
    from pgomea.files.workbooks import xlsx

    return xlsx.tabs(archive)


def _rows(content: Content, allowance: Allowance) -> tuple[list[Row], list[str]]:
    rows, notes = list(content.rows), list(content.notes)
    if content.merges:
        rows = unmerged(rows, content.merges, allowance, notes)
    rows = [row for row in trimmed(rows) if not _is_comment(row)]
    filled = {row.line for row in rows}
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
