"""Every kernel on both sides of each size and overflow boundary. `make sanitize` watches these."""

import naive
import numpy as np
import pytest

import pgomea
from pgomea import heuristics
from pgomea.flowshop.times import plain_horizon

# Vectors have 2 to 32 lanes, words 32 jobs, and strips 2 to 8 machines. Keys widen after 512 jobs,
# and a beam's lanes after 32 machines.
JOBS = [edge + step for edge in (2, 4, 8, 16, 32, 64) for step in (-1, 0, 1)]
MACHINES = [1, 2, 3, 4, 5, 7, 8, 9, 12, 13, 16, 17, 32, 33]
SIZES = [*zip(JOBS, [*MACHINES[::-1], 6, 8, 9, 2], strict=True), *((9, m) for m in MACHINES)]
each_criterion = pytest.mark.parametrize("criterion", naive.CRITERIA)


def check_every_kernel(instance, criterion):
    n = instance.n_jobs
    start = naive.random_orders(1, n)[0]
    orders = [
        heuristics.neh(instance, criterion),
        heuristics.lr(instance, 1)[0],
        heuristics.beam(instance, criterion, count=1, width=33 if n < 100 else 1)[0],
    ]
    assert pgomea.evaluate(instance, orders, criterion).tolist() == [
        naive.value(instance, order, criterion) for order in orders
    ]
    swaps = pgomea.LocalSearch(heuristics.fpe, probability=0.5)
    for method in ("ig", pgomea.Gomea(local_search=swaps)):
        limits = {"max_evaluations": max(n * n // 2, 1000) + 20 * n, "seed": 1}
        naive.assert_consistent(pgomea.solve(instance, criterion, method=method, **limits))
    improved = heuristics.bpe(instance, start, criterion, reach=40)
    assert naive.value(instance, improved, criterion) <= naive.value(instance, start, criterion)


@each_criterion
@pytest.mark.parametrize("lane", naive.LANES)
def test_sizes(simd, criterion, lane):
    for n, m in SIZES:
        check_every_kernel(naive.random_instance(n, m, lane), criterion)


@pytest.mark.parametrize("n", [512, 513])
def test_sizes_at_which_keys_widen(simd, n):
    check_every_kernel(naive.random_instance(n, 2), "cmax")


@each_criterion
@pytest.mark.parametrize("limit", [2**15, 2**16, 2**31, 2**32, 2**53, 2**57])
def test_times(simd, criterion, limit):
    """One job, or one machine, takes a completion time up to the limit and past it."""
    for excess in range(-3, 2):
        for by_machine in (False, True):
            times = naive.random_instance(35, 3).times.copy()
            if by_machine:
                times[:, 1] += (limit - 10_000) // 35
            times[7, 1] += 10_000 * (not by_machine)
            times[7, 1] += limit + excess - plain_horizon(times)
            instance = pgomea.Instance(times)
            assert abs(plain_horizon(times) - limit) < 100
            check_every_kernel(instance, criterion)


def test_a_flowtime_at_the_end_of_64_bits(simd):
    instance = pgomea.Instance(np.array([[2**63 // 46 - 9, 1]] * 9) + np.arange(9)[:, None])
    check_every_kernel(instance, "tft")
