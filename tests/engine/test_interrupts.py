"""Once a run has an order, Ctrl-C does not lose it, whenever and however often it comes."""

import signal
from concurrent.futures import ThreadPoolExecutor

import pytest

from pgomea import evaluate, solve
from pgomea.engine.execute import Reporter
from pgomea.engine.threads import Threads

LIMITS = {"method": "ig", "max_evaluations": 5000, "seed": 1}


def press_ctrl_c_before(monkeypatch, owner, name):
    original = getattr(owner, name)

    def interrupted(*arguments):
        signal.raise_signal(signal.SIGINT)
        return original(*arguments)

    monkeypatch.setattr(owner, name, interrupted)


def test_while_the_result_is_made_and_again_while_it_is_rescued(monkeypatch):
    expected, handler = solve("ta001", **LIMITS), signal.getsignal(signal.SIGINT)
    press_ctrl_c_before(monkeypatch, Reporter, "result")
    with pytest.raises(KeyboardInterrupt) as caught:
        solve("ta001", **LIMITS)
    assert caught.value.result.order.tolist() == expected.order.tolist()
    assert signal.getsignal(signal.SIGINT) is handler


def test_while_the_workers_end(monkeypatch):
    expected, close = solve("ta001", workers=2, **LIMITS), Threads.close

    def interrupted(pool):
        close(pool)
        signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(Threads, "close", interrupted)
    with pytest.raises(KeyboardInterrupt) as caught:
        solve("ta001", workers=2, **LIMITS)
    assert caught.value.result.value == expected.value


def test_in_a_thread_that_may_set_no_handler():
    def interrupt(_):
        raise KeyboardInterrupt

    with ThreadPoolExecutor(1) as pool:
        result = pool.submit(solve, "ta001", callback=interrupt, **LIMITS).exception().result
    assert result.value == evaluate("ta001", result.order)
