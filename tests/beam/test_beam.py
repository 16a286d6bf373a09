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
from pgomea.beam.passes import NO_PRUNING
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
    return beams, module.MakespanBeam(*given, beams.family.prices, width, Budget())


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


def naive_guide(beams, weights, node):
    front, work, flowtime = grown(beams.times, beams.starts[0], node[0])
    if beams.sides == 1:
        return flowtime + weights[0] @ (front - work) + weights[1] @ work
    back, back_work, _ = grown(beams.times[:, ::-1], beams.starts[1], node[1][::-1])
    bound = (front - work + beams.times.sum(axis=0, dtype=int) + (back - back_work)[::-1]).max()
    shares, offsets, price = np.split(weights, [len(front), 2 * len(front)])
    bound -= price[0] * beams.family.prices[[*node[0], *node[1]]].sum()
    return bound - shares @ (work / (front + offsets) + back_work / (back + offsets))


@each_criterion
@each_lane
@pytest.mark.parametrize(("n", "m", "width"), [(9, 1, 3), (12, 5, 33), (34, 9, 4)])
def test_each_level_keeps_the_children_with_the_best_guides(simd, criterion, lane, n, m, width):
    beams, beam = kernel_for(naive.random_instance(n, m), criterion, lane, width)
    for level in range(1, n + 1):
        parents = nodes(beam)
        weights = beams.family.weights(beams.family.centre, np.array([level]))
        beam.advance(weights, width, NO_PRUNING)
        kept, dropped = set(nodes(beam)), set()
        for front, back in parents:
            free = set(range(n)) - {*front, *back}
            sides = [{((*front, j), back) for j in free}, {(front, (j, *back)) for j in free}]
            if criterion == "tft":
                dropped |= sides[0] - kept
            elif len(grew := [side for side in sides if side & kept]) == 1:
                dropped |= grew[0] - kept
        assert beam.frontier.size == width or not dropped
        worst_kept = max(naive_guide(beams, weights[0], node) for node in kept)
        # The kernel weighs idle times in 16-bit fractions.
        tolerance = 0.1 * m * (n - level + 1)
        assert all(naive_guide(beams, weights[0], x) > worst_kept - tolerance for x in dropped)


@each_criterion
@each_lane
def test_the_last_level_has_true_values(simd, criterion, lane):
    sizes = [(1, 1), (2, 8), (7, 4), (31, 3), (32, 17), (33, 2), (65, 7)]
    for (n, m), width in product(sizes, [1, 31, 32, 70, 1500]):
        instance = naive.random_instance(n, m)
        beams, beam = kernel_for(instance, criterion, lane, width)
        weights = beams.family.weights(beams.family.centre, np.arange(1, n + 1))
        beam.advance(weights, width, NO_PRUNING)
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
    assert np.array_equal(orders(2.0**-20), orders(2.0**-300))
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
