"""The archive and the kernels of several criteria, against naive code."""

import numpy as np
import pytest
from naive_fronts import front_of
from real_lines import random_line
from shops import random_shop, value

import pgomea
from pgomea.engine._archive import Archive
from pgomea.engine._budget import Budget
from pgomea.engine._objective import Objective
from pgomea.engine.run import Run
from pgomea.flowshop.criteria import as_criterion
from pgomea.gomea.method import make_mixer
from pgomea.pareto._mixing import Cluster
from pgomea.pareto._neighbours import Neighbours
from pgomea.pareto.local import INSERTION, REVERSAL, SWAP, moved
from pgomea.pareto.mixing import clusters
from pgomea.pareto.problem import FrontProblem


def criteria_of(shop, names, fixed=()):
    problem = FrontProblem(shop, list(map(as_criterion, names)), np.array(fixed, int))
    return problem.criteria(Budget())


@pytest.mark.parametrize("k", [2, 3, 4])
@pytest.mark.parametrize("seed", range(5))
def test_the_archive_keeps_what_is_not_dominated(k, seed):
    rng = np.random.default_rng(seed)
    points = rng.integers(0, 12, (300, k))
    points[:, -1] -= points[:, :-1].sum(axis=1) * 2
    archive = Archive(1, k)
    archive.offer(np.arange(300)[:, None], points)
    assert sorted(archive.values.tolist()) == front_of(points)
    assert (points[archive.orders()[:, 0]] == archive.values).all()


@pytest.mark.parametrize("k", [2, 3])
def test_a_full_archive_keeps_its_size_its_ends_and_its_spread(k):
    points = np.random.default_rng(1).dirichlet(np.ones(k), 5000)  # none dominates another
    archive, numbers = Archive(1, k, 60), np.arange(5000)[:, None]
    for _ in range(6):
        gains = archive.gains
        archive.offer(numbers, points)
    assert archive.gains == gains  # or else max_stall would never end a run
    assert 45 <= archive.size <= 60
    assert (archive.values.min(axis=0) == points.min(axis=0)).all()
    assert (points[archive.orders()[:, 0]] == archive.values).all()
    assert abs(points[:, None] - archive.values).max(axis=2).min(axis=1).max() < 0.05 * k


def shops():
    rng = np.random.default_rng(0)
    for n, m, scale in (
        (2, 1, 1),
        (9, 3, 1),
        (41, 9, 1),
        (35, 17, 10**4),
        (9, 4, 10**10),
        (9, 4, 0.25),
    ):
        yield pgomea.Instance(rng.integers(1, 99, (n, m)) * scale), ["cmax", "tft"]
    yield pgomea.Instance(rng.random((19, 5))), ["tft", "cmax"]
    for lane in "u16", "u32", "i64", "f64":
        yield random_shop(9, 11, lane=lane), ["tardiness", "cmax", "weighted-flowtime"]
    yield pgomea.Instance(rng.integers(1, 99, (9, 6)), due=np.arange(9) * 70), ["cmax", "tardiness"]
    yield pgomea.Instance(rng.integers(1, 9, (9, 3)), due=np.arange(9) - 4.5), ["tft", "tardiness"]
    for hybrid in False, True:
        shop = random_shop(9, 7, setups="families", hybrid=hybrid)
        yield shop, ["weighted-tardiness", "setup-time", "cmax"]
        yield shop, ["setup-time+cmax", "setup-time"]
    yield random_line(7, 3, 1, True).instance(), ["tardiness", "setup-time", "tft"]
    yield random_shop(37, 3, "blocking"), ["max-tardiness", "tardy-jobs"]
    yield random_shop(8, 4, "no-wait"), ["cmax", "3*tft+tardiness"]
    yield random_shop(8, 3, hybrid=True), ["cmax", "tardiness"]


@pytest.mark.parametrize(("shop", "names"), list(shops()))
def test_batches_and_rows_of_neighbours(shop, names, simd):
    def naive(orders):
        return [[pgomea.evaluate(shop, order, x) for x in names] for order in orders]

    rng, n, criteria = np.random.default_rng(1), shop.n_jobs, criteria_of(shop, names)
    orders = np.array([rng.permutation(n) for _ in range(35)])
    assert criteria.evaluate(orders).tolist() == naive(orders)
    neighbours = Neighbours(criteria, 1)
    for order, position in zip(orders[:3].tolist(), [0, n // 2, n - 1], strict=True):
        rest = order[:position] + order[position + 1 :]
        first, found = neighbours.values_of_row(order, position, False)
        places = range(first, first + len(found))
        assert position in places
        assert found.tolist() == naive([[*rest[:x], order[position], *rest[x:]] for x in places])
        first, found = neighbours.values_of_row(order, position, True)
        swapped = np.tile(order, (len(found), 1))
        for place, row in enumerate(swapped, first):
            row[[position, place]] = row[[place, position]]
        assert found.tolist() == naive(swapped)
    assert criteria.archive.values.tolist() == naive(criteria.archive.orders())


@pytest.mark.parametrize("transfer", ["keys", "edges", "positions"])
@pytest.mark.parametrize("end", [-1, 0, 1])
def test_mixing_keeps_each_members_values_and_never_makes_it_worse(transfer, end):
    shop, rng = random_shop(12, 4), np.random.default_rng(2)
    criteria = criteria_of(shop, ["cmax", "tardiness"])
    orders = np.array([rng.permutation(12) for _ in range(40)])
    before, run = criteria.evaluate(orders), Run(Objective(12, True), criteria.budget, 1)
    settings = pgomea.Gomea(population_size=40, transfer=transfer, forced_improvement=False)
    cluster = Cluster(make_mixer(settings, run, orders), criteria, before, end)
    while cluster.mix(100):
        pass
    naive = [[value(shop, x, "cmax"), value(shop, x, "tardiness")] for x in cluster.orders]
    assert cluster.values.tolist() == naive
    is_better, is_worse = cluster.values < before, cluster.values > before
    assert is_better.any()
    assert not (is_worse[:, end] if end >= 0 else is_worse.all(axis=1)).any()


def test_clusters_lie_along_the_front_with_one_at_each_end():
    found = clusters(np.array([[x, 19.0 - x] for x in range(20)]))
    assert [(sorted(rows), end) for rows, end in found[:2]] == [
        (list(range(8)), 0),
        (list(range(12, 20)), 1),
    ]
    assert {row for rows, _ in found for row in rows} == set(range(20))


def test_moves():
    kinds, orders = np.array([SWAP, REVERSAL, INSERTION]), np.tile(np.arange(7), (3, 1))
    found = moved(orders, kinds, np.full(3, 1), np.full(3, 5), np.random.default_rng(1)).tolist()
    assert found[:2] == [[0, 5, 2, 3, 4, 1, 6], [0, 5, 4, 3, 2, 1, 6]]
    assert found[2] in [[0, *range(1 + x, 6), *range(1, 1 + x), 6] for x in (1, 2, 3)]


@pytest.mark.parametrize("features", [{}, {"parallel": [2, 1]}, {"lags": [3, 0]}])
def test_one_kernel_times_the_orders_for_all_criteria(features):
    shop = pgomea.Instance([[3, 4], [5, 2]], due=[6, 7], setups=[[0, 1], [2, 0]], **features)
    goals = list(map(as_criterion, ["cmax", "setup-time", "tardiness"]))
    problem = FrontProblem(shop, goals, np.zeros(0, int))
    assert problem._timer(problem.evaluators) == 1
