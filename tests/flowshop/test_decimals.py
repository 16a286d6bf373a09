"""Numbers with a few decimals give the values that the same shop in whole units would."""

import naive
import numpy as np
import pytest
import shops

import pgomea
from pgomea.kernels import Kernels

MOMENTS = ("due", "release", "setups", "first_setups", "available")


def in_hundredths(shop):
    given = shop._features.given()
    return pgomea.Instance(
        shop.times / 100, **given | {x: given[x] / 100 for x in MOMENTS if x in given}
    )


@pytest.mark.parametrize("criterion", shops.CRITERIA[:6])
@pytest.mark.parametrize("kind", ["plain", "hybrid", *shops.FLOWS])
def test_values_and_schedules_are_exact(kind, criterion):
    flow = kind if kind in shops.FLOWS else "buffered"
    whole = shops.random_shop(9, 4, flow, "families", hybrid=kind == "hybrid")
    if kind == "plain":
        whole = pgomea.Instance(whole.times, due=whole.due)
    shop, orders = in_hundredths(whole), naive.random_orders(20, 9)
    expected = pgomea.evaluate(whole, orders, criterion) / 100
    assert pgomea.evaluate(shop, orders, criterion).tolist() == expected.tolist()
    assert Kernels(shop, criterion).evaluate(orders[0]) == expected[0]
    assert pgomea.lower_bound(shop, criterion) == pgomea.lower_bound(whole, criterion) / 100
    ours, theirs = (pgomea.Schedule(x, orders[0]) for x in (shop, whole))
    for name in ("start", "end", "tardiness", "flowtime", "makespan"):
        assert np.array_equal(getattr(ours, name), getattr(theirs, name) / 100)


@pytest.mark.parametrize("criterion", ["tft", "cmax"])
def test_tenths_are_proved_and_a_target_is_met(criterion):
    whole = pgomea.generate(8, 5, seed=1)
    shop, best = pgomea.Instance(whole.times / 10), naive.optimum(whole, criterion) / 10
    result = pgomea.solve(shop, criterion, max_evaluations=10**6, seed=1)
    assert (result.value, result.lower_bound, result.stop_reason) == (best, best, "optimal")
    assert pgomea.solve(shop, criterion, target=best, seed=1).stop_reason == "target"
    assert pgomea.solve(shop, criterion, target=best - 0.01, seed=1).stop_reason == "optimal"


def test_decimal_weights_and_counts_of_late_jobs():
    shop = pgomea.Instance([[0.1], [0.2], [0.3]], due=[0, 0.3, 0.55], weights=[0.1, 1, 0.2])
    values = [pgomea.evaluate(shop, [0, 1, 2], x) for x in shops.CRITERIA[4:8]]
    assert values == [0.15, 0.02, 2, 0.3]


def test_one_due_date_without_an_end_in_decimals_does_not_change_the_schedule():
    shop = pgomea.Instance([[0.1], [0.2]], due=[1 / 3, 0.3], release=[0, 0.1])
    assert pgomea.evaluate(shop, [0, 1], "tardy-jobs") == 0
