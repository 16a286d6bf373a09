"""Rows that the user leaves out, and orders whose status says that they may want to."""

import re
from collections.abc import Sequence

from pgomea.engine.checks import shown
from pgomea.files import headings, words
from pgomea.files.parsed import ReadError, few
from pgomea.files.tables.keys import filled_down, is_of_jobs
from pgomea.files.tables.table import Column, Table
from pgomea.files.words import fold

STATUS = words.vocabulary("""
    status state systemstatus statut etat estado situacao stato stan stav durum статус 状态 状態
""")
# The beginnings of words for an order that needs no work now.
NOT_OPEN = re.compile(
    r"\b(?:cancel|complet|finish|done\b|closed|hold\b|held\b|blocked|deleted|shipped|teco\b|clsd\b"
    r"|storn|erledigt|abgeschlossen|fertig\b|gesperrt|annul|anula|termin[ea]|clotur|cerrad|chius"
    r"|stopped|tabg|conclu|gereed|zakoncz|已?完成|已?取消|完了)"
)


def leave_out_rows(tables: Sequence[Table]) -> None:
    """Apply `leave_out`. An order that one table loses is lost to the others too."""
    for heading, unwanted in tables[0].options.leave_out.items():
        named = [x for table in tables for x in table.columns if _is_called(x, heading)]
        if not named:
            known = few([shown(x.name) for table in tables for x in table.columns if x.name], 8)
            raise ReadError(
                f"leave_out= (--leave-out) names {shown(heading)}, which is no column; the "
                f"headings are {known}"
            )
        for table, at in [(x.table, x.at) for x in named]:
            names, gone = _filter(table, at, set(map(fold, unwanted)))
            for other in (x for x in tables if x is not table and gone):
                _drop_orders(other, names, gone)


def _is_called(column: Column, heading: str) -> bool:
    names = [column.name.casefold(), column.key]
    prefixes = ("", f"{column.table.name.casefold()}: ", f"{column.table.name.casefold()}:")
    return heading.casefold() in (prefix + name for prefix in prefixes for name in names)


def _names(table: Table) -> Column:
    titled = sorted(table.with_role("name"), key=lambda x: not (x.given or is_of_jobs(x)))
    return titled[0] if titled else table.columns[0]


def _filter(table: Table, at: int, unwanted: set[str]) -> tuple[Column, set[str]]:
    """Return the column of names, and those that have no row left."""
    names, said = _names(table), list(table.every_column[at].labels)
    if "" in names.distinct and names.proposed == "name":  # a job may be named in its first row
        for row in range(1, len(said)):
            said[row] = said[row] or ("" if names.cells[row] else said[row - 1])
        names = table.rewrite(names, filled_down(names))
    rows = [table.row(row, "") for row, value in enumerate(said) if fold(value) in unwanted]
    column = table.every_column[at]
    if len(rows) == len(said):
        raise table.error(f"leave_out= (--leave-out) leaves no row, by {column}")
    table.set_aside(rows)
    table.scope.append(f"without {len(rows)} of {len(said)} rows, by {column.name or column.key}")
    table.filters.add(at)
    kept = table.every_column[names.at]
    return kept, set(map(fold, names.labels)) - set(map(fold, kept.labels))


def _drop_orders(table: Table, names: Column, gone: set[str]) -> None:
    """`names` has the orders that stay."""
    known = gone | set(map(fold, names.labels))
    alike = [x for x in table.columns if names.name and fold(x.name) == fold(names.name)]
    titled = table.with_role("name") if names.proposed in (None, "name") else []
    matching = (x for x in (*alike, *titled) if not known.isdisjoint(map(fold, x.labels)))
    if (column := next(matching, None)) is not None:
        rows = [at for at, name in enumerate(filled_down(column)) if fold(name) in gone]
        table.set_aside(table.row(at, "") for at in rows)


def is_status(column: Column) -> bool:
    if column.turned or column.given:
        return False
    is_titled = headings.mentions(column.name, STATUS)
    few_words = column.kind == "text" and len(column.distinct) <= 10 and not column.proposed
    return is_titled or (few_words and bool(closed_values(column)) and _are_short(column))


def _are_short(column: Column) -> bool:
    return all(len(cell.split()) <= 2 for cell in column.distinct)


def closed_values(column: Column) -> list[str]:
    return [x for x in dict.fromkeys(column.labels) if NOT_OPEN.search(words.plain(x))]


def advice(column: Column) -> str:
    """Why the column is left out, and how to leave out some of its rows."""
    closed = closed_values(column)
    if not closed:
        listed = few([x for x in dict.fromkeys(column.labels) if x])
        how = give_leave_out(column, ["VALUE"])
        return f"every row was planned, whatever its status ({listed}); to leave some out, {how}"
    how = f"to leave such rows out, {give_leave_out(column, closed)}"
    names = filled_down(_names_of(column))
    rows = (f"{name} ({x})" for name, x in zip(names, column.labels, strict=True) if x in closed)
    return f"it was not used, so the plan includes {few(list(dict.fromkeys(rows)))}; {how}"


def _names_of(column: Column) -> Column:
    table = column.table
    return next((x for x in table.columns if x.decided == "name"), table.columns[0])


def give_leave_out(column: Column, listed: list[str]) -> str:
    quoted = ", ".join(f'"{x}"' for x in listed[:5])
    flag = f'--leave-out "{column.handle}={",".join(listed[:5])}"'
    return f'give leave_out={{"{column.handle}": [{quoted}]}} ({flag})'
