"""What plans and charts say of a shop's jobs. None of it changes a schedule."""

from collections.abc import Mapping, Sequence
from numbers import Integral, Real
from typing import Any, NamedTuple

from pgomea.engine.checks import shown
from pgomea.flowshop.times import Times, is_row
from pgomea.flowshop.units import entries_by_stage, has_lists

Details = dict[str, tuple[str | float | None, ...]]
FamilyNames = tuple[tuple[str, ...] | None, ...]


class Descriptions(NamedTuple):
    details: Details | None = None
    family_names: FamilyNames | None = None
    # Of the reading that made the shop. They are not stored.
    warnings: Sequence[str] = ()
    day_first: bool | None = None


def checked_details(given: Any, n: int) -> Details | None:
    if not isinstance(given, Mapping):
        raise TypeError(f"details must be like {{'Customer': [...]}}, not {shown(given)}")
    for heading, cells in given.items():
        if not is_row(cells) or len(cells) != n:
            raise ValueError(
                f"details[{shown(heading)}] must list a value for each of the {n} jobs"
            )
    return {str(heading): tuple(map(_cell, cells)) for heading, cells in given.items()} or None


def _cell(value: object) -> str | float | None:
    if isinstance(value, Real) and not isinstance(value, bool):
        if isinstance(value, Integral):
            return int(value)
        return float(value) if abs(float(value)) < float("inf") else None
    return None if value is None else str(value)


def checked_family_names(given: Any, families: Times | None, m: int) -> FamilyNames | None:
    if families is None:
        raise ValueError("family_names needs families")
    by_stage = entries_by_stage("family_names", given if has_lists(given) else [given] * m, m)
    found = []
    for stage, names in enumerate(by_stage):
        count = (families if families.ndim == 1 else families[:, stage]).max() + 1
        if names is not None and not (is_row(names) and len(names) >= count):
            raise ValueError(f"family_names must list a name for each of the {count} families")
        found.append(None if names is None else tuple(map(str, names)))
    return tuple(found)
