"""Assign facilities to places with a compiled objective, on two threads. It needs Cython."""

import ctypes
import tempfile

import numpy as np
import pyximport
from scipy import LowLevelCallable

import pgomea

with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as build_dir:
    pyximport.install(build_dir=build_dir, language_level=3)
    import quadratic_assignment

N = 20
matrices = np.random.default_rng(1).integers(0, 10, (2, N, N)).astype(np.float64)
user_data = matrices.ctypes.data_as(ctypes.c_void_p)
cost = LowLevelCallable.from_cython(quadratic_assignment, "cost", user_data)

result = pgomea.minimize(cost, N, max_evaluations=200_000, workers=2, seed=1)
print("facilities by number:", matrices.prod(axis=0).sum())
print("optimised:", result.value)
