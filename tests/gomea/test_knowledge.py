"""Seeding, priors, local search and substructural search."""

from functools import partial

import naive
import numpy as np
import pytest

import pgomea
from pgomea import Gomea, LocalSearch, Prior, Seeding, Substructural
from pgomea import heuristics as h
from pgomea.engine.run import run_behind

SHOP = pgomea.taillard(1)
SEEDS = h.lr(SHOP)
SEED_VALUES = np.sort(pgomea.evaluate(SHOP, SEEDS))


def run(max_evaluations=10_000, **settings):
    result = pgomea.solve(SHOP, method=Gomea(**settings), max_evaluations=max_evaluations, seed=1)
    naive.assert_consistent(result)
    return result


def first_generations(seeding):
    records = run(seeding=seeding, statistics=True).generations
    return {record.population_size: record for record in records if record.generation == 0}


def test_small_populations_take_the_best_seeds():
    for size, record in first_generations(Seeding(h.lr)).items():
        if size <= len(SEEDS):
            assert record.mean == SEED_VALUES[:size].mean()


def test_single_and_elitist_seeding():
    single = first_generations(Seeding(SEEDS, count=1))[8]
    assert single.best == SEED_VALUES[0] < SEED_VALUES[-1] < single.mean
    assert first_generations(Seeding(SEEDS, elitist=True))[8].best > SEED_VALUES[-1]
    assert run(100, seeding=Seeding(SEEDS, elitist=True)).value == SEED_VALUES[0]


def test_a_proportion_of_each_population_is_improved():
    calls = []

    def improver(search, order):
        calls.append(order)
        return h.insertion(search, order)

    result = run(population_size=20, seeding=Seeding(improver=improver, proportion=0.25))
    assert len(calls) == 5
    assert "seeding" in {gain.component for gain in result.history}


def count_calls(**options):
    calls = []

    def idle(_, order):
        calls.append(1)
        return order

    settings = {"population_size": 6, "forced_improvement": False, "statistics": True}
    result = run(10**6, local_search=LocalSearch(idle, **options), **settings)
    return len(calls), 6 * result.generations[-1].generation


def test_triggers_frequency_and_probability():
    always, members = count_calls(trigger="always")
    changed, unchanged = count_calls(trigger="changed")[0], count_calls(trigger="unchanged")[0]
    assert always == members == changed + unchanged
    assert min(changed, unchanged) > 0
    assert count_calls(trigger="always", every=3)[0] == members // 18 * 6
    sometimes, members = count_calls(trigger="always", probability=0.3)
    assert 0.15 < sometimes / members < 0.45


def test_a_users_improver_is_charged_and_ended_at_its_depth():
    gains_per_call = []

    def improver(search, order):
        gains_per_call.append(0)
        value = search.evaluate(order)
        for _ in range(200):
            trial = naive.swapped(order, *search.rng.integers(search.n, size=2))
            if (trial_value := search.evaluate(trial)) < value:
                order, value = trial, trial_value
                gains_per_call[-1] += 1
        return order

    result = run(3000, local_search=LocalSearch(improver, depth=3))
    assert max(gains_per_call) == 2  # the third ends it
    assert result.evaluations == 3000


@pytest.mark.parametrize(
    "improver", [h.swap, h.insertion, h.model_swap, h.cut_and_repair, h.neh_insertion, h.suliman]
)
@pytest.mark.parametrize("depth", [None, 2])
def test_library_improvers_hybridise(improver, depth):
    result = run(local_search=LocalSearch(improver, depth=depth))
    assert "local-search" in {gain.component for gain in result.history}
    assert result.evaluations == 10_000


def test_a_prior_alone_fixes_the_tree():
    blocks = np.kron(np.eye(4), np.ones((5, 5)))
    trees = []

    def spy(search, order):
        trees.append(set(map(frozenset, run_behind(search).model())))
        return order

    run(prior=Prior(blocks, cooling=1, population_weight=0), local_search=LocalSearch(spy))
    assert trees
    assert all(frozenset(range(5, 10)) in tree for tree in trees)


def test_a_cooled_prior_fades():
    blocks, has_block = np.kron(np.eye(2), np.ones((10, 10))), []

    def spy(search, order):
        has_block.append(frozenset(range(10)) in map(frozenset, run_behind(search).model()))
        return order

    local_search = LocalSearch(spy, trigger="always")
    run(population_size=10, prior=Prior(blocks, cooling=0), local_search=local_search)
    assert all(has_block[:10])
    assert not any(has_block[10:30])


def test_index_dependencies():
    times = [[1, 5], [3, 3], [9, 1]]
    np.testing.assert_allclose(h.palmer_dependencies(times)[0], [1, 2 / 3, 0], atol=1e-6)
    np.testing.assert_allclose(h.rz_dependencies(times)[0], [1, 5 / 6, 0], atol=1e-6)
    assert (h.rz_dependencies(np.ones((3, 2))) == 1).all()
    learned = h.population_dependencies(times, [[0, 1, 2], [1, 0, 2]])
    np.testing.assert_allclose(learned[0], [1, 0, 1 - 2.5 / 9], atol=1e-6)


def test_all_knowledge_combines():
    result = run(
        seeding=Seeding(h.lr),
        prior=Prior(partial(h.population_dependencies, orders=h.cds), cooling=0.8),
        local_search=LocalSearch(partial(h.swap, passes=1), probability=0.1),
    )
    assert result.value < SEED_VALUES[0]


@pytest.mark.parametrize(
    "method",
    [
        Substructural(),
        Substructural(population=h.lr),
        Substructural(dependencies=h.rz_dependencies),
        Substructural(singletons=True),
    ],
)
def test_substructural_search_converges(method):
    result = pgomea.solve(SHOP, method=method, max_evaluations=10**6, seed=1)
    naive.assert_consistent(result)
    assert (result.stop_reason, result.history[-1].component) == ("converged", "substructural")


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Seeding(), "needs orders"),
        (lambda: run(seeding=Seeding([0] * 20)), "seeds .* repeats job 0"),
        (lambda: Prior([[1, 2], [2, 1]]), r"dependencies\[0\]\[1\] is 2"),
        (lambda: Prior([[1, 0], [1, 1]]), "symmetric"),
        (lambda: run(prior=Prior(np.eye(3))), "must be 20 x 20"),
        (lambda: Gomea(model="univariate", prior=Prior(np.eye(3))), "needs model='tree'"),
        (lambda: LocalSearch(h.swap, trigger="often"), "unknown trigger"),
        (lambda: run(local_search=LocalSearch(lambda *_: None)), "improver's order"),
        (lambda: run(seeding=Seeding(partial(h.neh, criterion="cmax"))), "run's criterion"),
    ],
)
def test_bad_knowledge_is_named(make, message):
    with pytest.raises((ValueError, TypeError), match=message):
        make()


def test_an_option_that_would_do_nothing_is_refused():
    with pytest.raises(ValueError, match="share that an improver"):
        Seeding(h.lr, proportion=0.5)
    with pytest.raises(ValueError, match="choose among orders"):
        Seeding(improver=h.swap, count=2)


def test_settings_are_equal_by_value():
    def settings(orders):
        prior = Prior(np.eye(20))
        return Gomea(seeding=Seeding(orders), prior=prior), Substructural(population=orders)

    assert len({*settings(SEEDS), *settings(SEEDS.tolist())}) == 2
    assert settings(h.lr) == settings(h.lr)
    assert not {*settings(SEEDS)} & {*settings(SEEDS[::-1])}


def test_general_methods_have_their_names_everywhere():
    limits = {"max_evaluations": 3000, "seed": 1}
    for name, method in [("gomea", Gomea()), ("substructural", Substructural())]:
        for search in (partial(pgomea.solve, SHOP), partial(pgomea.minimize, np.argmin, 20)):
            one, other = (search(method=x, **limits).order.tolist() for x in (name, method))
            assert one == other
    assert pgomea.Optimizer(5, method="gomea").ask().shape[1] == 5
