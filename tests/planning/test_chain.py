"""The kernel of `plan` against the simulator."""

import numpy as np
import pytest
from real_lines import random_line
from shops import CRITERIA, SETUPS, random_shop

from pgomea import Schedule
from pgomea.flowshop import evaluators
from pgomea.flowshop.criteria import as_criterion
from pgomea.flowshop.sequences import Turns, as_sequences, checked_turns, unit_counts
from pgomea.flowshop.tables import tables_for
from pgomea.planning.layout import lay_out
from pgomea.planning.plan import problem_of
from pgomea.simd import dispatch


def walk(shop, criterion, seed):
    """Check each plan of a chain. Return its lane and its last plan."""
    tables = tables_for(shop, as_criterion(criterion), for_sequences=True)
    simulator = evaluators.simulator(tables)
    simulator.time_order(np.arange(shop.n_jobs))
    layout = lay_out(tables, simulator.arrays["completion"].max())
    chain = dispatch.kernel("chain", layout.lane).Chain(layout, seed)
    chain.start(np.array([simulator.arrays["turns"], simulator.arrays["unit"]]))
    for _ in range(12):
        for turns, outcome in (chain.turns(), chain.current), (chain.best_turns(), chain.best):
            checked_turns(shop, as_sequences(Turns(*turns), unit_counts(shop)))
            value = simulator.value(simulator.time_sequences(*turns)) * tables.divisor
            assert outcome["value"] == pytest.approx(value, rel=1e-11)
            assert outcome["completions"] == pytest.approx(simulator.arrays["completion"].sum())
        chain.anneal(7, 20.0 * tables.times.max(), 0.1)
    return layout.lane, chain.turns().tolist()


@pytest.mark.parametrize(("scale", "lane"), [(1, "u16"), (10**4, "u32"), (np.pi, "f64")])
@pytest.mark.parametrize("seed", range(12))
def test_lines(simd, scale, lane, seed):
    line = random_line(3 + 2 * seed, 1 + seed % 4, seed, n_families=[3, 12, 40][seed % 3])
    assert walk(line.instance(scale), CRITERIA[seed % len(CRITERIA)], seed)[0] == lane


@pytest.mark.parametrize("seed", range(22))
def test_dated_lines(simd, seed):
    line = random_line(2 + seed, 1 + seed % 4, seed, dated=True)
    walk(line.instance(), CRITERIA[seed % len(CRITERIA)], seed)


@pytest.mark.parametrize("lane", ["u16", "u32", "i64", "f64"])
@pytest.mark.parametrize("setups", SETUPS)
def test_shops_with_like_machines(simd, lane, setups):
    for seed, hybrid in enumerate([False, True]):
        criterion = CRITERIA[(3 * SETUPS.index(setups) + seed) % len(CRITERIA)]
        walk(random_shop(11, 3, "buffered", setups, lane, seed, hybrid), criterion, seed)


def test_every_instruction_set_takes_one_path(monkeypatch):
    shop, found = random_line(20, 4, 1, dated=True).instance(), []
    for name in dispatch.SUPPORTED:
        monkeypatch.setattr(dispatch, "active", name)
        found.append(walk(shop, "weighted-tardiness", 1))
    assert found == found[:1] * len(found)


@pytest.mark.parametrize(
    ("scale", "dated"), [(1, False), (1, True), (10**4, False), (np.pi, False)]
)
@pytest.mark.parametrize("seed", range(8))
def test_the_work_that_waits_after_a_past(simd, scale, dated, seed):
    """Its values differ from the simulator's by one amount."""
    shop = random_line(12, 1 + seed % 4, seed, dated, n_families=[3, 12, 40][seed % 3]).instance(
        scale
    )
    old = Schedule(shop.take(range(10)), range(10))
    criterion = as_criterion(["tft", "cmax", "weighted-tardiness", "tardy-jobs"][seed % 4])
    problem = problem_of(shop, criterion, old, old.makespan // 4, None, None, 0.5 * scale)
    simulator = evaluators.simulator(problem.tables)
    simulator.time_order(np.arange(12))
    layout = lay_out(problem.chain_tables, simulator.arrays["completion"].max())
    chain = dispatch.kernel("chain", layout.lane).Chain(layout, seed)
    chain.start(problem.to_chain(np.array([simulator.arrays["turns"], simulator.arrays["unit"]])))
    offsets = []
    for _ in range(12):
        score = simulator.time_sequences(*problem.from_chain(chain.turns()))
        offsets.append(simulator.value(score) * problem.tables.divisor - chain.current["value"])
        chain.anneal(7, 2.0 * problem.tables.times.max(), 0.1)
    assert offsets == pytest.approx(offsets[:1] * 12, abs=1e-9 * chain.current["value"])
