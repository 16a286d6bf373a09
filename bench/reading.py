"""How long it takes to read a file, and to refuse one.

python bench/reading.py
"""

import contextlib
import io
import tempfile
import zipfile
from collections.abc import Callable
from pathlib import Path

import numpy as np
import openpyxl
from common import print_table, seconds

import pgomea

SIZES = (800, 2400, 8000)
N_MACHINES = 60


def matrix(instance: pgomea.Instance, path: Path) -> None:
    np.savetxt(path, instance.times, "%d", header=f"{instance.n_jobs} {N_MACHINES}", comments="")


def decimal_commas(instance: pgomea.Instance, path: Path) -> None:
    """The slowest text: nearly every cell differs from all others."""
    times = instance.times + np.random.default_rng(0).random(instance.times.shape)
    np.savetxt(path, times, "%.4f", ";")
    path.write_text(path.read_text().replace(".", ","))


def xlsx(instance: pgomea.Instance, path: Path) -> None:
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in instance.times.tolist():
        sheet.append(row)
    book.save(path)


def own(format: str) -> Callable[[pgomea.Instance, Path], None]:
    return lambda instance, path: pgomea.write(instance, path, format=format)


def padded_workbook() -> bytes:
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(100 * 2**20))
    return data.getvalue()


WRITERS = {name: own(name) for name in ("taillard", "pairs", "csv", "json")}
WRITERS |= {"matrix": matrix, "decimal commas": decimal_commas, "xlsx": xlsx}
REFUSED: dict[str, Callable[[], bytes]] = {
    "a size of a billion jobs": lambda: b"1000000000 5\n1 2 3 4 5\n",
    "JSON nested 100,000 deep": lambda: b"[" * 100_000,
    "a file of 65 MiB": lambda: b"1 " * (65 * 2**19),
    "a table of 900,000 rows": lambda: b"1,2,3,4,5\n" * 900_000,
    "a matrix of 900,000 rows": lambda: b"900000 5\n" + b"1 2 3 4 5\n" * 900_000,
    "a workbook of 100 MiB unpacked": padded_workbook,
}


def reading(name: str, path: Path) -> list[str]:
    cells = [name]
    for n_jobs in SIZES:
        WRITERS[name](pgomea.generate(n_jobs, N_MACHINES, seed=1), path)
        cells.append(
            f"{seconds(lambda: pgomea.read(path), 1 if name == 'xlsx' else 8000 // n_jobs + 1):.3f}"
        )
    return cells


def refusing(name: str, path: Path) -> list[str]:
    def refuse() -> None:
        with contextlib.suppress(pgomea.ReadError):
            raise AssertionError(f"{name} gave {pgomea.read(path)}")

    path.write_bytes(REFUSED[name]())
    return [name, f"{seconds(refuse, 2):.3f}"]


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "instance")
        header = ["layout", *(f"{n_jobs}x{N_MACHINES}" for n_jobs in SIZES)]
        print_table("Seconds to read", header, (reading(name, path) for name in WRITERS))
        print_table("Seconds to refuse", ["file", "time"], (refusing(n, path) for n in REFUSED))


if __name__ == "__main__":
    main()
