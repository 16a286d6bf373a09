"""The solvers on shops with features."""

import csv
from pathlib import Path

import naive
import numpy as np
import pytest
import shops
from scipy.optimize import linear_sum_assignment
from shops import CRITERIA, MIXES, random_shop

import pgomea
from pgomea import heuristics, solve
from pgomea.engine._assignment import column_duals
from pgomea.engine._budget import Budget
from pgomea.heuristics.problem import as_run
from pgomea.kernels import Kernels
from pgomea.simd import dispatch
from pgomea.solvers.subsets import subset_search

each_mix = pytest.mark.parametrize(("flow", "setups"), MIXES)
KINDS = {
    "due": ("weighted-tardiness", {"due": 0.3, "weights": 5}),
    "setups": ("cmax", {"setups": 50}),
    "families": ("tardiness", {"setups": 50, "families": 4, "due": 0.3, "release": 0.3}),
    "blocking": ("max-tardiness", {"flow": "blocking", "due": 0.3}),
    "no-wait": ("cmax", {"flow": "no-wait"}),
    "hybrid": ("cmax", {"parallel": 3, "skips": 0.1, "setups": 30, "families": 3}),
}
each_kind = pytest.mark.parametrize("kind", KINDS)


def problem(kind, n=30, m=5):
    criterion, features = KINDS[kind]
    return pgomea.generate(n, m, seed=1, **features), criterion


def assert_consistent(result):
    assert result.value == pgomea.evaluate(result.instance, result.order, result.criterion)
    assert result.lower_bound <= result.value == result.history[-1].value


@each_mix
def test_the_exact_search_finds_an_optimum_from_any_incumbent(simd, flow, setups):
    for seed, criterion in enumerate(shops.OF_COMPLETIONS):
        shop = random_shop(7 - seed % 2, 1 + seed % 5, flow, setups, seed=seed)
        best = shops.optimum(shop, criterion)
        for incumbent in (10**9, best + 1, best):
            run = as_run(shop, criterion)
            run.budget.adopt(np.arange(run.n), incumbent)
            search = subset_search(run, 10**6)
            search.run(10**9)
            order = search.best_order()
            assert search.finished
            assert (order is None) == (incumbent == best)
            assert order is None or shops.value(shop, order, criterion) == best


def test_an_exact_search_that_runs_out_of_memory_proves_nothing():
    search = subset_search(as_run(pgomea.generate(12, 8, seed=1), "tft"), 10**5)
    search.run(10**9)
    assert (search.full, search.finished) == (True, False)


@pytest.mark.parametrize("criterion", ["tft", "tardiness"])
def test_fourteen_jobs_are_proved(criterion):
    shop = pgomea.generate(14, 10, due=0.3, seed=1)
    result = solve(shop, criterion, max_evaluations=10**6, seed=1)
    assert (result.stop_reason, result.lower_bound) == ("optimal", result.value)


@pytest.mark.parametrize("lane", ["u16", "i64", "f64"])
@each_mix
def test_a_wide_beam_finds_the_optimum_of_a_few_jobs(simd, flow, setups, lane):
    """It holds all 24 orders. For the maximum tardiness it minimises a sum in its place."""
    for seed, criterion in enumerate(["cmax", *shops.BY_JOB]):
        shop = random_shop(4, 3, flow, setups, lane, seed)
        [order] = heuristics.beam(shop, criterion, count=1, width=64)
        shops.assert_same(shops.value(shop, order, criterion), shops.optimum(shop, criterion), lane)


@pytest.mark.parametrize("kind", list(KINDS)[:-1])
def test_the_beam_beats_neh(kind):
    shop, criterion = problem(kind, 60, 8)
    result = solve(shop, criterion, method="beam", max_evaluations=200_000, seed=1)
    assert result.history[-1].component == "beam"
    assert result.value < solve(shop, criterion, method="neh").value


@each_kind
@pytest.mark.parametrize("method", ["auto", "ig", "gomea", "informed-gomea", "vns4", "mrsils"])
def test_each_general_method_gains_and_keeps_its_limit(kind, method):
    result = solve(*problem(kind), method=method, max_evaluations=5000, seed=1)
    assert_consistent(result)
    assert (result.evaluations, result.value < result.history[0].value) == (5000, True)


@each_kind
def test_a_seed_replays_on_every_instruction_set_and_with_workers(kind, monkeypatch):
    for workers in (1, 2):
        orders = set()
        for name in (*dispatch.SUPPORTED, dispatch.SUPPORTED[-1]):
            monkeypatch.setattr(dispatch, "active", name)
            result = solve(*problem(kind), max_evaluations=40_000, seed=2, workers=workers)
            orders.add(tuple(result.order))
        assert len(orders) == 1


@each_kind
def test_any_limit_leaves_an_order(kind):
    for limit in (
        {"max_evaluations": 1},
        {"max_evaluations": 77},
        {"time_limit": 0},
        {"max_stall": 900},
    ):
        assert_consistent(solve(*problem(kind), seed=1, **limit))


@pytest.mark.parametrize("seed", range(40))
def test_auto_on_any_mix(seed):
    flow, setups = MIXES[seed % len(MIXES)]
    hybrid, lane = flow == "buffered" and seed % 2, list(shops.LANES)[seed % 4]
    shop = random_shop(7 + seed % 19, 1 + seed % 5, flow, setups, lane, seed, hybrid)
    assert_consistent(
        solve(shop, CRITERIA[seed % len(CRITERIA)], max_evaluations=20_000, seed=seed)
    )


def test_edge_assembly_finds_the_shortest_tour():
    shop = pgomea.generate(13, 6, flow="no-wait", setups=20, seed=2)
    only = type("Only", (pgomea.Auto,), {"components": pgomea.Auto.components[4:5]})()
    result = solve(shop, "cmax", method=only, max_evaluations=20_000, seed=1)
    proved = solve(shop, "cmax", max_evaluations=10**6, seed=1)
    assert (result.history[-1].component, proved.stop_reason) == ("tours", "optimal")
    assert result.value == proved.value


@pytest.mark.parametrize("n", [1, 2, 9, 40])
def test_the_duals_of_the_assignment_problem(n):
    rng = np.random.default_rng(n)
    costs = rng.integers(0, 9, (n, n)).astype(float)
    duals = column_duals(costs, rng.integers(-5, 5, n), Budget())
    assert (costs - duals).min(axis=1).sum() + duals.sum() == costs[
        linear_sum_assignment(costs)
    ].sum()


@pytest.mark.parametrize("method", ["lr", "cds", "palmer", "ra", "rz"])
def test_a_method_that_would_ignore_a_feature_says_so(method):
    with pytest.raises(ValueError, match="would ignore the setups"):
        solve(*problem("setups"), method=method)
    with pytest.raises(ValueError, match="would ignore the criterion weighted-tardiness"):
        solve(*problem("due"), method=method)


def test_johnson_and_the_beam_say_so_too():
    with pytest.raises(ValueError, match=r"johnson is for the plain flowshop.* the blocking flow"):
        heuristics.johnson(problem("blocking", m=2)[0])
    with pytest.raises(ValueError, match="parallel machines or skips"):
        solve(*problem("hybrid"), method="beam")


@each_kind
def test_kernels_follow(kind):
    shop, criterion = problem(kind, 9)
    kernels = Kernels(shop, criterion)
    values = kernels.evaluate([naive.moved(range(9), 8, i) for i in range(9)])
    assert kernels.best_insertion(range(8), 8) == (values.argmin(), values.min())
    order, value = kernels.local_search(range(9))
    assert value == pgomea.evaluate(shop, order, criterion) <= values.min()


def test_the_recorded_orders_of_taillards_shops_have_their_values():
    """The other records are of third-party files."""
    with open(Path(__file__).parents[2] / "bench" / "shop_records.csv", newline="") as file:
        records = [x for x in csv.DictReader(file) if x["instance"].startswith("blocking/")]
    assert records
    for record in records:
        shop = pgomea.Instance(pgomea.taillard(record["instance"][-5:]).times, flow="blocking")
        order = list(map(int, record["order"].split()))
        assert shops.value(shop, order, "cmax") == int(record["value"])


def test_ctrl_c_while_the_schedule_is_built_keeps_the_result(monkeypatch):
    def interrupted(*_):
        raise KeyboardInterrupt

    result = pgomea.solve("ta001", method="neh")
    monkeypatch.setattr("pgomea.solvers.result.Schedule", interrupted)
    with pytest.raises(KeyboardInterrupt) as caught:
        _ = result.schedule
    assert caught.value.result is result


@pytest.mark.parametrize("features", [{}, {"families": 3}, {"flow": "no-wait"}])
@pytest.mark.parametrize("criterion", shops.WITH_SETUP_TIME)
def test_the_least_setup_time(features, criterion):
    shop = pgomea.generate(8, 3, setups=40, due=0.3, weights=3, seed=2, **features)
    result = solve(shop, criterion, max_evaluations=30_000, seed=1)
    assert (
        result.value == shops.optimum(shop, criterion) == shops.value(shop, result.order, criterion)
    )
    with pytest.raises(ValueError, match="beam search would ignore the criterion setup-time"):
        solve(shop, criterion, method="beam")
