import pickle

import numpy as np
import pytest

from pgomea import Gomea, LocalSearch, Optimizer, Prior, Seeding, minimize
from pgomea import heuristics as h

N = 15
COSTS = np.random.default_rng(1).integers(100, size=(N, N))


def costs(orders):
    return COSTS[orders, np.roll(orders, 1, axis=1)].cumsum(axis=1).sum(axis=1)


def drive(optimizer, batches):
    for _ in range(batches):
        optimizer.tell(costs(optimizer.ask()))
    return optimizer


def outcome(result):
    gains = [gain[1:] for gain in result.history]
    return result.order.tolist(), result.evaluations, gains, result.generations


def test_gomea_is_that_of_minimize():
    result = drive(Optimizer(N, method="gomea", seed=3), 500).result
    limits = {"max_evaluations": result.evaluations, "seed": 3}
    assert outcome(result) == outcome(minimize(costs, N, vectorized=True, method="gomea", **limits))


@pytest.mark.parametrize("initial", [None, [range(N)] * 40])
def test_auto_is_that_of_minimize_given_the_same_plan(initial):
    optimizer = Optimizer(N, seed=3, planned_evaluations=6000, initial=initial)
    while drive(optimizer, 1).result.evaluations < 6000:
        pass
    same = minimize(costs, N, vectorized=True, max_evaluations=6000, seed=3, initial=initial)
    assert outcome(optimizer.result)[::2] == outcome(same)[::2]


@pytest.mark.parametrize("keywords", [{}, {"batch_size": 40}, {"planned_evaluations": 3000}])
def test_auto_resumes_at_any_point(keywords):
    resumed, straight = (Optimizer(N, seed=3, initial=range(N), **keywords) for _ in "ab")
    mixing = set()
    while drive(straight, 1).result.evaluations < 4500:
        orders = resumed.ask()
        mixing.add(resumed.__getstate__()["search"]["mixer"] is not None)
        if orders[0, 0] % 3 == 0:
            resumed = pickle.loads(pickle.dumps(resumed))
        resumed.tell(costs(orders))
        if orders[0, 1] % 3 == 0:
            resumed = pickle.loads(pickle.dumps(resumed))
        assert np.array_equal(resumed.ask(), straight.ask())
    assert outcome(drive(resumed, 1).result) == outcome(straight.result)
    assert mixing == {False, True}


@pytest.mark.parametrize("method", ["auto", "gomea"])
@pytest.mark.parametrize("size", [1, 5, 100])
def test_batches_have_the_size_that_is_asked_for(method, size):
    optimizer = Optimizer(N, method=method, batch_size=size, seed=1)
    assert {len(drive(optimizer, 1).ask()) for _ in range(5)} == {size}


@pytest.mark.parametrize(
    "method",
    [
        None,
        "gomea",
        Gomea(transfer="edges"),
        Gomea(model=[[0, 1], [2]], population_size=40, statistics=True),
        Gomea(seeding=Seeding(lambda _: range(N)), prior=Prior(lambda _: np.eye(N))),
    ],
)
def test_a_resumed_run_equals_an_uninterrupted_one(method):
    resumed = Optimizer(N, seed=3, method=method)
    for _ in range(40):
        resumed = pickle.loads(pickle.dumps(drive(resumed, 3)))
        orders = resumed.ask()
        resumed = pickle.loads(pickle.dumps(resumed))
        resumed.tell(costs(orders))
    assert outcome(resumed.result) == outcome(
        drive(Optimizer(N, seed=3, method=method), 160).result
    )


def test_a_newer_format_is_refused():
    state = Optimizer(N).__getstate__() | {"format": 99}
    with pytest.raises(ValueError, match="stored in format 99"):
        Optimizer.__new__(Optimizer).__setstate__(state)


def test_misuse_leaves_it_usable():
    optimizer = Optimizer(N, seed=3)
    with pytest.raises(ValueError, match="call ask"):
        optimizer.tell([1, 2])
    with pytest.raises(ValueError, match="no result yet"):
        _ = optimizer.result
    optimizer.ask()[:] = 0
    for values, message in [
        ([1], "2 orders need 2 values"),
        ([0.5, np.nan], "NaN"),
        (None, "None"),
    ]:
        with pytest.raises(ValueError, match=message):
            optimizer.tell(values)
    assert outcome(drive(optimizer, 50).result) == outcome(drive(Optimizer(N, seed=3), 50).result)


def test_a_fixed_population_converges():
    optimizer = Optimizer(N, method=Gomea(population_size=3), seed=1)
    while len(orders := optimizer.ask()):
        optimizer.tell(costs(orders))
    assert optimizer.result.stop_reason == "converged"


@pytest.mark.parametrize("n", [1, 2])
def test_it_goes_on_asking_for_tiny_problems(n):
    optimizer = Optimizer(n, initial=range(n))
    for _ in range(300):
        optimizer.tell(optimizer.ask()[:, 0])
    assert optimizer.result.evaluations >= 300


def test_what_needs_its_own_values_is_refused():
    with pytest.raises(ValueError, match="use minimize"):
        Optimizer(N, method=Gomea(local_search=LocalSearch(h.swap)))
