"""The default solver."""

import csv
import tracemalloc
from pathlib import Path

import naive
import pytest

import pgomea
from pgomea import Auto, Beam, solve

each_criterion = pytest.mark.parametrize("criterion", naive.CRITERIA)


def components(result):
    names = (gain.component.replace("local-search", "mixing") for gain in result.history)
    return list(dict.fromkeys(names))


@pytest.mark.parametrize(
    ("kind", "criterion", "winner"),
    [("taillard", "tft", "beam"), ("machine", "tft", "ig"), ("job", "cmax", "ig")],
)
def test_the_history_names_the_part_that_suits_the_instance(kind, criterion, winner):
    instance = pgomea.generate(60, 20, kind, seed=1)
    result = solve(instance, criterion, max_evaluations=2_000_000, seed=1)
    assert components(result)[:2] == ["sorting", "lr" if criterion == "tft" else "neh"]
    assert result.history[-1].component == winner


@each_criterion
@pytest.mark.parametrize("parts", [("ig", "mixing"), ("mixing", "beam"), ("ig", "beam")])
def test_each_part_can_gain(criterion, parts):
    kinds = {kind.name: kind for kind in Auto.components}
    method = type("Without", (Auto,), {"components": [kinds[part] for part in parts]})()
    instance = pgomea.generate(40, 10, "machine" if criterion == "tft" else "job", seed=2)
    result = solve(instance, criterion, method=method, max_evaluations=300_000, seed=1)
    naive.assert_consistent(result)
    assert parts[0] in components(result)
    assert set(components(result)[2:]) <= set(parts)


@pytest.mark.parametrize("cap", [{"time_limit": 1e6}, {"max_evaluations": 10**12}])
def test_a_distant_cap_does_not_change_a_run_that_stalls(cap):
    instance = pgomea.generate(60, 10, "job", alpha=0.6, seed=1)
    alone, capped = (solve(instance, "cmax", max_stall=200_000, seed=1, **x) for x in ({}, cap))
    assert "ig" in components(capped)
    assert (capped.value, capped.evaluations) == (alone.value, alone.evaluations)


@each_criterion
def test_a_few_jobs_are_enumerated(criterion):
    instance = naive.random_instance(6, 5, "f64")
    result = solve(instance, criterion)
    assert (result.stop_reason, result.value) == ("optimal", naive.optimum(instance, criterion))


@each_criterion
def test_it_goes_on_after_an_exhaustive_beam_of_rounded_times(criterion):
    instance = naive.random_instance(7, 6, "f64")
    result = solve(instance, criterion, max_evaluations=400_000, seed=1)
    assert (result.evaluations, result.value) == (400_000, naive.optimum(instance, criterion))


@pytest.mark.parametrize("kind", [Auto, Beam])
@pytest.mark.parametrize("workers", [1, 2])
def test_allocations_stay_under_the_cap(kind, workers):
    def peak(max_memory):
        tracemalloc.start()
        try:
            method = kind(max_memory=max_memory)
            solve("ta021", method=method, max_evaluations=6_000_000, workers=workers, seed=1)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak(10**8) < 4e7 < peak(10**9)  # the rest of the cap is the interpreter's


@pytest.mark.parametrize("kind", [Auto, Beam])
def test_a_cap_in_the_wrong_unit_is_refused(kind):
    with pytest.raises(ValueError, match=r"max_memory \(in bytes\) must be at least 100000000"):
        kind(max_memory=512)


def test_the_recorded_orders_are_below_the_best_published_values():
    with open(Path(__file__).parents[2] / "bench" / "records.csv", newline="") as file:
        records = list(csv.DictReader(file))
    assert records
    for record in records:
        instance, criterion = pgomea.taillard(record["instance"]), record["criterion"]
        order = list(map(int, record["order"].split()))
        assert sorted(order) == list(range(instance.n_jobs))
        value = naive.value(instance, order, criterion)
        assert value == int(record["value"]) < pgomea.best_known(instance, criterion)
