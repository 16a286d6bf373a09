"""From what a user gives for a feature to an array that fits its row, and cannot change."""

import math
from collections.abc import Sequence
from numbers import Integral, Real
from typing import Any, NamedTuple

import numpy as np

from pgomea.engine import checks
from pgomea.engine.checks import shown
from pgomea.flowshop.features import (
    DEADLINE,
    EXACT,
    FAMILY,
    FLAG,
    FLOW,
    FLOWS,
    JOB,
    MACHINE,
    MOMENT,
    TO_FAMILY,
    Feature,
    Given,
    Numbers,
    each,
    has_families,
    in_effect,
    is_whole,
)

MAX_SETUPS = 10**8


class Extent(NamedTuple):
    axis: str  # as messages name it
    size: int


def checked_features(n: int, m: int, given: Given) -> Given:
    """Without the buffered flow."""
    found: dict[str, Any] = {}
    for feature, value in each(given):
        if feature.kind is FLOW:
            if (flow := checks.choice(feature.name, value, FLOWS)) != FLOW.neutral:
                found[feature.name] = flow
        else:
            found[feature.name] = _numbers(feature, value)
    arrays = [(feature, array) for feature, array in each(found) if feature.axes]
    by_family = [(x, array) for x, array in arrays if x.axes[-1] in (FAMILY, TO_FAMILY)]
    n_families = None
    if by_family and has_families(found):
        n_families = (0, *by_family[0][1].shape)[-1]
    for feature, array in arrays:
        extents = _extents(feature, array, n, m, n_families)
        _check_shape(feature, array, extents, n_families is None)
        _check_values(feature, array, extents)
    if by_family:
        _check_families(by_family, found.get("families", found.get("stage_families")), m)
    return found | {feature.name: frozen(array, feature.kind is FLAG) for feature, array in arrays}


def check_flow(features: Given) -> None:
    if "flow" not in features:
        return
    names = in_effect(features)
    for feature, _ in each(features):
        if feature.name in names and (feature.overtaking or not feature.without_buffers):
            raise ValueError(
                f"flow={features['flow']!r} cannot be combined with {feature.title}; use "
                "flow='buffered'"
            )


def _numbers(feature: Feature, given: Any) -> Numbers:
    name, kind = feature.keyword, feature.kind
    if np.ma.is_masked(given):
        raise ValueError(f"{name} has masked values; give each a number")
    try:
        array = np.asarray(given)
    except ValueError:
        raise ValueError(f"{name} is ragged: its rows differ in length") from None
    # NumPy makes floats of a list that mixes inf and ints, which rounds the huge ones.
    rounded = kind is DEADLINE and array.dtype.kind == "f" and _has_huge(array)
    if (array.dtype.kind in "iuf" and not rounded) or (kind is FLAG and array.dtype.kind == "b"):
        return array
    from decimal import Decimal  # it takes a tenth of the package's import time

    cells = np.array(given, object)
    if kind is DEADLINE:
        cells[np.equal(cells, np.array(None))] = math.inf
    for cell in cells.flat:
        is_time = array.dtype.kind in "mM" or isinstance(cell, np.timedelta64)
        is_flag = isinstance(cell, bool | np.bool_)
        if is_time or not (kind is FLAG if is_flag else isinstance(cell, Real | Decimal)):
            what = "a date or a duration" if is_time else shown(cell)
            remedy = "; a list of dates needs calendar=" if kind in (MOMENT, DEADLINE) else ""
            wanted = "True or False" if kind is FLAG else "numbers"
            raise TypeError(f"{name} must hold {wanted}, not {what}{remedy}")
        if isinstance(cell, Integral) and abs(int(cell)) >= 2**63:
            raise ValueError(f"{name} has {shown(cell)}, which would overflow 64 bits")
    if all(isinstance(x, Integral) for x in cells.flat):
        return cells.astype(np.int64)
    floats = cells.astype(float)
    whole = kind is DEADLINE and all(isinstance(x, Integral) or x == math.inf for x in cells.flat)
    if whole and _has_huge(floats):  # no type of NumPy's holds both these and inf
        exact = [math.inf if x == math.inf else int(x) for x in cells.flat]
        return np.array(exact, object).reshape(cells.shape)
    return floats


def _has_huge(floats: Numbers) -> bool:
    return bool((np.isfinite(floats) & (abs(floats) >= EXACT)).any())


def _extents(
    feature: Feature, array: Numbers, n: int, m: int, n_families: int | None
) -> list[Extent]:
    is_shared = feature.may_share and array.ndim < len(feature.axes)
    found = []
    for axis in feature.axes[1:] if is_shared else feature.axes:
        if axis in (JOB, MACHINE):
            found.append(Extent(axis.value, n if axis is JOB else m))
        elif n_families is None:
            found.append(Extent(axis.value.replace("family", "job"), n))
        else:
            found.append(Extent(axis.value, n_families))
    return found


def _check_shape(
    feature: Feature, array: Numbers, extents: Sequence[Extent], lacks_families: bool
) -> None:
    name, wanted = feature.keyword, tuple(extent.size for extent in extents)
    if array.shape == wanted and array.size:
        return
    remedy = ""
    is_short = array.ndim == len(wanted) and array.shape[-1] < wanted[-1]
    if lacks_families and is_short and feature.axes[-1] not in (JOB, MACHINE):
        remedy = f"; for {feature.title} by family, give families"
    if len(extents) == 1:
        found = f"{len(array)} values" if array.ndim == 1 else f"shape {array.shape}"
        found = found if array.ndim else "a single value"
        axis = "stage" if feature.name in ("parallel", "lags", "unbroken") else extents[0].axis
        raise ValueError(f"{name} has {found}, but needs {wanted[0]}: one per {axis}{remedy}")
    layout = "".join(f"[{extent.axis}]" for extent in extents)
    raise ValueError(f"{name} has shape {array.shape}, but needs {wanted}: {layout}{remedy}")


def _check_values(feature: Feature, array: Numbers, extents: Sequence[Extent]) -> None:
    with np.errstate(invalid="ignore"):  # as for the remainder of inf
        valid = feature.kind.is_valid(array)
    if not valid.all():
        cell = tuple(np.argwhere(~valid)[0])
        where = ", ".join(f"{x.axis} {index}" for x, index in zip(extents, cell, strict=True))
        raise ValueError(
            f"{feature.keyword} is {shown(array[cell])} for {where}, but must be "
            f"{feature.kind.rule}"
        )
    if array.dtype.kind == "u" and array.max() >= 2**63:
        raise ValueError(f"{feature.name} has {array.max()}, which would overflow 64 bits")


def _check_families(
    tables: Sequence[tuple[Feature, Numbers]], families: Numbers | None, m: int
) -> None:
    feature, table = tables[0]
    count = table.shape[-1]
    if families is not None and families.max() >= count:
        cell = tuple(np.argwhere(families >= count)[0])
        raise ValueError(
            f"job {cell[0]} is of family {families[cell]:.0f}, which is unknown: "
            f"{feature.name} has families 0 to {count - 1}"
        )
    layers = m if any(array.ndim == len(x.axes) for x, array in tables) else 1
    if layers * count**2 > MAX_SETUPS:
        raise ValueError(
            f"the setups are too large: {layers} x {count} x {count}, and the limit is "
            f"{MAX_SETUPS} in all; group the jobs into fewer families"
        )


def frozen(array: Numbers, is_flag: bool = False) -> Numbers:
    """As int64 if all are whole, and else as float64. An array over bytes cannot be written."""
    if array.dtype == object:
        array.flags.writeable = False
        return array.view()
    dtype = bool if is_flag else np.int64 if is_whole(array) else np.float64
    array = array.astype(dtype, copy=False)
    data = (array + 0.0 if dtype is np.float64 else array).tobytes()  # minus zero becomes zero
    return np.frombuffer(data, dtype).reshape(array.shape)
