"""Decimals and other fractions give the values that the same shop in whole units would."""

import json
import math
import pickle
from fractions import Fraction
from itertools import permutations
from types import SimpleNamespace

import naive
import numpy as np
import pytest
import shops

import pgomea
from pgomea.flowshop.decimals import common_denominator
from pgomea.kernels import Kernels

MOMENTS = ("due", "release", "setups", "first_setups", "available")


def in_hundredths(shop):
    given = dict(shop._features)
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


def fifteen_digits(number):
    return float(f"{float(number):.15g}")


# Each machine's times are multiples of one of these.
UNITS = {
    "sixtieths": [Fraction(1, 60)],
    "seconds of an hour": [Fraction(611, 3600)],
    "seconds of a day": [Fraction(3607, 86400)],
    "thirds and tenths": [Fraction(1, 3), Fraction(1, 10)],
    "pieces per hour": [Fraction(60, 7), Fraction(60, 13), Fraction(60, 17)],
    "six decimals above 1000": [Fraction(1000_123457, 10**6)],
    "six decimals and seconds": [Fraction(123457, 10**6), Fraction(7, 3600)],
}
KINDS = ["plain", *shops.FLOWS]
SHOP_ARRAYS = ("times", "weights", *MOMENTS)


def shop_with_ties(units, kind):
    """A shop in fractions. In the order 0, 1, 2, 3, the first three end just when they are due."""
    rng = np.random.default_rng(1)
    by_machine = np.resize(np.array(units), 3)
    shop = SimpleNamespace(**dict.fromkeys(SHOP_ARRAYS), n_jobs=4, n_machines=3, families=None)
    shop.times = rng.integers(1, 20, (4, 3)) * by_machine
    shop.weights = rng.integers(1, 6, 4) * Fraction(1, 3)
    shop.flow = "buffered" if kind == "plain" else kind
    if kind != "plain":
        shop.release = rng.integers(0, 20, 4) * units[0]
        shop.available = rng.integers(0, 20, 3) * by_machine
        shop.setups = rng.integers(0, 5, (4, 4)) * units[-1]
    rows = shops.simulate(shop, range(4))
    shop.due = np.array([*(rows[job][-1][1] for job in range(3)), math.inf])
    return shop


def as_instance(shop, rounded):
    arrays = {name: getattr(shop, name) for name in SHOP_ARRAYS}
    given = {name: np.vectorize(rounded)(x) for name, x in arrays.items() if x is not None}
    return pgomea.Instance(**given, flow=shop.flow)


@pytest.mark.parametrize("rounded", [float, fifteen_digits])
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("units", UNITS)
def test_values_bounds_and_proofs_are_those_of_fractions(units, kind, rounded):
    exact = shop_with_ties(UNITS[units], kind)
    shop, orders = as_instance(exact, rounded), list(permutations(range(4)))
    ends = [{job: row[-1][1] for job, row in shops.simulate(exact, x).items()} for x in orders]
    for criterion in shops.OF_COMPLETIONS:
        values = [float(shops.value_of_ends(exact, x, criterion)) for x in ends]
        assert pgomea.evaluate(shop, orders, criterion).tolist() == values
        assert Kernels(shop, criterion).evaluate(orders).tolist() == values
        assert pgomea.lower_bound(shop, criterion) <= min(values)
        result = pgomea.solve(shop, criterion, max_evaluations=10**4, seed=1)
        assert (result.value, result.stop_reason) == (min(values), "optimal")
        assert result.lower_bound == result.value


@pytest.mark.parametrize("rounded", [float, fifteen_digits])
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("units", UNITS)
def test_plans_are_those_of_fractions(units, kind, rounded, tmp_path):
    exact = shop_with_ties(UNITS[units], kind)
    for order in [0, 1, 2, 3], [3, 2, 1, 0]:
        rows = shops.simulate(exact, order)
        schedule = pgomea.Schedule(as_instance(exact, rounded), order)
        assert schedule.end.tolist() == [[float(x[1]) for x in rows[job]] for job in range(4)]
        assert schedule.flowtime == float(shops.value(exact, order, "tft"))
        lateness = [float(rows[job][-1][1] - exact.due[job]) for job in range(3)]
        assert schedule.tardiness.tolist() == [*(max(x, 0) for x in lateness), 0]
        schedule.write(tmp_path / "plan.json")
        plan = json.loads((tmp_path / "plan.json").read_text())
        assert {x["job"]: x["lateness"] for x in plan["orders"]} == dict(
            enumerate([*lateness, None])
        )
        assert plan["tardiness"] == float(shops.value(exact, order, "tardiness"))
        assert plan["late_jobs"] == shops.value(exact, order, "tardy-jobs")


@pytest.mark.parametrize("unit", [60, 3600, 86400])
def test_parallel_machines_in_seconds(unit):
    whole, orders = (
        shops.random_shop(9, 4, setups="families", hybrid=True),
        naive.random_orders(9, 9),
    )
    given = dict(whole._features)
    moments = {x: given[x] / unit for x in MOMENTS if x in given}
    shop = pgomea.Instance(whole.times / unit, **given | moments)
    for criterion, divisor in ("tardiness", unit), ("tardy-jobs", 1):
        expected = pgomea.evaluate(whole, orders, criterion) / divisor
        assert pgomea.evaluate(shop, orders, criterion).tolist() == expected.tolist()
    ours, theirs = (pgomea.Schedule(x, orders[0]) for x in (shop, whole))
    assert ours.tardiness.tolist() == (theirs.tardiness / unit).tolist()


@pytest.mark.parametrize(
    ("times", "due", "tardy"),
    [
        ([5 / 60, 10 / 60], 15 / 60, 0),
        ([5 / 60, 10 / 60], 15 / 60 - 1 / 86400, 1),
        ([10.1666666666667, 5.83333333333333], 16, 0),
        ([1000.000001, 0.000002], 1000.000003, 0),
        ([1000.000001, 0.000002], 1000.000002, 1),
        ([1, 2], 2.9999999999999996, 0),
        ([1, 2], 3 - 1e-12, 1),
        ([10**14, 1], 10**14 + 0.75, 1),
    ],
)
def test_a_job_is_tardy_only_after_its_due_date(times, due, tardy):
    result = pgomea.solve(pgomea.Instance([times], due=[due]), "tardy-jobs", max_evaluations=9)
    assert (result.value, np.count_nonzero(result.schedule.tardiness)) == (tardy, tardy)


def test_rounding_makes_no_job_tardy_where_there_is_no_unit():
    times = np.random.default_rng(1).random((6, 1))
    orders = list(permutations(range(6)))
    for due, tardy in (None, 0), (math.fsum(times.flat), 0), (times.sum() - 1e-12, 1):
        shop = pgomea.Instance(times, due=[due] * 6)
        assert set(pgomea.evaluate(shop, orders, "tardy-jobs")) == {tardy}
        assert {np.count_nonzero(pgomea.Schedule(shop, x).tardiness) for x in orders[::9]} == {
            tardy
        }


@pytest.mark.parametrize(
    ("numbers", "denominator"),
    [
        ([0.5, 0.25], 100),
        ([0.1 + 0.2], 10),
        ([123456789.123456], 10**6),
        ([0.5, 1 / 3], 6),
        ([1 / 86400, 3650 + 7 / 86400], 86400),
        ([9999 + 7 / 86400], 86400),
        ([0.12345671], 10**8),
        ([math.pi], None),
        ([1e-300], None),
        ([1e300, 0.5], None),
    ],
)
def test_common_denominators(numbers, denominator):
    assert common_denominator(np.array(numbers)) == denominator


@pytest.mark.parametrize("missing", [None, math.inf])
@pytest.mark.parametrize("due", [2, 2**53 + 1, 2**53 + 3])
def test_huge_integers_stay_exact_beside_a_missing_due_date(due, missing, tmp_path):
    shop = pgomea.Instance([[2**53 + 3], [1]], due=[due, missing])
    late = 2**53 + 3 - due
    assert shop.due.tolist() == [due, math.inf]
    assert not shop.due.flags.writeable
    assert pgomea.evaluate(shop, [0, 1], "tardiness") == late
    assert pgomea.Schedule(shop, [0, 1]).tardiness.tolist() == [late, 0]
    assert pgomea.solve(shop, "tardy-jobs", max_evaluations=99).value == min(late, 1)
    assert pickle.loads(pickle.dumps(shop)) == shop
    pgomea.write(shop, tmp_path / "shop.json")
    assert pgomea.read(tmp_path / "shop.json") == shop
