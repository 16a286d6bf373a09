"""The auto method of minimize on uneven problems, with few evaluations, and from a given order."""

import pickle
from statistics import mean

import numpy as np
import pytest

from pgomea import Optimizer, minimize

N = 30
VOTES = np.random.default_rng(1).integers(100, size=(N, N))


def ranking(orders, votes=VOTES):
    first, second = np.triu_indices(len(votes), 1)
    return votes[orders[:, first], orders[:, second]].sum(axis=1)


def tour_of(cities):
    return lambda orders: abs(cities[orders] - cities[np.roll(orders, 1, axis=1)]).sum(axis=1)


def run(objective, evaluations, n=N, seed=1, **keywords):
    return minimize(
        objective, n, vectorized=True, max_evaluations=evaluations, seed=seed, **keywords
    )


@pytest.mark.parametrize("seed", range(3))
def test_a_nearly_optimal_order_is_repaired_first(seed):
    tour = tour_of(np.exp(2j * np.pi * np.arange(60) / 60))
    optimum, spoilt = tour(np.arange(60)[None])[0], np.arange(60)
    spoilt[[10, 35]] = 35, 10
    result = run(tour, 20_000, 60, seed, initial=spoilt, target=optimum + 1e-9)
    assert result.stop_reason == "target"
    assert result.evaluations < 1800


def test_an_optimizer_repairs_its_initial_order():
    def misplaced(orders):
        return abs(orders - np.arange(N)).sum(axis=1)

    optimizer = Optimizer(N, seed=1, initial=np.r_[20, 1:20, 0, 21:N], batch_size=1)
    for _ in range(550):  # from a random order it takes 700 to 1,100
        optimizer.tell(misplaced(optimizer.ask()))
    assert optimizer.result.value == 0


def test_a_ranking_with_a_few_large_entries_is_not_frozen_early():
    votes = np.random.default_rng(2).lognormal(0, 2.7, (60, 60)).clip(max=3000)

    def value(evaluations, seed):
        return run(lambda orders: -ranking(orders, votes), evaluations, 60, seed).value

    assert mean(value(20_000, seed) for seed in range(3)) < 0.993 * value(150_000, 0)


def test_few_evaluations_go_most_of_the_way_to_the_best_ranking():
    average, best = (VOTES.sum() - VOTES.trace()) / 2, run(ranking, 20_000).value
    found = mean(run(ranking, 200, seed=seed).value for seed in range(3))
    assert average - found > 0.8 * (average - best)


def test_the_regression_gives_up_after_four_orders_of_another_problem():
    result = run(tour_of(np.exp(1j * np.arange(N))), 200)
    assert all(gain.evaluations <= 4 for gain in result.history if gain.component == "regression")
    assert result.history[-1].component != "regression"


@pytest.mark.parametrize("factor", [2.0**-600, 2.0**600])
def test_the_regression_ignores_the_scale_of_the_values(factor):
    scaled = run(lambda orders: ranking(orders) * factor, 100)
    assert scaled.order.tolist() == run(ranking, 100).order.tolist()


@pytest.mark.parametrize("penalty", [1e300, np.inf])
def test_the_regression_survives_a_late_penalty(penalty):
    seen = []

    def barred(orders):
        seen.extend(map(bytes, orders))
        return ranking(orders) + (penalty if len(seen) == 20 else 0)

    assert run(barred, 100).evaluations == len(seen) == 100


@pytest.mark.parametrize("batch_size", [None, 3, 64])
def test_a_pickled_regression_goes_on_as_it_would_have(batch_size):
    steady, resumed = (
        Optimizer(N, seed=1, planned_evaluations=100, batch_size=batch_size) for _ in range(2)
    )
    seen = []
    while len(seen) < 130:
        orders = steady.ask()
        assert np.array_equal(resumed.ask(), orders)
        resumed = pickle.loads(pickle.dumps(resumed))
        steady.tell(ranking(orders))
        resumed.tell(ranking(orders))
        resumed = pickle.loads(pickle.dumps(resumed))
        seen.extend(map(bytes, orders))
    assert len(set(seen[:100])) == 100
    assert "regression" in {gain.component for gain in steady.result.history}
