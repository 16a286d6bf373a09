"""DataFrames and JSON records as tables, so that they take the same road as files."""

from collections.abc import Iterable, Sequence
from datetime import date, datetime, time
from typing import Any

from pgomea.engine.checks import shown
from pgomea.files import cells, headings, words
from pgomea.files.parsed import ReadError, Row
from pgomea.files.tables.header import Found, check_table_size
from pgomea.files.workbooks.serials import duration_of

# The days on which pandas and Access put a time that has no date.
CLOCK_DAYS = ({date(1900, 1, 1)}, {date(1899, 12, 30)})


def from_frame(frame: Any) -> Found:
    """Lines are counted as in a CSV file of it, with the header as line 1."""
    check_table_size(frame.shape[0], frame.shape[1], by_operation=True)
    names = list(frame.columns)
    if not hasattr(frame, "iloc"):
        return _found(names, [frame[name].to_list() for name in names])
    columns = [_listed(frame.iloc[:, at]) for at in range(len(names))]
    index = frame.index
    has_names = any(headings.role(str(name)) in ("name", "product") for name in names)
    # After filtering or sorting, an index of numbers without a name says nothing.
    is_leftover = index.dtype.kind in "iu" and index.name is None
    if is_leftover and (has_names or list(index) == list(range(len(index)))):
        return _found(names, columns)
    if index.nlevels > 1 and not all(index.names):
        return _found(["", *names], [list(map(str, index)), *columns])
    levels = [_listed(index.get_level_values(at)) for at in range(index.nlevels)]
    titles = ["" if name is None else str(name) for name in index.names]
    if len(titles) == 1 and headings.role(titles[0]) is None:
        titles = [""]  # an index holds names, whatever it is called
    return _found([*titles, *names], [*levels, *columns])


def _listed(series: Any) -> list[Any]:
    absent = series.isna()
    return [None if gap else value for value, gap in zip(series.tolist(), absent, strict=True)]


def from_records(records: Sequence[Any]) -> Found:
    """A record counts as a line, after a header on line 1."""
    for at, record in enumerate(records):
        if not isinstance(record, dict):
            raise ReadError(f"entry {at + 1} is no object, unlike the first")
        for key in (key for key, value in record.items() if isinstance(value, list | dict)):
            raise ReadError(
                f"{shown(key)} in record {at + 1} is nested; give a flat record for each job or "
                "operation"
            )
    names = list(dict.fromkeys(key for record in records for key in record))
    check_table_size(len(records), len(names), by_operation=True)
    return _found(names, [[record.get(name) for record in records] for name in names])


def _found(names: Iterable[object], columns: list[list[Any]]) -> Found:
    texts = [list(map(cells.text_of, _with_durations(column))) for column in columns]
    body = [
        Row(line, list(row)) for line, row in enumerate(zip(*texts, strict=True), 2) if any(row)
    ]
    if not body:
        raise ReadError("it is empty")
    header = [cells.label(str(name)) for name in names]
    header = ["" if name.startswith("Unnamed: ") else name for name in header]
    return Found(Row(1, header), body, cells.texts_in(row.cells for row in body))


def _with_durations(values: list[Any]) -> list[Any]:
    """A column whose dates all lie around 1900 holds times of day, or durations from Excel."""
    moments = [x for x in values if isinstance(x, datetime)]
    if not moments or any(x.year not in (1899, 1900) for x in moments):
        return values
    if {x.date() for x in moments} in CLOCK_DAYS and not any(isinstance(x, time) for x in values):
        if all(x.time() == time() for x in moments):
            return values  # they stand for "no date"
        return [x.time() if isinstance(x, datetime) else x for x in values]
    return [duration_of(x) if isinstance(x, datetime) else x for x in values]


def is_matrix(frame: Any) -> bool:
    """Whether a frame can only be jobs by machines, which spares looking at each cell."""
    if not hasattr(frame, "iloc"):
        return False
    columns, index = list(map(str, frame.columns)), list(map(str, frame.index))
    is_unlabelled = cells.counts_up(columns, [0]) and cells.counts_up(index, [0])
    stems = set(map(words.stem, columns)), set(map(words.stem, index))
    is_series = len(columns) > 1 and len(stems[0]) == 1 == len(stems[1])
    if is_unlabelled or not is_series or not all(x.kind in "iuf" for x in frame.dtypes):
        return is_unlabelled
    is_line = set(words.split(columns[0])) <= words.MACHINE | {"m"} and columns[0][-1].isdigit()
    of_jobs = set(words.split(f"{index[0]} {frame.index.name or ''}")) <= words.JOB | {"j"}
    return is_line and of_jobs and not frame.isna().to_numpy().any()
