"""The kernels, timetables and bounds of shops with features, against a naive simulator."""

import naive
import numpy as np
import pytest
import shops
from shops import CRITERIA, LANES, LONGEST_PATHS, MIXES, SUMS, assert_same, random_shop

import pgomea
from pgomea.engine._budget import Budget
from pgomea.flowshop.criteria import as_criterion
from pgomea.flowshop.layout import narrowest_lane
from pgomea.flowshop.problem import ShopProblem

SIZES = [(1, 1), (2, 3), (9, 1), (7, 8), (19, 9), (37, 4), (5, 17)]
each_mix = pytest.mark.parametrize(("flow", "setups"), MIXES)
each_lane = pytest.mark.parametrize("lane", LANES)


def problem_of(shop, criterion):
    return ShopProblem(shop, as_criterion(criterion))


def each_criterion_with_a_size(sizes, flow, setups):
    """The sizes move on by one from mix to mix, so that each criterion meets them all."""
    first = MIXES.index((flow, setups))
    return [(x, sizes[at % len(sizes)]) for at, x in enumerate(CRITERIA, first)]


@pytest.mark.parametrize(
    ("flow", "optima"),
    [
        ("buffered", [21, 10, 61, 95, 20, 21, 3]),
        ("blocking", [22, 10, 61, 96, 21, 22, 3]),
        ("no-wait", [22, 10, 61, 96, 21, 22, 3]),
    ],
)
def test_a_worked_example(flow, optima):
    shop = pgomea.Instance(**shops.EXAMPLE, flow=flow)
    schedule = pgomea.Schedule(shop, [0, 3, 2, 1])
    assert schedule.end[:, -1].tolist() == [9, 27, 22, 14]
    assert schedule.tardiness.tolist() == [0, 15, 8, 4]
    assert [pgomea.solve(shop, x).value for x in CRITERIA[:7]] == optima


@each_lane
@each_mix
def test_evaluation(simd, flow, setups, lane):
    for seed, (criterion, (n, m)) in enumerate(each_criterion_with_a_size(SIZES, flow, setups)):
        shop, orders = random_shop(n, m, flow, setups, lane, seed), naive.random_orders(35, n)
        found = pgomea.evaluate(shop, orders, criterion)
        assert_same(found[::17], [shops.value(shop, x, criterion) for x in orders[::17]], lane)
        assert found.tolist() == pgomea.evaluate(shop, orders[::-1], criterion)[::-1].tolist()
        searching = problem_of(shop, criterion).evaluator()
        assert searching.values(searching.scores(orders)).tolist() == found.tolist()
        assert n < 9 or narrowest_lane(problem_of(shop, criterion).tables) == lane


@each_lane
@each_mix
def test_moves(simd, flow, setups, lane):
    for seed, (criterion, (n, m)) in enumerate(each_criterion_with_a_size(SIZES[1:], flow, setups)):
        shop = random_shop(n, m, flow, setups, lane, seed)
        evaluator = problem_of(shop, criterion).evaluator()
        solution = evaluator.solution(Budget(), 1)
        solution.start(naive.random_orders(1, n)[0])

        def check(scores, neighbours, evaluator=evaluator):
            expected = evaluator.scores(np.array(neighbours))
            assert_same(evaluator.values(scores), evaluator.values(expected), lane)

        for count, position in zip([1, 3, 2, 1], solution.order, strict=False):
            order, count = solution.order.tolist(), min(count, n - position)
            run = order[position : position + count]
            rest = order[:position] + order[position + count :]
            moved = [rest[:i] + run + rest[i:] for i in range(len(rest) + 1)]
            check(solution.insertion_scores(position, count), moved)
            swapped = [naive.swapped(order, position, i) for i in range(n)]
            check(solution.swap_scores(position, 0, n), swapped)
            solution.insert(position, n)  # so that stale heads or tails would show
        if criterion in LONGEST_PATHS:
            order = solution.order
            others = [[naive.moved(order, a, b) for b in range(n) if b != a] for a in range(n)]
            check(
                solution.best_moves(), [x[evaluator.scores(np.array(x)).argmin()] for x in others]
            )
        solution.descend(n)
        assert solution.score == evaluator.scores(solution.order[None])[0]


@pytest.mark.parametrize("lane", ["u16", "f64"])
@each_mix
def test_timetables(flow, setups, lane):
    for n, m in SIZES:
        shop, order = random_shop(n, m, flow, setups, lane), naive.random_orders(1, n)[0]
        schedule, rows = pgomea.Schedule(shop, order), shops.simulate(shop, order)
        start, end, leaves = np.transpose([rows[job] for job in range(n)], (2, 0, 1))
        assert_same([schedule.start, schedule.end], [start, end], lane)
        assert_same(schedule.blocked, leaves - end, lane)
        pairs = zip([None, *order], order, strict=False)
        needed = [[shops.setup_of(shop, k, *pair) for k in range(m)] for pair in pairs]
        assert_same(schedule.setup[order], needed, lane)
        assert schedule.makespan == pgomea.evaluate(shop, order, "cmax")
        assert schedule.flowtime == pgomea.evaluate(shop, order, "tft")
        assert_same(schedule.tardiness.sum(), pgomea.evaluate(shop, order, "tardiness"), lane)


@each_mix
def test_no_order_is_below_the_bound(flow, setups):
    for seed, criterion in enumerate(CRITERIA * 4):
        lane = "f64" if seed % 4 == 0 else "u16"
        shop = random_shop(1 + seed % 5, 1 + seed % 4, flow, setups, lane, seed)
        assert 0 <= pgomea.lower_bound(shop, criterion) <= shops.optimum(shop, criterion)


@pytest.mark.parametrize("bits", [16, 32])
@pytest.mark.parametrize("flow", shops.FLOWS)
@pytest.mark.parametrize("feature", ["times", "release", "available", "setups", "due", "weights"])
def test_both_sides_of_each_overflow_threshold(simd, feature, flow, bits):
    """One feature grows until the lanes must widen, and the values stay exact on both sides."""
    base = {**shops.EXAMPLE, "available": [0, 1, 2], "flow": flow}

    def grown(by):
        table = np.array(base[feature])
        table.flat[1] += -by if feature == "due" else by
        return pgomea.Instance(**base | {feature: table})

    for criterion in [*LONGEST_PATHS, *SUMS, *shops.WITH_SETUP_TIME[1:]]:
        low, high = 0, 2**40
        while high - low > 1:
            middle = (low + high) // 2
            lane = narrowest_lane(problem_of(grown(middle), criterion).tables)
            low, high = (middle, high) if int(lane[1:]) <= bits else (low, middle)
        for shop in grown(low), grown(high):
            evaluator = problem_of(shop, criterion).evaluator()
            solution = evaluator.solution(Budget(), 1)
            for order in naive.random_orders(3, 4):
                expected = [
                    shops.value(shop, naive.moved(order, 0, i), criterion) for i in range(4)
                ]
                solution.start(order)
                assert solution.insertion_scores(0).tolist() == expected
                assert pgomea.evaluate(shop, order, criterion) == expected[0]


def test_a_value_beyond_64_bits_is_refused():
    shop = pgomea.Instance([[2**40], [2**40]], due=[0, 0], weights=[2**30, 1])
    assert pgomea.evaluate(shop, [0, 1], "tardiness") == 3 * 2**40
    with pytest.raises(ValueError, match="weighted tardiness would overflow"):
        pgomea.evaluate(shop, [0, 1], "weighted-tardiness")
