"""The tables that tell of jobs, and the routing that each job follows."""

from collections.abc import Sequence
from typing import NamedTuple

from pgomea.engine.checks import shown
from pgomea.files.roles import OF_A_JOB
from pgomea.files.tables import facts, statuses
from pgomea.files.tables.joining import has_dates_or_facts, spare_numbers
from pgomea.files.tables.keys import is_of_jobs
from pgomea.files.tables.matching import best_key, check_unique, positions
from pgomea.files.tables.naming import naming_column
from pgomea.files.tables.routings import EVERY_PRODUCT, Facts, Routings
from pgomea.files.tables.table import Column, Table
from pgomea.files.words import fold

DEFAULT_ROUTES = (EVERY_PRODUCT, "default", "all", "any")


class Jobs(NamedTuple):
    """A column of the jobs' names, and the routing of each."""

    table: Table
    names: Column
    key: Column
    routes: list[int]


def _default_route(times: Routings) -> int:
    """The routing for every product that has none of its own, or -1."""
    if not times.names:
        return 0 if len(times) == 1 else -1
    return next((at for at, name in enumerate(times.names) if fold(name) in DEFAULT_ROUTES), -1)


def _job_columns(table: Table, times: Routings) -> tuple[Column, Column] | None:
    """The jobs' names and the column that gives their routings, if this table tells of jobs."""
    by_product = times.key is not None and times.key.proposed == "product"
    key, has_facts = best_key(table, times.names, times.key), has_dates_or_facts(table)
    has_default = _default_route(times) >= 0
    if key is None and (has_facts or has_default):  # an error can then name what matches nothing
        key = next(iter(table.with_role("product", "name")), None)
    if key is None and has_facts and has_default:
        key = naming_column(table, [], [])
    if key is None:
        return None
    named = [x for x in table.with_role("name") if x is not key]
    if titled := [x for x in named if x.given or (is_of_jobs(x) and not is_of_jobs(key))]:
        return titled[0], key
    has_more = has_facts or has_default or bool(spare_numbers(table))
    if by_product or key.proposed == "product" or len(key.distinct) < len(key.cells):
        before = [x for x in table.free() if x.at < key.at and not x.proposed and x.kind == "text"]
        for names in (x for x in (*named, *before) if not is_of_jobs(key)):
            if len(names.distinct) == len(names.cells) and (
                has_more or len(key.distinct) < len(key.cells)
            ):
                return names, key
    return (key, key) if has_more else None


def job_tables(tables: Sequence[Table], times: Routings) -> tuple[Jobs | None, list[Table]]:
    """The table that lists the jobs, if any does; and the rest."""
    default = _default_route(times)
    can_match = bool(times.names) or default >= 0
    found = [x for table in tables if can_match and (x := _job_columns(table, times))]
    if not found:
        return None, list(tables)
    names, key = min(
        found, key=lambda x: (x[0] is x[1], not x[0].table.with_role("due", "quantity"))
    )
    table = key.table
    check_unique(times.table, times.names)
    routes = positions(key, times.names, f"which has no times in {times.table.title}", default)
    names.take("name")
    if key is not names:
        key.take("product")
    if "" in names.distinct:
        raise table.error(f"{names.place_of('')} is empty; give it a name")
    by_product = key is not names or "product" in (key.proposed, times.key and times.key.proposed)
    _check_all_are_used(times, routes, by_product, table)
    if not by_product:
        check_unique(table, key.labels)
    elif key is not names:
        _doubt_repeats(names, key)
    if default in routes and len(times) > 1 and times.names[default] != EVERY_PRODUCT:
        times.table.note(f"{shown(times.names[default])} was taken for each product that it lacks")
    return Jobs(table, names, key, routes), [x for x in tables if x is not table]


def _check_all_are_used(times: Routings, routes: list[int], by_product: bool, table: Table) -> None:
    used = set(routes)
    if unused := [name for at, name in enumerate(times.names) if at not in used]:
        if not by_product:
            raise times.table.error(
                f"it has times for {shown(unused[0])}, which {table.title} lacks"
            )
        times.table.note(f"left out {shown(unused)}, for which there is no order")


def _doubt_repeats(names: Column, products: Column) -> None:
    first: dict[tuple[str, str], int] = {}
    for at, order in enumerate(zip(names.labels, products.labels, strict=True)):
        if (other := first.setdefault(order, at)) != at:
            names.table.note(
                f"lines {names.across[other]} and {names.across[at]} both order {shown(order[1])} "
                f"for {shown(order[0])}, and each was read as a job; if they are one, keep one row"
            )
            return


def more_facts(table: Table, keys: Sequence[Column]) -> tuple[Facts, list[Column]] | None:
    """From a further table by job or by product; and its other columns. Each has a cell per job."""
    for key in keys:
        matching = best_key(table, key.labels, key)
        if matching is not None and _has_facts(table):
            matching.take("name")
            check_unique(table, matching.labels)
            rows = positions(key, matching.labels, f"which {table.title} lacks")
            if key is keys[0] and key.proposed != "product":
                positions(matching, key.labels, "which is no job")
            table.scope.append(f"for the jobs by {key.name or 'name'}")
            found = {role: x.taking(rows) for role, x in facts.of_jobs(table.free()).items()}
            return found, [x.taking(rows) for x in table.free()]
    return None


def _has_facts(table: Table) -> bool:
    has_roles = any(facts.meaning(x, OF_A_JOB) in OF_A_JOB for x in table.free())
    return has_roles or bool(table.filters) or any(map(statuses.is_status, table.free()))
