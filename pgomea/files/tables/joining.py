"""Several tables of one shop: which has the times, and how the others match it."""

from collections.abc import Sequence
from typing import NamedTuple

from pgomea.engine.checks import shown
from pgomea.files import headings, words
from pgomea.files.roles import LABELS, OF_A_JOB, OF_A_MACHINE
from pgomea.files.tables import facts
from pgomea.files.tables.changeovers import Changeovers, find_changeovers
from pgomea.files.tables.keys import Keys, find_keys, is_of_jobs
from pgomea.files.tables.long import Long
from pgomea.files.tables.naming import naming_column
from pgomea.files.tables.routings import Facts, Routings
from pgomea.files.tables.table import Column, Table
from pgomea.files.tables.wide import Wide
from pgomea.files.words import fold


class Sorted(NamedTuple):
    times: list[tuple[Table, Keys | None]]  # one, if the tables describe one shop
    changeovers: list[Changeovers]
    others: list[Table]

    def routings(self) -> Routings:
        table, keys = self.times[0]
        with table.placing():
            return Wide(table) if keys is None else Long(table, keys)


class Jobs(NamedTuple):
    """A column of the jobs' names, and the routing of each."""

    table: Table
    names: Column
    key: Column
    routes: list[int]


def sort_tables(tables: Sequence[Table]) -> Sorted:
    alone, found = len(tables) == 1, Sorted([], [], [])
    for table in tables:
        if changeovers := find_changeovers(table, alone):
            _take(changeovers.roles())
            found.changeovers.append(changeovers)
        elif (alone or _spare(table)) and (keys := find_keys(table)):
            _take(keys.roles())
            found.times.append((table, keys))
        else:
            found.others.append(table)
    if not found.times:
        wide = [x for x in found.others if alone or _spare(x)]
        wide = [
            x for x in wide if not any(_describes(x, other) for other in wide if other is not x)
        ] or wide
        found.times.extend((table, None) for table in wide)
        found.others[:] = [x for x in found.others if x not in wide]
    return found


def _take(roles: dict[Column, str]) -> None:
    for column, role in roles.items():
        column.take(role)


def _spare(table: Table) -> list[Column]:
    """Its columns of numbers that could be processing times."""
    numbers = (x for x in table.columns if x.kind == "numbers")
    work = ("machine", "parallel")
    spare = (x for x in numbers if x.proposed in (None, "time") or x.given in work)
    return [x for x in spare if x.given or not words.is_extra(x.name)]


def _folded(column: Column) -> set[str]:
    return {fold(name) for name in column.labels}


def _has_dates_or_facts(table: Table) -> bool:
    return any(x.proposed in OF_A_JOB or x.kind == "dates" for x in table.columns)


def _describes(table: Table, other: Table) -> bool:
    """Whether a table tells of the jobs or machines that the other has the times for."""
    machines = {fold(x.name) for x in _spare(other)}
    if machines & {fold(x.name) for x in _spare(table)}:
        return False
    labels = [x for x in table.columns if x.kind == "text" or x.proposed in ("name", "product")]
    spellings = headings.machine_spellings([x.name for x in _spare(other)])
    if any(_folded(x) <= spellings.keys() for x in labels):
        return True
    theirs = naming_column(other, [], [])
    matching = [x for x in labels if theirs and _folded(x) & _folded(theirs)]
    if not matching:
        return False
    by_product = matching[0] is not naming_column(table, [], [])
    return by_product or (_has_dates_or_facts(table) and not _has_dates_or_facts(other))


def best_key(table: Table, names: Sequence[str], like: Column | None = None) -> Column | None:
    """The column that has the most of these names, unless one that has some is headed `like`."""
    known = {fold(name) for name in names}

    def fit(column: Column) -> tuple[float, ...]:
        share = sum(fold(name) in known for name in column.labels) / len(column.cells)
        is_same = like is not None and fold(like.name) == fold(column.name)
        is_product = like is not None and like.proposed == column.proposed == "product"
        return bool(share) and (is_same or is_product), share, column.proposed != "product"

    possible = [
        x
        for x in table.columns
        if x.proposed in LABELS or (x.kind == "text" and x.proposed in (None, "family"))
    ]
    possible += [x for x in table.columns[:1] if x.proposed is None and x not in possible]
    best = max(possible, key=fit, default=None)
    return best if best is not None and fit(best)[1] else None


def positions(key: Column, names: Sequence[str], lack: str) -> list[int]:
    """Where each of the column's cells is among the names. Letter case counts only if it must."""
    known = {fold(name): at for at, name in enumerate(names)}
    known |= {name: at for at, name in enumerate(names)}
    found = [known.get(name, known.get(fold(name), -1)) for name in key.labels]
    if -1 in found:
        at = found.index(-1)
        raise key.table.error(
            f"{key.place(at)} is {shown(key.labels[at])}, {lack}"
            if key.labels[at]
            else f"{key.place(at)} is empty; give it a name"
        )
    return found


def _check_unique(table: Table, names: Sequence[str], remedy: str = "keep one") -> None:
    seen = set()
    for name in names:
        if name in seen:
            raise table.error(f"it has {shown(name)} twice, so it cannot be matched; {remedy}")
        seen.add(name)


def machine_table(table: Table, machines: Sequence[str], jobs: Sequence[str]) -> Column | None:
    """Its column of machines, if this is a table of them."""
    key = best_key(table, list(headings.machine_spellings(machines)))
    titled = table.with_role("machine", "step")
    of_jobs = table.with_role("product", "due") or any(map(is_of_jobs, table.with_role("name")))
    if titled and not of_jobs and table.with_role(*OF_A_MACHINE, "quantity", "availability"):
        return key or titled[0]
    return key if best_key(table, jobs) is None else None


def machine_facts(
    key: Column, machines: Sequence[str], all_machines: Sequence[str]
) -> tuple[Facts, list[int]]:
    """Its facts for the machines in use, and the position of each such machine."""
    table = key.table
    key.take("machine")
    spellings = headings.machine_spellings(all_machines) | {name: name for name in all_machines}
    meant = list(spellings.values())
    found = [meant[at] for at in positions(key, list(spellings), "which is no machine of the shop")]
    _check_unique(table, found, "give a stage one row, and its machines in a column Count")
    # Beside its names, "Machines" can only be a count.
    counts = [x for x in table.with_role("machine") if x.kind == "numbers" and not x.given]
    columns = facts.of_machines(table.free(), counts)
    places = {name: at for at, name in enumerate(machines)}
    if columns and (absent := [name for name in machines if name not in found]):
        table.note(
            f"it lacks {shown(absent)}, each taken as one machine that is free from the start"
        )
    rows = [row for row, name in enumerate(found) if name in places]
    in_use = {role: column.taking(rows) for role, column in columns.items()}
    return in_use, [places[found[row]] for row in rows]


def _job_columns(table: Table, times: Routings) -> tuple[Column, Column] | None:
    """The jobs' names and the column that gives their routings, if this table tells of jobs."""
    by_product = times.key is not None and times.key.proposed == "product"
    key, has_facts = best_key(table, times.names, times.key), _has_dates_or_facts(table)
    if key is None and has_facts:  # so that the error can name a key that matches nothing
        key = next(iter(table.with_role("product", "name")), None)
    if key is None:
        return None
    named = [x for x in table.with_role("name") if x is not key]
    if titled := [x for x in named if x.given or (is_of_jobs(x) and not is_of_jobs(key))]:
        return titled[0], key
    if by_product or key.proposed == "product" or len(key.distinct) < len(key.cells):
        before = [x for x in table.columns if x.at < key.at and not x.proposed and x.kind == "text"]
        for names in (x for x in (*named, *before) if not is_of_jobs(key)):
            if len(names.distinct) == len(names.cells) and (
                has_facts or _spare(table) or len(key.distinct) < len(key.cells)
            ):
                return names, key
    return (key, key) if has_facts or _spare(table) else None


def job_tables(tables: Sequence[Table], times: Routings) -> tuple[Jobs | None, list[Table]]:
    """The table that lists the jobs, if any does; and the rest."""
    found = [x for table in tables if times.names and (x := _job_columns(table, times))]
    if not found:
        return None, list(tables)
    names, key = min(
        found, key=lambda x: (x[0] is x[1], not x[0].table.with_role("due", "quantity"))
    )
    table = key.table
    _check_unique(times.table, times.names)
    routes = positions(key, times.names, f"which has no times in {times.table.title}")
    names.take("name")
    if key is not names:
        key.take("product")
    if "" in names.distinct:
        raise table.error(f"{names.place_of('')} is empty; give it a name")
    by_product = key is not names or "product" in (key.proposed, times.key and times.key.proposed)
    used = set(routes)
    if unused := [name for at, name in enumerate(times.names) if at not in used]:
        if not by_product:
            raise times.table.error(
                f"it has times for {shown(unused[0])}, which {table.title} lacks"
            )
        times.table.note(f"left out {shown(unused)}, for which there is no order")
    if not by_product:
        _check_unique(table, key.labels)
    return Jobs(table, names, key, routes), [x for x in tables if x is not table]


def more_facts(table: Table, keys: Sequence[Column]) -> Facts | None:
    """From a further table by job or by product, with a cell for each job."""
    for key in keys:
        matching = best_key(table, key.labels, key)
        if matching is not None and table.with_role(*OF_A_JOB):
            matching.take("name")
            _check_unique(table, matching.labels)
            rows = positions(key, matching.labels, f"which {table.title} lacks")
            if key is keys[0] and key.proposed != "product":
                positions(matching, key.labels, "which is no job")
            return {role: x.taking(rows) for role, x in facts.of_jobs(table.free()).items()}
    return None
