"""The kernel of `plan` against the simulator."""

import numpy as np
import pytest
from real_lines import random_line
from shops import CRITERIA, SETUPS, random_shop

from pgomea.flowshop import evaluators
from pgomea.flowshop.criteria import as_criterion
from pgomea.flowshop.sequences import Turns, as_sequences, checked_turns, unit_counts
from pgomea.flowshop.tables import tables_for
from pgomea.planning.layout import lay_out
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
