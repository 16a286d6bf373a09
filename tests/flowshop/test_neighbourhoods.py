"""The insertion and swap kernels, against whole evaluations."""

from functools import partial

import naive
import numpy as np
import pytest

import pgomea
from pgomea.engine._budget import Budget
from pgomea.engine._solution import Solution
from pgomea.flowshop.criteria import as_criterion
from pgomea.flowshop.problem import ShopProblem

SIZES = [(1, 1), (2, 1), (3, 2), (8, 9), (17, 3), (31, 4), (32, 5), (33, 8), (70, 17)]


def solutions(criterion, lane, generic=False):
    for n, m in SIZES:
        instance = naive.random_instance(n, m, lane)
        evaluator = ShopProblem(instance, as_criterion(criterion)).evaluator()
        solution = Solution(evaluator, Budget(), 1) if generic else evaluator.solution(Budget(), 1)
        solution.start(naive.random_orders(1, n)[0])
        yield instance, evaluator, solution


def assert_equal(found, expected, rounded):
    if rounded:
        np.testing.assert_allclose(found, expected, rtol=1e-12)
    else:
        assert list(found) == list(expected)


@pytest.mark.parametrize("generic", [False, True])
@pytest.mark.parametrize("lane", naive.LANES)
@pytest.mark.parametrize("criterion", naive.CRITERIA)
def test_insertions_and_swaps(simd, criterion, lane, generic):
    for instance, evaluator, solution in solutions(criterion, lane, generic):
        n = instance.n_jobs
        for position in np.random.default_rng(n).permutation(n)[:12]:
            order, swap_scores = solution.order, partial(solution.swap_scores, low=0, high=n)
            for scores, move in (
                (solution.insertion_scores, naive.moved),
                (swap_scores, naive.swapped),
            ):
                neighbours = [move(order, position, other) for other in range(n)]
                assert_equal(
                    evaluator.values(scores(position)),
                    pgomea.evaluate(instance, neighbours, criterion),
                    rounded=(lane, criterion, move) == ("f64", "cmax", naive.moved),
                )
            solution.insert(position, n)  # so that stale heads or tails would show


@pytest.mark.parametrize("lane", naive.LANES)
def test_all_makespan_moves_at_once(simd, lane):
    for instance, evaluator, solution in list(solutions("cmax", lane))[1:]:
        n, order = instance.n_jobs, solution.order
        expected = [
            pgomea.evaluate(
                instance, [naive.moved(order, a, b) for b in range(n) if b != a], "cmax"
            ).min()
            for a in range(n)
        ]
        assert_equal(evaluator.values(solution.best_moves()), expected, rounded=lane == "f64")


@pytest.mark.parametrize("lane", naive.LANES)
@pytest.mark.parametrize("criterion", naive.CRITERIA)
def test_a_descent_keeps_its_score_exact(simd, criterion, lane):
    for instance, evaluator, solution in solutions(criterion, lane):
        before = solution.score
        solution.descend(instance.n_jobs)
        assert solution.score <= before
        assert evaluator.value(solution.score) == naive.value(instance, solution.order, criterion)
