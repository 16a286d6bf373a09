"""How well runs keep their limits on time and memory, and what a second worker adds."""

import _thread
import signal
import threading
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import product
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import numpy as np
from common import deviation, print_table

import pgomea
from pgomea import heuristics
from pgomea.solvers.methods import METHODS

CRITERIA = ("tft", "cmax")


def overshoot(instance: pgomea.Instance, method: str, criterion: str, workers: int) -> float:
    start = time.perf_counter()
    pgomea.solve(instance, criterion, method=method, time_limit=0.1, workers=workers)
    return 1000 * (time.perf_counter() - start - 0.1)


def ctrl_c_delay(instance: pgomea.Instance, method: str, criterion: str, workers: int) -> float:
    pressed = []
    timer = threading.Timer(
        0.1, lambda: (pressed.append(time.perf_counter()), _thread.interrupt_main())
    )
    try:
        timer.start()
        pgomea.solve(instance, criterion, method=method, time_limit=9, workers=workers)
        for _ in range(9000):  # a method that has finished; this Ctrl-C cannot wake a sleep
            time.sleep(0.001)
    except KeyboardInterrupt:
        return 1000 * (time.perf_counter() - pressed[0])
    raise RuntimeError("Ctrl-C was lost")


def worst(measure: Any, instance: pgomea.Instance) -> list[object]:
    cases = product(METHODS, CRITERIA, (1, 2))
    delay, (method, criterion, workers) = max((measure(instance, *case), case) for case in cases)
    return [delay, f"{method}, {criterion}, workers={workers}"]


def large_run(size: tuple[int, int], criterion: str, method: Any, seconds: float) -> list[object]:
    instance = pgomea.generate(*size, seed=1)
    result = pgomea.solve(instance, criterion, method=method, time_limit=seconds, seed=1)
    peak = int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) * 1024 / 1e6
    simple = (
        heuristics.lr(instance, 1)[0] if criterion == "tft" else heuristics.neh(instance, "cmax")
    )
    gain = deviation(result.value, pgomea.evaluate(instance, simple, criterion))
    return [f"{size[0]}x{size[1]}", criterion, method, seconds, result.runtime, round(peak), gain]


def in_a_new_process(*arguments: Any) -> list[object]:
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(large_run, *arguments).result()


def rate(method: str, criterion: str, workers: int) -> float:
    run = pgomea.solve("ta081", criterion, method=method, time_limit=2, workers=workers, seed=1)
    return run.evaluations / run.runtime


def second_worker(method: str, criterion: str) -> list[float]:
    """Two separate processes show what the machine's second core is worth."""
    one = partial(rate, method, criterion)
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        laps = [(one(1), one(2), sum(pool.map(one, (1, 1)))) for _ in range(3)]
    alone, threads, processes = np.median(laps, axis=0).tolist()
    return [threads / alone, processes / alone]


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
    large, equal = pgomea.generate(800, 60, seed=1), pgomea.Instance(np.full((800, 60), 7))
    print_table(
        "The worst delay of any method, 800x60",
        ["Stop", "Milliseconds", "Case"],
        [
            ["time_limit=0.1", *worst(overshoot, large)],
            ["the same, all times equal", *worst(overshoot, equal)],
            ["Ctrl-C", *worst(ctrl_c_delay, large)],
        ],
    )
    print_table(
        "Evaluations per second against one worker's, ta081",
        ["Method", "Criterion", "Two workers", "Two processes"],
        ([*x, *second_worker(*x)] for x in product(("auto", "beam", "ig", "gomea"), CRITERIA)),
    )
    runs = [(size, goal, "auto", 10) for size, goal in product([(800, 60), (5000, 20)], CRITERIA)]
    runs += [
        ((50, 20), "tft", pgomea.Auto(max_memory=150_000_000), 10),
        ((500, 20), "tft", "gomea", 30),
    ]
    print_table(
        "Large runs",
        ["Size", "Criterion", "Method", "Limit, s", "Took, s", "Peak, MB", "% above LR(1) or NEH"],
        (in_a_new_process(*run) for run in runs),
    )
