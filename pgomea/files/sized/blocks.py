"""What stands beside the times under a size line: due dates, setups and counts of machines."""

import math
import re
from typing import Any

import numpy as np

from pgomea.engine.checks import shown
from pgomea.files import cells
from pgomea.files.parsed import Parsed, ReadError, Row
from pgomea.files.roles import OF_A_JOB, OF_A_MACHINE, keywords
from pgomea.files.sized.lines import Lines, checked, starts_with_number
from pgomea.files.sized.size import Size

HEADINGS = {
    "reldue": "reldue",
    "setups": r"ssd|setups|setup times",
    "due": r"due ?(dates?|times?)?|deadlines?",
    "release": r"releases?|(release|ready) ?(dates?|times?)",
    "weights": r"(job )?weights?",
}
# What a line without a heading can be, and the keyword of `Instance` that it fills.
PER_JOB, PER_MACHINE = keywords(OF_A_JOB), keywords(OF_A_MACHINE)


def _numbers(rows: list[Row], separator: str, signed: bool = False) -> list[list[float]]:
    return cells.times(rows, range(len(rows[0].cells)), separator, [], signed)


def take_bare(lines: Lines, size: Size, separator: str, roles: dict[str, str]) -> dict[str, Any]:
    """Remove a line before the times and matrices after them, which only their size tells.

    A role that is put to use is taken out of `roles`.
    """
    n, m = size.n_jobs, size.n_machines
    block = lines.peek(lines.run(starts_with_number))
    widths = [len(row.cells) for row in block]
    for lead in (0, 1):
        for count, width in ((n, m), (m, n)):
            end = lead + count
            times, after = block[lead:end], block[end:]
            if widths[lead:end] != [width] * count or not _are_setups(after, n, m):
                continue
            if lead and widths[0] not in (n, m):
                continue
            found: dict[str, Any] = {}
            if lead:
                given = roles.pop(f"line {block[0].line}", None)
                if given is None and widths[0] == width and size.n_lines == 1:
                    return {}  # a row too many, which is an error later
                role = _role_of_first(block[0], times, size, separator, given)
                found = {role: _numbers(block[:1], separator, signed=role == "due")[0]}
            if after:
                tables = np.reshape(_numbers(after, separator), (-1, n, n))
                found["setups"] = tables if len(tables) == m else tables[0]
            lines.rows[lines.at : lines.at + len(block)] = times
            return found
    return {}


def _are_setups(rows: list[Row], n: int, m: int) -> bool:
    """Whether these are no rows, or n x n matrices in which no job follows itself."""
    return not rows or (
        len(rows) in (n, n * m)
        and n > 1
        and all(len(row.cells) == n and row.cells[at % n] == "0" for at, row in enumerate(rows))
    )


def _role_of_first(
    first: Row, times: list[Row], size: Size, separator: str, given: str | None
) -> str:
    width = len(first.cells)
    choices = (PER_JOB if width == size.n_jobs else {}) | (
        PER_MACHINE if width == size.n_machines else {}
    )
    if given in choices:
        return choices[given]
    values = _numbers([first], separator, signed=True)[0]
    body = np.array(_numbers(times, separator), float)
    # Published files have the size on two lines, and then due dates or machines per stage.
    if given is None and size.n_lines == 2:
        few = all(x == int(x) and 1 <= x <= min(size.n_jobs, body.mean() / 3) for x in values)
        if "count" in choices and few:
            return "parallel"
        if "due" in choices and max(values) > 2 * body.max():
            return "due"
    raise ReadError(
        f"line {first.line} is one line more than the times need; {size}. If that is right, say "
        f"what it holds with roles={{'line {first.line}': ROLE}} (--role 'line {first.line}=ROLE'),"
        f" where ROLE is {' or '.join(choices)}"
    )


def _kind(row: Row) -> str | None:
    text = " ".join(row.cells).lower().rstrip(": ")
    return next((kind for kind, words in HEADINGS.items() if re.fullmatch(words, text)), None)


def is_heading(row: Row) -> bool:
    return len(row.cells) <= 3 and _kind(row) is not None


def take_headed(lines: Lines, size: Size, separator: str, parsed: Parsed) -> None:
    """Read the block under the next row, which is a heading, into the features."""
    heading = lines.take(1)[0]
    kind, n = _kind(heading), size.n_jobs
    found: dict[str, Any]
    if kind == "reldue":
        found = _reldue(_matrix(lines, n, 4, size), separator, parsed.notes)
    elif kind == "setups":
        found = {"setups": _setups(lines, size, separator, parsed)}
    else:
        one_line = bool(lines) and len(lines.peek(1)[0].cells) > 1
        rows = _matrix(lines, 1, n, size) if one_line else _matrix(lines, n, 1, size)
        found = {str(kind): np.ravel(_numbers(rows, separator, signed=kind == "due"))}
    assert parsed.features is not None
    if twice := found.keys() & parsed.features.keys():
        raise ReadError(f"line {heading.line} gives {min(twice)} for the second time")
    parsed.features.update(found)


def _matrix(lines: Lines, count: int, width: int, size: Size) -> list[Row]:
    return checked(lines.take(count), count, width, size, lines.rows[-1])


def _reldue(rows: list[Row], separator: str, notes: list[str]) -> dict[str, Any]:
    """Ruiz's four columns, with -1 for none: release, due, and weights if early and if late."""
    release, due, early, weights = zip(*_numbers(rows, separator, signed=True), strict=True)
    if max(early) > 0:
        notes.append(f"left out the third column from line {rows[0].line}: being early is free")
    columns = {"release": (release, 0), "due": (due, math.inf), "weights": (weights, 1)}
    return {
        name: [default if x == -1 else x for x in column]
        for name, (column, default) in columns.items()
        if set(column) != {-1}
    }


def _setups(lines: Lines, size: Size, separator: str, parsed: Parsed) -> Any:
    """A matrix for each machine, under M0, M1 and so on or under nothing; or one for all."""
    n, m, tables = size.n_jobs, size.n_machines, []
    if lines and starts_with_number(lines.peek(1)[0]):
        count = m if lines.run(lambda row: len(row.cells) == n) > n else 1
        tables = [_numbers(_matrix(lines, n, n, size), separator) for _ in range(count)]
    else:
        first = 1 if lines and lines.peek(1)[0].cells == ["M1"] else 0
        for number in range(first, first + m):
            if not lines:
                raise size.truncated(lines.rows[-1], f"before the setups of M{number}")
            line, label = lines.take(1)[0]
            if "".join(label).upper() != f"M{number}":
                raise ReadError(f"line {line} is {shown(' '.join(label))}, where M{number} belongs")
            tables.append(_numbers(_matrix(lines, n, n, size), separator))
    if len(tables) < m:
        return tables[0]
    # Pairs keep the machines' numbers as labels if all jobs visit them out of turn.
    route = parsed.column_labels if parsed.stated and parsed.rows == "jobs" else None
    if route and all(map(cells.is_whole, route)):
        return [tables[rank] for rank in np.argsort(np.argsort(list(map(int, route))))]
    return tables
