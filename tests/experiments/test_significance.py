"""The test behind a table's marks."""

from itertools import combinations, product

import numpy as np
import pytest
from scipy.stats import mannwhitneyu, rankdata

from pgomea.experiments import significance
from pgomea.experiments.significance import significantly_worse, upper_tail


@pytest.mark.parametrize("seed", range(5))
def test_one_instance_gives_scipys_exact_test(seed):
    tested, rival = np.random.default_rng(seed).normal([[0.8], [0]], 1, (2, 12))
    expected = mannwhitneyu(tested, rival, alternative="greater", method="exact").pvalue
    assert upper_tail(tested[None], rival[None]) == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(5))
def test_it_counts_every_exchange_within_instances(seed):
    runs = np.random.default_rng(seed).integers(0, 4, (3, 2, 3)).astype(float)
    runs[0, 0, 0] = runs[1, 1, 2] = np.nan
    ranks = [rankdata(pair[~np.isnan(pair)]) for pair in runs]
    deals = [map(sum, combinations(*x)) for x in zip(ranks, (2, 3, 3), strict=True)]
    sums = np.array(list(map(sum, product(*deals))))
    assert upper_tail(runs[:, 0], runs[:, 1]) == pytest.approx(np.mean(sums >= sums[0]))


@pytest.mark.parametrize(
    ("instances", "seeds", "marked"), [(1, 3, False), (1, 4, True), (5, 1, False), (6, 1, True)]
)
def test_the_fewest_runs_that_can_show_a_difference(instances, seeds, marked):
    runs = np.broadcast_to([[0.0], [1.0]], (instances, 2, seeds))
    assert significantly_worse(runs, 0).tolist() == [False, marked]


@pytest.mark.parametrize(("instances", "seeds"), [(10, 1), (10, 3), (3, 3), (1, 60)])
@pytest.mark.parametrize("tied", [False, True])
def test_equal_methods_are_marked_at_most_one_time_in_twenty(instances, seeds, tied):
    rng, trials, marks = np.random.default_rng(1), 400, 0
    for _ in range(trials):
        noise = (
            rng.integers(0, 3, (instances, 2, seeds)) if tied else rng.random((instances, 2, seeds))
        )
        level, spread = rng.lognormal(size=(2, instances, 1, 1))
        runs = level + spread * noise
        marks += significantly_worse(runs, np.median(runs, axis=2).mean(axis=0).argmin()).any()
    assert marks / trials <= 0.05 + 2 * np.sqrt(0.05 * 0.95 / trials)


def test_a_gap_shows_whatever_the_instances_and_the_other_methods():
    rng = np.random.default_rng(1)
    close = rng.normal([[0], [1]], 1, (10, 2, 5)) + 50 * rng.random((10, 1, 1))
    weak = np.broadcast_to(100 + 100 * rng.random((10, 1, 1)), (10, 3, 5))
    assert significantly_worse(close, 0).tolist() == [False, True]
    assert significantly_worse(np.concatenate([close, weak], axis=1), 0)[1]


@pytest.mark.parametrize("values", [2, 5, 10**6])
def test_the_normal_distribution_takes_over_smoothly(monkeypatch, values):
    tested, rival = np.random.default_rng(2).integers(0, values, (2, 2, 50)).astype(float)
    exact = upper_tail(tested, rival)
    monkeypatch.setattr(significance, "MOST_EXACT_RUNS", 0)
    assert upper_tail(tested, rival) == pytest.approx(exact, abs=0.005)
