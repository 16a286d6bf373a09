"""Random due dates, setups and the like. Each has its own stream, so one changes no other."""

from typing import Any

import numpy as np

from pgomea.engine import checks
from pgomea.flowshop.criteria import MAKESPAN
from pgomea.flowshop.feature_checks import MAX_SETUPS
from pgomea.flowshop.features import FEATURES
from pgomea.flowshop.instance import Instance, units_of
from pgomea.flowshop.problem import ShopProblem
from pgomea.flowshop.unit_times import nested_times

DUE_RANGE = 0.6
MOST_SLOWNESS = 1.5


def _stream(seed: int, feature: str) -> "np.random.Generator":
    return np.random.default_rng([seed, 1 + [x.name for x in FEATURES].index(feature)])


def with_random_features(
    shop: Instance, seed: int, weights: Any, setups: Any, families: Any, skips: Any
) -> Instance:
    (n, m), drawn = shop.times.shape, dict[str, Any]()
    if weights is not None:
        highest = checks.whole("weights", weights, 1, 10**9)
        drawn["weights"] = _stream(seed, "weights").integers(1, highest + 1, n)
    count = n if families is None else checks.whole("families", families, 1, checks.MAX_ITEMS)
    if families is not None:
        drawn["families"] = _stream(seed, "families").integers(count, size=n)
    if setups is not None:
        longest = checks.whole("setups", setups, 1, 10**9)
        if m * count**2 > MAX_SETUPS:
            raise ValueError(f"setups of {m} x {count} x {count} are too large; use fewer families")
        drawn["setups"] = _stream(seed, "setups").integers(1, longest + 1, (m, count, count))
        drawn["setups"][:, range(count), range(count)] = 0
    if skips is not None:
        chances = _stream(seed, "skips").random((n, m))
        below = chances < checks.number("skips", skips, 0, 1)
        drawn["skips"] = below & (chances < chances.max(axis=1, keepdims=True))
    return shop.replace(**drawn) if drawn else shop


def with_random_line(shop: Instance, seed: int, unlike: Any, lags: Any, unbroken: Any) -> Instance:
    drawn: dict[str, Any] = {}
    if unlike is not None:
        drawn["times"] = _unlike_times(shop, seed, checks.number("unlike", unlike, 0, 1))
    if lags is not None:
        longest = checks.whole("lags", lags, 1, 10**9)
        drawn["lags"] = _stream(seed, "lags").integers(longest + 1, size=shop.times.shape)
    if unbroken is not None:
        chances = _stream(seed, "unbroken").random(shop.n_machines)
        drawn["unbroken"] = chances < checks.number("unbroken", unbroken, 0, 1)
    return shop.replace(**drawn) if drawn else shop


def _unlike_times(shop: Instance, seed: int, unable: float) -> list[list[Any]]:
    rng, units = _stream(seed, "unit_times"), units_of(shop)
    if max(units.counts) == 1:
        raise ValueError("unlike needs a stage with several machines; give parallel too")
    slowness = rng.uniform(1, MOST_SLOWNESS, len(units))
    times = np.repeat(shop.times, units.counts, axis=1).astype(np.float64)
    for of_stage, factors in zip(units.by_stage(times), units.by_stage(slowness), strict=True):
        of_stage[:] = np.rint(of_stage * factors / factors.min())
        chances = rng.random(of_stage.shape)
        of_stage[(chances < unable) & (chances < chances.max(axis=1, keepdims=True))] = np.inf
    return nested_times(shop.times, times, units)


def _downtime(shop: Instance, seed: int, share: float, span: float) -> list[tuple[int, ...]]:
    rng, rows = _stream(seed, "downtime"), list[tuple[int, ...]]()
    for stage, count in enumerate(units_of(shop).counts):
        for unit in 2 * list(range(count)):
            start, length = int(span * rng.random()), int(span * share / 2 * rng.random())
            rows.append((stage, unit, start, start + length + 1))
    return rows


def with_random_dates(shop: Instance, seed: int, due: Any, release: Any, downtime: Any) -> Instance:
    """They go by a bound on the makespan."""
    if due is None and release is None and downtime is None:
        return shop
    span, drawn = ShopProblem(shop, MAKESPAN).bound(), dict[str, Any]()
    if downtime is not None:
        drawn["downtime"] = _downtime(shop, seed, checks.number("downtime", downtime, 0, 1), span)
    if release is not None:
        latest = checks.number("release", release, 0, 1000) * span
        drawn["release"] = np.floor(_stream(seed, "release").uniform(0, latest, shop.n_jobs))
    if due is not None:
        given = [*checks.several("due", due), DUE_RANGE]
        if len(given) > 3:
            raise ValueError("due takes a tardiness factor, or that and a range")
        factor = checks.number("the tardiness factor of due", given[0], 0, 1)
        width = checks.number("the range of due", given[1], 0, 2)
        shares = 1 - factor + width * _stream(seed, "due").uniform(-0.5, 0.5, shop.n_jobs)
        drawn["due"] = np.maximum(np.rint(shares * span), drawn.get("release", 0))
    return shop.replace(**drawn)
