"""Setups that a job always needs, whichever job came before it."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from pgomea.files.tables import values
from pgomea.files.tables.routings import Work
from pgomea.files.tables.stages import Stages
from pgomea.files.tables.table import Table
from pgomea.files.tables.values import Values

# Beyond so many entries, a table of setups costs more than it is worth.
MAX_FIXED_SETUPS = 4_000_000


def add_fixed_setups(
    features: dict[str, Any], work: Work, routes: NDArray[np.intp], stages: Stages, table: Table
) -> Values | None:
    """Jobs that are alike share a family. Return what must be added to the times instead."""
    if work.setups is None or not work.setups.any():
        return None
    setups, skips = work.setups[routes], work.skips[routes]
    shared = stages.by_stage(setups, skips, min)
    families = features.get("families", [0] * len(shared))
    kinds = list(zip(families, map(tuple, shared.tolist()), strict=True))
    numbers = {kind: at for at, kind in enumerate(dict.fromkeys(kinds))}
    if len(stages) * len(numbers) ** 2 > MAX_FIXED_SETUPS:
        table.note(
            "with so many different setups, they were added to the times, so none runs before its "
            "job arrives"
        )
        return setups
    first, old = np.array([kind[1] for kind in numbers], object).T, [kind[0] for kind in numbers]
    between = first[:, None, :].repeat(len(old), axis=1)
    if "setups" in features:
        between = values.scaled(between + features["setups"][:, old][:, :, old], 1)
        first = values.scaled(first + features["first_setups"][:, old], 1)
    features.update(families=[numbers[x] for x in kinds], setups=between, first_setups=first)
    for at, group in enumerate(work.stages):
        setups[:, group.members] -= shared[:, [at]]
    if not setups[~skips].any():
        return None
    table.note(
        "the machines of a stage share the shortest of a job's setups there, and what one needs "
        "beyond that was added to its time"
    )
    return setups
