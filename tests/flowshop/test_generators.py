import numpy as np
import pytest
from scipy.stats import chisquare, spearmanr

import pgomea
from pgomea import generate
from pgomea.flowshop.generators import KINDS

APPENDIX_A = ["job", "machine", "mixed"]


@pytest.mark.parametrize("kind", KINDS)
def test_a_seed_gives_one_instance(kind):
    assert (
        generate(9, 4, kind, seed=0) == generate(9, 4, kind, seed=0) != generate(9, 4, kind, seed=1)
    )


def test_taillards_seed_gives_his_instance():
    assert generate(20, 5, seed=873654221) == pgomea.taillard(1)
    assert generate(20, 10, seed=268827376) == pgomea.taillard(14)


def test_small_seeds_give_unrelated_instances():
    times = np.array([generate(50, 20, seed=seed).times.ravel() for seed in range(9)])
    assert abs(np.corrcoef(times) - np.eye(9)).max() < 0.15
    assert times[:, 0].std() > 10


@pytest.mark.parametrize("kind", APPENDIX_A)
def test_no_correlation_is_uniform_and_independent(kind):
    times = generate(500, 40, kind, alpha=0, seed=1).times
    assert chisquare(np.bincount(times.ravel())[1:]).pvalue > 0.001
    assert abs(spearmanr(times[:, 0], times[:, 1]).statistic) < 0.15


@pytest.mark.parametrize(("kind", "axis"), [("job", 1), ("machine", 0), ("mixed", 0)])
def test_full_correlation_makes_times_equal(kind, axis):
    times = generate(30, 10, kind, alpha=1, seed=1).times
    assert not np.ptp(times, axis=axis).any()
    assert np.ptp(times) > 0


@pytest.mark.parametrize("kind", KINDS[1:])
@pytest.mark.parametrize("alpha", [0, 0.3, 1])
def test_times_stay_within_the_bounds(kind, alpha):
    times = generate(200, 200, kind, alpha=alpha, low=5, high=9, seed=2).times
    assert 5 <= times.min() <= times.max() <= 9
    assert kind not in APPENDIX_A or (times.min(), times.max()) == (5, 9)


@pytest.mark.parametrize("kind", ["mixed", "watson-mixed"])
def test_mixed_jobs_keep_their_rank_across_machines(kind):
    times = generate(300, 2, kind, alpha=0.7, seed=1).times
    assert spearmanr(times[:, 0], times[:, 1]).statistic > 0.6


@pytest.mark.parametrize(("kind", "axis"), [("watson-job", 1), ("watson-machine", 0)])
def test_watsons_distributions_are_narrow(kind, axis):
    times = generate(50, 20, kind, alpha=1, seed=1).times
    assert np.ptp(times, axis=axis).max() <= 10 < np.ptp(times)


def test_bad_arguments_are_named():
    with pytest.raises(ValueError, match="too large"):
        generate(10**9, 5)
    with pytest.raises(ValueError, match="no correlation"):
        generate(5, 5, alpha=0.5)
