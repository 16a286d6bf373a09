"""The machines of a shop's stages. Each is a *unit* of its stage."""

from collections.abc import Sequence
from numbers import Integral
from typing import Any

import numpy as np

from pgomea.engine.checks import shown
from pgomea.flowshop.times import Times, is_row

ALL = -1  # for a stage or a unit
UnitNames = tuple[tuple[str, ...] | None, ...]


class Units:
    """Tables by unit have those of all stages one after another."""

    def __init__(
        self,
        counts: Sequence[int] | Times,
        stage_names: Sequence[str] | None = None,
        names: UnitNames | None = None,
    ) -> None:
        self.counts: list[int] = np.asarray(counts).tolist()
        self.firsts: list[int] = np.cumsum([0, *self.counts]).tolist()
        self.stage_names, self.names = stage_names, names or (None,) * len(self.counts)

    def __len__(self) -> int:
        return self.firsts[-1]

    def of_stage(self, stage: int) -> slice:
        return slice(self.firsts[stage], self.firsts[stage + 1])

    def chosen(self, stage: int, unit: int) -> slice:
        """Either may be ALL."""
        if stage == ALL:
            return slice(0, len(self))
        first = self.firsts[stage]
        return self.of_stage(stage) if unit == ALL else slice(first + unit, first + unit + 1)

    def by_stage(self, table: Times) -> list[Times]:
        return np.split(table, self.firsts[1:-1], axis=-1)

    def stage_title(self, stage: int) -> str:
        return f"stage {shown(self.stage_names[stage]) if self.stage_names else stage}"

    def title(self, stage: int, unit: int) -> str:
        names = self.names[stage]
        return f"machine {shown(names[unit]) if names else unit} of {self.stage_title(stage)}"

    def find(self, place: str, stage: object, unit: object) -> tuple[int, int]:
        """From a number or a name for each, or None for all."""
        if stage is None:
            if unit is not None:
                raise ValueError(f"{place} has a unit, but no stage")
            return ALL, ALL
        found = _number(f"{place} has the stage", stage, len(self.counts), self.stage_names)
        if unit is None:
            return found, ALL
        what = f"{place} has, at {self.stage_title(found)}, the unit"
        return found, _number(what, unit, self.counts[found], self.names[found])


def _number(what: str, given: object, count: int, names: Sequence[str] | None) -> int:
    if isinstance(given, str) and names and list(names).count(given) == 1:
        return list(names).index(given)
    is_whole = isinstance(given, Integral) or (isinstance(given, float) and given.is_integer())
    if is_whole and not isinstance(given, bool) and 0 <= (number := int(given)) < count:  # type: ignore[call-overload]
        return int(number)
    if isinstance(given, str) and names and given not in names:
        raise ValueError(f"{what} {shown(given)}, which is not among {shown(list(names))}")
    by_name = ", or a name that only one has" if names else ""
    raise ValueError(f"{what} {shown(given)}; give a number from 0 to {count - 1}{by_name}")


def entries_by_stage(name: str, given: Any, m: int) -> list[Any]:
    if not is_row(given):
        raise TypeError(f"{name} must be a list with an entry for each stage, not {shown(given)}")
    if len(given) != m:
        raise ValueError(f"{name} has {len(given)} entries, but needs {m}: one per stage")
    return list(given)


def has_lists(given: Any) -> bool:
    """Whether any of its entries is a list."""
    if isinstance(given, np.ndarray) and given.dtype != object:
        return given.ndim > 1
    return is_row(given) and any(map(is_row, given))


def checked_unit_names(given: Any, m: int) -> UnitNames | None:
    found = []
    for stage, names in enumerate(entries_by_stage("unit_names", given, m)):
        if names is not None and not is_row(names):
            raise TypeError(f"unit_names[{stage}] must be a list or None, not {shown(names)}")
        found.append(None if names is None else tuple(map(str, names)))
    return tuple(found) if any(x is not None for x in found) else None


def counts_from_lists(listed: dict[str, list[Any]], parallel: Times | None, m: int) -> list[int]:
    """`listed` has each keyword's entries by stage, of which some list the stage's machines."""
    counts = [1] * m if parallel is None else parallel.tolist()
    sources = [None if parallel is None else "parallel"] * m
    for name, entries in listed.items():
        for stage, entry in enumerate(entries):
            if not is_row(entry):
                continue
            if not len(entry):
                raise ValueError(f"{name} lists no machine for stage {stage}")
            if sources[stage] and len(entry) != counts[stage]:
                raise ValueError(
                    f"stage {stage} has {counts[stage]} machines by {sources[stage]}, but "
                    f"{len(entry)} by {name}"
                )
            counts[stage], sources[stage] = len(entry), sources[stage] or name
    return counts
