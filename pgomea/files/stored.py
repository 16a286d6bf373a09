"""JSON, and the forms of our own that keep names exactly. Each carries a version."""

import json
import math
import re
from collections.abc import Sequence
from datetime import date
from typing import Any

import numpy as np

from pgomea.engine import checks
from pgomea.engine.checks import shown
from pgomea.files import cells, delimited
from pgomea.files.guards import unguarded
from pgomea.files.parsed import Parsed, ReadError, Row, place, too_large
from pgomea.files.tables.table import chosen_columns
from pgomea.flowshop import dates
from pgomea.flowshop.calendar import Calendar
from pgomea.flowshop.features import FEATURES, each
from pgomea.flowshop.instance import Instance, features_of
from pgomea.flowshop.times import MAX_JOBS, MAX_MACHINES

VERSION = 1
# Instances, schedules and results get this version only if the shop has features or a calendar.
FEATURES_VERSION = 2
# A table gets this version only if its names have guards inside them.
INNER_GUARDS_VERSION = 2
# An instance gets this version only if it has due dates that its working time cannot give back.
DUE_DATES_VERSION = 3
# A schedule gets this version only if it has no order. It then has its machines' sequences.
SEQUENCES_VERSION = 3
# A table gets this version only if it has features. It lists them, and they follow the times.
TABLE_FEATURES_VERSION = 3
# Instances, schedules and results get this version only if the shop has something of a real line.
LINES_VERSION = 4
# An instance gets this version only if it has details or family names, and a schedule or result
# only if it was planned again.
DETAILS_VERSION = REPLAN_VERSION = 5
FEATURE_COLUMNS = {"due": "due", "release": "release", "weights": "weight"}  # with their headings
COUNTS_LABEL = "number of machines"
TABLE_FEATURES = (*FEATURE_COLUMNS, "parallel", "skips")
INSTANCE, SCHEDULE, RESULT = "pgomea-instance", "pgomea-schedule", "pgomea-result"
FRONT = "pgomea-front"
# Comments, followed by a JSON object, in forms that have no other room for what it says.
LABELS_COMMENT, TABLE_COMMENT = "# pgomea-labels ", "# pgomea-table "


def dumps(fields: dict[str, Any]) -> str:
    """JSON with a line for each field, and for each row of a table."""

    def spelled(value: Any) -> str:
        if isinstance(value, list) and value and isinstance(value[0], list | dict):
            return "[\n    " + ",\n    ".join(map(spelled, value)) + "\n  ]"
        return json.dumps(value, ensure_ascii=False)

    return "{\n" + ",\n".join(f'  "{k}": {spelled(v)}' for k, v in fields.items()) + "\n}\n"


def comment(prefix: str, **fields: Any) -> str:
    return prefix + json.dumps({"version": VERSION, **fields}) + "\n"


def version_for(instance: Instance) -> int:
    least = FEATURES_VERSION if instance.calendar else VERSION
    if instance.unit_names or (instance.calendar and instance.calendar.overtime):
        least = LINES_VERSION
    return max([least, *(feature.since for feature, _ in each(features_of(instance)))])


def newest_version() -> int:
    """Of the JSON files."""
    return max(DETAILS_VERSION, *(feature.since for feature in FEATURES))


def calendar_fields(calendar: Calendar) -> dict[str, Any]:
    fields: dict[str, Any] = {
        "start": dates.written(calendar.start),
        "unit": calendar.unit,
        "hours": calendar.hours,
        "holidays": list(map(str, calendar.holidays)),
    }
    if calendar.overtime:
        fields["overtime"] = as_json(calendar.overtime)
    return fields


def as_json(value: Any) -> Any:
    """With lists for arrays and tuples, and text for dates."""
    if isinstance(value, list | tuple):
        return list(map(as_json, value))
    if isinstance(value, date):
        return dates.written(value)
    return value.tolist() if isinstance(value, np.ndarray) else value


def is_json(text: str) -> bool:
    return re.match(r'\s*(\{\s*("|\}|$)|\[\s*([\[\]{"]|$|[-0-9.]+\s*(,|\]\s*$)))', text) is not None


def loads(text: str) -> Any:
    if text.count("[") + text.count("{") > 100 * MAX_JOBS:
        raise ReadError("the JSON is nested too deeply or too large for a matrix of times")
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        cause = "truncated" if error.pos >= len(text.rstrip()) else f"not valid ({error.msg})"
        raise ReadError(f"{place(error.lineno, error.colno - 1)}: the JSON is {cause}") from None
    except RecursionError:
        raise ReadError("the JSON is nested too deeply; times are a list of lists") from None
    except ValueError as error:
        raise ReadError(f"the JSON is not valid: {error}") from None


def _without_repeats(fields: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(found := dict(fields)) < len(fields):
        raise ValueError("an object has the same key twice")
    return found


def versioned(fields: Any, newest: int = VERSION) -> dict[str, Any]:
    version = fields.get("version") if isinstance(fields, dict) else None
    if type(version) is not int or version < 1:
        raise ReadError(f'its "version" must be a whole number from 1, not {shown(version):.30}')
    if version > newest:
        raise ReadError(
            f"it was stored in version {version} of the format, and this pgomea reads version "
            f"{newest}; upgrade pgomea"
        )
    return dict(fields)


def without_comments(text: str) -> str:
    """JSON has none, but people add them. Spaces take their room, so that places stay right."""
    if not re.match(r"\s*[\[{/]", text) or not re.search(r"/[/*]", text):
        return text
    pattern = r'("(?:[^"\\\n]|\\.)*+"?)|//.*|/\*(?s:.*?)(?:\*/|\Z)'
    return re.sub(pattern, lambda match: match[1] or re.sub(r"[^\r\n]", " ", match[0]), text)


def records_in(found: Any) -> dict[str, list[Any]]:
    """A list of records is a table, and an object of such lists has several."""
    tables = found if isinstance(found, dict) else {"": found}
    are_tables = all(isinstance(x, list) and x and isinstance(x[0], dict) for x in tables.values())
    return tables if are_tables else {}


def from_json(found: Any, text: str, rows: str | None) -> Parsed:
    if isinstance(found, list):
        return Parsed(_matrix(found, text), rows or "jobs", [])
    if found.get("format") != INSTANCE:
        what = "a schedule" if found.get("format") in (SCHEDULE, RESULT) else "an unknown object"
        if found.get("format") == FRONT:
            raise ReadError("the JSON is a front, which Front.read or pgomea pareto opens")
        raise ReadError(
            f'the JSON is {what}; give a list of rows or of records, or "format": "{INSTANCE}"'
        )
    fields = versioned(found, newest_version())
    _refuse_machine_rows(rows)
    since = {x.name: x.since for x in FEATURES if not x.form_of}
    since |= {"calendar": FEATURES_VERSION, "unit_names": LINES_VERSION}
    since |= {"details": DETAILS_VERSION, "family_names": DETAILS_VERSION}
    later = {key for key in since if since[key] <= fields["version"]}
    known = {"format", "version", "name", "jobs", "machines", "times", *later}
    unknown = sorted(fields.keys() - known)
    notes = [f"left out the field {shown(key)}, which this format lacks" for key in unknown]
    if needed := max((since.get(key, 0) for key in unknown), default=0):
        examples = {FEATURES_VERSION: "due dates, setups", DETAILS_VERSION: "details"}
        what = examples.get(needed, "lags, downtime")
        notes[-1] += f'; {what} and the like need "version": {needed}'
    name = fields.get("name")
    if not isinstance(name, str | None):
        raise ReadError('"name" must be text')
    times = _matrix(fields.get("times"), text, by_unit=fields["version"] >= LINES_VERSION)
    features = {key: fields[key] for key in later if fields.get(key) is not None}
    calendar = _calendar(features.pop("calendar")) if "calendar" in features else None
    return Parsed(times, "jobs", notes, True, name, *_labels(fields), features, calendar)


def _calendar(fields: Any) -> Calendar:
    if not isinstance(fields, dict) or "start" not in fields:
        raise ReadError('"calendar" must be an object with a "start"')
    try:
        checks.known_keys('"calendar"', fields, ("start", "unit", "hours", "holidays", "overtime"))
        return Calendar(**fields)
    except (ValueError, TypeError) as error:
        raise ReadError(str(error)) from None


def _refuse_machine_rows(rows: str | None) -> None:
    if rows == "machines":
        raise ReadError("pgomea's own forms have a job per row; drop rows= (--rows)")


def _labels(fields: dict[str, Any]) -> tuple[list[str] | None, list[str] | None]:
    for key in ("jobs", "machines"):
        names = fields.get(key)
        valid = isinstance(names, list) and all(type(name) in (str, int) for name in names)
        if names is not None and not valid:
            raise ReadError(f'"{key}" must be a list of names')
    return fields.get("jobs"), fields.get("machines")


def _matrix(rows: Any, text: str, by_unit: bool = False) -> list[list[float]]:
    """`by_unit` lets a cell list its machines' times, which `Instance` then checks."""
    if not isinstance(rows, list) or not rows or not all(isinstance(r, list) and r for r in rows):
        raise ReadError("the times must be a list of rows of numbers, or of records")
    if max(len(rows), len(rows[0])) > MAX_JOBS or min(len(rows), len(rows[0])) > MAX_MACHINES:
        raise too_large(f"the matrix is {len(rows)} x {len(rows[0])}")
    for at, row in enumerate(rows):
        if len(row) != len(rows[0]):
            where = _place_in_json(text, at, None)
            raise ReadError(f"{where} has {len(row)} times, and row 1 has {len(rows[0])}")
        for column, time in enumerate(row):
            if by_unit and type(time) is list:
                continue
            if type(time) not in (int, float) or not 0 <= time < math.inf:
                what = "nested too deeply" if isinstance(time, list | dict) else shown(time)
                raise ReadError(
                    f"{_place_in_json(text, at, column)} is {what}; "
                    "times must be numbers, finite and not negative"
                )
    return rows


def _place_in_json(text: str, row: int, column: int | None) -> str:
    """Where an entry of the matrix is, in the matrix and in the file."""
    where = f"row {row + 1}" + ("" if column is None else f", entry {column + 1}")
    start = re.match(r"\s*(?=\[)", text) or re.search(r'"times"\s*:\s*(?=\[\s*\[)', text)
    if start is None:
        return where
    at, decoder, gap = start.end(), json.JSONDecoder(), re.compile(r"[\s,]*")
    for index in (row, column)[: 1 if column is None else 2]:
        at += 1
        for _ in range(index or 0):
            at = decoder.raw_decode(text, _after(gap, text, at))[1]
        at = _after(gap, text, at)
    line = text.count("\n", 0, at) + 1
    return f"{place(line, at - text.rfind(chr(10), 0, at) - 1)} ({where})"


def _after(pattern: re.Pattern[str], text: str, at: int) -> int:
    match = pattern.match(text, at)
    return match.end() if match else at


def with_labels(instances: list[Parsed], lines: list[str]) -> list[Parsed]:
    """Add the names that a comment holds for a file with a size line."""
    comments = [line for line in lines if line.startswith(LABELS_COMMENT)]
    if not comments:
        return instances
    if len(comments) > 1 or len(instances) > 1:
        note = "left out the names in its comments, which need a file of one instance"
        return [parsed._replace(notes=[*parsed.notes, note]) for parsed in instances]
    jobs, machines = _labels(versioned(loads(comments[0].removeprefix(LABELS_COMMENT))))
    down, across = (jobs, machines) if instances[0].rows == "jobs" else (machines, jobs)
    return [instances[0]._replace(row_labels=down, column_labels=across)]


def is_exact_csv(lines: list[str]) -> bool:
    return bool(lines) and lines[0].startswith(TABLE_COMMENT)


def from_exact_csv(
    lines: list[str], rows: str | None, wanted: Sequence[str | int] | None
) -> Parsed:
    """A table whose names are taken as they are, even "Total"."""
    fields = versioned(loads(lines[0].removeprefix(TABLE_COMMENT)), TABLE_FEATURES_VERSION)
    inner = fields["version"] >= INNER_GUARDS_VERSION
    _refuse_machine_rows(rows)
    grid = [row for row in delimited.records(lines, ",", []) if row.cells]
    if len(grid) < 2 or len(grid[0].cells) < 2:
        raise ReadError(f"{place(len(lines), 0)}: the file is truncated before the times")
    names = [unguarded(cell, inner) for cell in grid[0].cells]
    body: list[Row] = grid[1:]
    for line, row in body:
        if len(row) != len(names):
            where = place(line, min(len(row), len(names)))
            raise ReadError(f"{where}: the row has {len(row)} cells, and the header {len(names)}")
    listed = fields.get("features", []) if fields["version"] >= TABLE_FEATURES_VERSION else []
    if not isinstance(listed, list) or not all(name in TABLE_FEATURES for name in listed):
        raise ReadError(f'its "features" must be a list of some of {", ".join(TABLE_FEATURES)}')
    of_jobs = [name for name in FEATURE_COLUMNS if name in listed]
    width = len(names) - len(of_jobs)
    if width < 2 or names[width:] != [FEATURE_COLUMNS[name] for name in of_jobs]:
        raise ReadError("its last columns must be the features that its first line lists")
    columns = range(1, width) if wanted is None else chosen_columns(wanted, names[:width])
    features: dict[str, Any] = {}
    if "parallel" in listed:
        if body[-1].cells[0] != COUNTS_LABEL:
            raise ReadError(f"its last row must be the {COUNTS_LABEL}; is it truncated?")
        features["parallel"] = cells.times([body.pop()], columns, ",", [])[0]
    for column, name in enumerate(of_jobs, width):
        given = [row for row in body if row.cells[column] or name != "due"]
        values = iter(cells.times(given, [column], ",", [], signed=name == "due"))
        features[name] = [next(values)[0] if row.cells[column] else None for row in body]
    jobs = [unguarded(row.cells[0], inner) for row in body] if fields.get("jobs") else None
    machines = [names[column] for column in columns] if fields.get("machines") else None
    if "skips" in listed:
        features["skips"] = [[row.cells[column] == "-" for column in columns] for row in body]
        body = [Row(line, ["0" if x == "-" else x for x in row]) for line, row in body]
    times = cells.times(body, columns, ",", [])
    return Parsed(times, "jobs", [], True, None, jobs, machines, features)
