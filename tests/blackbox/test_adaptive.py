"""The auto method of minimize."""

import math

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

from pgomea import Optimizer, minimize
from pgomea.blackbox._annealing import ScreenedAnnealer, teach
from pgomea.blackbox.elite import MAX_MEMBERS, Elite
from pgomea.blackbox.neighbourhoods import (
    ARCS,
    BLOCK_MOVE,
    EDGES,
    FAMILIES,
    POSITIONS,
    PRECEDENCES,
    REVERSAL,
    SWAP,
    neighbourhoods,
)
from pgomea.blackbox.rounds import next_round
from pgomea.blackbox.space import checked_space

N = 24
COSTS = np.random.default_rng(1).integers(1000, size=(N, N))
CIRCLE = np.exp(2j * np.pi * np.arange(N) / N)


def assignment(orders):
    return COSTS[np.arange(N), orders].sum(axis=1)


def tour(orders):
    return abs(CIRCLE[orders] - CIRCLE[np.roll(orders, 1, axis=1)]).sum(axis=1)


def run(objective, n=N, **keywords):
    return minimize(objective, n, vectorized=True, **{"seed": 1, **keywords})


def linear_objective(features, table):
    def value(order):
        line, total = [len(order), *order, len(order)], 0
        if features & EDGES:
            total += (table + table.T)[order, np.roll(order, 1)].sum()
        if features & ARCS:
            total += table[line[:-1], line[1:]].sum()
        if features & POSITIONS:
            total += table[order, np.arange(len(order))].sum()
        if features & PRECEDENCES:
            total += np.triu(table[np.ix_(order, order)], 1).sum()
        return total

    return value


@pytest.mark.parametrize(("kind", "features"), FAMILIES)
def test_moves_are_right_and_the_surrogate_learns_an_objective_of_its_features(kind, features):
    n, rng = 6, np.random.default_rng(2)
    value = linear_objective(features, rng.random((n + 1, n + 1)))
    space = checked_space(n)
    annealer, errors = ScreenedAnnealer(space, neighbourhoods(space), 1, 0, False), []
    for _ in range(1500):
        order, (low, high) = rng.permutation(n), np.sort(rng.choice(n, 2, replace=False))
        middle = rng.integers(low, high) + 1 if kind == BLOCK_MOVE else rng.choice([low + 1, high])
        naive = order.copy()
        if kind == SWAP:
            naive[[low, high]] = order[[high, low]]
        elif kind == REVERSAL:
            naive[low : high + 1] = order[low : high + 1][::-1]
        else:
            naive[low : high + 1] = np.roll(order[low : high + 1], low - middle)
        change = value(naive) - value(order)
        moved, predicted = teach(annealer, order, (kind, features, low, middle, high), change)
        assert np.array_equal(moved, naive)
        errors.append(abs(predicted - change))
    assert max(errors[-100:]) < 0.02


@pytest.mark.parametrize(
    ("objective", "target", "features"),
    [
        (assignment, 1.05 * COSTS[linear_sum_assignment(COSTS)].sum(), POSITIONS),
        (tour, tour(np.arange(N)[None])[0] + 1e-9, EDGES),
    ],
)
def test_most_evaluations_go_to_the_moves_that_suit(objective, target, features):
    optimizer = Optimizer(N, seed=1, planned_evaluations=6000)
    for _ in range(500):
        optimizer.tell(objective(optimizer.ask()))
    search = optimizer._exchange.search
    shares = zip(search.neighbourhoods, search.annealer.shares(), strict=True)
    assert sum(share for hood, share in shares if hood.features == features) > 0.4
    result = run(objective, max_evaluations=50_000, target=target)
    finders = {gain.component for gain in result.history} - {"mixing"}
    assert result.stop_reason == "target"
    assert {"start", "swap"} < finders <= {"start", "insertion", "swap", "reversal", "block-move"}


@pytest.mark.parametrize("limit", [{"max_evaluations": 10**6}, {"max_stall": 1500}])
def test_it_puts_numbers_in_their_places(limit):
    result = run(lambda orders: abs(orders - np.arange(N)).sum(axis=1), target=0, **limit)
    assert (result.value, result.evaluations < 2000) == (0, True)


@pytest.mark.parametrize("factor", [2.0**-600, 2.0**600])
def test_the_scale_of_the_values_does_not_matter(factor):
    plain, scaled = (run(lambda x, f=f: assignment(x) * f, max_stall=2000) for f in (1.0, factor))
    assert [gain.evaluations for gain in plain.history] == [x.evaluations for x in scaled.history]


@pytest.mark.parametrize("penalty", [1e12, np.inf])
def test_penalties_do_not_drown_the_rest(penalty):
    def constrained(orders):
        return np.where(orders[:, 0] % 4 + orders[:, 1] % 2 > 0, penalty, assignment(orders))

    barred = COSTS + 10**6 * np.pad([np.arange(N) % 4, np.arange(N) % 2], [(0, N - 2), (0, 0)])
    optimum = barred[linear_sum_assignment(barred)].sum()
    assert run(constrained, max_evaluations=20_000).value <= 1.05 * optimum


def test_it_repeats_no_recent_order():
    seen = []
    run(lambda orders: seen.extend(map(bytes, orders)) or assignment(orders), max_evaluations=5000)
    assert len(set(seen)) == len(seen)


def test_it_starts_from_the_initial_order():
    almost = np.r_[1, 0, 2:200]
    result = run(lambda x: abs(x - np.arange(200)).sum(axis=1), 200, initial=almost, max_stall=9000)
    assert [gain.value for gain in result.history] == [2, 0]


@pytest.mark.parametrize("n", [2, 3, 4, 5, 7, 900])
def test_every_size_gets_exactly_its_valid_orders(n):
    seen = []

    def weighted(orders):
        seen.extend((np.sort(orders) == np.arange(n)).all(axis=1))
        return orders @ np.arange(n)

    result = run(weighted, n, max_evaluations=3000)
    assert seen == [True] * min(3000, math.factorial(n))
    assert n > 7 or result.order.tolist() == list(range(n))[::-1]


def test_mixing_is_credited():
    times = np.random.default_rng(3).integers(1, 100, (N, N))

    def rugged(orders):
        return (times[orders[:, 1:], orders[:, :-1]].cumsum(axis=1) ** 2).sum(axis=1)

    results = (run(rugged, max_evaluations=20_000, seed=seed) for seed in range(40))
    assert any(gain.component == "mixing" for result in results for gain in result.history)


@pytest.mark.parametrize("budget", [1, 500, 10**5, 10**10])
def test_rounds_fill_a_budget_and_end_cold(budget):
    spent, lengths = 0, []
    while spent < budget:
        lengths.append(next_round(50, spent, budget - spent, math.inf).length)
        spent += math.ceil(lengths[-1])
    assert spent == budget
    assert max(lengths) >= min(budget, math.sqrt(budget) * 50) * 0.9


def test_an_offspring_competes_only_with_its_receiver():
    elite = Elite({score: np.arange(3) for score in range(10, 10 + 2 * MAX_MEMBERS, 2)})
    before = elite.scores
    assert not elite.add(np.arange(3), 12)
    elite.add(np.arange(3), 13, receiver=12)
    assert elite.scores == before
    elite.add(np.arange(3), 11, receiver=12)
    elite.add(np.arange(3), 1)
    assert elite.scores == [1, 10, 11, *before[2:-1]]
