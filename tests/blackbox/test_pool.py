"""minimize() on an executor."""

import pickle
import subprocess
import sys
import threading
import time
from concurrent.futures import CancelledError, Executor, Future, ThreadPoolExecutor
from functools import partial
from importlib.util import find_spec
from operator import itemgetter

import numpy as np
import pytest

from pgomea import Gomea, LocalSearch, heuristics, minimize

N = 15
COSTS = np.random.default_rng(1).integers(100, size=(N, N))
METHODS = ["auto", "gomea", Gomea(local_search=LocalSearch(heuristics.swap)), "substructural"]


def cost(order):
    return COSTS[np.arange(N), order].sum(axis=-1)


def outcome(result):
    return result.order.tolist(), result.evaluations, [gain[1:] for gain in result.history]


class Immediate(Executor):
    def __init__(self):
        self.sent = []

    def submit(self, function, argument):
        self.sent += map(tuple, np.atleast_2d(argument))
        future = Future()
        future.set_result(function(argument))
        return future


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("vectorized", [False, True])
def test_the_budget_is_exact_and_no_order_is_sent_twice(method, vectorized):
    pool = Immediate()
    keywords = {"method": method, "vectorized": vectorized, "initial": [range(N)] * 2}
    result = minimize(cost, N, executor=pool, max_evaluations=1501, seed=1, **keywords)
    assert len(set(pool.sent)) == len(pool.sent) == result.evaluations == 1501
    assert result.value == cost(result.order) == cost(np.array(pool.sent)).min()


@pytest.mark.parametrize("method", METHODS[:2])
def test_the_result_does_not_depend_on_who_ends_first(method):
    def uneven(order):
        time.sleep(np.random.default_rng().random() / 2000)
        return cost(order)

    run = partial(minimize, n=N, method=method, max_evaluations=400, seed=1)
    with ThreadPoolExecutor(8) as pool:
        threaded = run(uneven, executor=pool)
    assert outcome(threaded) == outcome(run(cost, executor=Immediate(), batch_size=8))


@pytest.mark.parametrize("method", METHODS[:2])
def test_a_batch_is_as_large_as_the_pool(method):
    everyone = threading.Barrier(70)

    def together(order):
        everyone.wait(timeout=60)
        return order @ np.arange(200)

    with ThreadPoolExecutor(70) as pool:
        assert minimize(together, 200, method=method, executor=pool, max_evaluations=70, seed=1)
    assert not everyone.broken


@pytest.mark.parametrize("method", METHODS[:2])
@pytest.mark.parametrize(("n", "count"), [(1, 1), (2, 2), (4, 24), (6, 720)])
def test_it_ends_when_every_order_has_been_valued(method, n, count):
    limits = {"max_evaluations": 10_000, "seed": 1}
    result = minimize(np.argmin, n, method=method, executor=Immediate(), **limits)
    assert (result.stop_reason, result.evaluations, result.value) == ("optimal", count, 0)


@pytest.mark.parametrize("error", [KeyError("mine"), TimeoutError(), StopIteration()])
def test_a_workers_exception_reaches_the_caller(error):
    def failing(order):
        if order[0] == 3:
            raise error
        return abs(order[0] - 3)

    with ThreadPoolExecutor(3) as pool:
        with pytest.raises(type(error)) as caught:
            minimize(failing, N, executor=pool, max_evaluations=5000, seed=1)
        assert caught.value is error
        assert pool.submit(int).result() == 0


def test_a_bad_value_shows_the_order():
    with pytest.raises(ValueError, match=r"order \[0, 1, 2\] is NaN"):
        minimize(lambda _: np.nan, 3, executor=Immediate(), initial=range(3))


def test_a_stop_keeps_what_has_come_in_and_waits_for_nothing():
    calls, blocked, release = [], threading.Event(), threading.Event()

    def stuck_at_last(order):
        calls.append(cost(order))
        if len(calls) == 12:
            blocked.set()
            release.wait(60)
        return calls[-1]

    with ThreadPoolExecutor(1) as pool:
        keywords = {"batch_size": 8, "max_evaluations": 99, "callback": lambda _: blocked.is_set()}
        result = minimize(stuck_at_last, N, executor=pool, seed=1, **keywords)
        release.set()
    assert (result.stop_reason, result.evaluations, len(calls)) == ("callback", 11, 12)
    assert result.value == min(calls[:11])


def test_a_shutdown_that_cancels_calls_raises():
    class ShutDown(Executor):
        def submit(self, function, argument):
            future = Future()
            future.cancel()  # all that `shutdown(cancel_futures=True)` does to it
            return future

    with pytest.raises(CancelledError, match="the executor has cancelled a call"):
        minimize(cost, N, executor=ShutDown(), max_evaluations=99, seed=1)


def test_equal_runs_send_distinct_calls_that_need_no_pgomea():
    calls = []

    class Pickling(Immediate):
        def submit(self, function, argument):
            calls.append(pickle.dumps((function, argument)))
            return super().submit(*pickle.loads(calls[-1]))

    for _ in range(2):
        minimize(itemgetter(0), 9, executor=Pickling(), max_evaluations=20, seed=1)
    assert len(set(calls)) == len(calls) == 40
    assert not any(b"pgomea" in call for call in calls)


# In a process of its own, since importing Dask changes how exceptions pickle.
POOLS = """
from concurrent.futures import ProcessPoolExecutor
from operator import itemgetter
from distributed import Client
from pgomea import minimize

def show(pool):
    print(minimize(itemgetter(0), 9, executor=pool, max_evaluations=20, seed=1).order.tolist())

with ProcessPoolExecutor(2) as pool:
    show(pool)
local = dict(host="127.0.0.1", protocol="tcp://", dashboard_address="127.0.0.1:0")
with Client(processes=False, n_workers=1, threads_per_worker=2, **local) as client:
    show(client.get_executor())
    keys = []
    submit = client.submit
    client.submit = lambda *a, **k: keys.append((future := submit(*a, **k)).key) or future
    show(client.get_executor())
    show(client.get_executor())
    assert len(set(keys)) == len(keys) == 40, "one run could cancel the calls of another"
"""


@pytest.mark.skipif(not find_spec("distributed"), reason="needs Dask")
def test_processes_and_dask_give_the_same_result():
    keywords = {"executor": Immediate(), "batch_size": 2, "max_evaluations": 20, "seed": 1}
    expected = str(minimize(itemgetter(0), 9, **keywords).order.tolist())
    output = subprocess.run([sys.executable, "-c", POOLS], capture_output=True, text=True)
    assert output.stdout.splitlines() == [expected] * 4, output.stderr
    assert output.returncode == 0, output.stderr


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"executor": 4}, "concurrent.futures.Executor"),
        ({"executor": Immediate(), "workers": 2}, "its own workers"),
        ({"executor": Immediate(), "batch_size": 0}, "batch_size must be from 1"),
        ({"batch_size": 8}, "that an executor gets"),
    ],
)
def test_bad_arguments_are_named(keywords, message):
    with pytest.raises((TypeError, ValueError), match=message):
        minimize(cost, N, **keywords)
