"""The shop's stages, with what its tables say of each and of its machines."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pgomea.engine.checks import shown
from pgomea.files import headings
from pgomea.files.tables import values
from pgomea.files.tables.alternatives import NUMBERED_UNIT, Group
from pgomea.files.tables.routings import Work
from pgomea.files.tables.table import Table
from pgomea.files.tables.values import Values
from pgomea.files.words import fold


class Place(NamedTuple):
    stage: int
    unit: int | None = None  # None for all of the stage's machines


class Unit(NamedTuple):
    name: str | None
    column: int | None = None  # of its own times in `Work`


@dataclass
class Stage:
    name: str
    general: int | None  # the column of the times that hold on any of its machines
    units: list[Unit]  # empty until something tells its machines apart
    count: int | None = None
    # By role, and then by unit or by None for all.
    facts: dict[str, dict[int | None, Any]] = field(default_factory=dict)

    @property
    def size(self) -> int:
        return len(self.units) or self.count or 1

    def each(self, role: str, default: Any) -> list[Any]:
        found = self.facts.get(role, {})
        return [found.get(unit, found.get(None, default)) for unit in range(self.size)]

    def entry(self, role: str, default: Any) -> Any:
        """As `Instance` takes it: one value, or a list if the machines differ."""
        found = self.facts.get(role, {})
        if not found.keys() - {None}:
            return found.get(None, default)
        each = self.each(role, default)
        return each if len(set(each)) > 1 else each[0]


class Stages(Sequence[Stage]):
    def __init__(self, work: Work, unvisited: Collection[str]) -> None:
        """No job visits the `unvisited` machines, though they have times."""
        self._work = work
        self._stages = [_stage_of(group, work.machines) for group in work.stages]
        self._unvisited = unvisited
        self._places: dict[str, list[Place]] = {}
        self._has_named_units = work.names_alike_units
        self.roles: set[str] = set()  # of the facts that some table has given

    def __len__(self) -> int:
        return len(self._stages)

    def __getitem__(self, at: Any) -> Any:
        return self._stages[at]

    def find(self, label: str) -> list[Place] | None:
        """What a name stands for. It is empty for a machine that no job visits."""
        places = self.spellings()
        return places.get(label, places.get(fold(label)))

    def spellings(self) -> dict[str, list[Place]]:
        if not self._places:
            self._places = self._all_spellings()
        return self._places

    def _all_spellings(self) -> dict[str, list[Place]]:
        """A stage's name comes before a machine's, and that before any other label."""
        aliases: dict[str, list[Place]] = {name: [] for name in self._unvisited}
        for column, label in self._work.labels.items():
            aliases.setdefault(label, []).extend(self.of_column(column))
        units: dict[str, list[Place]] = {}
        for at, stage in enumerate(self._stages):
            for unit, (name, own) in enumerate(stage.units):
                titles = self.title(Place(at, unit)), f"{stage.name} ({unit + 1} of {stage.size})"
                heading = None if own is None else self._work.machines[own]
                for known in filter(None, {*titles, name, heading}):
                    units.setdefault(known, []).append(Place(at, unit))
        found: dict[str, list[Place]] = {}
        stages = {stage.name: [Place(at)] for at, stage in enumerate(self._stages)}
        for named in (aliases, units, stages):
            found |= {key: named[x] for key, x in headings.machine_spellings(list(named)).items()}
            found |= named
        return found

    def of_column(self, column: int) -> list[Place]:
        """The machines that have these times of `Work`."""
        for at, stage in enumerate(self._stages):
            if stage.general == column:
                return [Place(at)]
            if units := [k for k, unit in enumerate(stage.units) if unit.column == column]:
                return [Place(at, unit) for unit in units]
        return []

    def title(self, place: Place) -> str:
        stage = self._stages[place.stage]
        if place.unit is None:
            return stage.name
        name = stage.units[place.unit].name or f"{place.unit + 1} of {stage.size}"
        return stage.name if name == stage.name and stage.size == 1 else f"{stage.name} ({name})"

    def add_unit(self, at: int, name: str) -> Place:
        stage = self._stages[at]
        stage.units.append(Unit(name))
        self._places, self._has_named_units = {}, True
        return Place(at, len(stage.units) - 1)

    def copy_unit(self, place: Place, count: int) -> list[Place]:
        """Make several machines of one."""
        units = self._stages[place.stage].units
        unit, first = units[place.unit or 0], len(units)
        units += [unit] * (count - 1)
        self._places = {}
        return [place, *(Place(place.stage, at) for at in range(first, len(units)))]

    def set_count(self, at: int, count: int, table: Table) -> None:
        stage = self._stages[at]
        known = len(stage.units) or stage.count
        if known not in (None, count):
            raise table.error(
                f"it gives {shown(stage.name)} {count} machines, but it has {known} elsewhere"
            )
        stage.count = count

    def number_units(self, label: str, table: Table) -> None:
        """A label such as "Paint (1 of 2)" says how many machines there are."""
        match = NUMBERED_UNIT.fullmatch(label)
        places = self.find(match[1]) if match and self.find(label) is None else None
        if match and places and places[0].unit is None:
            stage = self._stages[places[0].stage]
            self.set_count(places[0].stage, int(match[3]), table)
            stage.units, self._places = stage.units or [Unit(None)] * int(match[3]), {}

    def give(self, role: str, place: Place, value: Any) -> None:
        self._stages[place.stage].facts.setdefault(role, {})[place.unit] = value

    def by_stage(self, array: Values, skips: NDArray[np.bool_], choose: Any) -> Values:
        """The `min` or `max` over the machines that can run each job, from an array by machine."""
        found = array[:, [group.members[0] for group in self._work.stages]]
        for at, group in enumerate(self._work.stages):
            if len(group.members) > 1:
                rows = zip(array[:, group.members], skips[:, group.members], strict=True)
                found[:, at] = [choose(row[~skipped], default=0) for row, skipped in rows]
        return found

    def skips(self, skips: NDArray[np.bool_]) -> NDArray[np.bool_]:
        return np.column_stack([skips[:, x.members].all(axis=1) for x in self._work.stages])

    def times(self, times: Values, setups: Values | None, skips: NDArray[np.bool_]) -> list[Any]:
        """As `Instance` takes them, from arrays by machine. No speed shortens the `setups`."""
        found = np.zeros((len(times), len(self)), object)
        for at, stage in enumerate(self._stages):
            speeds = stage.each("speed", 1) if stage.units else [stage.entry("speed", 1)]
            units = zip(stage.units or [Unit(None)], speeds, strict=True)
            each = [_times_of(stage, *unit, times, setups, skips) for unit in units]
            if all(np.array_equal(x, each[0]) for x in each):
                found[:, at] = np.where(np.equal(each[0], np.array(None)), 0, each[0])
                continue
            self._has_named_units = True
            for job, row in enumerate(np.column_stack(each).tolist()):
                found[job, at] = row if any(time is not None for time in row) else 0
        return list(found.tolist())

    def features(self, has_periods: bool) -> dict[str, Any]:
        stages, found = self._stages, dict[str, Any]()
        if "count" in self.roles or any(x.size > 1 for x in stages):
            found["parallel"] = [x.size for x in stages]
        if "available" in self.roles:
            found["available"] = [x.entry("available", 0) for x in stages]
        if any(hours := [x.entry("hours", None) for x in stages]):
            found["hours"] = hours
        if any(unbroken := [any(x.each("unbroken", False)) for x in stages]):
            found["unbroken"] = unbroken
        differ = has_periods or any(x.keys() - {None} for y in stages for x in y.facts.values())
        if any(names := list(map(_unit_names, stages))) and (self._has_named_units or differ):
            found["unit_names"] = names
        return found


def _stage_of(group: Group, machines: Sequence[str]) -> Stage:
    numbered = [NUMBERED_UNIT.fullmatch(machines[at]) for at in group.units]
    sizes = {int(match[3]) if match else 0 for match in numbered}
    numbers = {int(match[2]): at for match, at in zip(numbered, group.units, strict=True) if match}
    if len(sizes) == 1 and len(numbers) == len(numbered) and max(numbers) <= (size := max(sizes)):
        return Stage(
            group.name, group.general, [Unit(None, numbers.get(k + 1)) for k in range(size)]
        )
    units = [Unit(_own_name(machines[at], group.name), at) for at in group.units]
    return Stage(group.name, group.general, units)


def _own_name(machine: str, stage: str) -> str:
    """Router 1 for "CNC (Router 1)"."""
    inner = machine.removeprefix(f"{stage} (")[:-1]
    is_wrapped = machine == f"{stage} ({inner})" and not headings.unit(f"({inner})")
    return inner if is_wrapped else machine


def _unit_names(stage: Stage) -> list[str] | None:
    """Copies of one machine are numbered."""
    names = [unit.name or "" for unit in stage.units]
    if not any(names) or names == [stage.name]:
        return None
    return [
        name if names.count(name) == 1 else f"{name} #{names[: at + 1].count(name)}"
        for at, name in enumerate(names)
    ]


def _times_of(
    stage: Stage,
    unit: Unit,
    speed: float,
    times: Values,
    setups: Values | None,
    skips: NDArray[np.bool_],
) -> Values:
    """By job, with None where it cannot run."""
    found = np.full(len(times), None, object)
    for column in (x for x in (stage.general, unit.column) if x is not None):
        own = times[:, column] if speed == 1 else values.scaled(times[:, column], 1, speed)
        if setups is not None:
            own = values.scaled(own + setups[:, column], 1)
        found = np.where(skips[:, column], found, own)
    return found
