"""What a shop has beside its processing times, checked once."""

import math
from collections.abc import Mapping, Sequence
from numbers import Integral, Real
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pgomea.engine import checks
from pgomea.engine.checks import MAX_ITEMS, shown

FLOWS = ("buffered", "blocking", "no-wait")
MAX_SETUPS = 10**8
EXACT = 2**53  # whole numbers are exact as floats up to here

Numbers = NDArray[Any]


class Features(NamedTuple):
    """The keywords of `Instance`, as arrays that cannot change. One that is not given is None."""

    due: Numbers | None = None
    release: Numbers | None = None
    weights: Numbers | None = None
    setups: Numbers | None = None
    families: Numbers | None = None
    first_setups: Numbers | None = None
    available: Numbers | None = None
    flow: str = "buffered"
    parallel: Numbers | None = None
    skips: Numbers | None = None

    def given(self) -> dict[str, Any]:
        named = self._asdict().items()
        return {name: x for name, x in named if x is not self._field_defaults[name]}

    def timing(self) -> list[str]:
        """The names of those that change when an operation starts. Without any, it is plain."""
        if not (given := self.given()):
            return []
        names = ("release", "setups", "first_setups", "available", "skips")
        found = [name for name in names if name in given and given[name].any()]
        found += [f"{self.flow} flow"] * ("flow" in given)
        return found + ["parallel"] * ("parallel" in given and bool(given["parallel"].max() > 1))

    @property
    def hybrid(self) -> bool:
        """Whether jobs can overtake each other, so that an order is a priority list."""
        several = self.parallel is not None and self.parallel.max() > 1
        return bool(several or (self.skips is not None and self.skips.any()))


def checked_features(n: int, m: int, flow: object, **given: Any) -> Features:
    jobs, machines = ("job", n), ("machine", m)
    found: dict[str, Any] = {}
    for name, axes in [
        ("due", [jobs]),
        ("release", [jobs]),
        ("weights", [jobs]),
        ("families", [jobs]),
        ("available", [machines]),
        ("parallel", [machines]),
        ("skips", [jobs, machines]),
    ]:
        if given[name] is not None:
            found[name] = _numbers(name, given[name])
            _check_shape(name, found[name], axes)
            _check_values(name, found[name], [axis for axis, _ in axes])
    found |= _checked_setups(n, m, found.get("families"), given)
    if (flow := checks.choice("flow", flow, FLOWS)) != "buffered":
        found["flow"] = flow
    features = Features(**{name: _frozen(name, x) for name, x in found.items()})
    if features.hybrid and "flow" in found:
        what = "parallel machines" if "parallel" in features.timing() else "skips"
        raise ValueError(f"flow={flow!r} cannot be combined with {what}; use flow='buffered'")
    return features


def _checked_setups(
    n: int, m: int, families: Numbers | None, given: Mapping[str, Any]
) -> dict[str, Numbers]:
    kind, count = ("job", n) if families is None else ("family", None)
    found, layers = {}, 1
    for name, roles in ("setups", ["from ", "to "]), ("first_setups", [""]):
        if given[name] is None:
            continue
        table = found[name] = _numbers(name, given[name])
        count = count or (table.shape[-1] if table.ndim else 0)
        axes = [(role + kind, count) for role in roles]
        if table.ndim > len(axes):
            axes, layers = [("machine", m), *axes], m
        by_family = families is None and table.ndim >= len(roles) and table.shape[-1] < n
        _check_shape(name, table, axes, "; for setups by family, give families" * by_family)
        _check_values(name, table, [axis for axis, _ in axes])
        if families is not None and families.max() >= count:
            job = int(np.argmax(families >= count))
            raise ValueError(
                f"job {job} is of family {families[job]:.0f}, which is unknown: "
                f"{name} has families 0 to {count - 1}"
            )
    if found and count and layers * count**2 > MAX_SETUPS:
        raise ValueError(
            f"the setups are too large: {layers} x {count} x {count}, and the limit is "
            f"{MAX_SETUPS} in all; group the jobs into fewer families"
        )
    return found


def _numbers(name: str, given: Any) -> Numbers:
    if np.ma.is_masked(given):
        raise ValueError(f"{name} has masked values; give each a number")
    try:
        array = np.asarray(given)
    except ValueError:
        raise ValueError(f"{name} is ragged: its rows differ in length") from None
    # NumPy makes floats of a list that mixes inf and ints, which rounds the huge ones.
    rounded = name == "due" and array.dtype.kind == "f" and _has_huge(array)
    if (array.dtype.kind in "iuf" and not rounded) or (name == "skips" and array.dtype.kind == "b"):
        return array
    from decimal import Decimal  # it takes a tenth of the package's import time

    cells = np.array(given, object)
    if name == "due":
        cells[np.equal(cells, np.array(None))] = math.inf
    for cell in cells.flat:
        is_time = array.dtype.kind in "mM" or isinstance(cell, np.timedelta64)
        is_flag = isinstance(cell, bool | np.bool_)
        if is_time or not (name == "skips" if is_flag else isinstance(cell, Real | Decimal)):
            what = "a date or a duration" if is_time else shown(cell)
            raise TypeError(f"{name} must hold numbers, not {what}")
        if isinstance(cell, Integral) and abs(int(cell)) >= 2**63:
            raise ValueError(f"{name} has {shown(cell)}, which would overflow 64 bits")
    if all(isinstance(x, Integral) for x in cells.flat):
        return cells.astype(np.int64)
    floats = cells.astype(float)
    whole = name == "due" and all(isinstance(x, Integral) or x == math.inf for x in cells.flat)
    if whole and _has_huge(floats):  # no type of NumPy's holds both these and inf
        exact = [math.inf if x == math.inf else int(x) for x in cells.flat]
        return np.array(exact, object).reshape(cells.shape)
    return floats


def _has_huge(floats: Numbers) -> bool:
    return bool((np.isfinite(floats) & (abs(floats) >= EXACT)).any())


def split_due(due: Numbers) -> tuple[Numbers, Numbers]:
    """Which jobs have a due date, and the dates with 0 for the others."""
    dated = due < math.inf
    dates = np.where(dated, due, 0)
    return dated, dates.astype(np.int64) if due.dtype == object else dates


def _check_shape(
    name: str, array: Numbers, axes: Sequence[tuple[str, int]], remedy: str = ""
) -> None:
    wanted = tuple(size for _, size in axes)
    if array.shape == wanted and array.size:
        return
    if len(axes) == 1:
        found = f"{len(array)} values" if array.ndim == 1 else f"shape {array.shape}"
        found = found if array.ndim else "a single value"
        raise ValueError(f"{name} has {found}, but needs {wanted[0]}: one per {axes[0][0]}{remedy}")
    layout = "".join(f"[{axis}]" for axis, _ in axes)
    raise ValueError(f"{name} has shape {array.shape}, but needs {wanted}: {layout}{remedy}")


def _check_values(name: str, array: Numbers, axes: Sequence[str]) -> None:
    if name == "due":
        valid, rule = array > -math.inf, "a number, or None for no due date"
    elif name == "skips":
        valid, rule = (array == 0) | (array == 1), "True or False"
    elif name in ("families", "parallel"):
        least = int(name == "parallel")
        valid = (array >= least) & (array <= MAX_ITEMS) & (array == np.floor(array))
        rule = f"a whole number from {least} to {MAX_ITEMS}"
    else:
        valid, rule = (array >= 0) & (array < math.inf), "finite and not negative"
    if not valid.all():
        cell = tuple(np.argwhere(~valid)[0])
        where = ", ".join(f"{axis} {index}" for axis, index in zip(axes, cell, strict=True))
        raise ValueError(f"{name} is {shown(array[cell])} for {where}, but must be {rule}")
    if array.dtype.kind == "u" and array.max() >= 2**63:
        raise ValueError(f"{name} has {array.max()}, which would overflow 64 bits")


def is_whole(array: Numbers) -> bool:
    return array.dtype.kind != "f" or bool(
        ((array == np.floor(array)) & (abs(array) < EXACT)).all()
    )


def _frozen(name: str, array: Any) -> Any:
    """As int64 if all are whole, and else as float64. An array over bytes cannot be written."""
    if name == "flow":
        return array
    if array.dtype == object:
        array.flags.writeable = False
        return array.view()
    kind = bool if name == "skips" else np.int64 if is_whole(array) else np.float64
    array = array.astype(kind, copy=False)
    data = (array + 0.0 if kind is np.float64 else array).tobytes()  # minus zero becomes zero
    return np.frombuffer(data, kind).reshape(array.shape)
