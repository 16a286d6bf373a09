from functools import partial

import naive
import numpy as np
import pytest

from pgomea import evaluate
from pgomea import heuristics as h

N = 18
SHOP = naive.random_instance(N, 5)
START = naive.random_orders(1, N)[0]
IMPROVERS = [
    h.swap, h.insertion, h.fpe, h.bpe, h.rz_ls, h.racs, h.raes, h.suliman, h.swap_then_insert,
    h.reversal, h.ho_chang, h.cut_and_repair, partial(h.neh_insertion, seed=1),
    partial(h.neh_insertion, removed=5, seed=1), partial(h.random_swaps, c=9, seed=1),
    partial(h.random_swaps, quadratic=True, seed=1),
]  # fmt: skip
each_criterion = pytest.mark.parametrize("criterion", naive.CRITERIA)


def best_neighbour(order, move, criterion, reach=N):
    pairs = [(a, b) for a in range(N) for b in range(N) if 0 < abs(a - b) <= reach]
    return evaluate(SHOP, [move(order, a, b) for a, b in pairs], criterion).min()


@each_criterion
@pytest.mark.parametrize("improver", IMPROVERS)
def test_each_improves_a_random_order(improver, criterion):
    given = START.copy()
    assert evaluate(SHOP, improver(SHOP, given, criterion), criterion) < evaluate(
        SHOP, START, criterion
    )
    assert np.array_equal(given, START)


@each_criterion
@pytest.mark.parametrize("improver", IMPROVERS)
def test_none_loses_on_odd_shops(improver, criterion):
    for n, m, lane in [(1, 1, "u16"), (2, 3, "f64"), (3, 1, "u32"), (4, 2, "i64"), (9, 4, "f64")]:
        instance = naive.random_instance(n, m, lane)
        order = h.neh(instance, criterion)
        values = evaluate(instance, [order, improver(instance, order, criterion)], criterion)
        assert values[1] <= values[0]


@each_criterion
@pytest.mark.parametrize(
    ("improver", "moves", "reach"),
    [
        (h.swap, [naive.swapped], N),
        (partial(h.swap, reach=3, backward=True), [naive.swapped], 3),
        (h.insertion, [naive.moved], N),
        (partial(h.insertion, reach=2), [naive.moved], 2),
        (h.raes, [naive.swapped], 1),
        (h.swap_then_insert, [naive.swapped, naive.moved], N),
    ],
)
def test_descents_end_in_a_local_optimum(improver, moves, reach, criterion):
    order = improver(SHOP, START, criterion)
    for move in moves:
        assert best_neighbour(order, move, criterion, reach) >= evaluate(SHOP, order, criterion)


@each_criterion
def test_single_passes_equal_the_naive_ones(criterion):
    def best(order, neighbours):
        return min([order, *neighbours], key=lambda trial: naive.value(SHOP, trial, criterion))

    inserted = forward = backward = START.tolist()
    for i, job in enumerate(START):
        inserted = best(inserted, [naive.moved(inserted, inserted.index(job), b) for b in range(N)])
        forward = best(forward, [naive.swapped(forward, i, b) for b in range(i + 1, min(i + 5, N))])
        backward = best(backward, [naive.swapped(backward, N - 1 - i, b) for b in range(N - 1 - i)])
    assert h.rz_ls(SHOP, START, criterion).tolist() == inserted
    assert h.fpe(SHOP, START, criterion, reach=4).tolist() == forward
    assert h.bpe(SHOP, START, criterion).tolist() == backward
    racs = h.racs(SHOP, START, criterion)
    assert evaluate(SHOP, racs, criterion) == best_neighbour(START, naive.swapped, criterion, 1)


def test_depth_counts_improvements():
    assert (h.swap(SHOP, START, depth=1) != START).sum() == 2
    values = [evaluate(SHOP, h.insertion(SHOP, START, depth=depth)) for depth in (1, 2, 3)]
    assert evaluate(SHOP, START) > values[0] > values[1] > values[2]


def test_model_swap_exchanges_whole_subsets():
    times = [[9], [8], [1], [2]]
    assert h.model_swap(times, [0, 1, 2, 3], subsets=[[0, 1], [2, 3]]).tolist() == [2, 3, 0, 1]
    assert h.model_swap(times, [0, 1, 2, 3], subsets=[[0], [3]]).tolist() == [3, 1, 2, 0]
    with pytest.raises(ValueError, match="needs subsets"):
        h.model_swap(times, [0, 1, 2, 3])


def test_a_bad_order_is_named():
    with pytest.raises(ValueError, match="repeats job 0"):
        h.swap(SHOP, [0] * N)


@pytest.mark.parametrize("at_once", [3, 128])
def test_reversal_ends_where_no_reversal_gains(at_once, monkeypatch):
    monkeypatch.setattr(h.improvement, "REVERSALS", at_once)
    instance, start = naive.random_instance(12, 4), naive.random_orders(1, 12)[0]
    order = h.reversal(instance, start).tolist()
    stretches = [(a, b) for b in range(13) for a in range(b)]
    neighbours = [order[:a] + order[a:b][::-1] + order[b:] for a, b in stretches]
    value = evaluate(instance, order)
    assert value == evaluate(instance, neighbours).min() < evaluate(instance, start)
