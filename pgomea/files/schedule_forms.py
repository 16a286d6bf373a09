"""A schedule as the bytes of each format: a row for every operation."""

import io
import re
from collections.abc import Callable, Iterator
from typing import Any

from pgomea.files import atomic, stored
from pgomea.files.cells import guarded
from pgomea.files.instance_forms import csv_bytes, csv_text, json_bytes
from pgomea.flowshop.instance import Instance
from pgomea.flowshop.timetable import Timetable

FORMATS = {".csv": "csv", ".xlsx": "xlsx", ".json": "json"}
HEADER = ("position", "job", "machine", "start", "end")
XLSX_ROWS, XLSX_CHARACTERS = 2**20, 2**15 - 1
# What XML cannot hold is spelled _x0001_, and so must the underscore of such a spelling be.
UNSAFE_IN_XML = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9a-fA-F]{4}_)")


def checked_format(instance: Instance, path: str, format: str | None) -> str:
    """The format for this path, if it can hold a schedule of this instance."""
    format = atomic.format_of(path, format, FORMATS)
    names = (instance.jobs or ()) + (instance.machines or ())
    longest = max((len(_escaped(name)) for name in names), default=0)
    if format == "xlsx" and (instance.times.size >= XLSX_ROWS or longest > XLSX_CHARACTERS):
        raise ValueError(
            f"{path}: a sheet holds {XLSX_ROWS - 1} operations and names of {XLSX_CHARACTERS} "
            "characters at most; use CSV or JSON"
        )
    return format


def encode(schedule: Timetable, format: str) -> bytes:
    return {"csv": _csv, "xlsx": _xlsx, "json": _json}[format](schedule)


def _operations(schedule: Timetable, spell: Callable[[str], str]) -> Iterator[list[Any]]:
    instance = schedule.instance
    jobs, machines = (
        range(count) if names is None else list(map(spell, names))
        for names, count in zip(
            (instance.jobs, instance.machines), instance.times.shape, strict=True
        )
    )
    for position, job in enumerate(schedule.order.tolist()):
        spans = zip(machines, schedule.start[job].tolist(), schedule.end[job].tolist(), strict=True)
        for machine, start, end in spans:
            yield [position, jobs[job], machine, start, end]


def _csv(schedule: Timetable) -> bytes:
    return csv_bytes(csv_text([HEADER, *_operations(schedule, guarded)]))


def _json(schedule: Timetable) -> bytes:
    fields = {
        "format": stored.SCHEDULE,
        "version": stored.VERSION,
        "instance": schedule.instance.name,
        "makespan": schedule.makespan,
        "flowtime": schedule.flowtime,
        "order": schedule.order.tolist(),
        "operations": [dict(zip(HEADER, row, strict=True)) for row in _operations(schedule, str)],
    }
    return json_bytes(stored.dumps(fields))


def _escaped(name: str) -> str:
    return UNSAFE_IN_XML.sub(lambda match: f"_x{ord(match[0]):04X}_", name)


def _xlsx(schedule: Timetable) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font

    book = Workbook(write_only=True)
    sheet = book.create_sheet("Schedule")

    def text(value: str, bold: bool = False) -> Any:
        cell = WriteOnlyCell(sheet, value)
        cell.data_type = "s"  # or else "=1+1" is a formula, and "#N/A" an error
        cell.quotePrefix = True  # and it stays text when someone edits it
        if bold:
            cell.font = Font(bold=True)
        return cell

    instance = schedule.instance
    for letter, names in (("B", instance.jobs), ("C", instance.machines)):
        sheet.column_dimensions[letter].width = min(max(10, *map(len, names or [""])) + 2, 50)
    sheet.freeze_panes = "A2"
    sheet.auto_filter.ref = f"A1:E{instance.times.size + 1}"
    sheet.append([text(title, bold=True) for title in HEADER])
    for row in _operations(schedule, _escaped):
        sheet.append([text(value) if isinstance(value, str) else value for value in row])
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()
