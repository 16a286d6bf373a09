"""From a shop's tables to the parts of its instance."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from pgomea.engine.checks import shown
from pgomea.files import cells
from pgomea.files.parsed import Parsed, ReadError, too_large
from pgomea.files.tables import joining, routings, values
from pgomea.files.tables.account import account, finish
from pgomea.files.tables.families import setups_by_family
from pgomea.files.tables.joining import Jobs, Sorted
from pgomea.files.tables.moments import moments
from pgomea.files.tables.routings import Facts, Routings, Work
from pgomea.files.tables.table import IGNORED, Column, Table
from pgomea.files.tables.values import Values
from pgomea.files.tables.wide import Wide
from pgomea.files.words import fold
from pgomea.flowshop.times import MAX_JOBS

# Beyond so many entries, a table of setups costs more than it is worth.
MAX_FIXED_SETUPS = 4_000_000


def read_shop(tables: Sequence[Table], kinds: Sorted) -> Parsed:
    if not kinds.times:
        if kinds.changeovers and len(tables) == 1:
            raise tables[0].error(
                "it is a table of changeovers, with the same labels on both axes or a From and a "
                "To; give it together with the table of the jobs' times"
            )
        raise ReadError("none of the tables holds processing times")
    source = kinds.routings()
    machine_keys = [joining.machine_table(x, source.machines, source.names) for x in kinds.others]
    rest = [x for x, key in zip(kinds.others, machine_keys, strict=True) if key is None]
    jobs, rest = joining.job_tables(rest, source)
    routes: Any = jobs.routes if jobs else range(len(source))
    if len(routes) > MAX_JOBS:
        raise (jobs or source).table.error(too_large(f"it has {len(routes)} jobs"))
    used, routes = np.unique(routes, return_inverse=True)
    work = source.read(used.tolist(), len(tables) == 1)
    keys = _keys(source, jobs)
    facts = _job_facts(work, routes.tolist(), jobs, rest, keys)

    times, skips = _multiplied(work.times[routes], work, facts, source.table), work.skips[routes]
    features = _job_features(facts, work, len(tables) == 1)
    due_dates = features.pop("due_dates", ())
    features |= _machine_features(work, machine_keys, source)
    families = [facts["family"]] if "family" in facts else keys
    if kinds.changeovers:
        free = (jobs or source).table.free()
        others = [
            *keys[::-1],
            *(x for x in free if x.kind == "text" and len(x.cells) == len(times)),
        ]
        families = families if "family" in facts else others
        if not families:
            raise source.table.error("its jobs have no names, so the changeovers cannot be matched")
        found = setups_by_family(
            kinds.changeovers, families, others, work.machines, source.machines, work.units
        )
        features |= dict(zip(("families", "setups", "first_setups"), found, strict=True))
    elif "family" in facts:
        numbers, folded = dict[str, int](), map(fold, families[0].labels)
        features["families"] = [numbers.setdefault(x, len(numbers)) for x in folded]
    if work.setups is not None and work.setups.any():
        times = _add_fixed_setups(features, times, work.setups[routes], source.table)
    if skips.any():
        features["skips"] = skips

    notes = finish(tables)
    names = jobs.names.labels if jobs else source.names
    is_stated = not isinstance(source, Wide) or len(tables) > 1 or source.turned
    parsed = Parsed(
        times.tolist(), "jobs", notes, is_stated, None, _labels(names), _labels(work.machines)
    )
    calendar, has_zeros = work.units.calendar, bool(((work.times == 0) & ~work.skips).any())
    told = account(tables, None if calendar else work.units.unit, has_zeros)
    return parsed._replace(
        features=_tidied(features), calendar=calendar, due_dates=due_dates, account=told
    )


def _labels(names: list[str]) -> list[str] | None:
    """Numbers from 0 are how jobs and machines are known anyway."""
    return names if names and not cells.counts_up(names, [0]) else None


def _keys(source: Routings, jobs: Jobs | None) -> list[Column]:
    """The jobs' names, and their products if they have any."""
    if jobs is not None:
        return [jobs.names] if jobs.names is jobs.key else [jobs.names, jobs.key]
    return [source.name_column()] if source.names else []


def _job_facts(
    work: Work, routes: list[int], jobs: Jobs | None, rest: Sequence[Table], keys: list[Column]
) -> Facts:
    groups = [routings.of_jobs(jobs.table.free())] if jobs else []
    groups.append({role: column.taking(routes) for role, column in work.of_jobs.items()})
    for table in rest:
        if (more := joining.more_facts(table, keys)) is not None:
            groups.append(more)
        elif len(table.file) == 1:
            raise table.error(
                "it matches no job, product or machine of the other tables, or says nothing of them"
            )
        else:
            table.leave_out()
    facts: Facts = {}
    for role, column in (item for group in groups for item in group.items()):
        if facts.setdefault(role, column) is not column:
            column.leave_out(f"the {role} is taken from {facts[role].table.title}")
    return facts


def _multiplied(times: Values, work: Work, facts: Facts, table: Table) -> Values:
    per_piece, column = table.options.per_piece, facts.get("quantity")
    pieces = work.pieces
    if per_piece:
        pieces = [1 if count is None else count for count in pieces]
    elif per_piece is not None:
        pieces = [0] * len(pieces)
    if column is None:
        if per_piece:
            raise table.error(
                "per_piece= (--per-piece) needs quantities; head a column Quantity, or give it "
                "that role with roles= (--role)"
            )
        if any(pieces):
            table.note(
                "its times are per piece, but there are no quantities, so each job is one piece"
            )
        return times
    if None in pieces:
        which = f" of {shown(work.machines[pieces.index(None)])}" if any(pieces) else ""
        column.table.note(
            f"the times{which} were not multiplied by {column}; if they are per piece, give "
            "per_piece=True (--per-piece), and if not, per_piece=False (--no-per-piece)"
        )
    if not any(pieces):
        column.use("quantity, not multiplied")
        return times
    column.use("quantity, times the time per piece")
    quantities = values.amounts(column, "quantity")
    for machine, count in enumerate(pieces):
        if count:
            times[:, machine] = values.scaled(times[:, machine], quantities, count)
    return times


def _job_features(facts: Facts, work: Work, alone: bool) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for role, column in facts.items():
        try:
            if role in ("due", "release") and (read := moments(column, role, work.units)):
                found[role] = read.times
                if role == "due":
                    found["due_dates"] = read.typed
            elif role == "weight":
                found["weights"] = values.amounts(column, "weight", 1)
        except ReadError as error:
            if column.given or work.units.calendar or not alone:
                raise
            # Nobody has asked for this column, so its fault must not cost the times.
            column.leave_out(str(error).removeprefix(f"{column.table.title}: "))
    return found


def _machine_features(
    work: Work, keys: Sequence[Column | None], source: Routings
) -> dict[str, Any]:
    count = work.times.shape[1]
    found: dict[str, Any] = {"parallel": work.parallel}
    groups = [(work.of_machines, list(range(count)))]
    for key in filter(None, keys):
        facts, rows, places = joining.machine_facts(key, work.machines, source.machines)
        groups.append(({role: x.taking(rows) for role, x in facts.items() if rows}, places))
    for facts, places in groups:
        for role, column in facts.items():
            name = "parallel" if role == "count" else role
            if found.get(name) is not None:
                raise column.table.error(f"{column} gives the machines' {role} for the second time")
            if role == "count":
                found[name] = np.ones(count, object)
                found[name][places] = _counts(column)
            elif read := moments(column, role, work.units):
                found[name] = np.zeros(count, object)
                found[name][places] = read.times
    return found


def _counts(column: Column) -> Values:
    counts = values.amounts(column, "count", 1)
    for at, count in enumerate(counts):
        if count % 1 or not 1 <= count <= MAX_JOBS:
            raise column.table.error(
                f"{column.place(at)} is {shown(column.cells[at])}, which is no count of machines; "
                f"correct it, or {column.remedy(IGNORED)}"
            )
    return counts


def _add_fixed_setups(
    features: dict[str, Any], times: Values, fixed: Values, table: Table
) -> Values:
    """A setup that a job always needs, whatever came before. Jobs that are alike share a family."""
    families = features.get("families", [0] * len(times))
    kinds = list(zip(families, map(tuple, fixed.tolist()), strict=True))
    numbers = {kind: at for at, kind in enumerate(dict.fromkeys(kinds))}
    if times.shape[1] * len(numbers) ** 2 > MAX_FIXED_SETUPS:
        table.note(
            "with so many different setups, they were added to the times, so none runs before its "
            "job arrives"
        )
        return values.scaled(times + fixed, 1)
    first, old = np.array([kind[1] for kind in numbers], object).T, [kind[0] for kind in numbers]
    setups = first[:, None, :].repeat(len(old), axis=1)
    if "setups" in features:
        setups = values.scaled(setups + features["setups"][:, old][:, :, old], 1)
        first = values.scaled(first + features["first_setups"][:, old], 1)
    features.update(families=[numbers[x] for x in kinds], setups=setups, first_setups=first)
    return times


def _tidied(features: dict[str, Any]) -> dict[str, Any]:
    """Without what changes nothing, and with one table of setups if it serves all machines."""
    for name in ("setups", "first_setups"):
        if name in features and len(features[name]) == 1:
            features[name] = features[name][0]
    if "first_setups" in features and not features["first_setups"].any():
        del features["first_setups"]
    given = {name: np.asarray(x) for name, x in features.items() if x is not None}
    return {name: x.tolist() if x.dtype.hasobject else x for name, x in given.items()}
