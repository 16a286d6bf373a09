"""What the benchmarks share: the scalar programs, timing, and tables."""

import csv
import os
import re
import subprocess
import time
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Executor, ProcessPoolExecutor
from functools import cache
from pathlib import Path
from statistics import mean
from typing import Any

import pgomea

HERE = Path(__file__).parent
NUMBER = re.compile(r"(-?[\d.,]+x?)?( \(.*\))?")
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
    # Another process may be running it, so the new one takes its place in one step.
    temporary = binary.with_suffix(f".{os.getpid()}")
    subprocess.run([compiler, *flags, "-o", temporary, HERE / f"{program}.cpp"], check=True)
    temporary.replace(binary)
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


def pool() -> Executor:
    """For tables of quality, whose runs go two at a time. Tables of speed run alone."""
    return ProcessPoolExecutor(min(os.cpu_count() or 1, 2))


def solve_timed(
    shop: pgomea.Instance, criterion: str, method: Any = "auto", seed: int = 1, most: float = 30
) -> pgomea.Result:
    limit = min(0.003 * shop.times.size, most)
    return pgomea.solve(shop, criterion, method=method, time_limit=limit, seed=seed)


class Without(pgomea.Auto):
    """The default solver, less the components that a subclass leaves out."""

    def __init_subclass__(cls, names: Sequence[str]) -> None:
        super().__init_subclass__()
        cls.components = tuple(x for x in pgomea.Auto.components if x.name not in names)


class NoBeam(Without, names=["beam", "tours"]): ...


class NoAnnealing(Without, names=["annealing"]): ...


class NoIg(Without, names=["ig"]): ...


class NoMixing(Without, names=["mixing"]): ...


def gaps_to_the_best(values: Iterable[Sequence[float]]) -> list[float]:
    """Each method's mean percent above the best of all, from a row of values per instance."""
    gaps = [[deviation(value, min(row)) for value in row] for row in values]
    return list(map(mean, zip(*gaps, strict=True)))


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print Markdown, a row at a time. The first row tells which columns hold numbers."""
    print(f"{title}:\n\n| " + " | ".join(header) + " |")
    for index, cells in enumerate(rows):
        shown = [f"{cell:z.2f}" if isinstance(cell, float) else str(cell) for cell in cells]
        if index == 0:
            print("|" + "".join(" ---: |" if NUMBER.fullmatch(x) else " --- |" for x in shown))
        print("| " + " | ".join(shown) + " |", flush=True)
    print()
