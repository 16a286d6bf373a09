import naive
import numpy as np
import pytest

import pgomea
from pgomea.flowshop.problem import in_plain_lanes


@pytest.mark.parametrize("lane", naive.LANES)
@pytest.mark.parametrize("criterion", naive.CRITERIA)
def test_batches_equal_the_naive_values(simd, lane, criterion):
    for n, m, count in [
        (1, 1, 1),
        (2, 3, 2),
        (7, 4, 31),
        (9, 5, 33),
        (5, 8, 65),
        (33, 9, 17),
        (4, 21, 9),
    ]:
        instance, orders = naive.random_instance(n, m, lane), naive.random_orders(count, n)
        expected = [naive.value(instance, order, criterion) for order in orders]
        assert pgomea.evaluate(instance, orders, criterion).tolist() == expected


@pytest.mark.parametrize(("limit", "lane"), [(2**8, "u16"), (2**16, "u32"), (2**31, "i64")])
@pytest.mark.parametrize("excess", [-1, 0])
def test_every_width_of_strip_with_times_that_fill_half_a_lane(simd, limit, lane, excess):
    rng, orders = np.random.default_rng(0), naive.random_orders(20, 5)
    for m in range(1, 42):
        times = rng.integers(limit // 2, limit, (5, m))
        times[0, -2:] = limit + excess
        instance = pgomea.Instance(times)
        assert m < 3 or in_plain_lanes(instance, False).lane == lane
        expected = [naive.value(instance, order, "tft") for order in orders]
        assert pgomea.evaluate(instance, orders, "tft").tolist() == expected


@pytest.mark.parametrize(
    ("makespan", "lane"),
    [(2**15, "u16"), (2**16 - 2, "u16"), (2**16 - 1, "u32"), (2**16, "u32"), (2**31, "u32"),
     (2**32 - 2, "u32"), (2**32 - 1, "i64"), (2**32, "i64"), (2**55 + 1, "i64")],
)  # fmt: skip
def test_values_are_exact_around_each_lane_limit(simd, makespan, lane):
    instance = pgomea.Instance([[makespan - 40]] + [[1]] * 40)
    assert in_plain_lanes(instance, False).lane == lane
    for criterion in naive.CRITERIA:
        order = range(41)
        assert pgomea.evaluate(instance, order, criterion) == naive.value(
            instance, order, criterion
        )


def test_one_order_gives_a_python_number():
    assert pgomea.evaluate([[2**30] * 2] * 3, [0, 1, 2]) == 9663676416
    assert type(pgomea.evaluate([[1, 2]], [0])) is int
    assert pgomea.evaluate([[1.5, 2.25], [0.5, 1.75]], [1, 0], "Flowtime") == 6.75
    assert pgomea.evaluate([[1, 2]], np.empty((0, 1), int)).shape == (0,)


def test_totals_that_overflow_are_refused():
    with pytest.raises(ValueError, match="makespan would overflow"):
        pgomea.Instance([[2**62, 2**62]])
    with pytest.raises(ValueError, match="flowtime would overflow"):
        pgomea.evaluate([[2**61]] * 3, [0, 1, 2])
    assert pgomea.evaluate([[2**61]] * 3, [0, 1, 2], "cmax") == 3 * 2**61
    assert pgomea.evaluate([[2**61]] * 2, [0, 1]) == 3 * 2**61


@pytest.mark.parametrize(
    ("order", "message"),
    [
        ([0, 0, 2], "repeats job 0 and lacks job 1"),
        ([1, 2, 3], "has job 3, but jobs are numbered from 0 to 2"),
        ([0, -1, 2], "has job -1"),
        ([0, 1, 2**32 + 2], "has job 4294967298"),
        ([0, 1], "has 2 jobs"),
        ([0, 1.5, 2], "whole number"),
        (["0", "1", "2"], "job numbers"),
        ([[0, 1, 2], [0, 1]], "different lengths"),
        ([[0, 1, 2]] * 300 + [[2, 2, 0]], r"row 300.*repeats job 2"),
        (None, "sequence of jobs"),
    ],
)
def test_a_bad_order_is_named(order, message):
    with pytest.raises((ValueError, TypeError), match=message):
        pgomea.evaluate([[1], [2], [3]], order)


@pytest.mark.parametrize("lane", ["u16", "f64"])
def test_schedule_equals_the_naive_one(lane):
    for n, m in [(1, 1), (1, 4), (6, 1), (9, 5), (3, 7)]:
        instance, order = naive.random_instance(n, m, lane), naive.random_orders(1, n)[0]
        schedule = pgomea.Schedule(instance, order)
        assert schedule.end[order].tolist() == naive.ends(instance.times.tolist(), order)
        assert np.array_equal(schedule.start + instance.times, schedule.end)
        assert schedule.flowtime == pgomea.evaluate(instance, order, "tft")
        assert schedule.makespan == pgomea.evaluate(instance, order, "cmax")


def test_an_operation_of_no_length_waits_its_turn():
    assert pgomea.Schedule([[1, 9], [1, 0]], [0, 1]).end[1, 1] == 10


@pytest.mark.parametrize("criterion", naive.CRITERIA)
def test_no_order_is_below_the_lower_bound(criterion):
    for seed in range(60):
        instance = naive.random_instance(1 + seed % 6, 1 + seed % 5, seed=seed)
        bound, optimum = pgomea.lower_bound(instance, criterion), naive.optimum(instance, criterion)
        assert bound == optimum if 1 in instance.times.shape else bound <= optimum


@pytest.mark.parametrize("n", [1, 7, 8, 9, 63, 64, 65, 130, 192, 193, 300])
def test_many_orders_are_transposed_and_checked_as_a_few_are(simd, n):
    shop, rng = pgomea.generate(n, 3, seed=1), np.random.default_rng(n)
    orders = rng.random((165, n)).argsort()
    assert pgomea.evaluate(shop, orders).tolist() == [pgomea.evaluate(shop, x) for x in orders]
    for position in {0, n // 2, n - 1}:
        job = int(orders[70, position])
        for stray in {n, -1, job + 64, job + 2**32, job - 2**63 + 1, (job + 1) % max(n, 2)}:
            faulty = orders.copy()
            faulty[70, position] = stray
            with pytest.raises(ValueError, match=r"\(row 70\) is not a permutation"):
                pgomea.evaluate(shop, faulty)
