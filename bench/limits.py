"""How well runs keep their limits on time and memory."""

import _thread
import signal
import threading
import time
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from multiprocessing import get_context
from pathlib import Path
from typing import Any

from common import print_table

import pgomea
from pgomea.solvers.methods import METHODS

CRITERIA = ("tft", "cmax")
SECONDS = 10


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


def worst(measure: Any, instance: pgomea.Instance) -> float:
    return max(measure(instance, *case) for case in product(METHODS, CRITERIA, (1, 2)))


def large_run(size: tuple[int, int], criterion: str, method: Any) -> list[object]:
    instance = pgomea.generate(*size, seed=1)
    result = pgomea.solve(instance, criterion, method=method, time_limit=SECONDS, seed=1)
    peak = int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) * 1024 / 1e6
    return [f"{size[0]}x{size[1]}", criterion, f"`{method}`", result.runtime, round(peak)]


def in_a_new_process(*arguments: Any) -> list[object]:
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(large_run, *arguments).result()


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
    large = pgomea.generate(800, 60, seed=1)
    print_table(
        "The worst delay of any method, 800x60",
        ["Stop", "Milliseconds"],
        [["time_limit=0.1", worst(overshoot, large)], ["Ctrl-C", worst(ctrl_c_delay, large)]],
    )
    runs = [(size, goal, "auto") for size, goal in product([(800, 60)], CRITERIA)]
    runs += [
        ((50, 20), "tft", pgomea.Auto(max_memory=150_000_000)),
        ((500, 20), "tft", "gomea"),
    ]
    print_table(
        f"Large runs, with a limit of {SECONDS} s",
        ["Size", "Criterion", "Method", "Took, s", "Peak, MB"],
        (in_a_new_process(*run) for run in runs),
    )
