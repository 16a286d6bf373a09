"""Seeded runs of the methods and kinds of shop. `write FILE` stores them, `compare FILE` checks."""

import json
import platform
import sys
from collections.abc import Iterator
from itertools import cycle, product
from pathlib import Path

import numpy as np

import pgomea
from pgomea.simd import dispatch

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests"))
import shops

METHODS = ["auto", "beam", "gomea", "informed-gomea", "ig", "vns4", "mrsils", "neh", "lr"]
EVALUATIONS = 20_000


def runs() -> Iterator[tuple[str, pgomea.Result | pgomea.PlanResult]]:
    limits = {"seed": 1, "max_evaluations": EVALUATIONS}
    rng = np.random.default_rng(1)
    plain = {"ta041": pgomea.taillard("ta041"), "fractions": pgomea.Instance(rng.random((30, 4)))}
    for name, criterion in product(plain, ["tft", "cmax"]):
        shop = plain[name]
        for method in METHODS:
            yield (
                f"{name} {criterion} {method}",
                pgomea.solve(shop, criterion, method=method, **limits),
            )
        yield (
            f"{name} {criterion} on two workers",
            pgomea.solve(shop, criterion, workers=2, **limits),
        )

    kinds = [(*mix, False) for mix in shops.MIXES] + [("buffered", x, True) for x in shops.SETUPS]
    for ((flow, setups, hybrid), lane), criterion, n in zip(
        product(kinds, shops.LANES), cycle(shops.CRITERIA), cycle([25, 9, 40])
    ):
        shop = shops.random_shop(n, 4, flow, setups, lane, hybrid=hybrid)
        name = f"{n} jobs, {flow}, {setups=}, {hybrid=}, {lane}, {criterion}"
        yield name, pgomea.solve(shop, criterion, **limits)
        if lane == "u16":
            yield f"{name}, two fixed", pgomea.solve(shop, criterion, fixed=[3, 1], **limits)

    for families, unlike in product([3, 12, 40], [None, 0.2]):
        line = {"unlike": unlike, "lags": 20, "downtime": 0.1} if unlike else {}
        shop = pgomea.generate(
            40, 3, due=0.4, setups=30, families=families, parallel=2, seed=1, **line
        )
        yield f"plan, {families=}, {unlike=}", pgomea.plan(shop, "tardiness", **limits)

    costs, places = rng.integers(1000, size=(25, 25)), np.arange(25)
    for method in "auto", "gomea":
        result = pgomea.minimize(
            lambda orders: costs[places, orders].sum(axis=1),
            25,
            method=method,
            vectorized=True,
            **limits,
        )
        yield f"minimize {method}", result


def solution_of(result: pgomea.Result | pgomea.PlanResult) -> list:
    is_plan = isinstance(result, pgomea.PlanResult)
    return result.schedule.sequences if is_plan else result.order.tolist()


def main(action: str, file: str) -> None:
    found = {name: [x.value, x.evaluations, solution_of(x)] for name, x in runs()}
    if action == "write":
        Path(file).write_text(json.dumps(found))
        return
    expected = json.loads(Path(file).read_text())
    different = [name for name in expected if found.get(name) != expected[name]]
    for name in different:
        print(f"{name}:\n  expected {expected[name]}\n  found    {found.get(name)}")
    where = f"{sys.platform}, {platform.machine()}, {dispatch.active}"
    print(f"{len(expected) - len(different)} of {len(expected)} seeded runs agree on {where}")
    sys.exit(bool(different))


if __name__ == "__main__":
    main(*sys.argv[1:])
