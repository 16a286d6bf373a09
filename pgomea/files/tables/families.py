"""From tables of changeovers to each job's family, and the setups between the families."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from pgomea.engine.checks import shown
from pgomea.files import headings
from pgomea.files.tables.changeovers import START, Changeovers
from pgomea.files.tables.table import Column, Table
from pgomea.files.tables.values import Units, Values
from pgomea.files.words import fold

MAX_ENTRIES = 20_000_000
EVERY_MACHINE = ""


class Listed(NamedTuple):
    """What one table lists for one machine, or for all."""

    table: Table
    machine: str
    times: dict[tuple[str, str], float]  # by the folded names before and after

    @property
    def names(self) -> set[str]:
        return {name for pair in self.times for name in pair}


def setups_by_family(
    sources: Sequence[Changeovers],
    keys: Sequence[Column],
    other_keys: Sequence[Column],
    machines: Sequence[str],
    all_machines: Sequence[str],
    units: Units,
) -> dict[str, Any]:
    """Each job's family, and by machine the setups between families and before the first job.

    `keys` are the columns that could hold the families, the likeliest first. A machine may go by
    one of the `other_keys`, such as the colour. Jobs are then of one family if they agree in both.
    """
    listings = _listings(sources, all_machines, units)
    by_key = _by_key(listings, keys, other_keys)
    kinds = list(zip(*(map(fold, key.labels) for key in by_key), strict=True))
    families = {kind: at for at, kind in enumerate(dict.fromkeys(kinds))}
    count = len(families)
    layers = list(machines) if any(x.machine for x in listings) else []
    if max(len(layers), 1) * count**2 > MAX_ENTRIES:
        raise next(iter(by_key)).table.error(
            f"its {count} families are too many for setups; group them into fewer"
        )
    # The row after the last family's is for a machine's first job.
    setups = np.zeros((max(len(layers), 1), count + 1, count), object)
    for at, (key, found) in enumerate(by_key.items()):
        if key.decided is None:
            key.take("family")
        _check_complete(key, found)
        _note_gaps(key, found)
        setups += _setups(found, [kind[at] for kind in families], layers)
    numbers = [families[kind] for kind in kinds]
    return {"families": numbers, "setups": setups[:, :-1], "first_setups": setups[:, -1]}


def families_in(column: Column) -> list[int]:
    """Each job's family, in a shop without changeovers."""
    column.take("family")
    numbers: dict[str, int] = {}
    return [numbers.setdefault(fold(name), len(numbers)) for name in column.labels]


def _listings(
    sources: Sequence[Changeovers], machines: Sequence[str], units: Units
) -> list[Listed]:
    spellings = headings.machine_spellings(machines) | {EVERY_MACHINE: EVERY_MACHINE}
    found: dict[tuple[Table, str], Listed] = {}
    seen: dict[tuple[str, str, str], float] = {}
    for source in sources:
        table = source.table
        for name, before, after, time in source.entries(units, machines):
            machine, pair = spellings.get(fold(name)), (fold(before), fold(after))
            if machine is None:
                raise table.error(f"it names the machine {shown(name)}, which has no times")
            if seen.setdefault((machine, *pair), time) != time:
                raise table.error(
                    f"it gives a second time from {shown(before)} to {shown(after)}; for "
                    "changeovers that differ by machine, add a column Machine"
                )
            found.setdefault((table, machine), Listed(table, machine, {})).times[pair] = time
    return list(found.values())


def _best_key(keys: Sequence[Column], names: set[str]) -> Column:
    return max(keys, key=lambda key: sum(fold(label) in names for label in key.labels))


def _by_key(
    listings: Sequence[Listed], keys: Sequence[Column], other_keys: Sequence[Column]
) -> dict[Column, list[Listed]]:
    """The listings that go by each column. One machine can go by only one."""
    usual = _best_key(keys, set[str]().union(*(x.names for x in listings)))
    found: dict[Column, list[Listed]] = {usual: []}
    for listed in listings:
        names = listed.names
        key = _best_key([usual, *other_keys], names)
        if names.isdisjoint(map(fold, key.labels)):
            listed.table.note(
                f"its changeovers for {_machine(listed)} were left out, since no job has any of "
                f"their names, such as {shown(min(names))}"
            )
        for other_key, other in ((k, x) for k in found if k is not key for x in found[k]):
            if listed.machine == other.machine or EVERY_MACHINE in (listed.machine, other.machine):
                raise listed.table.error(
                    f"its changeovers for {_machine(listed)} go by {key}, and those in "
                    f"{other.table.title} for {_machine(other)} by {other_key}; a machine can go "
                    "by one only, so give each table a column Machine"
                )
        found.setdefault(key, []).append(listed)
    return found


def _machine(listed: Listed) -> str:
    return "all machines" if listed.machine == EVERY_MACHINE else shown(listed.machine)


def _check_complete(key: Column, listings: Sequence[Listed]) -> None:
    known = set[str]().union(*(x.names for x in listings))
    for at, name in enumerate(key.labels):
        if fold(name) not in known:
            raise key.table.error(f"{key.place(at)} is {shown(name)}, which the changeovers lack")


def _setups(listings: Sequence[Listed], names: Sequence[str], machines: Sequence[str]) -> Values:
    """By machine, family before and family after. `names` has each family's in these listings."""
    numbers = {name: at for at, name in enumerate(dict.fromkeys(names))}
    count, layers = len(numbers), {name: at for at, name in enumerate(machines)}
    setups = np.zeros((max(len(machines), 1), count + 1, count), object)
    # What is listed for one machine replaces what is listed for all.
    for _, machine, times in sorted(listings, key=lambda x: x.machine != EVERY_MACHINE):
        layer = slice(None) if machine == EVERY_MACHINE else layers.get(machine)
        for (before, after), time in times.items():
            row = numbers.get(before, count if before in START else None)
            if layer is not None and row is not None and after in numbers:
                setups[layer, row, numbers[after]] = time
    places = [numbers[name] for name in names]
    return setups[:, [*places, count]][:, :, places]


def _note_gaps(key: Column, listings: Sequence[Listed]) -> None:
    names = dict(zip(map(fold, key.labels), key.labels, strict=True))
    for listed in listings:
        applying = (x.times for x in listings if x.machine in (listed.machine, EVERY_MACHINE))
        pairs = set[tuple[str, str]]().union(*applying)
        for before, after in ((a, b) for a in names for b in names if a != b):
            if (before, after) not in pairs:
                listed.table.note(
                    f"it has no time from {shown(names[before])} to {shown(names[after])}; such "
                    "changeovers were taken as 0"
                )
                return
