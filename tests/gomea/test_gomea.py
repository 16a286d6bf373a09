import naive
import numpy as np
import pytest

import pgomea
from pgomea import Gomea
from pgomea.gomea.method import make_mixer

SHOP = naive.random_instance(20, 5)
VARIANTS = [
    Gomea(),
    Gomea(model="univariate"),
    Gomea(model="random"),
    Gomea(model=[range(7), range(7, 12), range(12, 20)]),
    Gomea(ordering=False),
    Gomea(proximity=False),
    Gomea(rescaling=0),
    Gomea(reencoding=False),
    Gomea(forced_improvement=False),
    Gomea(population_size=50),
]


def run(method, instance=SHOP, **limits):
    return pgomea.solve(instance, method=method, seed=1, **{"max_evaluations": 40_000, **limits})


def test_each_switch_changes_the_search_and_leaves_it_working():
    results = [run(method) for method in VARIANTS]
    sampled = pgomea.evaluate(SHOP, naive.random_orders(40_000, 20)).min()
    for result in results:
        naive.assert_consistent(result)
        assert result.value < sampled
    assert len({tuple(gain[1:] for gain in result.history) for result in results}) == len(VARIANTS)


def test_it_solves_a_small_benchmark():
    assert run("gomea", "ta001", max_evaluations=3_000_000, target=14033).value == 14033


@pytest.mark.parametrize("forced", [True, False])
def test_a_fixed_population_converges(forced):
    method = Gomea(population_size=4, forced_improvement=forced)
    assert run(method, max_evaluations=10**8).stop_reason == "converged"


def test_populations_double_and_the_smaller_get_more_turns():
    generations = run(Gomea(statistics=True), max_evaluations=20_000).generations
    sizes = [record.population_size for record in generations]
    assert list(dict.fromkeys(sizes))[:4] == [2, 4, 8, 16]
    assert sizes.count(2) > sizes.count(16) > sizes.count(64)


def test_memory_is_bounded_by_restarting_the_largest_population(monkeypatch):
    monkeypatch.setattr(make_mixer, "__defaults__", (20 * 16,))
    result = run(Gomea(statistics=True), max_evaluations=200_000)
    starts = [record.population_size for record in result.generations if record.generation == 0]
    assert result.evaluations == 200_000
    assert starts[:5] == [2, 4, 8, 8, 8]


def test_statistics_start_as_in_figure_8_1():
    start, *later = run(Gomea(population_size=100, statistics=True)).generations
    assert start.ordering_mean < 0.02 < later[-1].ordering_mean
    assert start.proximity_mean == pytest.approx(5 / 6, abs=0.02)
    assert start.best <= start.mean > later[-1].mean


def test_wide_keys_work():
    instance = naive.random_instance(600, 2)
    result = run("gomea", instance, max_evaluations=5000)
    naive.assert_consistent(result)
    assert result.value < np.min(pgomea.evaluate(instance, naive.random_orders(500, 600)))


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"model": "forest"}, "unknown model 'forest'"),
        ({"model": [1, 2]}, "list of lists"),
        ({"model": [[0, 0]]}, "distinct"),
        ({"model": [[]]}, "none empty"),
        ({"model": [[20]]}, "has job 20"),
        ({"rescaling": 2}, "rescaling must be from 0 to 1"),
        ({"population_size": 1}, "at least 2"),
        ({"population_size": 10**9}, "too much memory"),
        ({"reencoding": "no"}, "True or False"),
        ({"seeding": [[0]]}, r"Seeding\(...\)"),
    ],
)
def test_bad_settings_are_named(settings, message):
    with pytest.raises((ValueError, TypeError), match=message):
        run(Gomea(**settings))
