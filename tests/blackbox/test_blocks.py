"""Finding blocks of items, and mixing them."""

import pickle

import numpy as np
import pytest

from pgomea import Optimizer, minimize
from pgomea.blackbox.adaptive import Adaptive
from pgomea.blackbox.probing import Probe

N = 32
BLOCKS = np.random.default_rng(100).permutation(N).reshape(-1, 4)
VOTES = np.random.default_rng(101).random((N, N))


def inversions(orders):
    """For each order and block, the pairs that are the wrong way round."""
    places = orders.argsort()[:, BLOCKS]
    return np.triu(places[..., :, None] > places[..., None, :]).sum(axis=(2, 3))


def traps(orders):
    wrong = inversions(orders)
    return np.where(wrong == 0, 0, 7 - wrong).sum(axis=1)


def ranking(orders):
    return np.triu(VOTES[orders[:, :, None], orders[:, None, :]], 1).sum(axis=(1, 2))


def probed(objective):
    """The blocks, and the evaluations that they took."""
    probe, evaluations = Probe(np.arange(N), list(range(N))), 0
    while not probe.finished:
        orders = probe.ask(7)
        probe.tell(objective(orders).tolist())
        evaluations += len(orders)
    return sorted(map(sorted, probe.blocks)), evaluations


@pytest.mark.parametrize("weak_ties", [0, 0.05])
def test_probing_finds_hidden_blocks(weak_ties):
    blocks, evaluations = probed(lambda orders: traps(orders) + weak_ties * ranking(orders))
    assert blocks == sorted(map(sorted, BLOCKS.tolist()))
    assert evaluations == N * N


@pytest.mark.parametrize("objective", [ranking, lambda orders: np.full(len(orders), np.inf)])
def test_probing_soon_gives_up_without_blocks(objective):
    assert probed(objective) == ([], 3 * N)


def test_mixing_solves_traps_in_a_third_of_the_evaluations():
    limits = {"vectorized": True, "max_evaluations": 10**6, "target": 0, "seed": 1}
    mixed = minimize(traps, N, **limits)
    assert mixed.value == 0
    assert mixed.history[-1].component == "mixing"
    unmixed = minimize(traps, N, method=Adaptive(mixing=False), **limits)
    assert 3 * mixed.evaluations < unmixed.evaluations


def test_mixing_solves_traps_that_do_not_lead_to_the_reverse():
    def needles(orders):
        """Single moves lead away from the best order of a block, but not to its reverse."""
        places = orders.argsort()[:, BLOCKS]
        best = (places.argsort() == [0, 2, 1, 3]).all(axis=2)
        return np.where(best, 0, 7 - inversions(orders)).sum(axis=1)

    result = minimize(needles, N, vectorized=True, max_evaluations=10**6, target=0, seed=1)
    assert result.value == 0
    assert result.evaluations < 5 * N * N


def test_an_optimizer_can_be_pickled_while_it_probes_and_mixes():
    optimizer = Optimizer(N, seed=1, planned_evaluations=10**6, batch_size=16)
    while not optimizer._exchange.search.blocks.busy:
        optimizer.tell(traps(optimizer.ask()))
    copy = pickle.loads(pickle.dumps(optimizer))
    while optimizer._exchange.search.blocks.busy:
        orders = optimizer.ask()
        assert np.array_equal(copy.ask(), orders)
        copy = pickle.loads(pickle.dumps(copy))
        for each in optimizer, copy:
            each.tell(traps(orders))
    assert copy.result.value == 0
