"""Decoding, dependencies and the linkage tree."""

import numpy as np
import pytest
from scipy.cluster.hierarchy import linkage
from scipy.spatial.distance import squareform
from scipy.stats import entropy

from pgomea.engine._budget import Budget
from pgomea.gomea._linkage import Linkage
from pgomea.gomea.decoding import make_decoder


def test_the_network_sorts_like_a_stable_sort(simd):
    rng = np.random.default_rng(0)
    for n in [*range(1, 140), 200, 256, 257, 511, 512, 513, 1025, 5000]:
        decoder = make_decoder(n)
        tops = np.array([[2], [n], [2 ** (31 - decoder.job_bits)]])
        keys = (rng.integers(0, tops, (3, n)) << decoder.job_bits).astype(np.int32)
        assert np.array_equal(decoder.orders_of(keys), keys.argsort(kind="stable"))


@pytest.mark.parametrize(
    ("n", "run"), [(16, 4), (32, 16), (41, 16), (64, 16), (128, 64), (201, 64), (512, 256)]
)
def test_the_network_merges_runs_however_they_interleave(simd, n, run):
    """Random keys interleave evenly. Here each run has any number of low keys."""
    decoder, jobs = make_decoder(n), np.arange(n)
    low = np.random.default_rng(n).integers(0, run + 1, (2000, 4))
    keys = ((jobs % run >= low[:, jobs // run]) << decoder.job_bits).astype(np.int32, order="C")
    assert np.array_equal(decoder.orders_of(keys), keys.argsort(kind="stable"))


@pytest.mark.parametrize(("ordering", "proximity"), [(True, True), (True, False), (False, True)])
def test_dependencies_follow_the_equations(ordering, proximity):
    keys = np.random.default_rng(1).integers(0, 2**31, (7, 37), np.int32)
    steps = (keys[:, :, None].astype(float) - keys[:, None, :]) / 2**31
    before = (steps < 0).mean(axis=0)
    expected = (1 - ordering * entropy([before, 1 - before], base=2)) * (
        1 - proximity * (steps**2).mean(axis=0)
    )
    found = Linkage(37).dependencies(keys, ordering, proximity, Budget())
    np.testing.assert_allclose(found, expected, atol=1e-6)


@pytest.mark.parametrize("n", [2, 3, 16, 17, 60])
def test_the_tree_is_scipys_average_linkage(n):
    condensed = np.random.default_rng(n).random(n * (n - 1) // 2)
    clusters = [frozenset([job]) for job in range(n)]
    for a, b, *_ in linkage(1 - condensed, "average"):
        clusters.append(clusters[int(a)] | clusters[int(b)])
    tree = Linkage(n).tree(squareform(condensed), n, Budget())
    assert len(tree) == 2 * n - 2
    assert set(map(frozenset, tree)) == set(clusters[:-1])


def test_a_tree_is_built_from_nothing_but_ties():
    tree = Linkage(20).tree(np.ones((20, 20)), 0, Budget())
    assert len(set(map(frozenset, tree))) == 38
