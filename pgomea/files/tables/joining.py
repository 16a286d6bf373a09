"""Several tables of one shop: which has the times, and which has changeovers."""

from collections.abc import Sequence
from typing import NamedTuple

from pgomea.files import cells, headings, words
from pgomea.files.roles import OF_A_JOB
from pgomea.files.tables import order_lines, statuses
from pgomea.files.tables.changeovers import Changeovers, find_changeovers
from pgomea.files.tables.keys import Keys, find_keys, is_of_jobs, one_route
from pgomea.files.tables.long import Long
from pgomea.files.tables.naming import naming_column
from pgomea.files.tables.periods import Periods, find_periods
from pgomea.files.tables.routings import Routings
from pgomea.files.tables.table import Column, Table
from pgomea.files.tables.wide import Wide
from pgomea.files.words import fold


class Sorted(NamedTuple):
    times: list[tuple[Table, Keys | None]]  # one, if the tables describe one shop
    changeovers: list[Changeovers]
    periods: list[Periods]
    others: list[Table]

    def routings(self) -> Routings:
        table, keys = self.times[0]
        with table.placing():
            return Wide(table) if keys is None else Long(table, keys)


def sort_tables(tables: Sequence[Table]) -> Sorted:
    alone, found = len(tables) == 1, Sorted([], [], [], [])
    statuses.leave_out_rows(tables)
    chosen = _with_chosen_columns(tables)
    for table in tables:
        if chosen and table not in chosen:
            table.options = table.options._replace(columns=None)
        if not alone and table not in chosen and (periods := find_periods(table)):
            found.periods.append(periods)
        elif changeovers := find_changeovers(table, alone):
            _take(changeovers.roles())
            found.changeovers.append(changeovers)
        else:
            order_lines.name_the_lines(table)
            may_have_times = alone or table in chosen or (not chosen and spare_numbers(table))
            if may_have_times and (keys := find_keys(table)):
                _take(keys.roles())
                found.times.append((table, keys))
            else:
                found.others.append(table)
    if not found.times:
        _find_other_times(found, [x for x in found.others if x in chosen], alone)
    for table in (x for x in tables if x not in dict(found.times)):
        table.options = table.options._replace(columns=None, rows=None)
    return found


def _with_chosen_columns(tables: Sequence[Table]) -> list[Table]:
    """`columns` is for the table of times, which has those headings."""
    wanted = tables[0].options.columns or ()
    names = {cells.label(name).casefold() for name in wanted if isinstance(name, str)}
    return [x for x in tables if names and names <= {name.casefold() for name in x.headings}]


def _find_other_times(found: Sorted, chosen: list[Table], alone: bool) -> None:
    """Tables with a row per job, or with one route for all."""
    wide = chosen or [x for x in found.others if alone or spare_numbers(x)]
    wide = [x for x in wide if not any(_describes(x, y) for y in wide if y is not x)] or wide
    routes = [] if alone else [(x, keys) for x in wide if (keys := one_route(x))]
    # Beside one route, a table of orders may have numbers too.
    is_ordered = len(routes) == 1 and all(
        has_dates_or_facts(x) for x in wide if x is not routes[0][0]
    )
    if is_ordered:
        _take(routes[0][1].roles())
    found.times.extend(routes if is_ordered else [(table, None) for table in wide])
    found.others[:] = [x for x in found.others if x not in dict(found.times)]


def _take(roles: dict[Column, str]) -> None:
    for column, role in roles.items():
        column.take(role)


def spare_numbers(table: Table) -> list[Column]:
    """Its columns of numbers that could be processing times."""
    # Beside a product, a speed is a rate; beside a machine alone, it is a factor.
    is_by_job = table.with_role("product") or any(map(is_of_jobs, table.with_role("name")))
    roles = (None, "time", "rate", "speed") if is_by_job else (None, "time", "rate")
    work = ("machine", "parallel")
    spare = (x for x in table.columns if x.proposed in roles or x.given in work)
    numbers = (x for x in spare if x.is_free and x.kind == "numbers" and not x.is_unsupported)
    numbers = (x for x in numbers if any(map(cells.is_timelike, x.distinct)))
    return [x for x in numbers if x.given or not words.is_extra(x.name)]


def _folded(column: Column) -> set[str]:
    return {fold(name) for name in column.labels}


def has_dates_or_facts(table: Table) -> bool:
    return any(x.proposed in OF_A_JOB or x.kind == "dates" for x in table.columns)


def _describes(table: Table, other: Table) -> bool:
    """Whether a table tells of the jobs or machines that the other has the times for."""
    machines = {fold(x.name) for x in spare_numbers(other)}
    if machines & {fold(x.name) for x in spare_numbers(table)}:
        return False
    labels = [x for x in table.columns if x.kind == "text" or x.proposed in ("name", "product")]
    spellings = headings.machine_spellings([x.name for x in spare_numbers(other)])
    if any(_folded(x) <= spellings.keys() for x in labels):
        return True
    theirs = naming_column(other, [], [])
    matching = [x for x in labels if theirs and _folded(x) & _folded(theirs)]
    if not matching:
        return False
    by_product = matching[0] is not naming_column(table, [], [])
    return by_product or (has_dates_or_facts(table) and not has_dates_or_facts(other))
