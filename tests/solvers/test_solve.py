"""What every method promises: limits, stops, callbacks and repeatability."""

import _thread
import multiprocessing
import pickle
import signal
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial

import naive
import numpy as np
import pytest

import pgomea
from pgomea import solve
from pgomea.simd import dispatch
from pgomea.solvers.methods import METHODS

SHOP = pgomea.taillard(51)
ENDLESS = [name for name, method in METHODS.items() if method.uses_workers]

PACE = {"substructural": 0.1}  # it evaluates one order at a time, from Python

each_method = pytest.mark.parametrize("method", METHODS)
each_endless = pytest.mark.parametrize("method", ENDLESS)
each_criterion = pytest.mark.parametrize("criterion", naive.CRITERIA)


def outcome(result):
    gains = [gain[1:] for gain in result.history]
    return result.order.tolist(), result.evaluations, result.stop_reason, gains


@each_method
@each_criterion
@pytest.mark.parametrize("workers", [1, 3])
@pytest.mark.parametrize("budget", [1, 7, 1000])
def test_evaluations_are_spent_exactly(method, criterion, workers, budget):
    result = solve(SHOP, criterion, method=method, max_evaluations=budget, workers=workers)
    naive.assert_consistent(result)
    if result.stop_reason == "finished" and method not in ENDLESS:
        assert result.evaluations <= budget
    else:
        assert (result.evaluations, result.stop_reason) == (budget, "max_evaluations")


@each_method
@each_criterion
@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize("seconds", [0, 0.02])
def test_a_time_limit_leaves_a_whole_order(method, criterion, workers, seconds):
    result = solve("ta111", criterion, method=method, time_limit=seconds, workers=workers)
    naive.assert_consistent(result)
    assert result.stop_reason == "time_limit" or method not in ENDLESS


@each_endless
def test_stall_and_target(method):
    stalled = solve(SHOP, method=method, max_stall=500, seed=1)
    assert stalled.stop_reason == "max_stall"
    assert stalled.evaluations == stalled.history[-1].evaluations + 500
    reached = solve(SHOP, method=method, target=stalled.value + 0.5, max_stall=10**9, seed=1)
    assert reached.stop_reason == "target"
    assert reached.value <= stalled.value


@each_method
@each_criterion
def test_degenerate_instances_end(method, criterion):
    shapes = [(1, 1), (1, 4), (2, 1), (2, 3), (3, 3), (6, 1)]
    tables = [naive.random_instance(*shape).times for shape in shapes]
    for times in [*tables, np.zeros((4, 3)), np.full((9, 4), 7), [[0, 5], [5, 0], [0, 0]]]:
        result = solve(times, criterion, method=method, max_evaluations=3000, seed=1)
        naive.assert_consistent(result)
        if method in ENDLESS and len(times) < 4:
            assert result.value == naive.optimum(result.instance, criterion)


def test_fractional_and_large_times_are_not_rounded():
    assert solve([[1.5, 2.25], [0.5, 1.75]], max_evaluations=100).value == 6.75
    assert solve([[2**30] * 2] * 3).value == 9663676416


def test_meeting_the_bound_is_optimal():
    result = solve(naive.random_instance(8, 1), method="gomea", time_limit=60, seed=1)
    assert result.stop_reason == "optimal"
    assert result.value == result.lower_bound == pgomea.lower_bound(result.instance)


@each_method
@each_criterion
def test_a_run_from_initial_never_ends_worse(method, criterion):
    good = solve(SHOP, criterion, max_evaluations=20_000, seed=1)
    for limit in ({"max_evaluations": 1}, {"time_limit": 0}, {"max_evaluations": 500}):
        result = solve(SHOP, criterion, method=method, initial=good.order, **limit)
        assert result.value <= good.value
        assert result.history[0].component == "initial"


@each_endless
@each_criterion
@pytest.mark.parametrize("lane", naive.LANES)
def test_every_instruction_set_takes_the_same_path(method, criterion, lane, monkeypatch):
    instance, outcomes = naive.random_instance(37, 11, lane), []
    budget = 30_000 * PACE.get(method, 1)
    for name in dispatch.SUPPORTED:
        monkeypatch.setattr(dispatch, "active", name)
        result = solve(instance, criterion, method=method, max_evaluations=budget, seed=5)
        naive.assert_consistent(result)
        outcomes.append(outcome(result))
    assert outcomes == [outcomes[0]] * len(outcomes)


@each_endless
@each_criterion
def test_workers_repeat_themselves(method, criterion):
    budget = 100_000 * PACE.get(method, 1)
    run = partial(solve, SHOP, criterion, method=method, max_evaluations=budget, workers=3, seed=2)
    assert outcome(run()) == outcome(run())


def test_the_reported_seed_replays_the_run():
    first = solve(SHOP, max_evaluations=5000)
    assert outcome(solve(SHOP, max_evaluations=5000, seed=first.seed)) == outcome(first)


@each_endless
def test_threads_equal_a_series(method):
    def run(seed):
        return outcome(
            solve(SHOP, method=method, max_evaluations=50_000 * PACE.get(method, 1), seed=seed)
        )

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(run, range(4))) == list(map(run, range(4)))


def test_instances_and_results_cross_a_spawn_pool():
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        result = pool.submit(solve, SHOP, max_evaluations=999, seed=1).result()
    assert outcome(result) == outcome(solve(SHOP, max_evaluations=999, seed=1))
    assert pickle.loads(pickle.dumps(result.schedule)).flowtime == result.value


def test_a_result_of_a_newer_format_is_refused():
    state = solve(SHOP, max_evaluations=1).__getstate__() | {"format": 2}
    with pytest.raises(ValueError, match="format 2"):
        pgomea.Result.__new__(pgomea.Result).__setstate__(state)


@each_endless
def test_the_callback_sees_each_improvement(method):
    seen = []
    result = solve(SHOP, method=method, max_evaluations=20_000, callback=seen.append)
    assert list(dict.fromkeys(x.value for x in seen)) == [gain.value for gain in result.history]
    assert seen[0].stop_reason is None
    naive.assert_consistent(seen[0])


@each_method
@pytest.mark.parametrize("workers", [1, 2])
def test_the_callback_stops_the_run(method, workers):
    result = solve(SHOP, method=method, time_limit=60, workers=workers, callback=lambda _: True)
    assert result.stop_reason == "callback"
    naive.assert_consistent(result)


def test_the_callback_is_called_without_improvements():
    values = []

    def stop_at_third_repeat(result):
        values.append(result.value)
        return values.count(result.value) > 3

    result = solve("ta001", method="gomea", time_limit=60, callback=stop_at_third_repeat)
    assert result.stop_reason == "callback"


@each_endless
@pytest.mark.parametrize("workers", [1, 2])
def test_ctrl_c_carries_the_best_so_far(method, workers):
    handlers = []

    def press_ctrl_c(_):
        if not handlers:
            handlers.append(signal.getsignal(signal.SIGINT))
            _thread.interrupt_main()

    with pytest.raises(KeyboardInterrupt) as caught:
        solve(SHOP, method=method, time_limit=60, workers=workers, callback=press_ctrl_c)
    assert caught.value.result.stop_reason == "interrupted"
    naive.assert_consistent(caught.value.result)
    assert handlers == [signal.getsignal(signal.SIGINT)]


@each_method
def test_a_run_leaves_no_trace(method, capfd):
    before = pickle.dumps(np.random.get_state())  # noqa: NPY002
    solve(SHOP, method=method, max_evaluations=2000)
    assert pickle.dumps(np.random.get_state()) == before  # noqa: NPY002
    assert capfd.readouterr() == ("", "")


def test_progress_goes_to_standard_error(capsys):
    solve(SHOP, max_evaluations=1000, progress=True)
    output = capsys.readouterr()
    assert output.out == ""
    assert "%" in output.err


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"criterion": "lateness"}, "unknown criterion 'lateness'; choose from tft, cmax"),
        ({"method": "magic"}, "unknown method 'magic'; choose from auto"),
        ({"time_limit": -1}, "time_limit must be at least 0"),
        ({"time_limit": float("nan")}, "time_limit must be a number"),
        ({"max_evaluations": 0}, "max_evaluations must be at least 1"),
        ({"max_stall": 1.5}, "whole number"),
        ({"target": "low"}, "target must be a number"),
        ({"seed": -1}, "seed must be at least 0"),
        ({"workers": 0}, "workers"),
        ({"callback": 3}, "callable"),
        ({"initial": [0] * 50}, "initial .* repeats job 0"),
    ],
)
def test_bad_arguments_are_named(keywords, message):
    with pytest.raises((ValueError, TypeError), match=message):
        solve(SHOP, **keywords)
