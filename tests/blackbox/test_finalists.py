"""`keep` and `noisy`."""

import numpy as np
import pytest

from pgomea import minimize

N = 12


def disorder(orders):
    return abs(orders - np.arange(N)).sum(axis=-1)


@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize("method", ["auto", "gomea"])
def test_it_keeps_the_best_distinct_orders_that_it_saw(method, workers):
    seen, weights = {}, np.random.default_rng(1).random((N, N))

    def objective(order):
        return seen.setdefault(tuple(order), weights[order, np.arange(N)].sum())

    result = minimize(
        objective, N, method=method, keep=7, max_evaluations=3000, workers=workers, seed=1
    )
    assert result.best_values.tolist() == sorted(seen.values())[:7]
    assert [seen[tuple(order)] for order in result.best_orders] == result.best_values.tolist()
    assert np.array_equal(result.best_orders[0], result.order)


def test_keeping_orders_does_not_change_the_search():
    plain, kept = (minimize(disorder, N, keep=k, max_evaluations=300, seed=1) for k in (None, 5))
    assert [x.evaluations for x in plain.history] == [x.evaluations for x in kept.history]
    assert (plain.value, plain.order.tolist()) == (kept.value, kept.order.tolist())
    assert plain.best_orders is plain.best_values is None


def noisy_run(seed, **keywords):
    rng, calls = np.random.default_rng(seed), []

    def simulate(orders):
        calls.append(len(orders))
        return 100 + disorder(orders) + rng.normal(0, 10, len(orders))

    return minimize(simulate, N, vectorized=True, seed=seed, **keywords), sum(calls)


def test_a_noisy_value_is_unbiased():
    errors, truths = {}, {}
    for noisy in False, True:
        results = [noisy_run(seed, noisy=noisy, max_evaluations=4000)[0] for seed in range(12)]
        truths[noisy] = np.mean([100 + disorder(x.order) for x in results])
        errors[noisy] = np.mean([x.value for x in results]) - truths[noisy]
    assert errors[False] < -15
    assert abs(errors[True]) < 0.6  # its standard error is 0.18
    assert truths[True] < 115  # 148 for a random order


@pytest.mark.parametrize("evaluations", [1, 2, 5, 50, 1001])
@pytest.mark.parametrize("keep", [None, 3])
def test_a_noisy_run_spends_exactly_its_evaluations(evaluations, keep):
    result, calls = noisy_run(1, noisy=True, keep=keep, max_evaluations=evaluations)
    assert result.evaluations == calls == evaluations
    assert keep is None or result.best_values[0] == result.value


def noisy_disorder(seed):
    rng = np.random.default_rng(seed)
    return lambda order: disorder(order) + rng.normal(0, 2)


def test_a_callback_stops_the_race():
    def callback(result):
        return result.evaluations > 1600

    result = minimize(noisy_disorder(1), N, noisy=True, max_evaluations=2000, callback=callback)
    assert result.stop_reason == "callback"
    assert 1600 < result.evaluations < 1900


def test_the_runners_up_of_a_race_are_sorted():
    for seed in range(5):
        result = minimize(noisy_disorder(seed), N, noisy=True, keep=5, max_evaluations=600)
        assert result.evaluations == 600
        assert result.best_values[1:].tolist() == sorted(result.best_values[1:])


def test_infeasible_orders_are_not_kept():
    result = minimize(lambda x: x[1] if x[0] == 0 else np.inf, 3, keep=5, max_evaluations=99)
    assert result.best_values.tolist() == [1, 2]
