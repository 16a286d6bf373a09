"""Whether a table's labels say that a row is a job or a machine."""

import re
from collections.abc import Sequence
from string import ascii_uppercase

from pgomea.engine.checks import shown
from pgomea.files.cells import counts_up
from pgomea.files.headings import WORKPLACE, is_process
from pgomea.files.parsed import GIVE_ROWS
from pgomea.files.words import JOB, MACHINE, split, stem

OTHER = {"jobs": "machines", "machines": "jobs", None: None}
ROMAN = ("I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII")
# Products have names like "M8", so it takes a series from 0 or 1 to make machines of them.
PRODUCT = re.compile(r"[Mm]\W*0*(?:[2-9]|[1-9][0-9]+)")


def orientation(
    corner: str, down: Sequence[str], across: Sequence[str], notes: list[str], chosen: bool = False
) -> str | None:
    """What a row is: "jobs", "machines", or None if the labels do not say.

    If the user has `chosen` the columns, only plain words turn the table, and hints get a warning.
    """
    found = _by_labels(corner, down, across, notes, hints=not chosen)
    if chosen and found != "machines" == _by_labels(corner, down, across, [], hints=True):
        notes.append(f"a row was read as a job, but may be a machine; to settle it, {GIVE_ROWS}")
    return found


def _by_labels(
    corner: str, down: Sequence[str], across: Sequence[str], notes: list[str], hints: bool
) -> str | None:
    known = JOB | MACHINE | WORKPLACE if hints else JOB | MACHINE
    heading = [word for word in split(corner) if word in known]
    by_corner = ("jobs" if heading[0] in JOB else "machines") if heading else None
    by_rows, by_columns = _kind(down), OTHER[_kind(across)]
    if by_rows == "machines" and not by_columns and PRODUCT.fullmatch(down[0]):
        by_rows = None
    votes = {by_rows, by_columns} - {None}
    by_labels = votes.pop() if len(votes) == 1 else None
    is_open = hints and by_corner != "machines" and not by_labels
    if is_open and _is_textbook(corner, down, across, notes):
        return "machines"
    if by_corner is None or by_labels in (None, by_corner):
        return by_labels or by_corner
    heads_the_top = _heads_the_top_row(heading[0], across) or (hints and _is_roman(across))
    if by_rows == by_columns or len(heading) > 1 or heads_the_top:
        return by_labels
    notes.append(
        f"a row was read as one of the {by_corner}, as {shown(corner)} says, but other labels "
        f"suggest {by_labels}; to settle it, {GIVE_ROWS}"
    )
    return by_corner


def _is_textbook(corner: str, down: Sequence[str], across: Sequence[str], notes: list[str]) -> bool:
    """Whether "Job, 1, 2, 3" heads numbered jobs, over a named row for each machine."""
    top = tuple(label.upper().removesuffix(".0") for label in across)
    is_lettered = "".join(top) == ascii_uppercase[: len(top)]
    is_numbered = counts_up(top, [1]) or top == ROMAN[: len(top)]
    if min(len(top), len(down)) < 2 or len(set(map(stem, down))) < len(down):
        return False
    has_processes = 2 * sum(map(is_process, down)) > len(down) and not any(map(is_process, across))
    is_series = is_numbered or is_lettered
    if has_processes and is_series:
        return True
    is_headed = bool(JOB & set(split(corner)))
    is_wider = len(top) >= len(down) if is_numbered else len(top) > len(down)
    more_across = is_series and is_headed and is_wider
    # Textbooks have five jobs or more on two or three machines, and few shops have the reverse.
    turned = more_across and len(top) >= 5 and len(down) <= 3
    if more_across or has_processes:
        reading = "a machine, with the jobs across" if turned else "a job"
        notes.append(
            f"the jobs could be down or across, and a row was read as {reading}; to settle it, "
            f"{GIVE_ROWS}"
        )
    return turned


def _heads_the_top_row(word: str, across: Sequence[str]) -> bool:
    """As in "Job, 1, 2", "Job, A, B" and "Job, Job 1, Job 2"."""
    starts = [(split(label) or [""])[0] for label in across]
    return all(len(start) <= 1 or word.startswith(start) for start in starts)


def _is_roman(labels: Sequence[str]) -> bool:
    return all(label.upper() in ROMAN for label in labels)


def _kind(labels: Sequence[str]) -> str | None:
    """Whether nearly all labels are like "Job 1" and "J2", or like "Machine A" and "M2"."""
    sample = [split(label) if len(label) > 1 else [] for label in labels[:50]]
    for kind, vocabulary, letter in (("jobs", JOB, "j"), ("machines", MACHINE, "m")):
        fitting = [found for found in sample if found == [letter] or vocabulary & {*found[:1]}]
        if len(fitting) > 0.6 * len(sample):
            return kind
    return None
