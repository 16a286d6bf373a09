"""Parts of a shop: `take`, `replace`, fixed jobs and partial orders, against enumeration."""

import pickle
from itertools import permutations

import numpy as np
import pytest
import shops
from shops import CRITERIA, LANES, MIXES, SETUPS, assert_same, random_shop

import pgomea
from pgomea import solve
from pgomea.kernels import Kernels

KINDS = [(*mix, False) for mix in MIXES] + [("buffered", setups, True) for setups in SETUPS]
each_kind = pytest.mark.parametrize(("flow", "setups", "hybrid"), KINDS)
SHOP = pgomea.generate(12, 4, seed=1)


def cases(n, flow, setups, hybrid):
    """A shop for each criterion, with its lane and a random order."""
    first = KINDS.index((flow, setups, hybrid))
    for seed, criterion in enumerate(CRITERIA, first):
        lane = list(LANES)[seed % len(LANES)]
        shop = random_shop(n, 1 + seed % 4, flow, setups, lane, seed, hybrid)
        yield shop, criterion, lane, np.random.default_rng(seed).permutation(n)


def optimum_behind(shop, fixed, criterion):
    rest = sorted(set(range(shop.n_jobs)) - set(fixed))
    return pgomea.evaluate(shop, [[*fixed, *x] for x in permutations(rest)], criterion).min()


@each_kind
def test_take_keeps_every_feature(simd, flow, setups, hybrid):
    for shop, criterion, lane, order in cases(9, flow, setups, hybrid):
        whole = pgomea.evaluate(shop.take(order), range(9), criterion)
        assert_same(whole, pgomea.evaluate(shop, order, criterion), lane)
        if not hybrid:
            expected = shops.value(shop, order[:4], criterion)
            assert_same(pgomea.evaluate(shop.take(order[:4]), range(4), criterion), expected, lane)
            partial = Kernels(shop, criterion).evaluate(order[:4], partial=True)
            assert_same(partial, expected, lane)


def test_take_and_replace_keep_names_and_dates():
    calendar = pgomea.Calendar("2027-01-04 08:00", hours="Mon-Fri 08:00-16:00")
    due = ["2027-01-09", None, 5]
    shop = pgomea.Instance([[1], [2], [3]], "week", ["a", "b", "c"], due=due, calendar=calendar)
    part = pickle.loads(pickle.dumps(shop.take([2, 0]).replace(weights=[1, 2])))
    assert (part.name, part.jobs, part.calendar) == ("week", ("c", "a"), calendar)
    assert part.take([1]).__reduce__()[0].keywords["due"] == [np.datetime64("2027-01-09").item()]
    assert part.replace(due=None, calendar=None, times=[[7], [8]]) == pgomea.Instance(
        [[7], [8]], jobs=["c", "a"], weights=[1, 2]
    )
    with pytest.raises(TypeError, match="no keyword 'dew'"):
        shop.replace(dew=None)


@each_kind
def test_fixed_jobs_against_enumeration(flow, setups, hybrid):
    for count, (shop, criterion, lane, order) in enumerate(cases(7, flow, setups, hybrid)):
        fixed = order[: 2 + count % 6].tolist()
        result, best = solve(shop, criterion, fixed=fixed), optimum_behind(shop, fixed, criterion)
        assert result.order[: len(fixed)].tolist() == fixed
        assert result.value == pgomea.evaluate(shop, result.order, criterion)
        assert result.lower_bound <= result.value == result.history[-1].value
        assert_same(result.value, best, lane)
        assert hybrid or result.stop_reason == "optimal"


@pytest.mark.parametrize(("flow", "setups"), MIXES)
def test_the_exact_search_and_the_bound_hold_behind_fixed_jobs(flow, setups):
    for seed, criterion in enumerate(shops.OF_COMPLETIONS):
        shop, fixed = random_shop(10, 3, flow, setups, seed=seed), [9, 0, 4]
        best = optimum_behind(shop, fixed, criterion)
        result = solve(shop, criterion, fixed=fixed, max_evaluations=10**5, seed=1)
        assert (result.value, result.stop_reason) == (best, "optimal")
        assert solve(shop, criterion, fixed=fixed, max_evaluations=1).lower_bound <= best


@pytest.mark.parametrize("method", ["auto", "beam", "ig", "gomea"])
def test_fixed_jobs_are_as_good_as_available_machines(method):
    shop, limits = pgomea.generate(40, 8, seed=3), {"max_evaluations": 20_000, "seed": 1}
    done = pgomea.Schedule(shop.take(range(10)), range(10))
    rest = shop.take(range(10, 40)).replace(available=done.end[-1])
    by_hand = done.flowtime + solve(rest, method=method, **limits).value
    assert solve(shop, fixed=range(10), method=method, **limits).value == by_hand


@pytest.mark.parametrize("features", [{}, {"parallel": 2}])
@pytest.mark.parametrize("workers", [1, 2])
def test_a_run_behind_fixed_jobs_speaks_of_the_whole(features, workers):
    shop, seen = pgomea.generate(30, 4, seed=1, **features), []
    shop = shop.replace(times=shop.times / 60)
    start = pgomea.evaluate(shop, range(30))
    how = {"fixed": [0, 1], "workers": workers, "callback": seen.append}
    result = solve(shop, initial=range(30), target=0.9 * start, **how)
    assert (result.stop_reason, result.history[0].value) == ("target", start)
    assert result.value <= 0.9 * start < result.history[-2].value
    assert all(x.value == pgomea.evaluate(shop, x.order) for x in seen)
    assert solve(shop, initial=result.order, target=result.value, **how).evaluations == 1


@pytest.mark.parametrize("criterion", ["tft", "cmax"])
def test_an_initial_order_is_completed_by_insertion(criterion):
    expected = [4, 0, 3]
    for job in np.argsort(-SHOP.times.sum(axis=1), kind="stable"):
        if job not in (4, 0, 3):
            expected.insert(Kernels(SHOP, criterion).best_insertion(expected, job)[0], job)
    result = solve(SHOP, criterion, initial=[4, 0, 3], callback=lambda x: bool(x.history))
    assert (result.order.tolist(), result.history[0].component) == (expected, "initial")
    several = solve(SHOP, criterion, initial=[[5], range(12), []], fixed=[3], max_evaluations=1)
    assert several.history[0].value == pgomea.evaluate(SHOP, [3, 0, 1, 2, *range(4, 12)], criterion)


@each_kind
def test_a_partial_order_is_searched_as_it_is(simd, flow, setups, hybrid):
    for shop, criterion, lane, order in cases(9, flow, setups, hybrid):
        kernels = Kernels(shop, criterion)
        found, value = kernels.local_search(order[:5], partial=True)
        moved = [np.insert(np.delete(found, a), b, found[a]) for a in range(5) for b in range(5)]
        assert sorted(found) == sorted(order[:5])
        assert value == kernels.evaluate(found, partial=True)
        assert_same(value, kernels.evaluate(moved, partial=True).min(), lane)
    assert kernels.evaluate([], partial=True) == kernels.local_search([], partial=True)[1] == 0


@pytest.mark.parametrize(
    ("use", "message"),
    [
        (lambda: solve(SHOP, fixed=[1, 2, 1]), "fixed .* repeats job 1"),
        (lambda: solve(SHOP, fixed=[12]), "fixed has job 12, but jobs are numbered from 0 to 11"),
        (lambda: solve(SHOP, fixed=3), "fixed must list job numbers"),
        (lambda: solve(SHOP, initial=[0, -1]), "initial has job -1"),
        (lambda: SHOP.take([]), "jobs is empty"),
        (lambda: SHOP.take([True, False]), "jobs must list job numbers"),
        (lambda: SHOP.take([0.5]), "each job of jobs must be a whole number"),
        (lambda: Kernels(SHOP).evaluate([1, 2]), "has 2 jobs, but needs each of the 12"),
        (lambda: Kernels(SHOP).evaluate([[1, 2], [3, 3]], partial=True), "row 1.*repeats job 3"),
        (lambda: solve(SHOP, fixed=[3], method="cds"), "would ignore the fixed jobs"),
    ],
)
def test_bad_jobs_are_named(use, message):
    with pytest.raises((ValueError, TypeError), match=message):
        use()
