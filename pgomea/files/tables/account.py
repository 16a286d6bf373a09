"""What each column and row was taken for, and why the others were left out."""

from collections.abc import Sequence

from pgomea.engine.checks import shown
from pgomea.files import words
from pgomea.files.parsed import ReadError, few
from pgomea.files.tables.table import IGNORED, Column, Table


def leave_out(column: Column, remedy: str = "") -> None:
    """Say why a column or row that has found no use is not in the shop."""
    name = column.name
    if column.given not in (None, IGNORED):
        raise column.table.error(f"{column} cannot have the role {column.given} in this table")
    if column.given or (column.table.options.columns is not None and not column.turned):
        column.use(IGNORED)
    elif column.role == "priority":
        column.leave_out(
            "a priority is no weight, since 1 may be the highest or the lowest; if its numbers "
            f"are weights, {column.remedy('weight')}"
            if column.kind == "numbers"
            else "a priority is no weight; for one, add a column Weight, with more for more urgent"
        )
    elif column.kind == "dates":
        column.leave_out(f"it holds dates; if they are due dates, {column.remedy('due')}")
    elif column.kind == "numbers":
        is_known = column.role == IGNORED or words.is_extra(name)
        cause = "it is no machine and no job" if is_known or remedy else "it has no role here"
        if remedy:
            cause += f"; {remedy}"
        column.leave_out(f"{cause}; to use it, {column.remedy('ROLE')}")
    else:
        column.leave_out("it is empty" if column.kind == "nothing" else "it holds text")


def finish(tables: Sequence[Table]) -> list[str]:
    """Every column has a use by now, or is left out aloud. Returns all warnings."""
    for table in tables:
        free = table.free()
        quiet = [
            x
            for x in free
            if x.kind in ("text", "nothing") and not x.given and x.role != "priority"
        ]
        if len(quiet) > 1 and table.options.columns is None:
            table.note(f"left out {few(list(map(str, quiet)))}: they hold text or nothing")
            for column in quiet:
                column.use(IGNORED)
        for column in table.free():
            leave_out(column)
    roles = tables[0].options.roles
    for table in tables:
        for column in table.columns:
            table.given_role(column.key, column.name)
    for key in roles.keys() - set().union(*(table.roles_met for table in tables)):
        known = few([shown(x.name) for table in tables for x in table.columns if x.name], 8)
        remedy = f"the headings are {known}" if known else 'name a column as "column 2"'
        raise ReadError(f"roles= (--role) names {shown(key)}, which is no column or row; {remedy}")
    return [f"{table.title}: {note}" for table in tables for note in dict.fromkeys(table.notes)]


def account(tables: Sequence[Table], unit: str | None, has_zeros: bool) -> list[tuple[str, str]]:
    """What each column and row was taken for, apart from the machines."""
    lines, ignored = [], []
    for table in tables:
        where = f"{table.name}: " if len(tables) > 1 else ""
        uses = [(name or key, role) for key, (name, role) in table.uses.items() if role != "times"]
        if taken := [f"{name} as {role}" for name, role in uses if role != IGNORED]:
            lines.append(("read", where + "; ".join(taken)))
        if left := [name for name, role in uses if role == IGNORED]:
            ignored.append(("ignored", where + few(left, 20)))
    lines += ignored
    if unit:
        lines.append(("unit", unit))
    if has_zeros:
        zero = "a job with a time of 0 still queues for that machine; write - to skip it"
        lines.append(("note", zero))
    return lines
