"""Precedences, choices and repeated items, against enumeration."""

import ctypes
import enum
import itertools
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from pgomea import Gomea, Optimizer, minimize
from pgomea.blackbox._constraints import Constraints
from pgomea.blackbox.space import checked_space

METHODS = ["auto", "gomea", "substructural", Gomea(transfer="edges")]
TABLE = np.random.default_rng(0).integers(1000, size=(60, 60))


def cost(items):
    return int(TABLE[items, np.arange(len(items))].sum() + TABLE[items[:-1], items[1:]].sum())


def keeps_to(pairs, items):
    return not any(pair[::-1] in pairs for pair in itertools.combinations(items, 2))


def random_problem(seed, n):
    rng = np.random.default_rng(seed)
    items = rng.integers(n, size=n).tolist() if seed % 2 else list(range(n))
    choose = int(rng.integers(1, n + 1)) if seed // 2 % 2 else None
    ordered = choose is None or seed // 4 % 3 > 0
    ranked = rng.permutation(sorted(set(items))).tolist()
    pairs = [x for x in itertools.combinations(ranked, 2) if ordered and rng.random() < 1.5 / n]
    return items if seed % 2 else n, items, {"before": pairs, "choose": choose, "ordered": ordered}


def solutions(items, before, choose, ordered):
    found = {x for x in itertools.permutations(items, choose) if keeps_to(before, x)}
    return found if ordered else {tuple(sorted(x)) for x in found}


def as_solution(order, keywords):
    return tuple(order.tolist() if keywords["ordered"] else sorted(order.tolist()))


@pytest.mark.parametrize("seed", range(36))
def test_a_small_problem_is_proved_with_one_call_for_each_solution(seed):
    n, items, keywords = random_problem(seed, 1 + seed % 5 + seed % 2)
    every, seen = solutions(items, **keywords), []

    def objective(order):
        seen.append(as_solution(order, keywords))
        return cost(list(seen[-1]))

    with ThreadPoolExecutor(2) as pool:
        executor = pool if seed % 7 == 0 else None
        method = METHODS[seed // 9]
        result = minimize(
            objective, n, method=method, executor=executor, keep=3, seed=seed, **keywords
        )
    assert sorted(seen) == sorted(every)
    assert (result.stop_reason, result.evaluations) == ("optimal", len(every))
    assert result.best_values.tolist() == sorted(cost(list(x)) for x in every)[:3]
    assert cost(list(as_solution(result.order, keywords))) == result.value


@pytest.mark.parametrize("seed", range(24))
def test_the_objective_sees_only_feasible_orders_and_none_twice(seed):
    n, items, keywords = random_problem(seed, 25)
    seen = []

    def objective(order):
        seen.append(as_solution(order, keywords))
        return cost(list(seen[-1]))

    result = minimize(
        objective, n, method=METHODS[seed // 3 % 4], max_evaluations=600, seed=seed, **keywords
    )
    assert len(seen) == result.evaluations
    assert len(set(seen)) == len(seen) or not (keywords["before"] or keywords["choose"] or seed % 2)
    for solution in seen:
        assert len(solution) == (keywords["choose"] or 25)
        assert all(solution.count(x) <= items.count(x) for x in solution)
        assert keeps_to(set(keywords["before"]), solution)


@pytest.mark.parametrize("seed", range(12))
def test_an_optimizer_keeps_to_the_same(seed):
    n, _, keywords = random_problem(seed, 12)
    optimizer = Optimizer(n, method=["auto", "gomea"][seed // 6], seed=seed, **keywords)
    values = []
    for step in range(80):
        orders = optimizer.ask(3) if step % 3 else optimizer.ask()
        assert all(keeps_to(keywords["before"], x) for x in orders.tolist())
        values += (told := [cost(list(as_solution(x, keywords))) for x in orders])
        optimizer.tell(told, orders=orders)
    assert optimizer.result.value == min(values)


@pytest.mark.parametrize("seed", range(0, 24, 2))
def test_repair_leaves_a_feasible_order_alone(seed):
    _, _, keywords = random_problem(seed, 9)
    space = checked_space(9, **keywords)
    orders = np.random.default_rng(seed).random((200, 9)).argsort()
    repaired = Constraints(space).repaired(orders)
    assert np.array_equal(np.sort(space.shown(repaired)), np.sort(space.shown(orders)))
    for old, new in zip(space.shown(orders).tolist(), space.shown(repaired).tolist(), strict=True):
        assert keeps_to(keywords["before"], new)
        assert (old == new) == (
            keeps_to(keywords["before"], old) if space.ordered else old == sorted(old)
        )


def test_items_may_be_anything():
    stops = ["depot", ("a", 1), 2.5, None, ["not", "hashable"]]
    result = minimize(
        lambda order, wanted: sum(x != y for x, y in zip(order, wanted, strict=True)),
        stops,
        args=(stops[::-1],),
        before=[(None, "depot")],
        initial=[[None, 2.5, "depot", stops[4], ("a", 1)]],
    )
    assert (result.order.tolist(), result.value) == (stops[::-1], 0)


@pytest.mark.parametrize("method", ["auto", "gomea"])
def test_distinct_items_are_searched_as_their_numbers_are(method):
    keywords = {"method": method, "max_evaluations": 500, "seed": 1}
    numbered = minimize(cost, 20, **keywords)
    named = minimize(lambda order: cost(order - 100), range(100, 120), **keywords)
    assert np.array_equal(named.order - 100, numbered.order)


def test_a_compiled_objective_gets_the_chosen_items():
    @ctypes.CFUNCTYPE(ctypes.c_double, ctypes.POINTER(ctypes.c_int), ctypes.c_int)
    def weighted(order, n):
        return sum((place + 1) * order[place] for place in range(n))

    result = minimize(weighted, [50, 7, 7, 20, 3], choose=3)
    assert (result.order.tolist(), result.value) == ([7, 7, 3], 30)


@pytest.mark.parametrize(
    ("n", "keywords", "message"),
    [
        (5, {"before": [(0, 1), (1, 2), (2, 0)]}, "1 before 2 before 0 before 1"),
        (5, {"before": [(3, 3)]}, "3 before 3"),
        (list("abc"), {"before": [("a", "b"), ("b", "a")]}, "'b' before 'a' before 'b'"),
        (5, {"before": [(0, 5)]}, "5, which is no item; they are numbered from 0 to 4"),
        (5, {"before": (0, 1)}, "must list pairs"),
        (5, {"before": {0: 1}}, "must list pairs"),
        (5, {"choose": 6}, "choose"),
        (5, {"ordered": False}, "needs choose="),
        (5, {"choose": 2, "ordered": False, "before": [(0, 1)]}, "cannot keep to `before`"),
        (3, {"before": [(1, 0)], "initial": [0, 1, 2]}, "initial has 0 before 1"),
        (list("aab"), {"initial": list("abb")}, "'b' too often"),
        (5, {"choose": 2, "initial": [1, 2, 3]}, "3 items, but needs 2"),
        ({1, 2}, {}, "a number or a sequence"),
        ([], {}, "number of items"),
    ],
)
def test_a_bad_problem_is_named(n, keywords, message):
    for start in Optimizer, lambda *args, **more: minimize(len, *args, **more):
        with pytest.raises((ValueError, TypeError), match=message):
            start(n, **keywords)


@pytest.mark.parametrize(
    "items", [list(enum.StrEnum("Colour", "red blue")), [2**63 + 1, 2**63 + 2, 5], ["a\0", "a"]]
)
def test_items_reach_the_objective_unchanged(items):
    found = minimize(lambda x: items.index(x[0]), items, max_evaluations=99).order.tolist()
    assert sorted(map(repr, found)) == sorted(map(repr, items))


def test_an_error_shows_the_items():
    with pytest.raises(ValueError, match=r"order \['.', '.'\] is NaN"):
        minimize(lambda x: np.nan, list("abc"), choose=2)
    with pytest.raises(ValueError, match="an item is NaN"):
        minimize(len, [1.0, np.nan])
