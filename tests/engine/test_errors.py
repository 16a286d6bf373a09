"""An exception from a user's function reaches the user, with the best result so far."""

import pickle
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from multiprocessing import get_context

import numpy as np
import pytest

from pgomea import Gomea, LocalSearch, Prior, Seeding, evaluate, minimize, solve

N = 20
LIMITS = {"max_evaluations": 100_000, "seed": 1}
ERRORS = [KeyError, StopIteration, SystemExit]


def disorder(order):
    return abs(order - np.arange(N)).sum(axis=-1) + 1


def raising(error):
    def function(*_):
        raise error

    return function


def caught_from(run, *arguments, **keywords):
    with pytest.raises((Exception, SystemExit)) as caught:
        run(*arguments, **LIMITS | keywords)
    return caught.value


@pytest.fixture(params=["alone", "workers", "executor"])
def parallel(request):
    with ThreadPoolExecutor(3) as pool:
        yield {"alone": {}, "workers": {"workers": 2}, "executor": {"executor": pool}}[
            request.param
        ]


def test_a_callback_stops_the_run_by_stop_iteration(parallel):
    result = minimize(disorder, N, callback=raising(StopIteration), **LIMITS, **parallel)
    assert (result.stop_reason, result.value) == ("callback", disorder(result.order))


@pytest.mark.parametrize("workers", [1, 2])
def test_stop_iteration_stops_a_solve(workers):
    result = solve("ta051", callback=raising(StopIteration), workers=workers, **LIMITS)
    assert (result.stop_reason, result.value) == ("callback", evaluate("ta051", result.order))


@pytest.mark.parametrize("kind", ERRORS)
def test_an_objective_loses_no_value(kind, parallel):
    error, values = kind(), []

    def failing(order):
        if len(values) >= 50:
            raise error
        value = disorder(order)
        values.append(value)
        return value

    assert caught_from(minimize, failing, N, **parallel) is error
    assert error.result.stop_reason == "interrupted"
    assert error.result.value == disorder(error.result.order)
    if "executor" not in parallel:  # whose running calls are not waited for
        assert (error.result.value, error.result.evaluations) == (min(values), len(values))


def test_an_executor_keeps_the_values_before_the_failure_in_its_batch():
    values = []

    def failing(order):
        if len(values) == 5:
            raise KeyError
        values.append(disorder(order))
        return values[-1]

    with ThreadPoolExecutor(1) as pool:
        result = caught_from(minimize, failing, N, executor=pool, batch_size=8).result
    assert (result.value, result.evaluations) == (min(values), 5)


def test_an_exception_from_another_process():
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        error = caught_from(minimize, np.linalg.inv, N, executor=pool)
    assert (type(error), error.result) == (np.linalg.LinAlgError, None)


@pytest.mark.parametrize("kind", [KeyError, SystemExit])
def test_a_failed_callback_is_not_called_again(kind, parallel):
    seen = []

    def failing(result):
        seen.append(result)
        raise kind

    error = caught_from(minimize, disorder, N, callback=failing, **parallel)
    assert (type(error), len(seen)) == (kind, 1)
    assert error.result.value <= seen[0].value


@pytest.mark.parametrize("kind", ERRORS)
@pytest.mark.parametrize(
    ("role", "settings"), [("seeding", Seeding), ("prior", Prior), ("local_search", LocalSearch)]
)
def test_functions_that_give_knowledge(role, settings, kind, parallel):
    runs = [partial(minimize, disorder, N)]
    if "executor" not in parallel:
        runs.append(partial(solve, "ta021"))
    for run in runs:
        error = kind()
        method = Gomea(**{role: settings(raising(error))})
        assert caught_from(run, method=method, initial=np.arange(N)[::-1], **parallel) is error
        assert sorted(error.result.order) == list(range(N))


def test_the_objective_is_not_called_for_a_result():
    calls = []

    def failing(order):
        calls.append(order)
        raise KeyError

    assert caught_from(minimize, failing, N).result is None
    assert len(calls) == 1


def test_a_runtime_error_from_the_users_generator_stays_one():
    def items():
        yield next(iter([]))

    assert type(caught_from(minimize, lambda _: sum(items()), N)) is RuntimeError


class WithAttribute(Exception):
    def __init__(self):
        self.result = "mine"


class WithProperty(Exception):
    result = property(lambda _: "mine")


class RebuiltFromAttributes(Exception):
    def __init__(self, code):
        self.code = code

    def __reduce__(self):
        return type(self), tuple(vars(self).values())


@pytest.mark.parametrize("kind", [WithAttribute, WithProperty])
def test_an_exception_keeps_the_result_that_it_has(kind):
    assert caught_from(solve, "ta021", callback=raising(kind)).result == "mine"


def test_an_exception_can_still_be_pickled():
    error = caught_from(solve, "ta021", callback=raising(KeyError("mine")))
    loaded = pickle.loads(pickle.dumps(error))
    assert (loaded.args, loaded.result.value) == (("mine",), error.result.value)
    error = caught_from(solve, "ta021", callback=raising(RebuiltFromAttributes(3)))
    assert pickle.loads(pickle.dumps(error)).code == 3


def test_the_caller_of_nested_runs_gets_the_outer_result():
    def failing_solve(_):
        solve("ta051", callback=raising(KeyError))

    assert len(caught_from(minimize, disorder, N, callback=failing_solve).result.order) == N
