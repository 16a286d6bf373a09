"""What the benchmarks share: the scalar programs, timing, and tables."""

import csv
import os
import platform
import subprocess
import time
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from pathlib import Path
from typing import Any

import pgomea
from pgomea.simd import dispatch

HERE = Path(__file__).parent
CLASSES = [
    f"{n}x{m}"
    for n, machines in [(20, (5, 10, 20)), (50, (5, 10, 20)), (100, (5, 10, 20)), (200, (10, 20))]
    for m in machines
] + ["500x20"]


def taillard_class(name: str) -> list[pgomea.Instance]:
    first = 10 * CLASSES.index(name) + 1
    return [pgomea.taillard(number) for number in range(first, first + 10)]


def keep_records(name: str, results: Iterable[tuple[str, Any]], command: str) -> None:
    """Add to a file of this folder each named result that is better than the one there."""
    with open(HERE / name, newline="") as file:
        header, *rows = csv.reader(file)
    records = {(row[0], row[1]): row for row in rows}
    for instance, x in results:
        key = instance, x.criterion
        if key not in records or x.value < int(records[key][2]):
            records[key] = [*key, x.value, command, " ".join(map(str, x.order))]
    with open(HERE / name, "w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows(
            [header, *map(records.get, sorted(records))]
        )


def deviation(value: float, reference: float) -> float:
    return 100 * (value - reference) / reference


@cache
def compiled(program: str) -> Path:
    """A scalar C++ program of this folder, built for this machine."""
    binary = HERE.parent / "build" / program
    binary.parent.mkdir(exist_ok=True)
    compiler = os.environ.get("CXX", "g++")
    flags = ["-std=c++17", "-O3", "-march=native"]
    subprocess.run([compiler, *flags, "-o", binary, HERE / f"{program}.cpp"], check=True)
    return binary


def scalar_rate(program: str, instance: pgomea.Instance, *arguments: object) -> float:
    """The rate that a scalar program prints last."""
    text = " ".join(map(str, [*instance.times.shape, *instance.times.ravel()]))
    command = [str(compiled(program)), *map(str, arguments)]
    output = subprocess.run(command, input=text, text=True, capture_output=True, check=True)
    return float(output.stdout.split()[-1])


def seconds(work: Callable[[], object], repeats: int = 5) -> float:
    """The quickest of several runs, which is the one that was disturbed least."""
    laps = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        laps.append(time.perf_counter() - start)
    return min(laps)


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print Markdown, a row at a time."""
    print(f"\n{title} ({platform.machine()}, {dispatch.active})\n")
    for row in (header, ["---"] * len(header)):
        print("| " + " | ".join(row) + " |")
    for cells in rows:
        shown = (f"{cell:.2f}" if isinstance(cell, float) else str(cell) for cell in cells)
        print("| " + " | ".join(shown) + " |", flush=True)
