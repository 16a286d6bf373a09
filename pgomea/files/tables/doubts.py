"""Signs in a table's content that a row or a column is not what it was taken for."""

from bisect import bisect
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from pgomea.files import cells, headings, words
from pgomea.files.roles import OF_A_JOB
from pgomea.files.tables import alternatives
from pgomea.files.tables.table import Column
from pgomea.files.tables.values import stated_unit

# How many times larger or smaller than all the rest is far out of scale.
LARGER, SMALLER = 5, 10


def is_total(table: NDArray[np.float64], names: Sequence[str], last: Column) -> bool:
    """Whether the last row of the array sums the others, under a name that we do not know."""
    if table.shape[1] < 2 or table.shape[0] < 3 or table.size < 9 or last.given:
        return False
    with np.errstate(over="ignore"):
        sums = table[:-1].sum(axis=0)
    if not np.allclose(sums, table[-1], 1e-9, 0) or (table[:-1] > 0).sum(axis=0).max() < 2:
        return False
    if not any(names):
        last.table.note(f"{last} was read as times, but is the sum of the others; if so, delete it")
        return False
    return not words.in_series(names[-1], names[:-1])


def doubt(columns: Sequence[Column], times: NDArray[np.float64], what: str) -> None:
    """Warn of each job or machine that may be none. `times` has a row for each."""
    table, stems = columns[0].table, [words.stem(column.name) for column in columns]
    counts, of_jobs = Counter(stems), what == "job"
    alone = [at for at, stem in enumerate(stems) if counts[stem] == 1]
    causes = dict.fromkeys(_unlike(columns, stems, of_jobs), "its name is unlike the others")
    for at in set() if of_jobs else set(_set_apart(columns)).intersection(alone):
        causes.setdefault(at, "it stands apart from the other machines")
    for at in alone if of_jobs else range(len(columns)):
        if headings.hints_at_a_role(columns[at].name, of_jobs):
            causes[at] = "its name suggests otherwise"
    bare = [] if of_jobs else [at for at, column in enumerate(columns) if not stated_unit(column)]
    if len(bare) == 1 < len(columns) - 1 and not _is_work(columns[bare[0]]):
        causes[bare[0]] = "it alone states no unit of time"
    for at in set(_out_of_scale(times, what)).intersection(alone):
        if of_jobs or not _is_timed(columns[at]):
            causes[at] = "it is far out of scale with the rest"
    if not of_jobs and min(times.shape) > 2:
        longest = int(times[:, 0].argmax())
        is_unknown = longest in alone and not _is_work(columns[longest])
        with np.errstate(over="ignore"):
            exceeds = (2 * times[longest] >= times.sum(axis=0)).all()
        if is_unknown and exceeds:
            causes.setdefault(longest, "it exceeds all the rest together, as due dates do")
    if not of_jobs and times.shape[1] > 2 and times.max() > 3:
        for at in (at for at in alone if set(times[at]) == {0, 1} and not _is_work(columns[at])):
            causes.setdefault(at, "it holds only 0 and 1, as a flag does")
    for at, cause in sorted(causes.items()):
        column = columns[at]
        if not column.given and not any(note.startswith(str(column)) for note in table.notes):
            choices = "name, count" if of_jobs else "machine, due, quantity"
            table.note(
                f"{column} was read as a {what}, but {cause}; to settle it, "
                f"{column.remedy('ROLE')}, where ROLE is {choices} or ignored"
            )


def _unlike(columns: Sequence[Column], stems: list[str], of_jobs: bool) -> list[int]:
    """Those that stand beside a series of names, such as A, B, C or M1, M2."""
    series, count = Counter(stems).most_common(1)[0]
    strays = [at for at, stem in enumerate(stems) if stem != series]
    if of_jobs:
        inside = range(stems.index(series), len(stems) - stems[::-1].index(series))
        is_clear = count > 2 and len(strays) <= 3
        return [at for at in strays if is_clear and at not in inside and len(columns[at].name) > 2]
    letters = [column.name for column in columns if len(column.name) == 1]
    if "p" in letters and "a" not in letters:  # scheduling's own notation
        return [at for at, column in enumerate(columns) if column.name in ("d", "r", "w", "q")]
    if count < max(2, len(strays)) or "0" not in series or not alternatives.is_generic(series):
        return []
    return [
        at for at in strays if "0" not in stems[at] and not headings.is_process(columns[at].name)
    ]


def _set_apart(machines: Sequence[Column]) -> list[int]:
    """Unknown columns that a due date, a quantity or the like parts from most of the machines."""
    table = machines[0].table
    dividers = [] if machines[0].turned else [x.at for x in table.columns if x.proposed in OF_A_JOB]
    groups = [bisect(dividers, x.at) for x in machines]
    main, size = Counter(groups).most_common(1)[0]
    strays = [at for at, x in enumerate(machines) if groups[at] != main and not _is_work(x)]
    return strays if 2 * size > len(machines) else []


def _is_timed(column: Column) -> bool:
    return stated_unit(column) is not None or all(map(cells.is_duration, column.distinct))


def _is_work(column: Column) -> bool:
    return headings.is_process(column.name) or _is_timed(column)


def _out_of_scale(times: NDArray[np.float64], what: str) -> list[int]:
    """The few that lie beyond a wide gap, above the rest or below it."""
    counts = (times > 0).sum(axis=1)
    busy = np.flatnonzero(counts)
    if len(busy) < 2 or times.shape[1] < 2 or (what == "job" and len(busy) < 3):
        return []
    with np.errstate(over="ignore", invalid="ignore"):
        means = times[busy].sum(axis=1) / counts[busy]
        order = np.argsort(means)
        gaps = means[order[1:]] / means[order[:-1]]
    most = 2 if what == "job" else len(busy) - 1
    for at in np.flatnonzero(gaps >= LARGER):
        below, above = busy[order[: at + 1]], busy[order[at + 1 :]]
        if len(above) <= min(most, len(below)):
            return list(above.tolist())
        if len(below) <= most and gaps[at] >= SMALLER:
            return list(below.tolist())
    return []


def doubt_pairs(columns: Sequence[Column]) -> None:
    """Every other column may number the machines, each before its time."""
    count, table = len(columns) // 2, columns[0].table
    if len(columns) % 2 or count < 2 or len(table.body) < 3 or columns[0].given:
        return
    routes = set(map(frozenset, zip(*(column.cells for column in columns[::2]), strict=True)))
    numberings = [{frozenset(map(str, range(first, first + count)))} for first in (0, 1)]
    if routes in numberings:
        table.note(
            "the rows look like (machine, time) pairs; if so, put a size line above the bare "
            "numbers, or give each operation a row"
        )


def doubt_series(columns: Sequence[Column], times: NDArray[np.float64]) -> None:
    """Oven 1 and Oven 2 may stand side by side, and not one after the other."""
    is_one_series = len({alternatives.series_of(column.name) for column in columns}) == 1
    for at, (first, second) in enumerate(pairwise(columns)):
        is_whole_line = is_one_series and not np.array_equal(times[at], times[at + 1])
        is_alike = alternatives.may_be_parallel(first.name, second.name)
        if is_alike and not is_whole_line and not second.given:
            remedy = second.remedy("parallel")
            first.table.note(alternatives.advice(first.name, second.name, remedy))
