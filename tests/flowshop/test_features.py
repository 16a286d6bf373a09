"""What `Instance`, criteria and generators take, and what they refuse."""

import pickle
import tracemalloc

import numpy as np
import pytest
from shops import EXAMPLE

import pgomea

SHOP = pgomea.Instance(**EXAMPLE)


@pytest.mark.parametrize(
    ("changes", "error"),
    [
        ({"due": [1, 2]}, "due has 2 values, but needs 4: one per job"),
        ({"due": [1, 2, np.nan, 4]}, "due is nan for job 2"),
        ({"due": ["2027-01-04"] * 4}, "due must hold numbers"),
        (
            {"release": [0, -1, 0, 0]},
            "release is -1 for job 1, but must be finite and not negative",
        ),
        ({"weights": 3}, "weights has a single value"),
        ({"available": [0, 0]}, "needs 3: one per machine"),
        ({"setups": [[0, -2], [1, 0]]}, "setups is -2 for from family 0, to family 1"),
        ({"setups": [[0, 2], [1]]}, "setups is ragged"),
        ({"setups": np.zeros((2, 2, 2))}, r"needs \(3, 2, 2\): \[machine\]"),
        ({"families": None}, "for setups by family, give families"),
        ({"families": [0, 1, 2, 1]}, "job 2 is of family 2, which is unknown"),
        ({"families": [0, 1, 0.5, 1]}, "must be a whole number"),
        ({"first_setups": [1, 2, 3]}, "first_setups has 3 values, but needs 2: one per family"),
        ({"flow": "nowait"}, "no-wait"),
        ({"parallel": [1, 0, 1]}, "parallel is 0 for machine 1"),
        ({"skips": np.full((4, 3), 2)}, "must be True or False"),
        (
            {"parallel": [1, 2, 1], "flow": "blocking"},
            "'blocking' cannot be combined with parallel",
        ),
        ({"skips": np.eye(4, 3), "flow": "no-wait"}, "'no-wait' cannot be combined with skips"),
    ],
)
def test_bad_features_are_named(changes, error):
    with pytest.raises((ValueError, TypeError), match=error):
        pgomea.Instance(**EXAMPLE | changes)


@pytest.mark.parametrize(
    ("criterion", "error"),
    [
        ("tardiness", "tardiness needs due dates"),
        ({"cmax": 1, "tardy-jobs": 2}, "needs due dates"),
        ({"cmax": -1}, "the factor of cmax"),
        ({"cmax": 0}, "a factor above 0"),
        ({"cmax": 1, "makespan": 2}, "cmax twice"),
        ("x*cmax", "'x' for a factor"),
        ("lateness", "tardiness"),
    ],
)
def test_bad_criteria_are_named(criterion, error):
    with pytest.raises(ValueError, match=error):
        pgomea.solve(EXAMPLE["times"], criterion)


def test_a_weighted_sum_has_a_name_that_reads_back():
    result = pgomea.solve(SHOP, {"tardiness": 10, "makespan": 0.5})
    parts = [pgomea.evaluate(SHOP, result.order, x) for x in ("tardiness", "cmax")]
    assert result.criterion == "0.5*cmax+10*tardiness"
    assert result.value == pgomea.evaluate(SHOP, result.order, result.criterion)
    assert result.value == 10 * parts[0] + parts[1] / 2


def test_features_are_frozen_compared_and_pickled():
    assert pickle.loads(pickle.dumps(SHOP)) == SHOP != pgomea.Instance(**EXAMPLE, flow="blocking")
    with pytest.raises(ValueError, match="read-only"):
        SHOP.due[0] = 1


def test_weights_and_due_dates_leave_the_plain_criteria_alone():
    plain = pgomea.taillard(1)
    shop = pgomea.Instance(plain.times, due=[None] * 20, weights=range(20))
    assert pgomea.evaluate(shop, range(20)) == pgomea.evaluate(plain, range(20))
    assert pgomea.evaluate(shop, range(20), "tardiness") == 0
    assert pgomea.best_known(shop) == pgomea.best_known(plain)
    assert pgomea.best_known(pgomea.Instance(plain.times, flow="blocking"), "cmax") is None


@pytest.mark.parametrize("features", [{}, {"flow": "no-wait"}, {"parallel": 2}])
def test_family_setups_never_become_a_table_of_jobs(features):
    tracemalloc.start()
    shop = pgomea.generate(5000, 3, setups=9, families=5, due=0.3, seed=1, **features)
    result = pgomea.solve(shop, "tardiness", max_evaluations=300, seed=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert result.value == result.schedule.tardiness.sum()
    assert peak < 5000**2


def test_a_generated_feature_changes_no_other():
    few = pgomea.generate(30, 4, weights=5, seed=3)
    many = pgomea.generate(
        30, 4, weights=5, due=(0.2, 0.2), setups=9, families=4, skips=0.9, seed=3
    )
    assert (few.times == many.times).all()
    assert (few.weights == many.weights).all()
    assert many.setups.shape == (4, 4, 4)
    assert not many.skips.all(axis=1).any()
    assert 0.69 < many.due.min() / pgomea.lower_bound(many, "cmax") < 0.91
