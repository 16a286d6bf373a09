"""The five problems of annealer.py and two more, at any size and with compiled objectives."""

import ctypes
import os
import subprocess
from functools import cache

import numpy as np
from common import HERE
from scipy import LowLevelCallable

KINDS = ["tour", "layout", "ranking", "assignment", "tardiness", "changeovers", "flowtime"]


@cache
def library() -> ctypes.CDLL:
    path = HERE.parent / "build" / "objectives.so"
    path.parent.mkdir(exist_ok=True)
    flags = ["-O3", "-march=native", "-shared", "-fPIC"]
    sources = [HERE / "objectives.c", HERE / "annealer.c"]
    subprocess.run([os.environ.get("CC", "cc"), *flags, "-o", path, *sources, "-lm"], check=True)
    return ctypes.CDLL(path)


def tables(kind: str, n: int, rng: np.random.Generator) -> list[np.ndarray]:
    if kind == "tour":
        points = rng.random((n, 2)) * 1000
        return [np.rint(np.hypot(*(points[:, None] - points).T))]
    if kind == "layout":
        grid = np.array(np.divmod(np.arange(n), round(n**0.5))).T
        # About ten flows for each facility, at any size.
        flows = np.triu(rng.integers(1, 10, (n, n)), 1)
        flows[rng.random((n, n)) >= 10 / n] = 0
        listed = np.column_stack([*flows.nonzero(), flows[flows > 0]])
        return [np.abs(grid[:, None] - grid).sum(axis=2), np.array([len(listed)]), listed]
    if kind == "tardiness":
        jobs = rng.integers([[1], [1], [7 * n]], [[100], [10], [51 * n]], (3, n))
        return [jobs, rng.integers(0, 50, (n, n))]
    if kind == "flowtime":
        return [rng.integers(1, 100, (n, 10))]
    low, high = {"ranking": (0, 100), "assignment": (0, 1000), "changeovers": (100, 1000)}[kind]
    return [rng.integers(low, high, (n, n))]


@cache  # which also keeps the data alive
def _data(kind: str, n: int, seed: int) -> np.ndarray:
    parts = tables(kind, n, np.random.default_rng(seed))
    return np.concatenate([part.ravel() for part in parts]).astype(np.intc)


def compiled_problem(kind: str, n: int, seed: int) -> LowLevelCallable:
    return compiled_objective(kind, _data(kind, n, seed))


def compiled_objective(name: str, data: np.ndarray) -> LowLevelCallable:
    """A function of objectives.c. The caller must keep `data` alive."""
    function = getattr(library(), name)
    function.restype = ctypes.c_double
    function.argtypes = [ctypes.POINTER(ctypes.c_int), ctypes.c_int, ctypes.c_void_p]
    return LowLevelCallable(function, data.ctypes.data_as(ctypes.c_void_p))
