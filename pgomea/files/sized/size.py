"""A size line, and what the text around it says."""

import re
from typing import NamedTuple

from pgomea.files.cells import is_number, is_whole
from pgomea.files.parsed import ReadError, Row, place, too_large
from pgomea.flowshop.benchmarks import MODULUS
from pgomea.flowshop.times import MAX_JOBS, MAX_MACHINES

N, M, AND = "(?P<n>[0-9]+)", "(?P<m>[0-9]+)", "(?:[ ,;x]|and)+"
JOBS = f"(?:(?:number of )?jobs|n) ?[:=]? ?{N}", f"{N} jobs"
MACHINES = f"(?:(?:number of )?machines|m) ?[:=]? ?{M}", f"{M} machines"
IN_WORDS = [
    re.compile(AND.join(order))
    for jobs, machines in zip(JOBS, MACHINES, strict=True)
    for order in ((jobs, machines), (machines, jobs))
] + [re.compile(f"{N} ?x ?{M}")]


class Size(NamedTuple):
    n_jobs: int
    n_machines: int
    line: int
    n_lines: int
    n_cells: int
    name: str | None
    seed: int | None  # of Taillard's "jobs machines seed upper lower"
    described: bool  # by the text that Taillard puts above that line

    @property
    def default_rows(self) -> str | None:
        return "machines" if self.described or self.seed is not None else None

    def __str__(self) -> str:
        return f"line {self.line} gives the size as {self.n_jobs} x {self.n_machines}"

    def truncated(self, last: Row, where: str) -> ReadError:
        end = place(last.line, len(last.cells))
        # The size line may have been a table's first row.
        hint = " (if it holds times, separate them by commas)" if len(last.cells) == 2 else ""
        return ReadError(f"{end}: the file is truncated {where}; {self}{hint}")


def starts_with_size(row: Row) -> bool:
    return all(map(is_whole, row.cells[:2]))


def is_taillard_header(rows: list[Row]) -> bool:
    text = " ".join(cell for row in rows for cell in row.cells).lower()
    return "jobs" in text and "machines" in text and "seed" in text


def with_size_in_figures(head: list[Row]) -> list[Row] | None:
    """The rows with a size line in place of words such as "20 jobs, 5 machines" or "n=20 m=5"."""
    for count in (1, 2):
        text = " ".join(cell for row in head[:count] for cell in row.cells).lower()
        match = next(filter(None, (pattern.fullmatch(text) for pattern in IN_WORDS)), None)
        below = head[count].cells if len(head) > count else []
        if match and all(map(is_number, below)):
            return [Row(head[0].line, [match["n"], match["m"]]), *head[count:]]
    return None


def read_size(prose: list[Row], ahead: list[Row]) -> Size:
    """The size that starts on the first row ahead, under the given lines of text."""
    line, cells = ahead[0]
    n_lines = 1 if len(cells) > 1 else 2
    cells = [cell for row in ahead[:n_lines] for cell in row.cells]
    if len(cells) < 2 or not is_whole(cells[1]):
        raise ReadError(f"{place(line, 1)}: the size needs two numbers; is the file truncated?")
    n, m = int(cells[0]), int(cells[1])
    if max(n, m) > MAX_JOBS or min(n, m) > MAX_MACHINES:
        raise too_large(f"line {line} gives a size of {n} x {m}")
    if min(n, m) == 0:
        raise ReadError(f"line {line} gives a size of {n} x {m}, so there is nothing to schedule")
    above = " ".join(prose[-1].cells).lower() if prose else ""
    if re.fullmatch(r"[^0-9]{0,20}machines[^0-9]{1,20}jobs[^0-9]*", above):
        n, m = m, n
    seeded = len(cells) == 5 and all(map(is_whole, cells)) and n_lines == 1
    seed = int(cells[2]) % MODULUS if seeded else None
    name = _name(prose, cells[2:])
    return Size(
        n, m, line, n_lines, len(ahead[0].cells), name, seed, is_taillard_header(prose[-1:])
    )


def _name(prose: list[Row], after_size: list[str]) -> str | None:
    for row in reversed(prose):
        if len(row.cells) == 2 and row.cells[0].lower().rstrip(":") == "instance":
            return row.cells[1]
    if after_size and not is_number(after_size[0]):
        return after_size[0] if all(map(is_number, after_size[1:])) else " ".join(after_size)
    if prose and len(prose[-1].cells) == 1 and prose[-1].cells[0][0].isalpha():
        return prose[-1].cells[0]
    return None
