"""The simulator, and schedules that are made from each machine's sequence."""

import json
import pickle

import naive
import numpy as np
import openpyxl
import pytest
import shops
from shops import CRITERIA, LANES, MIXES, SETUPS, assert_same, random_shop

import pgomea
from pgomea import Schedule
from pgomea.flowshop.criteria import as_criterion
from pgomea.flowshop.evaluators import simulator
from pgomea.flowshop.tables import tables_for

TWO_BOOTHS = pgomea.Instance(
    [[2, 5], [1, 2], [3, 4]], parallel=[1, 2], skips=[[0, 0], [0, 0], [0, 1]]
)


def random_sequences(shop, rng):
    found = []
    for stage, count in enumerate(shops.given_or(shop.parallel, 1, shop.n_machines)):
        found.append([[] for _ in range(count)])
        for job in rng.permutation(shop.n_jobs).tolist():
            if shop.skips is None or not shop.skips[job, stage]:
                found[-1][rng.integers(count)].append(job)
    return found


@pytest.mark.parametrize("lane", LANES)
@pytest.mark.parametrize(
    ("flow", "setups", "hybrid"),
    [(*x, False) for x in MIXES] + [("buffered", x, True) for x in SETUPS],
)
def test_it_agrees_with_the_kernels(simd, flow, setups, hybrid, lane):
    for seed, criterion in enumerate(CRITERIA):
        shop = random_shop(3 + 2 * seed, 1 + seed % 5, flow, setups, lane, seed, hybrid)
        orders = naive.random_orders(5, shop.n_jobs)
        scalar = simulator(tables_for(shop, as_criterion(criterion)))
        found = scalar.values(scalar.scores(orders))
        assert_same(found, pgomea.evaluate(shop, orders, criterion), lane)


@pytest.mark.parametrize("lane", ["u16", "i64", "f64"])
@pytest.mark.parametrize("setups", SETUPS)
@pytest.mark.parametrize("hybrid", [False, True])
def test_any_sequences(setups, hybrid, lane):
    for seed, criterion in enumerate(CRITERIA):
        shop = random_shop(1 + seed, 1 + seed % 4, "buffered", setups, lane, seed, hybrid)
        sequences = random_sequences(shop, np.random.default_rng(seed))
        schedule = Schedule.from_sequences(shop, sequences)
        assert (schedule.sequences, schedule.order) == (sequences, None)
        ends = shops.ends_of_sequences(shop, sequences)
        assert_same(schedule.end[:, -1], list(ends.values()), lane)
        expected = shops.value_of_ends(shop, ends, criterion, sequences)
        assert_same(pgomea.evaluate(shop, schedule, criterion), expected, lane)


@pytest.mark.parametrize(
    ("flow", "hybrid"), [(x, False) for x in shops.FLOWS] + [("buffered", True)]
)
def test_the_sequences_of_an_order_give_its_schedule(flow, hybrid):
    for seed in range(10):
        shop = random_shop(12, 4, flow, "families", seed=seed, hybrid=hybrid)
        by_order = Schedule(shop, naive.random_orders(1, 12)[0])
        again = pickle.loads(pickle.dumps(Schedule.from_sequences(shop, by_order.sequences)))
        for name in ("start", "end", "setup", "blocked", "unit", "tardiness", "flowtime"):
            assert np.array_equal(getattr(again, name), getattr(by_order, name))


@pytest.mark.parametrize(
    ("sequences", "message"),
    [
        ([[[0, 1, 2]]], "sequences has 1 entries, but needs 2"),
        ([[[0, 1, 2]], [[0, 1]]], r"sequences\[1\] has 1 entries, but needs 2"),
        ([[[0, 1, 1]], [[0], [1]]], r"sequences\[0\] has job 1 twice"),
        ([[[0, 1, 2]], [[0], []]], "lacks job 1"),
        ([[[0, 1, 2]], [[0, 2], [1]]], "has job 2, which skips"),
        ([[[0, 1, 3]], [[0], [1]]], "has 3, but the jobs are numbered from 0 to 2"),
        ([[[0, 1, 2]], [0, 1]], "must be a list of job numbers"),
        ([[[0, 1, 2.0]], [[0], [1]]], "must be a list of job numbers"),
    ],
)
def test_faulty_sequences(sequences, message):
    with pytest.raises((ValueError, TypeError), match=message):
        Schedule.from_sequences(TWO_BOOTHS, sequences)


def test_without_buffers_no_job_overtakes():
    shop = pgomea.Instance([[1, 2], [3, 4]], flow="blocking")
    with pytest.raises(ValueError, match="all machines must have the same sequence"):
        Schedule.from_sequences(shop, [[[0, 1]], [[1, 0]]])


def test_a_plan_and_a_chart_need_no_order(tmp_path):
    schedule = Schedule.from_sequences(TWO_BOOTHS, [[[1, 2, 0]], [[], [0, 1]]])
    schedule.write(tmp_path / "plan.json")
    stored = json.loads((tmp_path / "plan.json").read_text())
    assert (stored["version"], stored["order"], stored["makespan"]) == (3, None, 13)
    assert Schedule.from_sequences(TWO_BOOTHS, stored["sequences"]).makespan == 13
    schedule.write(tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert [row[1] for row in book["Machine 1 (2 of 2)"].values] == ["job", 0, 1]
    plot = pytest.importorskip("pgomea.plot", exc_type=ImportError)
    assert len(plot.gantt(schedule).collections[0].get_paths()) == 5
