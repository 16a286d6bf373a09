"""Compiled objectives that come without a `LowLevelCallable` around them."""

from concurrent.futures import ThreadPoolExecutor
from ctypes import CFUNCTYPE, POINTER, c_double, c_int64, c_void_p, py_object, pythonapi

import pytest

from pgomea import minimize

N = 8
LIMITS = {"max_evaluations": 200, "seed": 1}
PROTOTYPE = CFUNCTYPE(c_double, POINTER(c_int64), c_int64, c_void_p)


def disorder(order, n=N, user_data=None):
    return sum(abs(order[place] - place) for place in range(n))


class LikeNumba:
    """A `cfunc` has its pointer as `ctypes`, and a call of it runs the Python function."""

    def __init__(self, pointer, function):
        self.ctypes, self.function = pointer, function

    def __call__(self, *arguments):
        return self.function(*arguments)


@pytest.mark.parametrize(
    "objective",
    [
        PROTOTYPE(disorder),
        LikeNumba(PROTOTYPE(disorder), None),
        CFUNCTYPE(c_double, py_object)(disorder),
        LikeNumba(CFUNCTYPE(c_double, POINTER(c_int64))(), disorder),
    ],
    ids=["ctypes", "cfunc", "ctypes of an array", "cfunc of an array"],
)
def test_it_takes_the_path_of_a_python_function(objective):
    found, expected = minimize(objective, N, **LIMITS), minimize(disorder, N, **LIMITS)
    assert [x[1:] for x in found.history] == [x[1:] for x in expected.history]


def test_what_cannot_be_taken_names_the_wrapper():
    undeclared = pythonapi["Py_IsInitialized"]
    with ThreadPoolExecutor(1) as pool:
        for objective, keywords in [
            (undeclared, {}),
            (CFUNCTYPE(c_double, POINTER(c_int64))(disorder), {}),
            (CFUNCTYPE(c_double, c_double, c_double)(max), {}),
            (PROTOTYPE(disorder), {"vectorized": True}),
            (PROTOTYPE(disorder), {"executor": pool}),
        ]:
            with pytest.raises((TypeError, ValueError), match="LowLevelCallable"):
                minimize(objective, N, **LIMITS, **keywords)
