"""From tables of changeovers to each job's family, and the setups between the families."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pgomea.engine.checks import shown
from pgomea.files.parsed import few
from pgomea.files.tables.changeovers import START, Changeovers
from pgomea.files.tables.stages import Place, Stages
from pgomea.files.tables.table import Column, Table
from pgomea.files.tables.values import Units, Values
from pgomea.files.words import ANY, fold

MAX_ENTRIES = 20_000_000
Times = dict[tuple[str, str], float]  # by the folded names before and after


class Listed(NamedTuple):
    """What one table lists for one stage, or for all."""

    table: Table
    stage: int | None
    title: str  # of that stage
    times: Times

    @property
    def names(self) -> set[str]:
        return {name for pair in self.times for name in pair}


def setups_by_family(
    sources: Sequence[Changeovers],
    keys: Sequence[Column],
    other_keys: Sequence[Column],
    stages: Stages,
    skips: NDArray[np.bool_],
    units: Units,
) -> tuple[dict[str, Any], list[Column | None]]:
    """The families and their setups as `Instance` takes them, and the column that each stage uses.

    `keys` are the columns that could hold the families, the likeliest first. A stage may go by
    one of the `other_keys`, such as the colour. Jobs are then of one family if they agree in both.
    """
    listings = _listings(sources, stages, units)
    by_key = _by_key(listings, keys, other_keys)
    kinds = list(zip(*(map(fold, key.labels) for key in by_key), strict=True))
    families = {kind: at for at, kind in enumerate(dict.fromkeys(kinds))}
    count = len(families)
    layers = len(stages) if any(x.stage is not None for x in listings) else 1
    if layers * count**2 > MAX_ENTRIES:
        raise next(iter(by_key)).table.error(
            f"its {count} families are too many for setups; group them into fewer"
        )
    # The row after the last family's is for a machine's first job.
    setups = np.zeros((layers, count + 1, count), object)
    for at, (key, found) in enumerate(by_key.items()):
        if key.decided is None:
            key.take("family")
        _check_complete(key, found, skips)
        _note_gaps(key, found, skips)
        _note_scopes(key, found)
        setups += _setups(found, [kind[at] for kind in families], layers)
    numbers = [families[kind] for kind in kinds]
    used = {x.stage: key for key, found in by_key.items() for x in found}
    by_stage = [used.get(stage, used.get(None)) for stage in range(len(stages))]
    return {"families": numbers, "setups": setups[:, :-1], "first_setups": setups[:, -1]}, by_stage


def families_in(column: Column) -> list[int]:
    """Each job's family, in a shop without changeovers."""
    column.take("family")
    numbers: dict[str, int] = {}
    return [numbers.setdefault(fold(name), len(numbers)) for name in column.labels]


def _listings(sources: Sequence[Changeovers], stages: Stages, units: Units) -> list[Listed]:
    found: dict[tuple[Table, Place | None], Times] = {}
    seen: dict[tuple[Place | None, str, str], float] = {}
    for source in sources:
        table, known = source.table, dict[str, Sequence[Place | None]]()
        for name, before, after, time in source.entries(units, list(stages.spellings())):
            if name not in known:
                known[name] = _places(name, stages, table)
            pair = fold(before), fold(after)
            for place in known[name]:
                if seen.setdefault((place, *pair), time) != time:
                    raise table.error(
                        f"it gives a second time from {shown(before)} to {shown(after)}; for "
                        "changeovers that differ by machine, add a column Machine"
                    )
                found.setdefault((table, place), {})[pair] = time
    return _by_stage(found, stages)


def _places(name: str, stages: Stages, table: Table) -> Sequence[Place | None]:
    stages.number_units(name, table)
    if name and (places := stages.find(name)) is not None:
        return places
    if name and fold(name) not in ANY:
        raise table.error(f"it names the machine {shown(name)}, which has no times")
    return [None]


def _by_stage(found: dict[tuple[Table, Place | None], Times], stages: Stages) -> list[Listed]:
    """The machines of a stage share their changeovers, so they get the longest of any."""
    listings: dict[tuple[Table, int | None], Listed] = {}
    for (table, place), times in found.items():
        stage = place.stage if place else None
        title = "all machines" if stage is None else stages[stage].name
        shared = listings.setdefault((table, stage), Listed(table, stage, title, {})).times
        shared |= {pair: max(time, shared.get(pair, 0)) for pair, time in times.items()}
        if place and place.unit is not None:
            others = (found.get((table, place._replace(unit=k))) for k in range(stages[stage].size))
            if any(other != times for other in others):
                table.note(
                    f"the machines of {shown(title)} share their changeovers, so each has the "
                    "longest that is listed for any"
                )
    return list(listings.values())


def _best_key(keys: Sequence[Column], names: set[str]) -> Column:
    return max(keys, key=lambda key: sum(fold(label) in names for label in key.labels))


def _by_key(
    listings: Sequence[Listed], keys: Sequence[Column], other_keys: Sequence[Column]
) -> dict[Column, list[Listed]]:
    """The listings that go by each column. One stage can go by only one."""
    usual = _best_key(keys, set[str]().union(*(x.names for x in listings)))
    found: dict[Column, list[Listed]] = {usual: []}
    for listed in listings:
        names = listed.names
        key = _best_key([usual, *other_keys], names)
        if names.isdisjoint(map(fold, key.labels)):
            _note_strangers(listed, key)
        for other_key, other in ((k, x) for k in found if k is not key for x in found[k]):
            if listed.stage == other.stage or None in (listed.stage, other.stage):
                raise listed.table.error(
                    f"its changeovers for {_machine(listed)} go by {key}, and those in "
                    f"{other.table.title} for {_machine(other)} by {other_key}; a machine can go "
                    "by one only, so give each table a column Machine"
                )
        found.setdefault(key, []).append(listed)
    return found


def _note_strangers(listed: Listed, key: Column) -> None:
    """No job has any of the names in this listing."""
    if names := listed.names - ANY:
        outcome = f"go by {key}" if listed.names & ANY else "were left out"
        listed.table.note(
            f"its changeovers for {_machine(listed)} {outcome}, since no job has any of their "
            f"names, such as {shown(min(names))}"
        )


def _machine(listed: Listed) -> str:
    return listed.title if listed.stage is None else shown(listed.title)


def _visitors(listings: Sequence[Listed], skips: NDArray[np.bool_]) -> list[int]:
    """The jobs that come to any of these stages."""
    stages = [x.stage for x in listings]
    chosen = skips if None in stages else skips[:, [x for x in stages if x is not None]]
    return list(np.flatnonzero(~chosen.all(axis=1)).tolist())


def _check_complete(key: Column, listings: Sequence[Listed], skips: NDArray[np.bool_]) -> None:
    known = set[str]().union(*(x.names for x in listings))
    has_catch_all = bool((known & ANY) - set(map(fold, key.labels)))
    for at in _visitors(listings, skips):
        if not (name := key.labels[at]):
            raise key.table.error(f"{key.place(at)} is empty, but that job's changeovers go by it")
        if fold(name) not in known and not has_catch_all:
            raise key.table.error(f"{key.place(at)} is {shown(name)}, which the changeovers lack")


def _layer(listings: Sequence[Listed], stage: int | None, numbers: dict[str, int]) -> Values:
    """By family before and after, with a last row for the first job. None is not listed."""
    count = len(numbers)
    layer = np.full((count + 1, count), None, object)
    others = ~np.eye(count + 1, count, dtype=bool)
    others[count] = False
    # What is listed for one stage replaces what is listed for all, and a name replaces a catch-all.
    for listed in sorted(listings, key=lambda x: x.stage is not None):
        entries = listed.times.items() if listed.stage in (None, stage) else ()
        ranked = sorted(entries, key=lambda x: (sum(name in numbers for name in x[0]), x[1]))
        for (before, after), time in ranked:
            row = numbers.get(before, count if before in START else None)
            column = numbers.get(after)
            if row is not None and column is not None:
                layer[row, column] = time
            elif (row is not None or before in ANY) and (column is not None or after in ANY):
                cells = (
                    slice(None) if row is None else row,
                    slice(None) if column is None else column,
                )
                layer[cells] = np.where(others[cells] | (row == count), time, layer[cells])
    return layer


def _setups(listings: Sequence[Listed], names: Sequence[str], layers: int) -> Values:
    """By stage, family before and family after. `names` has each family's in these listings."""
    numbers = {name: at for at, name in enumerate(dict.fromkeys(names))}
    own = {x.stage for x in listings}
    known = {stage: _layer(listings, stage, numbers) for stage in own | {None}}
    setups = np.array([known[stage if stage in own else None] for stage in range(layers)])
    setups[np.equal(setups, np.array(None))] = 0
    places = [numbers[name] for name in names]
    return setups[:, [*places, len(numbers)]][:, :, places]


def _note_gaps(key: Column, listings: Sequence[Listed], skips: NDArray[np.bool_]) -> None:
    everyone = {name: at for at, name in enumerate(dict.fromkeys(map(fold, key.labels)))}
    for listed in listings:
        names = {fold(key.labels[at]): key.labels[at] for at in _visitors([listed], skips)}
        places = [everyone[name] for name in names]
        layer = _layer(listings, listed.stage, everyone)[np.ix_(places, places)]
        gaps = np.equal(layer, np.array(None)) & ~np.eye(len(places), dtype=bool)
        if gaps.any():
            before, after = (list(names.values())[at] for at in np.argwhere(gaps)[0])
            listed.table.note(
                f"it has no time from {shown(before)} to {shown(after)}; such changeovers were "
                "taken as 0"
            )
            return


def _note_scopes(key: Column, listings: Sequence[Listed]) -> None:
    for table in dict.fromkeys(x.table for x in listings):
        titles = few([x.title for x in listings if x.table is table], 12)
        scope = f"at {titles} by {key.name or 'name'}"
        known = set[str]().union(*(x.names for x in listings))
        if unlisted := [x for x in dict.fromkeys(key.labels) if x and fold(x) not in known]:
            scope += f", with {few(unlisted)} as any other" if known & ANY else ""
        table.scope.append(scope)
