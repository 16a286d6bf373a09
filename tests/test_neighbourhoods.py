"""The insertion and swap kernels, against whole evaluations."""

from functools import partial

import naive
import numpy as np
import pytest

import pgomea
from pgomea._budget import Budget
from pgomea._walk import Walk
from pgomea.flowshop.criteria import make_evaluator

SIZES = [(1, 1), (2, 1), (3, 2), (8, 9), (17, 3), (31, 4), (32, 5), (33, 8), (70, 17)]


def walks(criterion, lane, generic=False):
    for n, m in SIZES:
        instance = naive.random_instance(n, m, lane)
        evaluator = make_evaluator(instance, criterion)
        walk = Walk(evaluator, Budget(), 1) if generic else evaluator.walk(Budget(), 1)
        walk.start(naive.random_orders(1, n)[0])
        yield instance, evaluator, walk


def assert_equal(found, expected, rounded):
    if rounded:
        np.testing.assert_allclose(found, expected, rtol=1e-12)
    else:
        assert list(found) == list(expected)


@pytest.mark.parametrize("generic", [False, True])
@pytest.mark.parametrize("lane", naive.LANES)
@pytest.mark.parametrize("criterion", naive.CRITERIA)
def test_insertions_and_swaps(simd, criterion, lane, generic):
    for instance, evaluator, walk in walks(criterion, lane, generic):
        n = instance.n_jobs
        for position in np.random.default_rng(n).permutation(n)[:12]:
            order, swap_scores = walk.order, partial(walk.swap_scores, low=0, high=n)
            for scores, move in (
                (walk.insertion_scores, naive.moved),
                (swap_scores, naive.swapped),
            ):
                neighbours = [move(order, position, other) for other in range(n)]
                assert_equal(
                    evaluator.values(scores(position)),
                    pgomea.evaluate(instance, neighbours, criterion),
                    rounded=(lane, criterion, move) == ("f64", "cmax", naive.moved),
                )
            walk.insert(position, n)  # so that stale heads or tails would show


@pytest.mark.parametrize("lane", naive.LANES)
def test_all_makespan_moves_at_once(simd, lane):
    for instance, evaluator, walk in list(walks("cmax", lane))[1:]:
        n, order = instance.n_jobs, walk.order
        expected = [
            pgomea.evaluate(
                instance, [naive.moved(order, a, b) for b in range(n) if b != a], "cmax"
            ).min()
            for a in range(n)
        ]
        assert_equal(evaluator.values(walk.best_moves()), expected, rounded=lane == "f64")


@pytest.mark.parametrize("lane", naive.LANES)
@pytest.mark.parametrize("criterion", naive.CRITERIA)
def test_a_descent_keeps_its_score_exact(simd, criterion, lane):
    for instance, evaluator, walk in walks(criterion, lane):
        before = walk.score
        walk.descend(instance.n_jobs)
        assert walk.score <= before
        assert evaluator.value(walk.score) == naive.value(instance, walk.order, criterion)
