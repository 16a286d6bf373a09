import pickle

import numpy as np
import pytest

from pgomea import Gomea, LocalSearch, Optimizer, Prior, Seeding, minimize
from pgomea import heuristics as h

N = 15
COSTS = np.random.default_rng(1).integers(100, size=(N, N))


def costs(orders):
    return COSTS[orders, np.roll(orders, 1, axis=1)].sum(axis=1)


def drive(optimizer, batches):
    for _ in range(batches):
        optimizer.tell(costs(optimizer.ask()))
    return optimizer


def outcome(result):
    gains = [gain[1:] for gain in result.history]
    return result.order.tolist(), result.evaluations, gains, result.generations


def test_it_is_the_engine_of_minimize():
    result = drive(Optimizer(N, seed=3), 500).result
    same = minimize(costs, N, vectorized=True, max_evaluations=result.evaluations, seed=3)
    assert outcome(result) == outcome(same)


@pytest.mark.parametrize(
    "method",
    [
        None,
        "gomea",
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
    state = Optimizer(N).__getstate__() | {"format": 2}
    with pytest.raises(ValueError, match="stored in format 2"):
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
