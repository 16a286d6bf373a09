"""`solve_pareto` and `minimize_pareto`, and what is done with their fronts."""

import json
import math
import pickle
from concurrent.futures import ThreadPoolExecutor
from itertools import permutations
from pathlib import Path
from threading import Event

import numpy as np
import pytest
from naive_fronts import front_of
from real_lines import random_line
from shops import random_shop

import pgomea
from pgomea import Front, minimize_pareto, solve_pareto
from pgomea.cli import main
from pgomea.engine.threads import Threads

STORED = Path(__file__).parents[1] / "stored"
QUICK = {"max_evaluations": 30_000, "seed": 1}
DISTANCES = np.random.default_rng(0).integers(1, 50, (3, 12, 12))


def lengths(order):
    return DISTANCES[:2, order[:-1], order[1:]].sum(axis=1)


def values_of(shop, orders, names):
    return np.column_stack([pgomea.evaluate(shop, orders, x) for x in names])


def assert_equal(front, other):
    assert front.orders.tolist() == other.orders.tolist()
    assert front.values.tolist() == other.values.tolist()
    assert (front.evaluations, front.stop_reason) == (other.evaluations, other.stop_reason)


SHOPS = {
    "plain": lambda n, seed: pgomea.generate(n, 6, seed=seed),
    "features": lambda n, seed: random_shop(n, 4, seed=seed),
    "blocking": lambda n, seed: random_shop(n, 3, "blocking", seed=seed),
    "hybrid": lambda n, seed: random_shop(n, 3, hybrid=True, seed=seed),
    "line": lambda n, seed: random_line(n, 3, seed, True).instance(),
}


@pytest.mark.parametrize("kind", SHOPS)
@pytest.mark.parametrize(("n", "seed"), [(1, 0), (5, 1), (8, 2), (8, 3)])
def test_the_fronts_of_tiny_shops_are_exact(kind, n, seed):
    """Eight jobs are searched, and fewer are enumerated."""
    shop = SHOPS[kind](n, seed)
    names = ["cmax", "tft", "tardiness"][: 2 + (seed % 2 and shop.due is not None)]
    front = solve_pareto(shop, names, max_evaluations=300_000, seed=1)
    assert front.values.tolist() == front_of(values_of(shop, list(permutations(range(n))), names))
    assert (values_of(shop, front.orders, names) == front.values).all()
    assert front.stop_reason in (["max_evaluations"] if n == 8 else ["optimal", "finished"])


def test_times_so_large_that_a_weighted_sum_would_overflow():
    times = pgomea.generate(9, 3, seed=1).times
    front, how = solve_pareto(times * 2**50, **QUICK), {"max_evaluations": 300_000, "seed": 1}
    assert (front.values // 2**50).tolist() == solve_pareto(times, **how).values.tolist()


def test_rounding_adds_no_points():
    times = np.array([[5, 8], [4, 1], [5, 6]])
    assert solve_pareto(times * np.pi).values == pytest.approx(solve_pareto(times).values * np.pi)


def test_threads_skip_the_calls_that_a_stop_has_cancelled():
    threads, gate, calls = Threads(1), Event(), []
    threads.submit(gate.wait)
    threads.submit(calls.append, 1).cancel()
    gate.set()
    threads.close()
    assert calls == []


def test_fixed_jobs_come_first():
    shop, names = pgomea.generate(10, 5, seed=1), ["tft", "cmax"]
    front = solve_pareto(shop, names, fixed=[9, 8], max_evaluations=300_000, seed=1)
    orders = [[9, 8, *x] for x in permutations(range(8))]
    assert front.values.tolist() == front_of(values_of(shop, orders, names))
    assert (front.orders[:, :2] == [9, 8]).all()


@pytest.mark.parametrize("workers", [1, 2, 3])
@pytest.mark.parametrize("count", [1, 33, 1000, 600_000])
def test_counted_runs_keep_their_limit_and_repeat(workers, count):
    how = {"max_evaluations": count, "seed": 3, "workers": workers}
    front = solve_pareto("ta021", **how)
    assert front.evaluations == count
    assert front.values.tolist() == front_of(values_of("ta021", front.orders, front.criteria))
    assert_equal(front, solve_pareto("ta021", callback=len, **how))


def test_every_instruction_set_gives_the_same_front(simd, monkeypatch):
    front = solve_pareto("ta041", **QUICK)
    monkeypatch.undo()
    assert_equal(front, solve_pareto("ta041", **QUICK))


def test_other_limits():
    assert solve_pareto("ta011", time_limit=0).stop_reason == "time_limit"
    assert solve_pareto("ta011", max_stall=3000).stop_reason == "max_stall"
    assert solve_pareto("ta011", callback=lambda front: len(front) > 2).stop_reason == "callback"
    front = solve_pareto("ta011", target=[1700, 22_000], **QUICK)
    assert front.stop_reason == "target"
    assert (front.values <= [1700, 22_000]).all(axis=1).any()


def test_initial_orders_are_matched_or_beaten():
    start = solve_pareto("ta021", **QUICK)
    front = solve_pareto("ta021", initial=start.orders, max_evaluations=len(start))
    assert front.values.tolist() == start.values.tolist()
    assert len(solve_pareto("ta021", initial=[3, 1], fixed=[1], **QUICK))


@pytest.mark.parametrize("error", [KeyboardInterrupt, StopIteration, ZeroDivisionError])
def test_an_exception_has_the_front_so_far(error):
    calls = iter(range(500))

    def objective(order):
        if next(calls, None) is None:
            raise error
        return lengths(order)

    with pytest.raises(error) as caught:
        minimize_pareto(objective, 12, **QUICK)
    assert caught.value.result.stop_reason == "interrupted"
    assert len(caught.value.result) > 1


@pytest.mark.parametrize(
    ("criteria", "how", "cause"),
    [
        ("cmax", {}, "must be a list"),
        (["cmax"], {}, "two or three criteria, not 1"),
        (["cmax", "makespan"], {}, "cmax twice"),
        (["cmax", "tardiness"], {}, "due dates"),
        (["cmax", "tft"], {"target": 5}, "a value for each criterion"),
        (["cmax", "tft"], {"target": [5]}, "there are 2 criteria"),
    ],
)
def test_wrong_arguments(criteria, how, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        solve_pareto("ta001", criteria, **how)


@pytest.mark.parametrize(
    ("objective", "cause"),
    [
        (lambda _: 1, "two or more numbers"),
        (lambda _: ("1", "2"), "two or more numbers"),
        (lambda _: (1, None), "two or more numbers"),
        (lambda _: (2**60 + 1, 0.5), "too large to compare exactly"),
        (lambda _: (1, math.nan), "or inf if it is infeasible"),
        (lambda order: [1] * (2 + (order[0] > 0)), "3 values, and before 2"),
    ],
)
def test_wrong_answers(objective, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        minimize_pareto(objective, 9, **QUICK)


@pytest.mark.parametrize(
    ("n", "how"),
    [(1, {}), (6, {}), (7, {"choose": 3}), (6, {"before": [(5, 0), (2, 1)]})],
)
def test_a_small_space_gives_the_exact_front_and_no_order_twice(n, how):
    seen = []
    front = minimize_pareto(lambda x: seen.append(tuple(x)) or lengths(x), n, **how, **QUICK)
    feasible = [
        x
        for x in permutations(range(n), how.get("choose"))
        if all(x.index(a) < x.index(b) for a, b in how.get("before", []))
    ]
    assert sorted(seen) == feasible
    assert front.values.tolist() == front_of([lengths(np.array(x)) for x in feasible])
    assert front.stop_reason == "optimal"


def test_the_front_is_that_of_all_calls_and_keeps_to_the_constraints():
    seen, items = [], list("abcdefghijkl")

    def objective(order, table):
        assert list(order).index("k") < list(order).index("a")
        numbers = np.array([items.index(x) for x in order])
        if order[0] == "b":
            return math.inf, 0, 0
        seen.append(table[:, numbers[:-1], numbers[1:]].sum(axis=1))
        return seen[-1]

    how = {"before": [("k", "a")], "args": (DISTANCES,), "max_evaluations": 4000, "seed": 1}
    front = minimize_pareto(objective, items, **how)
    assert front.evaluations == 4000
    assert front.values.tolist() == front_of(seen)
    assert [objective(x, DISTANCES).tolist() for x in front.orders] == front.values.tolist()


def test_vectorized_calls_and_threads_change_nothing():
    how = {"max_evaluations": 2000, "seed": 1}
    rows = minimize_pareto(lambda x: list(map(lengths, x)), 12, vectorized=True, **how)
    assert_equal(minimize_pareto(lengths, 12, **how), rows)
    with ThreadPoolExecutor(2) as pool:
        pooled = minimize_pareto(lengths, 12, executor=pool, **how)
    assert_equal(pooled, minimize_pareto(lengths, 12, workers=2, **how))


def test_infeasible_orders():
    with pytest.warns(UserWarning, match="no feasible order"):
        assert minimize_pareto(lambda _: (math.inf, 1), 9, max_evaluations=99).values.shape == (
            0,
            2,
        )
    front = minimize_pareto(
        lambda x: lengths(x) if x[0] == 5 else (1, math.inf), 9, max_evaluations=3000, seed=1
    )
    assert set(front.orders[:, 0]) == {5}


@pytest.mark.parametrize("kind", [*SHOPS, "items"])
def test_json_and_pickles(kind, tmp_path):
    if kind == "items":
        front = minimize_pareto(lambda x: (list(x).index(1), list(x).index("1")), [1, "1", "=é"])
    else:
        front = solve_pareto(SHOPS[kind](6, 1))
    front.write(tmp_path / "front.json")
    for copy in Front.read(tmp_path / "front.json"), pickle.loads(pickle.dumps(front)):
        assert_equal(copy, front)
        assert (copy.instance, copy.criteria) == (front.instance, front.criteria)
        assert repr(copy.instance) == repr(front.instance)


def test_stored_fronts_open():
    pickled = pickle.loads((STORED / "front-1.bin").read_bytes())
    assert_equal(front := Front.read(STORED / "front-1.json"), pickled)
    assert [front.schedule(at).makespan for at in range(len(front))] == front.values[:, 0].tolist()
    assert len(front) > 1


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"version": 2}, "upgrade pgomea"),
        ({"format": "pgomea-schedule"}, "it is no front"),
        ({"values": [[1, 2]]}, "2 numbers for each"),
        ({"values": [[1, 2]], "orders": [[0, 0, 1, 2, 3]]}, "orders"),
        ({"orders": 5}, "list of rows"),
        ({"seed": None}, "seed"),
    ],
)
def test_a_damaged_front_is_refused(change, cause, tmp_path):
    fields = json.loads((STORED / "front-1.json").read_text())
    (path := tmp_path / "front.json").write_text(json.dumps(fields | change))
    with pytest.raises(pgomea.ReadError, match=cause):
        Front.read(path)


def test_the_command(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    search = "pareto ta011 --criterion tft --criterion cmax --max-evaluations 30000 --seed 1"
    assert main(f"{search} --save-front f.json --plot f.svg --point 99 -o a.csv".split()) == 2
    assert "the front's points are 0 to" in capsys.readouterr().err
    assert "Total flowtime" in Path("f.svg").read_text()
    assert main(["pareto", "f.json", "--point", "1", "-o", "plan.json"]) == 0
    (flowtime, makespan), plan = Front.read("f.json").values[1], Path("plan.json").read_text()
    assert f"    1  {flowtime}  {makespan}  <- chosen" in capsys.readouterr().out
    assert (json.loads(plan)["flowtime"], json.loads(plan)["makespan"]) == (flowtime, makespan)
    assert main(["pareto", "f.json", "--seed", "1"]) == 2
    assert "is a saved front" in capsys.readouterr().err
