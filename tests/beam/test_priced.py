"""The priced beam's kernel against its formula, and a beam that threads share."""

import numpy as np
import pytest
import shops
from shops import MIXES, random_shop

import pgomea
from pgomea.beam import priced, shared
from pgomea.beam.kinds import beams_for
from pgomea.beam.memory import DEFAULT_MEMORY
from pgomea.beam.passes import NO_PRUNING
from pgomea.beam.tuning import TunedBeams
from pgomea.engine._budget import Budget
from pgomea.flowshop.run import ShopRun
from pgomea.heuristics.problem import as_run


def naive_guide(beams, prices, row, jobs):
    tables, m = beams.tables, beams.tables.times.shape[1]
    shop = pgomea.Instance(
        tables.times,
        release=tables.release,
        available=tables.available,
        flow=tables.flow,
        families=tables.families,
        setups=None
        if tables.setups is None
        else np.broadcast_to(tables.setups, (m, *tables.setups.shape[1:])),
        first_setups=None
        if tables.setups is None
        else np.broadcast_to(tables.first_setups, (m, tables.setups.shape[1])),
    )
    rows = shops.simulate(shop, jobs)
    ends, left = (
        np.array([rows[job][-1][1] for job in jobs]),
        np.delete(range(len(prices[0])), jobs),
    )
    late = np.maximum(ends - tables.due[jobs], 0)
    guide = (
        tables.per_flow[jobs] @ ends
        + tables.per_late[jobs] @ late
        + tables.per_tardy[jobs] @ (late > 0)
    )
    guide += row.front @ [leaves for _, _, leaves in rows[jobs[-1]]]
    guide += (prices[round(row.place), left] + tables.times[left] @ row.work).sum()
    return guide + row.exit * beams.prices.exits[jobs[-1]]


@pytest.mark.parametrize("noise", [1, 0], ids=["u16", "u32"])
@pytest.mark.parametrize(("flow", "setups"), MIXES)
def test_each_level_keeps_the_child_with_the_best_guide(simd, flow, setups, noise, monkeypatch):
    monkeypatch.setattr(priced, "MAX_NOISE", noise)
    run = as_run(random_shop(6, 5, flow, setups), shops.SUMS[0] if noise else {"cmax": 2})
    run.scores(np.arange(6))
    beams = beams_for(run, DEFAULT_MEMORY)
    guide = beams.family.centre
    beam, jobs = beams.kernels(guide)(1, Budget()), []
    prices = beams.family.job_prices(guide)
    for level in range(1, 7):
        weights = beams.family.weights(guide, np.array([level]))
        row = weights._make(x[0] for x in weights)
        guides = {x: naive_guide(beams, prices, row, [*jobs, x]) for x in range(6) if x not in jobs}
        beam.advance(beam.pack(weights), 1, NO_PRUNING)
        jobs = beam.frontier.placed(0)[0].tolist()
        rounding = 5 * abs(row.front).sum() * beams.prices.pace / 500
        assert guides[jobs[-1]] <= min(guides.values()) + rounding


@pytest.mark.parametrize("workers", [2, 3])
@pytest.mark.parametrize(
    ("criterion", "features"),
    [("tft", {}), ("cmax", {}), ("tardiness", {"due": 0.4, "setups": 30})],
)
def test_a_shared_beam_is_as_good_as_one_threads_and_repeats_itself(
    criterion, features, workers, monkeypatch
):
    shop, joins = pgomea.generate(40, 12, seed=1, **features), []
    share_out = shared.Crew.share_out
    monkeypatch.setattr(shared.Crew, "share_out", lambda *given: joins.append(share_out(*given)))
    results = [
        pgomea.solve(shop, criterion, method="beam", max_evaluations=300_000, seed=1, workers=count)
        for count in (workers, workers, 1)
    ]
    assert len(joins) > 40
    assert results[0].order.tolist() == results[1].order.tolist()
    assert results[0].value == pgomea.evaluate(shop, results[0].order, criterion)
    assert results[0].value <= 1.01 * results[2].value


def test_a_shared_beam_that_drops_nothing_is_a_proof(monkeypatch):
    monkeypatch.setattr(shared, "LEAST_SHARE", 16)
    shop = pgomea.generate(8, 4, seed=3)
    result = pgomea.solve(shop, method="beam", max_evaluations=10**6, seed=1, workers=3)
    assert (result.stop_reason, result.value) == ("optimal", shops.optimum(shop, "tft"))


@pytest.mark.parametrize(("criterion", "due"), [("tft", None), ("tardiness", 0.4)])
def test_a_pass_that_the_budget_cannot_afford_tries_fewer_jobs(criterion, due):
    problem = as_run(pgomea.generate(700, 10, due=due, seed=1), criterion).problem
    run = ShopRun(problem, problem.evaluator(), Budget(max_evaluations=6000), seed=1)
    [first] = run.scores(np.arange(700))
    beams = TunedBeams(run, DEFAULT_MEMORY, first_pass_limit=0.8)
    list(beams.tune(1))
    assert beams.over
    assert beams.best < first
    assert 4000 < run.budget.evaluations < 5400
