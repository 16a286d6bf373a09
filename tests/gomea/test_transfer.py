"""Mixing of positions, edges and arcs."""

import math

import numpy as np
import pytest

from pgomea import Gomea, LocalSearch, Seeding, heuristics, minimize
from pgomea.gomea._transfer import Arcs, Edges, Positions

N = 20
RNG = np.random.default_rng(1)
COSTS = RNG.integers(100, size=(N, N))
PROBLEMS = {
    "positions": lambda orders: COSTS[np.arange(N), orders].sum(axis=1),
    "edges": lambda orders: (COSTS + COSTS.T)[orders, np.roll(orders, 1, axis=1)].sum(axis=1),
    "arcs": lambda orders: COSTS[orders[:, :-1], orders[:, 1:]].sum(axis=1),
}


def cases():
    rng = np.random.default_rng(2)
    for n in [1, 2, 3, 4, 8, 9, 33] * 20:
        yield n, rng.permutation(n), rng.permutation(n), rng.permutation(n)[: rng.integers(n) + 1]


def ring(order):
    return {frozenset(pair) for pair in zip(order, np.roll(order, 1), strict=True)}


def test_positions_are_the_donors_and_other_jobs_move_only_to_make_room():
    for n, receiver, donor, subset in cases():
        mixed = Positions(n).mixed(receiver, donor, subset, 0)
        taken = np.isin(donor, subset)
        untouched = ~taken & ~np.isin(receiver, subset)
        assert sorted(mixed) == list(range(n))
        assert np.array_equal(mixed[taken], donor[taken])
        assert np.array_equal(mixed[untouched], receiver[untouched])


def test_an_edge_comes_by_one_reversal():
    for n, receiver, donor, (job, *_) in cases():
        mixed = Edges(n).mixed(receiver, donor, [job], 0)
        assert sorted(mixed) == list(range(n))
        assert frozenset([job, np.roll(donor, -1)[donor == job][0]]) in ring(mixed)
        assert len(ring(mixed) - ring(receiver)) <= 2


def test_all_arcs_in_turn_give_the_donor():
    for n, receiver, donor, _ in cases():
        assert n == 1 or np.array_equal(Arcs(n).mixed(receiver, donor, donor[:-1], 0), donor)


def test_dependencies_follow_their_definitions():
    orders = RNG.permuted(np.tile(np.arange(7), (9, 1)), axis=1)
    adjacent, competing = np.zeros((2, 7, 7))
    for index, order in enumerate(orders):
        np.add.at(adjacent, (order, np.roll(order, 1)), 1 / 9)
        for other in np.delete(orders, index, axis=0):
            np.add.at(competing, (order, other), 1 / 72)
    np.fill_diagonal(competing, 0)
    np.testing.assert_allclose(Edges(7).dependencies(orders), adjacent + adjacent.T, atol=1e-6)
    np.testing.assert_allclose(Positions(7).dependencies(orders), competing, atol=1e-6)


@pytest.mark.parametrize("transfer", PROBLEMS)
def test_each_beats_keys_on_its_own_kind_of_problem(transfer):
    def total(method):
        limits = {"vectorized": True, "max_evaluations": 4000, "method": method}
        return sum(minimize(PROBLEMS[transfer], N, seed=s, **limits).value for s in range(3))

    assert total(Gomea(transfer=transfer)) < total(Gomea())


@pytest.mark.parametrize("transfer", PROBLEMS)
@pytest.mark.parametrize("n", [2, 3, 600])
def test_they_work_with_knowledge_at_any_size(transfer, n):
    seen = []

    def first(order):
        seen.append(np.array_equal(np.sort(order), np.arange(n)))
        return -order[0]

    search = LocalSearch(heuristics.swap, probability=0.1, depth=1)
    method = Gomea(transfer=transfer, seeding=Seeding(range(n)), local_search=search)
    assert minimize(first, n, method=method, max_evaluations=500, seed=1).value < 0
    assert seen == [True] * min(500, math.factorial(n))


def test_settings_of_keys_are_refused_with_another_transfer():
    with pytest.raises(ValueError, match="transfer='keys' alone"):
        Gomea(transfer="edges", proximity=False)
    with pytest.raises(ValueError, match="unknown transfer 'genes'"):
        Gomea(transfer="genes")
