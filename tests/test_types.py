"""What `mypy --strict` makes of users' code: the manual's examples, and some mistakes."""

import importlib.util
import subprocess
import sys
from typing import get_args

import pytest
from test_docs import PAGES, ROOT, blocks

from pgomea.blackbox.minimize import GENERAL_METHODS, GeneralMethodName
from pgomea.solvers.methods import METHODS, MethodName

# Strict mode reports an `ignore` that is not needed, so each one here demands its error.
USES = """
from typing import Any, assert_type

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import LowLevelCallable

import pgomea
from pgomea import evaluate, minimize, solve
from pgomea.experiments import Then
from pgomea.kernels import Kernels

shop = pgomea.generate(3, 2, flow="no-wait", seed=np.random.default_rng(1))
pgomea.Instance(shop.times, flow=shop.flow)
result = solve(shop, method="ig", seed=np.random.SeedSequence(1))
assert_type(result.value - result.lower_bound, float)
print(result.schedule.order[0], result.schedule.order.tolist(), len(result.schedule.order))

kernels = Kernels(shop)
assert_type(evaluate(shop, [0, 1, 2]), float)
assert_type(evaluate(shop, range(3)), float)
assert_type(evaluate(shop, result.order), float)
assert_type(evaluate(shop, result.schedule), float)
assert_type(evaluate(shop, [[0, 1, 2]]), NDArray[Any])
assert_type(evaluate(shop, [result.order, result.order]), NDArray[Any])
assert_type(kernels.evaluate(kernels.local_search(range(3))[0]), float)
assert_type(kernels.evaluate(pgomea.heuristics.neh(shop)), float)
kernels.evaluate(pgomea.Optimizer(3).ask()).argmin()


def of_any_shape(orders: NDArray[np.int64], anything: ArrayLike) -> None:
    kernels.evaluate(anything)
    assert_type(kernels.evaluate(orders), Any)


def seeds(search: pgomea.Search) -> NDArray[np.int64]:
    assert_type(search.instance, pgomea.Instance)
    assert_type(search.evaluate(range(search.n)), float)
    return pgomea.heuristics.neh(search)


def one_value(order: NDArray[np.int64]) -> int:
    return int(order[0])


def several_values(orders: NDArray[np.int64]) -> list[float]:
    return [0.5] * len(orders)


def of_text(order: str) -> str:
    return order


def compiled(function: LowLevelCallable[Any, Any]) -> None:
    minimize(function, 3)


minimize(one_value, 3, method=pgomea.Gomea(seeding=pgomea.Seeding(seeds)))
minimize(several_values, 3, vectorized=True)
minimize(lambda order: order[0], 3)
minimize(kernels.evaluate, 3)

minimize(of_text, 3)  # type: ignore[arg-type]
minimize(one_value, 3, method="neh")  # type: ignore[arg-type]
solve(shop, method="gomae")  # type: ignore[arg-type]
pgomea.Optimizer(3, method="gomae")  # type: ignore[arg-type]
Then("gomae", [pgomea.heuristics.swap])  # type: ignore[arg-type]
pgomea.Instance([[1]], flow="nowait")  # type: ignore[arg-type]
pgomea.generate(3, 2, flow="nowait")  # type: ignore[arg-type]
"""


@pytest.mark.skipif(not importlib.util.find_spec("mypy"), reason="needs mypy")
def test_mypy_accepts_the_manual_and_rejects_mistakes(tmp_path):
    sources = {f"page_{page.stem}": "\n".join(blocks(page, "python")) for page in PAGES}
    for name, source in (sources | {"uses": USES}).items():
        (tmp_path / f"{name}.py").write_text(source, "utf-8")
    # In the root, it shares the cache of `make lint`.
    command = [sys.executable, "-m", "mypy", "--strict", str(tmp_path)]
    output = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert output.returncode == 0, output.stdout + output.stderr


def test_the_literals_name_every_method():
    assert get_args(MethodName) == tuple(METHODS)
    assert get_args(GeneralMethodName) == tuple(GENERAL_METHODS)
