"""What each column and row was taken for, and why the others were left out."""

from collections.abc import Collection, Sequence

from pgomea.engine.checks import shown
from pgomea.files import words
from pgomea.files.parsed import ReadError, few
from pgomea.files.roles import IGNORED
from pgomea.files.tables.calendar_table import tells_of_time
from pgomea.files.tables.ledger import Decision
from pgomea.files.tables.table import Column, Table


def leave_out(column: Column, remedy: str = "") -> None:
    """Say why a column or row that has found no use is not in the shop."""
    name = column.name
    if column.given not in (None, IGNORED):
        raise column.table.error(f"{column} cannot have the role {column.given} in this table")
    if column.given or (column.table.options.columns is not None and not column.turned):
        column.take(IGNORED)
    elif column.proposed == "priority":
        column.leave_out(
            "a priority is no weight, since 1 may be the highest or the lowest; if its numbers "
            f"are weights, {column.remedy('weight')}"
            if column.kind == "numbers"
            else "a priority is no weight; for one, add a column Weight, with more for more urgent"
        )
    elif column.kind == "dates":
        column.leave_out(f"it holds dates; if they are due dates, {column.remedy('due')}")
    elif column.kind == "numbers":
        is_known = column.proposed == IGNORED or words.is_extra(name)
        cause = "it is no machine and no job" if is_known or remedy else "it has no role here"
        if remedy:
            cause += f"; {remedy}"
        column.leave_out(f"{cause}; to use it, {column.remedy('ROLE')}")
    else:
        column.leave_out("it is empty" if column.kind == "nothing" else "it holds text")


def finish(tables: Sequence[Table], unrelated: Collection[Table]) -> list[str]:
    """Leave out what has found no role, and return all warnings.

    The `unrelated` tables are sheets that tell nothing of the shop.
    """
    related = [table for table in tables if table not in unrelated]
    for table in related:
        _leave_out_the_rest(table)
    _check_given_roles(tables, related)
    notes = {x: _why_unrelated(x) if x in unrelated else x.notes for x in tables}
    return [f"{table.title}: {note}" for table in tables for note in dict.fromkeys(notes[table])]


def _leave_out_the_rest(table: Table) -> None:
    wordy = [x for x in table.free() if x.kind in ("text", "nothing")]
    quiet = [x for x in wordy if not x.given and x.proposed != "priority"]
    if len(quiet) > 1 and table.options.columns is None:
        table.note(f"left out {few(list(map(str, quiet)))}: they hold text or nothing")
        for column in quiet:
            column.take(IGNORED)
    for column in table.free():
        leave_out(column)


def _check_given_roles(tables: Sequence[Table], related: Sequence[Table]) -> None:
    columns = [column for table in related for column in table.columns]
    for column in columns:
        column.table.ledger.given_role(column.key, column.name)
    met = set[str]().union(*(table.ledger.given_keys for table in tables))
    for key in tables[0].options.roles.keys() - met:
        known = few([shown(x.name) for x in columns if x.name], 8)
        remedy = f"the headings are {known}" if known else 'name a column as "column 2"'
        raise ReadError(f"roles= (--role) names {shown(key)}, which is no column or row; {remedy}")


def _why_unrelated(table: Table) -> list[str]:
    """Only a sheet with numbers or dates is worth a warning."""
    if not any(tells_of_time(cell) for row in table.body for cell in row.cells):
        return []
    reason = "left out: it matches no job and no machine, or says nothing of them"
    if any(column.kind == "dates" for column in table.columns):
        reason += "; if it lists holidays, put them in the calendar"
    return [reason]


def _described(decision: Decision) -> str:
    text = f"{decision.label} as {decision.role}"
    return f"{text}, {decision.reason}" if decision.reason else text


def account(
    tables: Sequence[Table], unrelated: Collection[Table], unit: str | None, has_zeros: bool
) -> list[tuple[str, str]]:
    """What each column and row was taken for, apart from the machines."""
    lines, ignored = [], []
    for table in tables:
        where = f"{table.name}: " if len(tables) > 1 else ""
        if taken := table.ledger.taken():
            lines.append(("read", where + "; ".join(map(_described, taken))))
        left = ["all of it"] if table in unrelated else [x.label for x in table.ledger.ignored()]
        if left:
            ignored.append(("ignored", where + few(left, 20)))
    lines += ignored
    if unit:
        lines.append(("unit", unit))
    if has_zeros:
        zero = "a job with a time of 0 still queues for that machine; write - to skip it"
        lines.append(("note", zero))
    return lines
