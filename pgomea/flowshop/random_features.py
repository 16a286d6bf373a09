"""Random due dates, setups and the like. Each has its own stream, so one changes no other."""

from typing import Any

import numpy as np

from pgomea.engine import checks
from pgomea.flowshop.criteria import MAKESPAN
from pgomea.flowshop.feature_checks import MAX_SETUPS
from pgomea.flowshop.features import FEATURES
from pgomea.flowshop.instance import Instance
from pgomea.flowshop.problem import ShopProblem

DUE_RANGE = 0.6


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


def with_random_dates(shop: Instance, seed: int, due: Any, release: Any) -> Instance:
    if due is None and release is None:
        return shop
    span, drawn = ShopProblem(shop, MAKESPAN).bound(), dict[str, Any]()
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
