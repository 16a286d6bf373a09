import ctypes
import logging
import threading
import time
from functools import partial

import numpy as np
import pytest
from scipy import LowLevelCallable

import pgomea
from pgomea import Gomea, LocalSearch, Prior, Seeding, minimize
from pgomea import heuristics as h
from pgomea.engine.signatures import item_bytes

N = 12
KINDS = ["plain", "vectorized", "int32", "int64"]


def disorder(order):
    return abs(np.asarray(order) - np.arange(N)).sum(axis=-1)


def as_kind(kind, function):
    """`minimize`, with a function of one order in one of the forms that it takes."""
    if kind == "plain":
        return partial(minimize, function, N)
    if kind == "vectorized":
        return partial(minimize, lambda orders: list(map(function, orders)), N, vectorized=True)
    integer = ctypes.c_int32 if kind == "int32" else ctypes.c_int64
    prototype = ctypes.CFUNCTYPE(ctypes.c_double, ctypes.POINTER(integer), integer, ctypes.c_void_p)
    compiled = prototype(lambda order, n, _: function(np.ctypeslib.as_array(order, (n,))))
    return partial(minimize, LowLevelCallable(compiled), N)


def test_all_kinds_take_the_same_path_to_the_optimum():
    results = [as_kind(kind, disorder)(max_evaluations=8000, seed=1) for kind in KINDS]
    assert len({tuple(gain[1:] for gain in result.history) for result in results}) == 1
    assert results[0].order.tolist() == list(range(N))
    assert (results[0].value, type(results[0].value)) == (0, int)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize("budget", [1, 7, 1000])
def test_calls_are_exact_valid_and_harmless(kind, workers, budget):
    seen = []

    def vandal(order):
        seen.append(sorted(order))
        value = disorder(order)
        order[:] = 0
        return value

    result = as_kind(kind, vandal)(max_evaluations=budget, workers=workers, seed=1)
    assert seen == [list(range(N))] * budget
    assert result.evaluations == budget
    assert result.value == disorder(result.order)


@pytest.mark.parametrize("kind", KINDS[:2])
def test_a_kept_order_stays_as_it_was(kind):
    kept = []
    as_kind(kind, lambda order: kept.append((order, order.copy())) or 1)(max_evaluations=300)
    assert all(np.array_equal(*pair) for pair in kept)


@pytest.mark.parametrize("error", [ZeroDivisionError("mine"), StopIteration(), SystemExit(3)])
@pytest.mark.parametrize("workers", [1, 2])
def test_exceptions_reach_the_caller_unchanged(error, workers):
    calls = []

    def fail_later(argument):
        calls.append(argument)
        if len(calls) > 2:
            raise error
        return 0

    runs = [
        as_kind("plain", fail_later),
        partial(
            minimize, lambda orders: [fail_later(order) for order in orders], N, vectorized=True
        ),
    ]
    if not isinstance(error, StopIteration):  # with which a callback stops the run
        runs.append(partial(minimize, disorder, N, callback=fail_later))
    for run in runs:
        with pytest.raises(type(error)) as caught:
            run(time_limit=60, workers=workers)
        assert caught.value is error
        calls.clear()


@pytest.mark.parametrize("kind", KINDS)
def test_inf_is_infeasible_and_values_may_be_negative(kind):
    result = as_kind(kind, lambda o: np.inf if o[0] else disorder(o) - 0.5)(
        max_evaluations=9000, seed=1
    )
    assert result.value == -0.5
    with pytest.warns(UserWarning, match="all 50 orders had the value inf"):
        assert as_kind(kind, lambda _: np.inf)(max_evaluations=50).value == np.inf


@pytest.mark.parametrize("kind", KINDS[:2])
@pytest.mark.parametrize(
    ("value", "message"),
    [
        (np.nan, "NaN"),
        (None, "None"),
        ("3", "not a number"),
        (np.ones(2), "shape"),
        (2**53 + 1, "too large to compare exactly"),
        (np.int64(2**53 + 1), "too large to compare exactly"),
        (10**400, "too large"),
    ],
)
def test_bad_values_show_the_order(kind, value, message):
    with pytest.raises((ValueError, TypeError), match=message) as caught:
        as_kind(kind, lambda _: value)(initial=range(N))
    assert str(list(range(N))) in str(caught.value)


def test_a_large_integer_among_floats_is_not_rounded():
    with pytest.raises(ValueError, match="too large"):
        minimize(lambda _: [0.5, 2**53 + 1], N, vectorized=True)


def test_a_compiled_nan_is_an_error():
    with pytest.raises(ValueError, match="NaN"):
        as_kind("int32", lambda _: np.nan)()


def test_a_ctypes_objective_may_count_in_size_t():
    items, count = ctypes.POINTER(ctypes.c_size_t), ctypes.c_size_t
    compiled = ctypes.CFUNCTYPE(ctypes.c_double, items, count)(lambda o, n: disorder(o[:n]))
    result = minimize(LowLevelCallable(compiled), N, max_evaluations=50, seed=1)
    assert result.value == minimize(disorder, N, max_evaluations=50, seed=1).value


@pytest.mark.parametrize(
    ("signature", "size"),
    [
        ("double (int const *, ssize_t, void *)", 4),
        ("double (uint *, ulonglong)", 4),
        ("double (unsigned int *, unsigned long, double const *)", 4),
        ("double (uint64_t *, unsigned PY_LONG_LONG, void *)", 8),
        ("double (__pyx_t_5numpy_int32_t const *, npy_intp, void *)", 4),
        ("__pyx_t_5numpy_float64_t (__pyx_t_5numpy_intp_t *, Py_ssize_t)", 8),
        ("double (short *, int)", None),
        ("double (__pyx_t_4mine_int32_t *, int)", None),
        ("double (int *, double)", None),
        ("double (int *, int, int)", None),
        ("float (int *, int)", None),
    ],
)
def test_signatures_as_compilers_spell_them(signature, size):
    if size is None:
        with pytest.raises(TypeError, match="32 or 64 bits"):
            item_bytes(signature)
    else:
        assert item_bytes(signature) == size


def test_an_objective_may_solve():
    times = pgomea.generate(N, 3, seed=1).times

    def first_half(order):
        return pgomea.solve(times[order[:6]], method="ig", max_evaluations=50, seed=1).value

    result = minimize(first_half, N, max_evaluations=60, seed=1)
    assert result.value == first_half(result.order)


@pytest.mark.parametrize("kind", ["plain", "int32"])
def test_no_call_starts_after_the_time_limit(kind):
    calls = []

    def slow_at_last(_):
        calls.append(1)
        if len(calls) >= 5:
            time.sleep(0.5)
        return 1

    result = as_kind(kind, slow_at_last)(method=Gomea(population_size=32), time_limit=0.5)
    assert len(calls) <= 5
    assert result.stop_reason == "time_limit"


@pytest.mark.parametrize("run", [as_kind("plain", disorder), partial(pgomea.solve, "ta111")])
def test_another_thread_can_cancel(run):
    cancel = threading.Event()
    threading.Timer(0.05, cancel.set).start()
    assert run(time_limit=600, callback=lambda _: cancel.is_set()).stop_reason == "callback"


def test_knowledge_works_as_for_the_flowshop():
    method = Gomea(
        seeding=Seeding(lambda search: [np.roll(range(search.n), 1)]),
        prior=Prior(np.eye(N)),
        local_search=LocalSearch(partial(h.insertion, passes=1)),
    )
    result = minimize(disorder, N, method=method, max_evaluations=2000, seed=1)
    assert result.history[0][2:] == (2 * N - 2, "seeding")
    assert (result.value, result.evaluations) == (0, 2000)
    with pytest.raises(TypeError, match="reads a flowshop"):
        minimize(disorder, N, method=Gomea(seeding=Seeding(h.lr)))


def test_bad_arguments_are_named():
    wrong = LowLevelCallable(ctypes.CFUNCTYPE(ctypes.c_double, ctypes.c_double)(abs))
    for arguments, keywords, message in [
        ((3, N), {}, "objective must be callable"),
        ((disorder, 0), {}, "n must be from 1 to 10000"),
        ((disorder, N), {"method": pgomea.Vns4()}, "general objective"),
        ((wrong, N), {}, "signature"),
    ]:
        with pytest.raises((ValueError, TypeError), match=message):
            minimize(*arguments, **keywords)


def test_the_library_is_silent(capfd):
    handlers = list(logging.root.handlers)
    minimize(disorder, N, max_evaluations=100)
    assert capfd.readouterr() == ("", "")
    assert logging.root.handlers == handlers
    assert not logging.getLogger("pgomea").handlers
