"""What each column and row was taken for, and why the others were left out."""

import re
from collections.abc import Collection, Sequence

from pgomea.engine.checks import shown
from pgomea.files import unsupported, words
from pgomea.files.options import GIVE_START
from pgomea.files.parsed import ReadError, few
from pgomea.files.roles import IGNORED
from pgomea.files.tables import statuses
from pgomea.files.tables.calendar_table import tells_of_time
from pgomea.files.tables.ledger import Decision
from pgomea.files.tables.table import Column, Table
from pgomea.files.unsupported import Unsupported


def leave_out(column: Column, remedy: str = "") -> None:
    """Say why a column or row that has found no use is not in the shop."""
    if column.given not in (None, IGNORED):
        raise column.table.error(f"{column} cannot have the role {column.given} in this table")
    is_filter = column.at in column.table.filters and not column.turned
    is_unchosen = column.table.options.columns is not None and not column.turned
    if statuses.is_status(column) and statuses.closed_values(column):
        column.leave_out(statuses.advice(column))
    elif column.given or is_unchosen or (is_filter and not _is_of_several_lines(column)):
        column.take(IGNORED)
    else:
        column.leave_out(_particular_reason(column) or _general_reason(column, remedy))


def _particular_reason(column: Column) -> str | None:
    if column.kind == "nothing":
        return None
    if statuses.is_status(column):
        return statuses.advice(column)
    if _is_of_several_lines(column):
        others = [x for x in dict.fromkeys(column.labels) if x][1:]
        return f"{unsupported.LINES}; to plan one, {statuses.give_leave_out(column, others)}"
    if (feature := unsupported.mentioned_in(column.name)) not in (None, unsupported.LINES):
        is_of_jobs = any(x.decided == "name" for x in column.table.columns)
        if feature is unsupported.SPLIT_LOTS and not (is_of_jobs or column.is_unsupported):
            feature = unsupported.BATCHES  # a machine's "Batch size"
        if feature is unsupported.BATCHES and not is_of_jobs:
            return f"{feature}; if it counts the machines, {column.remedy('count')}"
        return f"{feature}; if it is something else, {column.remedy('ROLE')}"
    if column.proposed == "priority" and column.kind == "numbers":
        return (
            "a priority is no weight, since 1 may be the highest or the lowest; if its numbers are "
            f"weights, {column.remedy('weight')}, and if they are ranks, priorities= (--priority)"
        )
    if column.proposed == "priority":
        return f"a priority is no weight; {give_priorities(column)}"
    return None


def _is_of_several_lines(column: Column) -> bool:
    is_titled = unsupported.meant_by(column.name) is unsupported.LINES
    return is_titled and not column.given and len(column.distinct - {""}) > 1


def _general_reason(column: Column, remedy: str) -> str:
    if column.kind == "dates":
        return f"it holds dates{_use_of_dates(column)}"
    if column.kind != "numbers":
        return "it is empty" if column.kind == "nothing" else "it holds text"
    if "queue" in words.split(column.name):
        return f"a plan works out its own queues; for a fixed wait, {column.remedy('lag')}"
    is_known = column.proposed == IGNORED or words.is_extra(column.name)
    cause = "it is no machine and no job" if is_known or remedy else "it has no role here"
    if remedy:
        cause += f"; {remedy}"
    return f"{cause}; to use it, {column.remedy('ROLE')}"


def _use_of_dates(column: Column) -> str:
    roles = {x.decided for x in column.table.columns}
    if "name" not in roles:
        return ""
    if "due" in roles or re.search("start|begin|debut|inicio|inizio", words.plain(column.name)):
        return f"; if no job may start before them, {column.remedy('release')}"
    return f"; if they are due dates, {column.remedy('due')}"


def give_priorities(column: Column) -> str:
    word = next(filter(None, column.labels), "High")
    return (
        f'to give each its weight, give priorities={{"{word}": 3, ...}} (--priority "{word}=3" and '
        "so on)"
    )


def unsupported_in(table: Table) -> Unsupported | None:
    """What a table is about, by its name or its headings."""
    titles = (table.name, *table.headings)
    found = (unsupported.meant_by(title) for title in titles)
    return next((x for x in found if x not in (None, unsupported.LINES)), None)


def why_no_due(tables: Sequence[Table]) -> str:
    """The remedy for a shop that was read without due dates, if a column might hold them."""
    unused = [x for table in tables for x in table.columns if x.decided == IGNORED and not x.given]
    for column in sorted(unused, key=lambda x: x.proposed != "due"):
        where, has_start = f"{column.table.title}: {column}", column.table.options.start is not None
        if column.proposed == "due":
            return f"{where} was left out: {column.table.ledger.reason(column.key) or 'not chosen'}"
        if column.kind == "dates" or unsupported.meant_by(column.name) is unsupported.DEADLINES:
            more = "" if has_start or column.kind != "dates" else f", and {GIVE_START}"
            return f"if {where} holds them, {column.remedy('due')}{more}"
    return ""


def finish(tables: Sequence[Table], unrelated: Collection[Table]) -> list[str]:
    """Leave out what has found no role, and return all warnings.

    The `unrelated` tables are sheets that tell nothing of the shop.
    """
    related = [table for table in tables if table not in unrelated]
    for table in related:
        _leave_out_the_rest(table)
    _check_given_roles(tables, related)
    is_weighted = any(x.role == "weight" for table in related for x in table.ledger.taken())
    if tables[0].options.priorities and not is_weighted:
        raise ReadError("there are priorities, but no column of them; give it the role weight")
    notes = {x: _why_unrelated(x) if x in unrelated else x.notes for x in tables}
    return [f"{table.title}: {note}" for table in tables for note in dict.fromkeys(notes[table])]


def _leave_out_the_rest(table: Table) -> None:
    wordy = [x for x in table.free() if x.kind in ("text", "nothing")]
    quiet = [x for x in wordy if not (x.given or x.at in table.filters or _particular_reason(x))]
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
    if feature := unsupported_in(table):
        titled = [x for x in table.columns if unsupported.meant_by(x.name) is feature]
        remedy = f"; if {titled[0]} is something else, {titled[0].remedy('ROLE')}" if titled else ""
        return [f"left out: {feature}{remedy}"]
    if not any(tells_of_time(cell) for row in table.body for cell in row.cells):
        return []
    reason = "left out: it matches no job and no machine, or says nothing of them"
    if any(column.kind == "dates" for column in table.columns):
        reason += "; if it lists holidays, put them in the calendar"
    return [reason]


def _described(decision: Decision) -> str:
    text = f"{decision.label} as {decision.role}"
    return f"{text}, {decision.reason}" if decision.reason else text


def report(
    tables: Sequence[Table], unrelated: Collection[Table], unit: str | None, has_zeros: bool
) -> list[tuple[str, str]]:
    """What each column and row was taken for, apart from the machines."""
    lines, ignored = [], []
    for table in tables:
        where = f"{table.name}: " if len(tables) > 1 else ""
        if taken := table.ledger.taken():
            lines.append(("read", where + "; ".join(map(_described, taken))))
        if table.scope:
            lines.append(("scope", where + "; ".join(table.scope)))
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
