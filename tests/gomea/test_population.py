"""A population can be watched, and its model replaced."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from pgomea import Gomea, LocalSearch, Optimizer, Prior, Seeding, evaluate, minimize, solve

N = 12
BRIEF = {"max_evaluations": 3000, "seed": 1}
WEIGHTS = np.random.default_rng(1).random((N, N))


def tour(order):
    return WEIGHTS[order[:-1], order[1:]].sum()


def watched(**settings):
    seen = []
    result = minimize(tour, N, method=Gomea(on_generation=seen.append, **settings), **BRIEF)
    return seen, result


def as_lists(subsets):
    return [list(subset) for subset in subsets]


def of_changing_size(seed, returned):
    """A model with up to 60 subsets of any size, and now and then none."""
    rng = np.random.default_rng(seed)

    def model(orders, values):
        sizes = rng.integers(1, N + 1, rng.choice([0, 1, 5, 20, 60]))
        returned.append([rng.permutation(N)[:size] for size in sizes])
        return returned[-1]

    return model


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"model": "random"},
        {"model": "univariate"},
        {"transfer": "edges"},
        {"transfer": "positions"},
        {"prior": Prior(np.ones((N, N)))},
    ],
    ids=str,
)
def test_watching_shows_the_population_and_changes_no_run(settings):
    seen, result = watched(**settings)
    unwatched = minimize(tour, N, method=Gomea(**settings), **BRIEF)
    assert [x[1:] for x in result.history] == [x[1:] for x in unwatched.history]
    assert len({len(population.orders) for population in seen}) > 1
    for population in seen:
        assert population.values.tolist() == list(map(tour, population.orders))
        matrix = population.dependencies
        assert (matrix == matrix.T).all()
        assert 0 <= matrix.min() <= matrix.max() <= 1


def test_the_tree_is_that_of_the_dependencies():
    seen, _ = watched(population_size=30)
    assert [x.generation for x in seen] == list(range(1, len(seen) + 1))
    for population in seen:
        assert len(population.subsets) == 2 * N - 2
        matrix = population.dependencies - np.eye(N)
        pairs = [subset for subset in population.subsets if len(subset) == 2]
        assert max(matrix[i, j] for i, j in pairs) == matrix.max()


def test_a_prior_is_shown_by_its_share_of_the_weight():
    learned = watched(population_size=30)[0][0].dependencies
    blended = watched(population_size=30, prior=Prior(np.ones((N, N)), weight=3))[0][0]
    assert blended.dependencies == pytest.approx((learned + 3) / 4)


def test_functions_may_change_what_they_are_given():
    def pairs(orders, values):
        return [[0, 1], [2, 3], range(4, N)]

    def spoil(orders, values):
        orders[:], values[:] = 0, 0
        return pairs(orders, values)

    method = Gomea(model=spoil, on_generation=lambda x: spoil(x.orders, x.values))
    spoilt = solve("ta001", method=method, **BRIEF)
    assert spoilt.value == solve("ta001", method=Gomea(model=pairs), **BRIEF).value


@pytest.mark.parametrize("transfer", ["keys", "positions"])
def test_a_model_may_change_its_size_in_every_generation(transfer):
    returned = []
    seen, _ = watched(model=of_changing_size(1, returned), transfer=transfer)
    assert [as_lists(x.subsets) for x in seen] == list(map(as_lists, returned))
    for population in seen:
        assert population.values.tolist() == list(map(tour, population.orders))


def test_only_the_jobs_of_the_subsets_move():
    tried = []

    def recorded(order):
        tried.append(tuple(order[order > 2]))
        return tour(order)

    method = Gomea(model=lambda *_: [{0, 1}, (2,)], population_size=8, reencoding=False)
    minimize(recorded, N, method=method, **BRIEF)
    assert len(tried) > 8
    assert set(tried) == set(tried[:8])


def test_every_subset_is_visited_once():
    seen, _ = watched(
        model=lambda orders, _: [[job] for job in range(N)] * 3,
        population_size=2,
        rescaling=1,
        forced_improvement=False,
    )
    assert seen[1].evaluations - seen[0].evaluations == 2 * 3 * N


def test_both_work_with_workers():
    seen = []
    method = Gomea(model=lambda orders, _: orders[:3, :4], on_generation=seen.append)
    solve("ta001", method=method, workers=2, **BRIEF)
    assert {x.worker for x in seen} == {0, 1}
    for population in seen:
        assert as_lists(population.subsets) == population.orders[:3, :4].tolist()
        assert (population.values == evaluate("ta001", population.orders)).all()


def test_both_work_with_an_executor():
    seen = []
    method = Gomea(model=of_changing_size(2, []), on_generation=seen.append)
    with ThreadPoolExecutor(1) as pool:
        minimize(tour, N, method=method, executor=pool, batch_size=70, **BRIEF)
    assert seen
    for population in seen:
        assert population.values.tolist() == list(map(tour, population.orders))


@pytest.mark.parametrize(
    ("subsets", "message"),
    [
        (None, "must be a list of lists of jobs, not None"),
        ([0, 1], "subset 0 must list job numbers"),
        ([[0], [0.5]], "subset 1 must list job numbers"),
        ([[True, False]], "subset 0 must list job numbers"),
        ([[0], []], "subset 1 is empty"),
        ([[0], [1, N]], "subset 1 has job 12, but jobs are numbered from 0 to 11"),
        ([[-1]], "subset 0 has job -1"),
        ([[3], [3, 4, 3]], "subset 1 repeats job 3"),
    ],
)
def test_wrong_subsets_are_named(subsets, message):
    with pytest.raises((TypeError, ValueError), match=message) as caught:
        minimize(tour, N, method=Gomea(model=lambda *_: subsets), **BRIEF)
    assert caught.value.result.evaluations > 0


def test_a_local_search_can_ask_for_the_subsets():
    latest, matches = [], []

    def improver(search, order):
        matches.append(as_lists(search.subsets) == as_lists(latest[-1].subsets))
        return order

    local = LocalSearch(improver)
    method = Gomea(population_size=10, local_search=local, on_generation=latest.append)
    minimize(tour, N, method=method, **BRIEF)
    assert set(matches) == {True}


def test_seeding_has_no_subsets_yet():
    seeding = Seeding(improver=lambda search, order: search.subsets, proportion=1)
    with pytest.raises(ValueError, match="only the improver of a Gomea's LocalSearch"):
        minimize(tour, N, method=Gomea(seeding=seeding), **BRIEF)


@pytest.mark.parametrize("option", ["model", "on_generation"])
def test_an_optimizer_refuses_functions(option):
    with pytest.raises(ValueError, match="cannot keep a function as model or on_generation"):
        Optimizer(N, method=Gomea(**{option: print}))


def test_a_population_can_be_stored():
    population = watched()[0][-1]
    assert (pickle.loads(pickle.dumps(population)).orders == population.orders).all()
