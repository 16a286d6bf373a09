"""A table of the times to change from one family to the next: as a matrix, or as a list."""

import itertools
from collections.abc import Sequence
from dataclasses import replace

from pgomea.engine.checks import shown
from pgomea.files import cells, headings, words
from pgomea.files.tables.ledger import TIMES
from pgomea.files.tables.table import Column, Table
from pgomea.files.tables.values import Units, durations_in, is_absent, stated_unit
from pgomea.files.words import fold
from pgomea.flowshop.times import MAX_MACHINES

# What stands for "no job before" among the families that a machine comes from.
START = words.vocabulary("start initial first none idle empty clean anfang leer debut inicio")

Entry = tuple[str, str, str, float]  # the machine or "", from, to, and the time


class Changeovers:
    def __init__(self, before: Column, after: Column | None, times: Sequence[Column]) -> None:
        """A matrix has no `after`, but a column of times for each family."""
        self.table, self._before, self._after, self._times = before.table, before, after, times
        places = self.table.with_role("machine", "stage", "step")
        places = [x for x in places if x not in (before, after, *times) and x.kind != "nothing"]
        places.sort(key=lambda x: ("" in x.distinct, x.proposed != "machine"))
        self._machine = places[0] if places else None

    def roles(self) -> dict[Column, str]:
        found = {self._before: "from"}
        if self._after is None:
            found |= dict.fromkeys(self._times, TIMES)
        else:
            found |= {self._times[0]: "changeover", self._after: "to"}
        if self._machine:
            found[self._machine] = "machine"
        return found

    def entries(self, units: Units, machines: Sequence[str]) -> list[Entry]:
        """`machines` are all the names that the shop's stages and machines have."""
        found = self._rows(units)
        self._doubt_shares([entry[-1] for entry in found])
        if self._machine is None:
            return [(name, *x[1:]) for name in self._named(machines) for x in found]
        return [(self._machine.labels[x[0]], *x[1:]) for x in found]

    def _doubt_shares(self, times: list[float]) -> None:
        table = self.table
        texts = (table.name, table.text_above, *table.headings)
        has_unit = any(map(headings.unit, texts)) or any(map(durations_in, self._times))
        if not has_unit and all(time <= 1 for time in times) and any(time % 1 for time in times):
            table.note(
                "its numbers lie between 0 and 1, so they seem to be shares and not times, but "
                "were read as times; to confirm, put their unit, such as (h), in the first heading"
            )

    def _named(self, machines: Sequence[str]) -> list[str]:
        """The machines in a name or title such as "Changeovers Paint", or "" for all."""
        table = self.table
        named = _mentioned(f"{table.name} {self._before.name}", machines)
        if not named and (named := _mentioned(table.text_above, machines)):
            table.note(
                f"its changeovers were taken for {shown(named)} alone, as its title says; to "
                "settle it, add a column Machine"
            )
        return named or [""]

    def _rows(self, units: Units) -> list[tuple[int, str, str, float]]:
        """Each time with its row, and the families that it leads from and to."""
        before, after, table = self._before, self._after, self.table
        unit = headings.unit(before.name) or headings.unit(table.name)
        is_open = not unit and not (after and stated_unit(self._times[0]))
        if is_open and (unit := headings.unit(table.text_above)) not in (None, units.unit):
            table.note(f"its changeovers were taken to be in {unit}, as its title says")
        timed = [replace(x, subheading=x.subheading or unit or "") for x in self._times]
        if after is not None:
            for end in (x for x in (before, after) if "" in x.distinct):
                raise table.error(
                    f"{end.place_of('')} is empty; write * for any family, or Start for no job "
                    "before"
                )
            listed = zip(itertools.count(), before.labels, after.labels, units.times(timed)[0])
            return [entry for entry in listed if timed[0].cells[entry[0]]]
        backwards = headings.end_of_changeover(before.name) == "to"
        # In a matrix the headings are families, and state no unit.
        matrix = units.times([replace(x, name="") for x in timed])
        return [
            (row, column.name, family, time) if backwards else (row, family, column.name, time)
            for column, times in zip(timed, matrix, strict=True)
            for row, family, cell, time in zip(
                itertools.count(), before.labels, column.cells, times
            )
            if cell
        ]


def _mentioned(text: str, machines: Sequence[str]) -> list[str]:
    """The longest names count first, so that "Spray paint" does not name Paint too."""
    text, found = f" {_phrase(text)} ", list[str]()
    spellings = headings.machine_spellings(machines)
    for name in sorted(spellings, key=len, reverse=True):
        if len(name) > 1 and not name.isdigit() and (phrase := f" {_phrase(name)} ") in text:
            text, found = text.replace(phrase, " | "), [*found, spellings[name]]
    return found


def _phrase(text: str) -> str:
    return " ".join("".join(c if c.isalnum() else " " for c in fold(text)).split())


def find_changeovers(table: Table, alone: bool) -> Changeovers | None:
    if table.header is None or (alone and (table.options.rows or table.options.columns)):
        return None
    return _as_list(table, alone) or _as_matrix(table, alone)


def _as_list(table: Table, alone: bool) -> Changeovers | None:
    ends = {x.given or headings.end_of_changeover(x.name): x for x in reversed(table.columns)}
    before, after = ends.get("from"), ends.get("to")
    if before is None or after is None or "dates" in (before.kind, after.kind):
        texts = [
            x
            for x in table.columns[:6]
            if x.kind == "text" and x.proposed in (None, "product", "family")
        ]
        twins = [
            (a, b)
            for a, b in itertools.combinations(texts, 2)
            if a.distinct == b.distinct and list(a.cells) != list(b.cells)
        ]
        if not twins or alone:
            return None
        before, after = twins[0]
        table.note(
            f"read changeovers from {before} to {after}; if that is right, {before.remedy('from')} "
            "and so on"
        )
    others = [x for x in table.columns if x not in (before, after) and x.kind == "numbers"]
    times = [x for x in others if x.proposed in ("time", "setup")]
    times = times or [x for x in others if not x.proposed]
    times = [x for x in times if x.given] or times
    if len(times) > 1:
        raise table.error(
            f"both {times[0]} and {times[1]} could be the changeover; {times[0].remedy('time')}"
        )
    return Changeovers(before, after, times) if times else None


def _as_matrix(table: Table, alone: bool) -> Changeovers | None:
    """The same labels on both axes, or a corner such as From/To."""
    known = {fold(x.name) for x in table.columns if x.name}
    keys = (x for x in table.columns if x.kind == "text" or x is table.columns[0])
    before = next(
        (x for x in keys if known & {fold(cells.label(c)) for c in x.cells[:MAX_MACHINES]}), None
    )
    times = [x for x in table.columns if x is not before and x.kind != "text"]
    if before is None or len(times) < 2:
        return None
    across = {fold(x.name): x for x in times}
    down = [fold(name) for name in before.labels]
    corner = words.split(before.name)
    is_titled = headings.end_of_changeover(before.name) and (
        len(corner) > 1 or before.name.lower() == "from"
    )
    is_titled = is_titled or (headings.mentions_setup(table.name) and not alone)
    families = set(down) - ((START | words.ANY) - set(across))
    across = {name: x for name, x in across.items() if name in down or name not in words.ANY}
    if is_titled and families & set(across):
        return Changeovers(before, None, times)
    if families != set(across):
        return None
    diagonal = [across[name].cells[at] for at, name in enumerate(down) if name in across]
    is_free = all(is_absent(cell) or not cell.strip("0.,:") for cell in diagonal)
    # Jobs and machines may both be numbered, or lettered.
    is_numbered = all(len(name) == 1 or name.isdigit() for name in across)
    if is_numbered and (not is_free or (alone and words.is_axis(before.name))):
        if is_free or not all(name.isdigit() for name in across):
            table.note(
                "it has the same labels on both axes, as changeovers do, but was read as times; to "
                "be sure, give rows='jobs' (--rows)"
            )
        return None
    return Changeovers(before, None, times)
