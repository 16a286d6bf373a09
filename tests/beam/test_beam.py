"""The beam kernels against naive guides, and what the beam solver promises."""

import math
from itertools import product

import naive
import numpy as np
import pytest

import pgomea
from pgomea import heuristics, solve
from pgomea.beam.kinds import beams_for
from pgomea.beam.memory import DEFAULT_MEMORY
from pgomea.beam.passes import NO_PRUNING, to_the_end
from pgomea.engine._budget import Budget
from pgomea.heuristics.problem import as_run
from pgomea.simd import dispatch

each_criterion = pytest.mark.parametrize("criterion", naive.CRITERIA)
each_lane = pytest.mark.parametrize("lane", ["u16", "u32"])


def kernel_for(instance, criterion, lane, width):
    beams = beams_for(as_run(instance, criterion), DEFAULT_MEMORY)
    module = dispatch.kernel("beam", lane)
    given = beams.times.astype(f"uint{lane[1:]}"), beams.starts
    if criterion == "tft":
        return beams, module.FlowtimeBeam(*given, width, Budget())
    jobs = (
        beams.family.prices(beams.family.centre),
        beams.family.artificial_jobs(beams.family.centre),
    )
    return beams, module.MakespanBeam(*given, *jobs, width, Budget())


def nodes(beam):
    placed = map(beam.frontier.placed, range(beam.frontier.size))
    return [(tuple(front), tuple(back)) for front, back in placed]


def grown(times, start, jobs):
    """The fronts after the jobs, each machine's work, and the sum of the jobs' ends."""
    front, flowtime = start.tolist(), 0
    for job in jobs:
        end = 0
        for machine, time in enumerate(times[job].tolist()):
            end = front[machine] = max(end, front[machine]) + time
        flowtime += end
    return np.array(front), times[list(jobs)].sum(axis=0, dtype=int), flowtime


def flowtime_children(beams, weights, node, prune_at):
    guides = {}
    for job in set(range(len(beams.times))) - {*node[0]}:
        front, work, flowtime = grown(beams.times, beams.starts[0], (*node[0], job))
        guides[(*node[0], job), ()] = flowtime + weights.idle @ (front - work) + weights.work @ work
    return [guides]


def makespan_children(beams, weights, node, prune_at):
    """The guides of the children at the side that grows, or at both if that is a close call."""
    soft, sharpness, slope, price = (
        x.item() for x in (weights.soft, weights.sharpness, weights.slope, weights.price)
    )
    a, c, u, w = weights.idle, weights.bound, weights.typical_risk, weights.long_risk
    family, tilts = beams.family, np.linspace(1, -1, len(a))
    prices, artificial = family.prices(family.centre), family.artificial_jobs(family.centre)
    free = sorted(set(range(len(prices))) - {*node[0], *node[1]})

    def side_of(side, jobs):
        times, (typical, long) = (
            x[:, :: 1 - 2 * side] for x in (beams.times, np.array(artificial))
        )
        front, work, _ = grown(times, beams.starts[side], jobs)
        invited = grown(typical[None], front, [0])[0] - typical - front
        risk = u @ invited + w[1:] @ (long[:-1] - np.diff(front)).clip(min=0)
        return front - work, slope * tilts @ work + risk - price * prices[list(jobs)].sum()

    def decay(x):
        return (1 + x / 4) ** -4.0

    placed = node[0], node[1][::-1]
    idles, rests = zip(*map(side_of, (0, 1), placed), strict=True)
    bounds = beams.times.sum(axis=0, dtype=int) + idles[0] + idles[1][::-1]
    shares = c * decay(sharpness * (bounds.max() - bounds))
    base = (1 + soft) * bounds.max() + soft / sharpness * np.log(shares.sum()) + a @ sum(idles)
    guides, choices = [{}, {}], [1e-12, 1e-12]
    for side, job in product((0, 1), free):
        idle, rest = side_of(side, (*placed[side], job))
        added, turned = idle - idles[side], slice(None, None, 1 - 2 * side)
        bound = (bounds[turned] + added).max()
        if bound < prune_at:
            cost = bound - bounds.max() + (a + soft * shares[turned] / shares.sum()) @ added
            child = (node[0], (job, *node[1])) if side else ((*node[0], job), node[1])
            guides[side][child] = base + cost + rest + rests[1 - side]
            choices[side] += decay(weights.lookahead_sharpness.item() * cost)
    soft_minima = -np.log(sorted(choices)) / weights.lookahead_sharpness
    lookaheads = soft_minima @ np.append(weights.lookahead, weights.other_lookahead)
    return [
        {child: guide + lookaheads for child, guide in guides[side].items()}
        for side in (0, 1)
        if choices[side] <= 1.01 * min(choices)
    ]


@pytest.mark.parametrize(("criterion", "pruning"), [("tft", 0), ("cmax", 0), ("cmax", 1)])
@each_lane
@pytest.mark.parametrize(("n", "m", "width"), [(9, 1, 3), (12, 5, 33), (34, 9, 4), (10, 21, 9)])
def test_each_level_keeps_the_children_with_the_best_guides(
    simd, criterion, pruning, lane, n, m, width
):
    instance = naive.random_instance(n, m)
    beams, beam = kernel_for(instance, criterion, lane, width)
    children = flowtime_children if criterion == "tft" else makespan_children
    prune_at = NO_PRUNING
    if pruning:
        prune_at = pgomea.evaluate(instance, heuristics.neh(instance, "cmax"), "cmax") + 1
    for level in range(1, n + 1):
        parents = nodes(beam)
        weights = beams.family.weights(beams.family.centre, np.array([level]))
        beam.advance(beam.pack(weights), width, prune_at)
        row = weights._make(x[0] for x in weights)
        kept, guides, dropped = set(nodes(beam)), {}, set()
        for parent in parents:
            sides = children(beams, row, parent, prune_at)
            for side in sides:
                guides |= side
            dropped |= sides[0].keys() - kept if len(sides) == 1 else set()
        assert kept <= guides.keys()
        assert beam.frontier.size == width or not dropped
        # The kernel weighs idle times in 16-bit fractions.
        tolerance = 0.1 * m * (n - level + 1) if criterion == "tft" else 0.15 * m + 1
        assert all(guides[x] > max(map(guides.get, kept)) - tolerance for x in dropped)


@each_criterion
@each_lane
def test_the_last_level_has_true_values(simd, criterion, lane):
    sizes = [(1, 1), (2, 8), (7, 4), (31, 3), (32, 17), (33, 2), (65, 7)]
    for (n, m), width in product(sizes, [1, 31, 32, 70, 1500]):
        instance = naive.random_instance(n, m)
        beams, beam = kernel_for(instance, criterion, lane, width)
        weights = beams.family.weights(beams.family.centre, np.arange(1, n + 1))
        beam.advance(beam.pack(weights), width, NO_PRUNING)
        orders = [front + back for front, back in nodes(beam)]
        expected = pgomea.evaluate(beams.times, orders, criterion)
        assert beam.finish().tolist() == expected.tolist()


@each_criterion
@pytest.mark.parametrize("method", ["beam", "auto"])
@pytest.mark.parametrize("highest", [3, 99, 9000])
def test_optimal_is_said_only_of_an_optimum(simd, criterion, method, highest):
    for seed in range(6):
        instance = pgomea.generate(7, 2 + seed, low=0, high=highest, seed=seed + 99)
        result = solve(instance, criterion, method=method, max_stall=10**7, seed=seed)
        assert result.stop_reason == "optimal"
        assert result.value == result.lower_bound == naive.optimum(instance, criterion)


@each_criterion
@pytest.mark.parametrize("lane", ["u32", "i64", "f64"])
def test_rounded_times_give_the_optimum_but_no_proof(criterion, lane):
    for seed in range(4):
        instance = naive.random_instance(7, 6, lane, seed)
        result = solve(instance, criterion, method="beam", max_evaluations=10**7, seed=1)
        assert result.value == naive.optimum(instance, criterion)
        assert result.stop_reason == "finished" or result.value <= pgomea.lower_bound(
            instance, criterion
        )


@each_criterion
@pytest.mark.parametrize("job_length", [2**15 - 1, 2**15, 2**16 - 1, 2**16])
def test_jobs_around_the_16_bit_limits(simd, criterion, job_length):
    for times in ([1, 1, job_length - 2], [job_length - 2, 1, 1]):
        instance = pgomea.Instance([times, *naive.random_instance(6, 3).times.tolist()])
        [order] = heuristics.beam(instance, criterion, count=1, width=math.factorial(7))
        assert naive.value(instance, order, criterion) == naive.optimum(instance, criterion)


@each_criterion
def test_the_scale_of_the_times_does_not_matter(criterion):
    times = naive.random_instance(30, 10).times

    def orders(factor):
        return heuristics.beam(times * factor, criterion, count=4, seed=1)

    assert np.array_equal(orders(1), orders(10**12))
    assert np.array_equal(orders(1), orders(1 / 3600))
    assert np.array_equal(orders(2.0**-40), orders(2.0**-300))
    exact, rounded = (pgomea.evaluate(times, orders(x)[0], criterion) for x in (1, 0.1))
    assert rounded == pytest.approx(exact, rel=0.01)


@each_criterion
def test_seeds_are_diverse_and_better_than_the_classic_ones(criterion):
    instance = pgomea.generate(60, 20, seed=1)
    seeds = heuristics.beam(instance, criterion, count=8, seed=1)
    values = pgomea.evaluate(instance, seeds, criterion)
    classic = [*heuristics.lr(instance), heuristics.neh(instance, criterion)]
    assert len(np.unique(seeds, axis=0)) >= 6
    assert values[0] == values.min() < pgomea.evaluate(instance, classic, criterion).min()
    seeded = pgomea.Gomea(seeding=pgomea.Seeding(heuristics.beam))
    result = solve(instance, criterion, method=seeded, max_evaluations=300_000, seed=1)
    assert result.value < pgomea.evaluate(instance, classic, criterion).min()


@each_criterion
@pytest.mark.parametrize("method", ["beam", "auto"])
def test_a_stop_at_any_point_leaves_a_whole_order(criterion, method):
    instance = naive.random_instance(20, 8)
    for evaluations in range(20, 3000, 97):
        result = solve(instance, criterion, method=method, max_evaluations=evaluations, seed=1)
        naive.assert_consistent(result)
        assert result.evaluations == evaluations


def test_a_beam_with_a_window_proves_nothing(monkeypatch):
    monkeypatch.setattr("pgomea.beam.plain.ALL_JOBS_TRIED", 0)
    monkeypatch.setattr("pgomea.beam.plain.window_for", lambda n: 2)
    run = as_run(pgomea.generate(9, 6, seed=1), "cmax")
    run.scores(np.arange(9))
    beams = beams_for(run, DEFAULT_MEMORY)
    outcome = to_the_end(beams.search(beams.family.centre, 10**4, pruning=True))
    assert not outcome.exhaustive


@pytest.mark.parametrize(
    ("criterion", "features", "gain"),
    [("tft", {}, 0.01), ("cmax", {}, 0.003), ("tardiness", {"due": 0.3}, 0.5)],
)
def test_one_narrow_pass_gains_on_thousands_of_jobs(criterion, features, gain):
    instance = pgomea.generate(10_000 if features else 1200, 20, seed=77, **features)
    if features:
        simple = np.argsort(instance.due)
    else:
        simple = (
            heuristics.lr(instance, 1)[0]
            if criterion == "tft"
            else heuristics.neh(instance, "cmax")
        )
    [order] = heuristics.beam(instance, criterion, count=1, width=32)
    ours, theirs = pgomea.evaluate(instance, [order, simple], criterion)
    assert ours < (1 - gain) * theirs
