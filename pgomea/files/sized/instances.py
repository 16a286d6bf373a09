"""Files in which a size line comes before each instance: Taillard's, matrices, and pairs."""

import re
from collections.abc import Iterator, Sequence
from itertools import accumulate

import numpy as np

from pgomea.engine.checks import shown
from pgomea.files import cells, words
from pgomea.files.cells import is_number
from pgomea.files.parsed import GIVE_ROWS, Parsed, ReadError, Row, place
from pgomea.files.sized import blocks, pairs
from pgomea.files.sized.lines import Lines, checked, starts_with_number
from pgomea.files.sized.size import Size, is_taillard_header, read_size, starts_with_size
from pgomea.files.tables.orientation import orientation
from pgomea.flowshop import benchmarks


def read_sized(
    head: list[Row],
    rest: Iterator[Row],
    separator: str,
    rows: str | None,
    roles: dict[str, str],
) -> list[Parsed]:
    """The instances in `head` and `rest`. A size that is too large spares reading the rest."""
    lines = Lines(head)
    instances: list[Parsed] = []
    prose = lines.take_while(lambda row: not starts_with_size(row))
    while lines:
        size = read_size(prose, lines.peek(2))
        lines.rows.extend(rest)
        lines.take(size.n_lines)
        bare = blocks.take_bare(lines, size, separator, roles)
        # The published layouts with such blocks have a job per row, and the size on two lines.
        by_job = bool(bare) and size.n_lines == 2 and size.n_jobs == size.n_machines
        parsed = _read_body(lines, size, separator, rows or ("jobs" if by_job else None))
        parsed = parsed._replace(features=bare)
        instances.append(parsed._replace(name=size.name or _benchmark_name(size, parsed)))
        prose = _read_tail(lines, size, separator, parsed)
    return instances


def _is_caption(row: Row) -> bool:
    return not is_number(row.cells[0]) and not is_number(row.cells[-1])


def _read_body(lines: Lines, size: Size, separator: str, rows: str | None) -> Parsed:
    captions = lines.take_while(_is_caption)
    _refuse_routes(lines.peek(size.n_jobs + 1)[-1:])
    if not lines:
        raise size.truncated(lines.rows[-1], "before the times")
    first = lines.peek(1)[0].cells
    run = lines.run(lambda row: len(row.cells) == len(first) and is_number(row.cells[-1]))
    shapes = [shape for shape in _shapes(lines, size, rows) if shape[1] == len(first)]
    # More rows than needed may be the next instance's size line.
    fitting = [s for s in shapes if s[0] == run] or [s for s in shapes if s[0] < run]
    if not fitting and (wrapped := _unwrap(lines, size, rows)):
        body, kind = wrapped
    else:
        count, width, kind = (fitting or shapes or [_likeliest(lines, size, rows)])[0]
        body = checked(lines.take(count), count, width, size, lines.rows[-1])
    if kind == "pairs":
        return pairs.read_pairs(body, separator, rows)
    return _read_matrix(body, kind == "labelled", captions, size, separator, rows)


def _refuse_routes(after_times: list[Row]) -> None:
    """Taillard's job shops and open shops have a second matrix."""
    if _text(after_times).rstrip(": ") == "machines":
        raise ReadError(
            f"line {after_times[0].line} starts a route for each job, so this is a job shop; "
            "in a flowshop all jobs take the same"
        )


def _shapes(lines: Lines, size: Size, rows: str | None) -> list[tuple[int, int, str]]:
    """The rows, cells in a row and kind of every body that the size allows, likeliest first."""
    n, m, ahead = size.n_jobs, size.n_machines, lines.peek(min(size.n_jobs, size.n_machines))
    # Half of a file of pairs has as many numbers as a whole matrix.
    paired = m > 1 and all(len(r.cells) == 2 * m and pairs.is_in_order(r.cells) for r in ahead)
    if paired and rows != "machines" and not size.described:
        return [(n, 2 * m, "pairs")]
    shapes = [(n, m, "matrix"), (m, n, "matrix")]
    for count, width in ((n, m), (m, n)):
        names = [row.cells[0] for row in lines.peek(count)]
        if (count > 1 and cells.counts_up(names)) or not any(map(is_number, names)):
            shapes.append((count, width + 1, "labelled"))
    return [*shapes, (n, 2 * m, "pairs"), (m, 2 * n, "pairs")]


def _likeliest(lines: Lines, size: Size, rows: str | None) -> tuple[int, int, str]:
    """The shape to complain by, when the first row fits none."""
    width = len(lines.peek(2)[-1].cells)
    return min(_shapes(lines, size, rows), key=lambda shape: abs(shape[1] - width))


def _unwrap(lines: Lines, size: Size, rows: str | None) -> tuple[list[Row], str] | None:
    """A body whose line breaks are not those of its rows."""
    block = lines.peek(lines.run(starts_with_number))
    flat = [cell for row in block for cell in row.cells]
    n, m, widths = size.n_jobs, size.n_machines, [len(row.cells) for row in block]
    if len(flat) == 2 * n * m and pairs.is_route(flat[: 2 * m : 2]):
        width, kind = 2 * m, "pairs"
    elif len(flat) == n * m and not (widths[0] == 2 * m and pairs.is_in_order(block[0].cells)):
        width, kind = n if (rows or size.default_rows) == "machines" else m, "matrix"
    else:
        return None

    ends = list(accumulate(widths))

    def is_regular(width: int) -> bool:
        """Wrapping is even, unlike a number that slipped to the next line."""
        per_row = ends.index(width) + 1 if width in ends else len(widths)
        repeats = per_row < len(widths) and widths == widths[:per_row] * (len(flat) // width)
        return repeats or (len(set(widths[:-1])) <= 1 and widths[-1] <= widths[0])

    if kind == "matrix" and not (rows or size.default_rows) and min(n, m) > 1:
        if is_regular(n) or is_regular(m):
            raise ReadError(f"line {block[0].line}: the rows are wrapped, so {GIVE_ROWS}; {size}")
        return None
    if not is_regular(width):
        return None
    for row in block:  # while a fault still has its own line and column
        if not all(map(is_number, row.cells)):
            cells.times([row], range(len(row.cells)), " ", [])
    lines.take(len(block))
    line_of = [row.line for row in block for _ in row.cells]
    return [Row(line_of[at], flat[at : at + width]) for at in range(0, len(flat), width)], kind


def _read_matrix(
    body: list[Row],
    labelled: bool,
    captions: list[Row],
    size: Size,
    separator: str,
    rows: str | None,
) -> Parsed:
    notes: list[str] = []
    values = cells.times(body, range(labelled, len(body[0].cells)), separator, notes)
    width = len(values[0])
    down = [cells.label(row.cells[0]) for row in body] if labelled else None
    caption = captions[-1].cells if captions else []
    is_header = width <= len(caption) <= width + labelled and "time" not in "".join(caption).lower()
    across = [cells.label(cell) for cell in caption[-width:]] if is_header else None

    for name in filter(words.is_extra, across or []):
        notes.append(f"{shown(name)} was read as times, because {size}")
    if rows is None and size.n_jobs != size.n_machines:
        rows = "jobs" if len(values) == size.n_jobs else "machines"
    elif rows is None:
        rows = orientation("", down or [], across or [], notes) or _square_rows(values, size, notes)
    return Parsed(values, rows, notes, size.described, None, down, across)


def _square_rows(values: Sequence[Sequence[float]], size: Size, notes: list[str]) -> str:
    if size.seed is not None:
        drawn = benchmarks.taillard_times(size.n_jobs, size.n_machines, size.seed)
        for rows, times in (("machines", drawn.T), ("jobs", drawn)):
            if np.array_equal(values, times):
                return rows
    if size.default_rows is None and len(values) > 1:
        raise ReadError(
            f"the matrix under line {size.line} is square, so its rows could be jobs or machines; "
            + GIVE_ROWS
        )
    if not size.described and len(values) > 1:
        notes.append(
            f"line {size.line} looks like Taillard's header, so the square matrix was read with a "
            f"machine per row; to be sure, {GIVE_ROWS}"
        )
    return "machines"


def _benchmark_name(size: Size, parsed: Parsed) -> str | None:
    """Taillard's files name none of their instances, but their seeds do."""
    for number, benchmark in enumerate(benchmarks.table(), 1):
        if benchmark[:3] == (size.n_jobs, size.n_machines, size.seed):
            times = benchmarks.taillard_times(*benchmark[:3])
            if np.array_equal(parsed.values, times if parsed.rows == "jobs" else times.T):
                return f"ta{number:03}"
    return None


def _read_tail(lines: Lines, size: Size, separator: str, parsed: Parsed) -> list[Row]:
    """Pass what follows the times, and return the text that introduces the next instance."""
    while True:
        prose = lines.take_while(
            lambda row: not starts_with_number(row) and not blocks.is_heading(row)
        )
        heading = " ".join(prose[-1].cells) if prose else ""
        for row in prose:
            if len(row.cells) > 2 and all(map(is_number, row.cells[1:])):
                parsed.notes.append(f"left out line {row.line}, which follows the last row; {size}")
        if lines and blocks.is_heading(lines.peek(1)[0]):
            blocks.take_headed(lines, size, separator, parsed)
        elif prose and words.is_extra(heading, of_a_job=True):
            _pass_block(lines, size)
            parsed.notes.append(
                f"left out the {shown(heading)} block on line {prose[-1].line}: "
                "it is no machine and no job, and the order will not take it into account"
            )
        elif lines:
            if _is_next_size(lines, size, prose, parsed):
                return prose
        elif is_taillard_header(prose[-1:]) or re.search(r"^instance \S+$", _text(prose), re.M):
            raise ReadError(f"{place(prose[-1].line + 1, 0)}: it is truncated before an instance")
        else:
            return []


def _text(rows: list[Row]) -> str:
    return "\n".join(" ".join(row.cells) for row in rows).lower()


def _pass_block(lines: Lines, size: Size) -> None:
    if lines:
        one_line = len(lines.peek(1)[0].cells) == size.n_jobs
        lines.take(min(lines.run(starts_with_number), 1 if one_line else size.n_jobs))


def _is_next_size(lines: Lines, size: Size, prose: list[Row], parsed: Parsed) -> bool:
    """Whether an instance follows. A lone last number, often a best value, is passed."""
    row, *more = lines.peek(2)
    width = len(lines.rows[lines.at - len(prose) - 1].cells)
    if not more and len(row.cells) == 1 < width and size.n_lines == 1 and not size.described:
        parsed.notes.append(f"left out the number on line {lines.take(1)[0].line}; {size}")
        return False
    like_the_size = len(row.cells) == size.n_cells and starts_with_size(row)
    if like_the_size or (starts_with_size(row) and (prose or len(row.cells) != width)):
        return True
    raise ReadError(f"{place(row.line, 0)}: there are more numbers than expected; {size}")
