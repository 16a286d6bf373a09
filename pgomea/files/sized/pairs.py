"""Rows of (machine, time) pairs, and the routes in them."""

from collections.abc import Sequence

from pgomea.engine.checks import shown
from pgomea.files import cells
from pgomea.files.parsed import Parsed, ReadError, Row, place


def is_in_order(row: Sequence[str]) -> bool:
    """Whether this reads as pairs that name the machines from 0 or from 1."""
    return len(row) % 2 == 0 and cells.counts_up(row[::2])


def is_route(machines: Sequence[str]) -> bool:
    """Whether these are the machines from 0 or from 1, in any order."""
    return all(map(cells.is_whole, machines)) and cells.counts_up(sorted(machines, key=int))


def read_pairs(body: Sequence[Row], separator: str, rows: str | None) -> Parsed:
    if rows == "machines":
        raise ReadError("(machine, time) pairs have a job per row; drop rows= (--rows)")
    notes: list[str] = []
    route = _common_route(body)
    times = cells.times(body, range(1, len(body[0].cells), 2), separator, notes)
    # Machines that every job visits out of turn keep their numbers, as names.
    labels = None if cells.counts_up(route) else route
    return Parsed(times, "jobs", notes, stated=True, column_labels=labels)


def _common_route(body: Sequence[Row]) -> list[str]:
    """The machines as every job visits them."""
    route = body[0].cells[::2]
    for row in body:
        machines = row.cells[::2]
        if machines == route and row is not body[0]:
            continue
        _check_machines(row)
        if list(map(int, machines)) != list(map(int, route)):
            at = next(i for i in range(len(route)) if int(machines[i]) != int(route[i]))
            if sorted(map(int, machines)) != sorted(map(int, route)):
                raise ReadError(f"{place(row.line, 0)}: the machines are numbered anew")
            raise ReadError(
                f"{place(row.line, 2 * at)}: this job takes another route than the one on line "
                f"{body[0].line}, so this is a job shop; in a flowshop all jobs take the same"
            )
    return route


def _check_machines(row: Row) -> None:
    machines = row.cells[::2]
    first = 0 if any(cells.is_whole(cell) and int(cell) == 0 for cell in machines) else 1
    numbers = range(first, first + len(machines))
    seen = set()
    for at, cell in enumerate(machines):
        where = place(row.line, 2 * at)
        if not cells.is_whole(cell) or int(cell) not in numbers:
            raise ReadError(
                f"{where} is {shown(cell)}, but the size makes these (machine, time) pairs, "
                f"with machines from {numbers[0]} to {numbers[-1]}"
            )
        if int(cell) in seen:
            raise ReadError(f"{where}: the job visits machine {cell} twice, as only in a job shop")
        seen.add(int(cell))
