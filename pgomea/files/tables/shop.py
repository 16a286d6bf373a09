"""From a shop's tables to the parts of its instance."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from pgomea.engine.checks import shown
from pgomea.files import cells
from pgomea.files.parsed import Parsed, ReadError, few, too_large
from pgomea.files.tables import account, facts, machine_facts, orders, quantities, values
from pgomea.files.tables.details import details_of, family_names
from pgomea.files.tables.facts import Features
from pgomea.files.tables.families import families_in, setups_by_family
from pgomea.files.tables.joining import Sorted
from pgomea.files.tables.machines import MachineTable, layout_of, machine_table
from pgomea.files.tables.orders import Jobs
from pgomea.files.tables.routings import Facts, Routings, Work
from pgomea.files.tables.setups import add_fixed_setups
from pgomea.files.tables.stages import Stages
from pgomea.files.tables.table import Column, Table
from pgomea.files.tables.wide import Wide
from pgomea.flowshop.times import MAX_JOBS

Routes = NDArray[np.intp]  # each job's routing, among those that were read


def read_shop(tables: Sequence[Table], kinds: Sorted) -> Parsed:
    alone, source = len(tables) == 1, _routings(tables, kinds)
    of_machines, rest = _machine_tables(kinds, source)
    jobs, rest = orders.job_tables(rest, source)
    wanted = jobs.routes if jobs else range(len(source))
    if len(wanted) > MAX_JOBS:
        raise (jobs or source).table.error(too_large(f"it has {len(wanted)} jobs"))
    used, routes = np.unique(wanted, return_inverse=True)
    work = source.read(used.tolist(), alone, layout_of(of_machines, source.machines))
    keys = _keys(source, jobs)
    of_jobs, details, unrelated = _job_facts(work, routes.tolist(), jobs, rest, keys)

    quantity = of_jobs.get("quantity") or quantities.likely_quantity(details, work)
    times = quantities.multiplied(work, routes, quantity, source.table)
    features = facts.job_features(of_jobs, work.units, alone)
    stages = Stages(work, {*source.machines, *source.labels} - {*work.machines})
    periods = _read_machines(of_machines, work, stages)
    skips = stages.skips(work.skips[routes])
    by_stage: list[Column | None] = [of_jobs.get("family")] * len(stages)
    if kinds.changeovers:
        found, by_stage = _changeovers(
            kinds, of_jobs.get("family"), keys, details, stages, skips, work
        )
        features |= found
        _doubt_idle_jobs(keys, times)
    elif "family" in of_jobs:
        features["families"] = families_in(of_jobs["family"])
    extra = add_fixed_setups(features, work, routes, stages, source.table)
    names = family_names(features.get("families"), by_stage)
    if skips.any():
        features["skips"] = skips
    features = _tidied(features | _lags(work, routes, stages, source.table))
    rows = stages.times(times, extra, work.skips[routes])
    features |= stages.features(bool(periods)) | periods

    notes = account.finish(tables, unrelated)
    product = jobs.key if jobs and jobs.key is not jobs.names else None
    others = [*filter(None, [of_jobs.get("family")]), *details]
    features |= {"details": details_of(product, quantity, others) or None, "family_names": names}
    is_stated = not isinstance(source, Wide) or not alone or source.turned
    calendar, has_zeros = work.units.calendar, bool(((work.times == 0) & ~work.skips).any())
    return Parsed(
        rows,
        "jobs",
        notes,
        is_stated,
        row_labels=_labels(keys[0].labels if keys else []),
        column_labels=_labels([stage.name for stage in stages]),
        features=features,
        calendar=calendar,
        account=account.report(tables, unrelated, None if calendar else work.units.unit, has_zeros),
        title=(jobs or source).table.title,
        why_no_due=account.why_no_due(tables),
    )


def _routings(tables: Sequence[Table], kinds: Sorted) -> Routings:
    if kinds.times:
        return kinds.routings()
    if kinds.changeovers and len(tables) == 1:
        raise tables[0].error(
            "it is a table of changeovers, with the same labels on both axes or a From and a To; "
            "give it together with the table of the jobs' times"
        )
    raise ReadError("none of the tables holds processing times")


def _machine_tables(kinds: Sorted, source: Routings) -> tuple[list[MachineTable], list[Table]]:
    """Those that list a stage's machines come first, since others may name them. And the rest."""
    found = {x: machine_table(x, source) for x in kinds.others}
    found |= {x.table: machine_table(x.table, source, x) for x in kinds.periods}
    tables = sorted(filter(None, found.values()), key=lambda x: not x.lists_machines)
    return tables, [table for table, kind in found.items() if kind is None]


def _labels(names: list[str]) -> list[str] | None:
    """Numbers from 0 are how jobs and machines are known anyway."""
    return names if any(names) and not cells.counts_up(names, [0]) else None


def _keys(source: Routings, jobs: Jobs | None) -> list[Column]:
    """The jobs' names; their products if they have any; and their orders if they are lines."""
    if jobs is None:
        return list(filter(None, [source.name_column() if source.names else None]))
    found = [jobs.names] if jobs.names is jobs.key else [jobs.names, jobs.key]
    return [*found, *filter(None, [jobs.table.whole_orders])]


def _job_facts(
    work: Work, routes: list[int], jobs: Jobs | None, rest: Sequence[Table], keys: list[Column]
) -> tuple[Facts, list[Column], list[Table]]:
    """What all tables tell of the jobs, their other columns, and the sheets that tell nothing."""
    groups = [facts.of_jobs(jobs.table.free())] if jobs else []
    details = jobs.table.free() if jobs else []
    groups.append({role: column.taking(routes) for role, column in work.of_jobs.items()})
    details += [column.taking(routes) for column in work.details]
    unrelated = []
    for table in rest:
        if (more := orders.more_facts(table, keys)) is not None:
            groups.append(more[0])
            details += more[1]
        elif len(table.file) == 1 and not account.unsupported_in(table):
            raise table.error(
                "it matches no job, product or machine of the other tables, or says nothing of them"
            )
        else:
            unrelated.append(table)
    return facts.merged(groups), details, unrelated


def _read_machines(tables: Sequence[MachineTable], work: Work, stages: Stages) -> Features:
    """Tell the stages of their machines, and return the periods of downtime and overtime."""
    places = {table: table.places(stages) for table in tables if table.lists_machines}
    beside_times = [stages.of_column(column) for column in range(len(work.machines))]
    machine_facts.give_facts(work.of_machines, beside_times, stages, work.units)
    periods: Features = {}
    for table in tables:
        rows = places.get(table) or table.places(stages)
        table.give_facts(rows, stages, work.units)
        if table.periods is not None:
            for name, found in table.periods.read(rows, stages, work.units).items():
                periods.setdefault(name, []).extend(found)
        titles = dict.fromkeys(stages.title(place) for row in rows for place in row)
        table.table.scope.append(f"for {few(list(titles), 12) or 'no machine in use'}")
    return periods


def _changeovers(
    kinds: Sorted,
    family: Column | None,
    keys: list[Column],
    details: list[Column],
    stages: Stages,
    skips: NDArray[np.bool_],
    work: Work,
) -> tuple[Features, list[Column | None]]:
    texts = [x for x in details if x.given == "family" or (x.kind == "text" and not x.given)]
    others = [*reversed(keys[:2]), *(x for x in texts if x.is_free)]
    if not (family or others):
        raise kinds.times[0][0].error(
            "its jobs have no names, so the changeovers cannot be matched"
        )
    likeliest = [family] if family else others
    return setups_by_family(kinds.changeovers, likeliest, others, stages, skips, work.units)


def _doubt_idle_jobs(keys: list[Column], times: values.Values) -> None:
    """Some models have a job without work, whose changeovers are those before the first job."""
    for job in np.flatnonzero(~times.astype(bool).any(axis=1))[:1] if keys else ():
        keys[0].table.note(
            f"{shown(keys[0].labels[job])} takes no time, but was planned as a job; if it only "
            "holds the first setups, delete its row, and call it Start in the changeovers"
        )


def _lags(work: Work, routes: Routes, stages: Stages, table: Table) -> Features:
    """Those of the routings, and those of the stages."""
    lags = np.array([max(stage.each("lag", 0)) for stage in stages], object)
    if work.lags is not None:
        longest, least = (stages.by_stage(work.lags, work.skips, x) for x in (max, min))
        if (longest != least).any():
            table.note("a job's wait is the same after all machines of a stage, and so the longest")
        lags = values.scaled(longest[routes] + lags, 1)
    return {"lags": lags} if lags.any() else {}


def _tidied(features: Features) -> Features:
    """Without what changes nothing, and with one table of setups if it serves all machines."""
    for name in ("setups", "first_setups"):
        if name in features and len(features[name]) == 1:
            features[name] = features[name][0]
    if "first_setups" in features and not features["first_setups"].any():
        del features["first_setups"]
    given = {name: np.asarray(x) for name, x in features.items()}
    return {name: x.tolist() if x.dtype.hasobject else x for name, x in given.items()}
