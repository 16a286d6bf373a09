"""Parallel machines and skips: the kernel against the rule, and the rule against a checker."""

from itertools import pairwise

import naive
import numpy as np
import pytest
import shops
from shops import CRITERIA, LANES, SETUPS, assert_same, random_shop

import pgomea
from pgomea.engine._budget import Budget
from pgomea.flowshop.criteria import as_criterion
from pgomea.flowshop.problem import ShopProblem

SIZES = [(1, 1), (2, 3), (9, 1), (7, 8), (19, 9), (37, 4), (5, 17)]
each_setups = pytest.mark.parametrize("setups", SETUPS)


def check_feasible(schedule):
    """It knows nothing of the dispatch rule. Returns the jobs' ends."""
    shop, (n, m), slack = schedule.instance, schedule.start.shape, 1e-9
    arrivals = shops.given_or(shop.release, 0, n)
    for k in range(m):
        skipped = np.zeros(n, bool) if shop.skips is None else shop.skips[:, k]
        start, end, unit = (x[:, k].tolist() for x in (schedule.start, schedule.end, schedule.unit))
        assert [x == -1 for x in unit] == skipped.tolist()
        assert max(unit) < shops.given_or(shop.parallel, 1, m)[k]
        for job in np.flatnonzero(~skipped):
            assert start[job] >= arrivals[job]
            assert end[job] == pytest.approx(start[job] + shop.times[job, k], rel=1e-15)
            arrivals[job] = end[job]
        for machine in set(unit) - {-1}:
            jobs = sorted(
                (x for x in range(n) if unit[x] == machine), key=lambda x: (start[x], end[x])
            )
            assert len({start[x] for x in jobs}) == len(jobs)
            for before, job in pairwise([None, *jobs]):
                free = shops.given_or(shop.available, 0, m)[k] if before is None else end[before]
                assert schedule.setup[job, k] == shops.setup_of(shop, k, before, job)
                assert start[job] + slack >= free + schedule.setup[job, k]
    assert schedule.end[:, -1].tolist() == arrivals
    return dict(enumerate(arrivals))


def hybrid_shop(n, m, setups, lane="u16", seed=0):
    """No time is zero, so that the checker can tell the sequence from the starts."""
    shop = random_shop(n, m, setups=setups, lane=lane, seed=seed, hybrid=True)
    return pgomea.Instance(shop.times + 1, **shop._features)


@pytest.mark.parametrize("lane", LANES)
@each_setups
def test_the_kernel_values_the_feasible_schedule_of_the_rule(simd, setups, lane):
    for seed, criterion in enumerate(CRITERIA):
        n, m = SIZES[(seed + SETUPS.index(setups)) % len(SIZES)]
        shop, orders = hybrid_shop(n, m, setups, lane, seed), naive.random_orders(35, n)
        plans = [pgomea.Schedule(shop, order) for order in orders[17::17]]
        expected = [
            shops.value_of_ends(shop, check_feasible(x), criterion, x.sequences) for x in plans
        ]
        assert_same(pgomea.evaluate(shop, orders, criterion)[17::17], expected, lane)


@pytest.mark.parametrize("setups", ["none", "families"])
def test_a_partial_list_is_dispatched_as_a_shop_of_its_jobs(simd, setups):
    features = {"setups": 7 - 7 * np.eye(3, dtype=int)} if setups == "families" else {}
    shop = pgomea.generate(12, 4, parallel=2, skips=0.3, families=3, seed=1)
    shop = pgomea.Instance(shop.times, **shop._features, **features)
    solution = ShopProblem(shop, as_criterion("tft")).evaluator().solution(Budget(), 1)
    solution.start(np.arange(12), 0)
    solution.rebuild(kept=0)
    assert (
        solution.score == pgomea.evaluate(shop, solution.order) < pgomea.evaluate(shop, range(12))
    )


@each_setups
def test_no_list_is_below_the_bound_and_only_the_bound_is_a_proof(setups):
    for seed, criterion in enumerate(CRITERIA * 3):
        shop = hybrid_shop(1 + seed % 5, 1 + seed % 4, setups, seed=seed)
        result, bound = pgomea.solve(shop, criterion), pgomea.lower_bound(shop, criterion)
        assert bound == result.lower_bound <= result.value == shops.optimum(shop, criterion)
        assert result.stop_reason == ("optimal" if bound == result.value else "finished")


def test_two_ovens_work_side_by_side():
    shop = pgomea.Instance([[1, 10], [1, 10], [1, 10], [1, 10]], parallel=[1, 2])
    schedule = pgomea.solve(shop, "cmax").schedule
    assert (schedule.makespan, sorted(schedule.unit[:, 1])) == (22, [0, 0, 1, 1])


def test_a_skip_does_not_queue_and_a_zero_time_does():
    times, skips = [[1, 9, 1], [1, 0, 1]], [[0, 0, 0], [0, 1, 0]]
    assert pgomea.Schedule(times, [0, 1]).end[:, -1].tolist() == [11, 12]
    schedule = pgomea.Schedule(pgomea.Instance(times, skips=skips), [0, 1])
    assert (schedule.end[:, -1].tolist(), schedule.unit[1].tolist()) == ([11, 3], [0, -1, 0])
