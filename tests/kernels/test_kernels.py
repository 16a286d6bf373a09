import importlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

import naive
import numpy as np
import pytest
from scipy import LowLevelCallable

import pgomea
from pgomea.kernels import Kernels


@pytest.mark.parametrize("lane", ["u16", "i64"])
@pytest.mark.parametrize("criterion", naive.CRITERIA)
def test_kernels_equal_naive_ones(simd, criterion, lane):
    instance = naive.random_instance(35, 4, lane)
    kernels, order = Kernels(instance, criterion), naive.random_orders(1, 35)[0].tolist()
    assert kernels.evaluate(order) == naive.value(instance, order, criterion)
    for length in (0, 1, 20, 34, 7):
        trials = [naive.moved(order[: length + 1], length, place) for place in range(length + 1)]
        values = [naive.value(instance, trial, criterion) for trial in trials]
        assert kernels.best_insertion(order[:length], order[length]) == (
            np.argmin(values),
            min(values),
        )
    improved, value = kernels.local_search(order)
    neighbours = [naive.moved(improved, a, b) for a in range(35) for b in range(35)]
    assert value == kernels.evaluate(improved) == kernels.evaluate(neighbours).min()


@pytest.mark.parametrize(
    ("jobs", "job", "message"),
    [
        ([0, 0], 1, "job 0 appears twice"),
        ([1], 1, "twice"),
        ([20], 1, "0 to 19"),
        ([0], -1, "0 to 19"),
    ],
)
def test_bad_jobs_are_named(jobs, job, message):
    with pytest.raises(ValueError, match=message):
        Kernels("ta001").best_insertion(jobs, job)


@pytest.fixture(scope="module")
def outside(tmp_path_factory):
    if "WINEPREFIX" in os.environ and os.name == "nt":
        pytest.skip("needs MSVC, which Wine lacks")
    tmp_path = tmp_path_factory.mktemp("outside")
    shutil.copy(Path(__file__).with_name("outside.pyx"), tmp_path)
    # An editable install is not on the path that Cython searches.
    environment = os.environ | {
        "PYTHONPATH": str(Path(pgomea.__file__).parents[1]),
        "CFLAGS": "-O0",
    }
    command = [sys.executable, "-m", "Cython.Build.Cythonize", "-3", "--inplace", "outside.pyx"]
    subprocess.run(command, cwd=tmp_path, env=environment, check=True)
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(tmp_path)
        return importlib.import_module("outside")


@pytest.mark.parametrize("name", ["raises", "raises_without_error_value"])
@pytest.mark.parametrize("workers", [1, 2])
def test_a_cython_objective_raises_its_own_exception(outside, name, workers):
    objective = LowLevelCallable.from_cython(outside, name)
    assert pgomea.minimize(objective, 3, max_evaluations=50, workers=workers).value == -1
    with pytest.raises(KeyError, match="mine"):
        pgomea.minimize(objective, 9, max_evaluations=5000, workers=workers, seed=1)


def test_an_outside_module_can_cimport_them(outside):
    instance = pgomea.taillard(1)
    shop = Kernels(instance, "cmax")
    order = np.argsort(-instance.times.sum(axis=1), kind="stable").astype(np.int32)
    built, improved = outside.insert_then_descend(shop, order)
    assert built == 1286 >= improved == shop.evaluate(order)
    orders, values = naive.random_orders(70, 20).astype(np.int32), np.empty(70)
    outside.values(shop, orders, values)
    assert np.array_equal(values, shop.evaluate(orders))
    with pytest.raises(ValueError, match="appears twice"):
        outside.values(shop, orders * 0, values)
    with pytest.raises(TypeError, match="must be a pgomea"):
        outside.values(instance, orders, values)
