"""Asking an `Optimizer` while other orders are still out."""

import pickle

import numpy as np
import pytest

from pgomea import Gomea, Optimizer

N = 14
METHODS = ["auto", "gomea", Gomea(population_size=20)]


def disorder(order):
    return int(abs(order - np.arange(len(order))).sum())


def run_pool(optimizer, steps, rng, pickles=False):
    """Eight workers that end in a random order. Returns the optimizer, and all that it asked."""
    out, asked = [], []
    for step in range(steps):
        asked += (new := optimizer.ask(8 - len(out)).tolist())
        if not (out := out + new):
            break
        order = np.array(out.pop(rng.integers(len(out))))
        optimizer.tell(disorder(order), orders=order)
        if pickles and step % 7 == 0:
            optimizer = pickle.loads(pickle.dumps(optimizer))
    return optimizer, asked


@pytest.mark.parametrize("method", METHODS)
def test_late_values_still_lead_to_the_optimum(method):
    optimizer, asked = run_pool(Optimizer(N, method=method, seed=1), 4000, np.random.default_rng(1))
    assert optimizer.result.value <= (0 if method == "auto" else 4)
    assert method != "auto" or len(set(map(tuple, asked))) == len(asked)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("initial", [None, [range(N)[::-1]]])
def test_it_resumes_with_orders_out(method, initial):
    straight, resumed = (
        run_pool(
            Optimizer(N, method=method, initial=initial, seed=1), 300, np.random.default_rng(1), x
        )[1]
        for x in (False, True)
    )
    assert straight == resumed


@pytest.mark.parametrize("method", ["auto", "gomea"])
def test_orders_that_are_out_differ(method):
    optimizer = Optimizer(N, method=method, seed=1)
    optimizer.tell([disorder(x) for x in optimizer.ask()])
    assert len(np.unique(np.concatenate([optimizer.ask(10) for _ in range(5)]), axis=0)) == 50


@pytest.mark.parametrize("before", [0, 30])
def test_the_search_goes_on_from_an_order_of_ones_own(before):
    optimizer, almost = Optimizer(60, seed=1), np.r_[1, 0, 2:60]
    for _ in range(before):
        optimizer.tell([disorder(x) for x in optimizer.ask()])
    optimizer.tell([2], orders=[almost])
    assert (optimizer.result.value, optimizer.result.history[-1].component) == (2, "told")
    assert np.median([disorder(x) for x in optimizer.ask(20)]) < 600  # 1,200 for a random order


def test_a_batch_may_be_told_in_parts():
    parts, whole = (Optimizer(N, batch_size=6, seed=1) for _ in "ab")
    for _ in range(50):
        orders = parts.ask()
        assert np.array_equal(orders, whole.ask())
        whole.tell(values := [disorder(x) for x in orders])
        parts.tell(values[-1:], orders=orders[-1:])
        if len(orders) > 1:
            assert np.array_equal(parts.ask(), orders[:-1])
            parts.tell(values[:-1])


@pytest.mark.parametrize("n", [1, 2, 4])
def test_a_tiny_problem_always_has_orders_to_give(n):
    optimizer, _ = run_pool(Optimizer(n, seed=1), 60, np.random.default_rng(1))
    assert (optimizer.result.value, len(optimizer.ask()) > 0) == (0, True)


def test_a_refused_tell_changes_nothing():
    optimizer = Optimizer(N, before=[(1, 0)], seed=1)
    orders = optimizer.ask(2)
    for values, given, message in [
        ([1, 2], [orders[0], range(N)], "0 before 1"),
        ([1], orders, "2 orders need 2 values"),
        ([1, np.nan], orders, "NaN"),
    ]:
        with pytest.raises(ValueError, match=message):
            optimizer.tell(values, orders=given)
    optimizer.tell([5, 3], orders=orders)
    assert (optimizer.result.value, optimizer.result.evaluations) == (3, 2)
