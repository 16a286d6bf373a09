"""From a shop's tables to the parts of its instance."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from pgomea.files import cells
from pgomea.files.parsed import Parsed, ReadError, too_large
from pgomea.files.tables import facts, joining, values
from pgomea.files.tables.account import account, finish
from pgomea.files.tables.families import families_in, setups_by_family
from pgomea.files.tables.joining import Jobs, Sorted
from pgomea.files.tables.routings import Facts, Routings, Work
from pgomea.files.tables.table import Column, Table
from pgomea.files.tables.values import Values
from pgomea.files.tables.wide import Wide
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
    of_jobs, unrelated = _job_facts(work, routes.tolist(), jobs, rest, keys)

    times = facts.multiplied(work.times[routes], work, of_jobs.get("quantity"), source.table)
    features = facts.job_features(of_jobs, work.units, len(tables) == 1)
    listed = [joining.machine_facts(x, work.machines, source.machines) for x in machine_keys if x]
    features |= facts.machine_features(work, listed)
    family = of_jobs.get("family")
    if kinds.changeovers:
        texts = [x for x in (jobs or source).table.free() if x.kind == "text"]
        others = [*reversed(keys), *(x for x in texts if len(x.cells) == len(times))]
        families = [family] if family else others
        if not families:
            raise source.table.error("its jobs have no names, so the changeovers cannot be matched")
        features |= setups_by_family(
            kinds.changeovers, families, others, work.machines, source.machines, work.units
        )
    elif family:
        features["families"] = families_in(family)
    if work.setups is not None and work.setups.any():
        times = _add_fixed_setups(features, times, work.setups[routes], source.table)
    if (skips := work.skips[routes]).any():
        features["skips"] = skips

    notes = finish(tables, unrelated)
    names = jobs.names.labels if jobs else source.names
    is_stated = not isinstance(source, Wide) or len(tables) > 1 or source.turned
    parsed = Parsed(
        times.tolist(), "jobs", notes, is_stated, None, _labels(names), _labels(work.machines)
    )
    calendar, has_zeros = work.units.calendar, bool(((work.times == 0) & ~work.skips).any())
    told = account(tables, unrelated, None if calendar else work.units.unit, has_zeros)
    return parsed._replace(features=_tidied(features), calendar=calendar, account=told)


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
) -> tuple[Facts, list[Table]]:
    """What all tables tell of the jobs, and the sheets that tell nothing."""
    groups = [facts.of_jobs(jobs.table.free())] if jobs else []
    groups.append({role: column.taking(routes) for role, column in work.of_jobs.items()})
    unrelated = []
    for table in rest:
        if (more := joining.more_facts(table, keys)) is not None:
            groups.append(more)
        elif len(table.file) == 1:
            raise table.error(
                "it matches no job, product or machine of the other tables, or says nothing of them"
            )
        else:
            unrelated.append(table)
    return facts.merged(groups), unrelated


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
