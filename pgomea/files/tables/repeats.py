"""Rows of a table of operations that say the same of one job, or of one operation."""

from collections.abc import Mapping, Sequence

from pgomea.engine.checks import shown
from pgomea.files.tables.routings import Facts
from pgomea.files.tables.table import Column, Table


def without_repeats(
    table: Table, rows: Mapping[str, list[int]], same: Sequence[Sequence[str]], has_steps: bool
) -> dict[str, list[int]]:
    """Each job's rows, with one of those that agree in all the `same` columns.

    An export repeats an operation for each of its components. Without steps, only neighbours that
    differ in something else can be told from a second visit.
    """
    kept, repeats = dict[str, list[int]](), list[tuple[int, int]]()
    operations = list(zip(*same, strict=True))
    for job, of_job in rows.items():
        first: dict[tuple[str, ...], int] = {}
        kept[job] = []
        for row in of_job:
            other = first.setdefault(operations[row], row)
            is_beside = kept[job][-1:] == [other] and table.body[other][1] != table.body[row][1]
            if other != row and (has_steps or is_beside):
                repeats.append((other, row))
            else:
                kept[job].append(row)
    if repeats:
        _account_for(table, repeats)
    return kept


def _account_for(table: Table, repeats: list[tuple[int, int]]) -> None:
    first, second = (table.body[row].line for row in repeats[0])
    more = f", as were {len(repeats) - 1} more rows" if len(repeats) > 1 else ""
    table.note(f"line {second} repeats the operation of line {first}, and was left out{more}")
    for column in table.free():
        cells = column.cells
        differs = any(cells[row] not in ("", cells[other]) for other, row in repeats)
        if differs and not column.given:
            column.leave_out("it differs between the rows of one operation, as components do")


def once_each(found: Facts, rows: list[int], groups: list[int], names: list[str]) -> Facts:
    """Each column with one cell for each job or machine, whose rows must agree."""
    single = {}
    for role, column in found.items():
        firsts, stray = _first_filled(column, rows, groups)
        if stray is not None:
            row, group = stray
            raise column.table.error(
                f"{column.place(row)} gives {shown(names[group])} another {role} than line "
                f"{column.across[firsts[group]]} does; make them agree, or "
                + column.remedy("ignored")
            )
        single[role] = column.taking([firsts[group] for group in range(len(names))])
    return single


def details_in(columns: Sequence[Column], rows: list[int], jobs: list[int]) -> list[Column]:
    """Those columns that say one thing of each job, with a cell for each."""
    found = ((column, *_first_filled(column, rows, jobs)) for column in columns)
    return [column.taking(list(firsts.values())) for column, firsts, stray in found if not stray]


def _first_filled(
    column: Column, rows: list[int], groups: list[int]
) -> tuple[dict[int, int], tuple[int, int] | None]:
    """Each group's first row that has a value; and a row that disagrees, with its group."""
    firsts: dict[int, int] = {}
    for row, group in zip(rows, groups, strict=True):
        other = firsts.setdefault(group, row)
        if not column.cells[other]:
            firsts[group] = row
        elif column.cells[row] not in ("", column.cells[other]):
            return firsts, (row, group)
    return firsts, None
