"""How long it takes to read a file.

python bench/reading.py
"""

import tempfile
import time
import timeit
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import openpyxl
from common import print_table

import pgomea

SIZES = (800, 8000)
N_MACHINES = 60
OPERATIONS = (10_000, 100_000)
SPEEDS = (("a", 1), ("b", 0.8))


def seconds(work: Callable[[], object], repeats: int) -> float:
    """The least processor time of several runs, so that other programs count for little."""
    return min(timeit.repeat(work, "gc.enable()", time.process_time, repeats, 1))


def matrix(instance: pgomea.Instance, path: Path) -> None:
    np.savetxt(path, instance.times, "%d", header=f"{instance.n_jobs} {N_MACHINES}", comments="")


def decimal_commas(instance: pgomea.Instance, path: Path) -> None:
    """The slowest text: nearly every cell differs from all others."""
    times = instance.times + np.random.default_rng(0).random(instance.times.shape)
    np.savetxt(path, times, "%.4f", ";")
    path.write_text(path.read_text().replace(".", ","))


def xlsx(instance: pgomea.Instance, path: Path) -> None:
    save_sheet(instance.times.tolist(), path)


def save_sheet(rows: list[Any], path: Path) -> None:
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in rows:
        sheet.append(row)
    book.save(path)


def writer_of(format: str) -> Callable[[pgomea.Instance, Path], None]:
    return lambda instance, path: pgomea.write(instance, path, format=format)


WRITERS = {name: writer_of(name) for name in ("taillard", "pairs", "csv", "json")}
WRITERS |= {"matrix": matrix, "decimal commas": decimal_commas, "xlsx": xlsx}


def reading(name: str, path: Path) -> list[str]:
    cells = [name]
    for n_jobs in SIZES:
        WRITERS[name](pgomea.generate(n_jobs, N_MACHINES, seed=1), path)
        cells.append(f"{seconds(lambda: pgomea.read(path), 8000 // n_jobs + 1):.3f}")
    return cells


def operations(suffix: str, path: Path) -> list[str]:
    """A row per operation in any order, on 10 machines, joined to orders that have dates."""
    cells, orders = [suffix], path.with_name("orders.csv")
    for count in OPERATIONS:
        times = pgomea.generate(count // 10, 10, seed=1).times
        rows = [(f"J{job}", k, f"Cell {k}", int(x)) for (job, k), x in np.ndenumerate(times)]
        rows = [rows[at] for at in np.random.default_rng(0).permutation(count)]
        rows.insert(0, ("Job", "Step", "Machine", "Minutes"))
        if suffix == "xlsx":
            save_sheet(rows, path)
        else:
            path.write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
        dates = (f"J{job},2027-03-{1 + job % 28:02}\n" for job in range(len(times)))
        orders.write_text("Job,Due date\n" + "".join(dates))
        cells.append(f"{seconds(lambda: pgomea.read([orders, path], start='2027-01-04'), 2):.3f}")
    return cells


def line(path: Path) -> list[str]:
    """Two rows for each operation, since a job has a time on either machine of each stage."""
    cells, machines = ["csv, with alternative machines and waits"], path.with_name("machines.csv")
    rows = (f"Cell {k},Unit {k}{unit},{speed}\n" for k in range(5) for unit, speed in SPEEDS)
    machines.write_text("Stage,Machine,Speed\n" + "".join(rows))
    for count in OPERATIONS:
        times = pgomea.generate(count // 10, 5, seed=1).times
        rows = (
            f"J{job},{k},Unit {k}{unit},{time} min,{job % 3}\n"
            for (job, k), time in np.ndenumerate(times)
            for unit, _ in SPEEDS
        )
        path.write_text("Job,Step,Machine,Time,Wait after\n" + "".join(rows))
        cells.append(f"{seconds(lambda: pgomea.read([path, machines]), 2):.3f}")
    return cells


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "instance")
        header = ["Layout", *(f"{n_jobs}x{N_MACHINES}" for n_jobs in SIZES)]
        print_table(
            "Seconds of processor time to read a shop",
            header,
            (reading(name, path) for name in WRITERS),
        )
        header = ["Format", *(f"{count:,} operations" for count in OPERATIONS)]
        print_table(
            "The same for a shuffled row per operation, joined to dated orders",
            header,
            [operations("csv", path), operations("xlsx", path), line(path)],
        )


if __name__ == "__main__":
    main()
