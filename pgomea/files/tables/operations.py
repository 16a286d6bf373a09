"""Whose operation each row of a long table is, and on which machine."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

from pgomea.engine.checks import shown
from pgomea.files import words
from pgomea.files.tables import values
from pgomea.files.tables.keys import Keys, filled_down, is_numbered
from pgomea.files.tables.repeats import without_repeats
from pgomea.files.tables.routings import EVERY_PRODUCT
from pgomea.files.tables.table import Column, Table
from pgomea.flowshop.dates import narrow

Step = tuple[float, ...]


class Operations:
    def __init__(self, table: Table, keys: Keys) -> None:
        self.table, self.keys = table, keys
        for column in filter(None, (keys.job, keys.machine)):
            for cell in filter(words.is_error, column.distinct):
                raise table.error(f"{column.place_of(cell)} is {cell}, and no name")
        self.rows = self._rows_by_job()
        if keys.time.kind == "nothing":
            raise table.error(f"{keys.time} is empty; give the times")
        self.stage_of: dict[str, str] = {}  # by machine, where a column says so
        self.machine_of = self._machine_names()  # by row
        self._merge_spellings()
        numbers = (list(map(narrow, x.cells)) for x in (keys.time, keys.step) if x)
        same = [self.machine_of, *numbers]
        self.rows = without_repeats(table, self.rows, same, keys.step is not None)

    def _rows_by_job(self) -> dict[str, list[int]]:
        column, table = self.keys.job, self.table
        if column is None:
            return {EVERY_PRODUCT: list(range(len(table.body)))}
        jobs = filled_down(column)
        if not jobs[0]:
            raise table.error(f"{column.place(0)} is empty; give it a name")
        if "" in column.distinct:
            where = column.place_of("")
            table.note(f"{where} is empty; such rows were read as those of the job above")
        rows = defaultdict(list)
        for at, job in enumerate(jobs):
            rows[job].append(at)
        return dict(rows)

    def _machine_names(self) -> list[str]:
        column, stages = self.keys.machine, self.keys.stage
        if column is None:
            names = [""] * len(self.table.body)
            for rows in self.rows.values():
                for step, row in enumerate(rows):
                    names[row] = str(step)
            return names
        names = _spelled_alike(column)
        if stages is None and self.keys.step not in (None, column):
            stages = self.keys.step
        labels = _spelled_alike(stages) if stages else []
        if stages and self._count_from_each_stage(column, stages):
            self.table.note(
                f"{column} was read as counting the machines of each stage; if they are the same "
                "machines, this is re-entry, which pgomea does not model"
            )
            names = [f"{stage} ({name})" for stage, name in zip(labels, names, strict=True)]
        elif stages is None or (stages.kind != "text" and stages.given != "stage"):
            labels = [""] * len(names)
        self._note_stages(names, labels, stages)
        names = [name or label for name, label in zip(names, labels, strict=True)]
        if "" in names:
            raise self.table.error(f"{column.place(names.index(''))} is empty; name the machine")
        return names

    def _count_from_each_stage(self, machines: Column, stages: Column) -> bool:
        """Whether each stage has a machine 1 of its own."""
        if "" in machines.distinct or len(stages.distinct) < 2 or not is_numbered(machines):
            return False
        lowest = min(machines.distinct, key=figures)
        pairs = set(zip(stages.cells, machines.cells, strict=True))
        has_choices = any(
            len(_distinct(rows, stages)) < len(_distinct(rows, stages, machines))
            for rows in self.rows.values()
        )
        is_meant = has_choices or stages is self.keys.stage
        return is_meant and all((stage, lowest) in pairs for stage in stages.distinct)

    def _note_stages(self, names: list[str], labels: list[str], column: Column | None) -> None:
        """A column in which a machine has several labels describes the work, and is no stage."""
        for row, (name, label) in enumerate(zip(names, labels, strict=True)):
            if name and label and self.stage_of.setdefault(name, label) != label:
                if column is not None and column.given == "stage":
                    raise self.table.error(
                        f"{column.place(row)} puts {shown(name)} in a second stage; that is "
                        "re-entry, which pgomea does not model"
                    )
                self.stage_of.clear()
                return

    def _merge_spellings(self) -> None:
        """TRAY is Tray, unless both visit the same machine."""
        first: dict[str, str] = {}
        for name in list(self.rows):
            other = first.setdefault(words.fold(name), name)
            if other != name and self._visited(name).isdisjoint(self._visited(other)):
                self.rows[other] = sorted(self.rows[other] + self.rows.pop(name))
                self.table.note(f"{shown(name)} was read as {shown(other)}")

    def _visited(self, job: str) -> frozenset[str]:
        return frozenset(self.machine_of[row] for row in self.rows[job])

    def doubt_spellings(self, stage_of: Mapping[str, str]) -> None:
        """A slip in a name leaves a job without a stage that the others visit."""
        routes = {
            job: frozenset(stage_of.get(x, x) for x in self._visited(job)) for job in self.rows
        }
        usual, _ = max(Counter(routes.values()).items(), key=lambda x: (x[1], len(x[0])))
        visitors = Counter(stage for route in routes.values() for stage in route)
        short = {route: job for job, route in routes.items() if route != usual}
        for route, job in short.items():
            lacking, extra = usual - route, route - usual
            if len(lacking) == len(extra) == 1 < len(route) and visitors[min(extra)] == 1:
                what, names = "machine", [min(extra), min(lacking)]
            elif not extra and len(route) == 1 and lacking in short:
                what, names = "job", [job, short[lacking]]
            else:
                continue
            self.table.note(
                f"{shown(names[0])} and {shown(names[1])} were read as two {what}s; if they are "
                "one, spell them alike"
            )
            return

    def steps(self) -> list[Step]:
        """By row, or none."""
        column = self.keys.step
        if column is None:
            return []
        if column.kind == "numbers":
            return [(step,) for step in values.amounts(column, "step")]
        for at, cell in enumerate(column.cells):
            if not figures(cell):
                raise self.table.error(
                    f"{column.place(at)} is {shown(cell)}, but a step needs a number"
                )
        return list(map(figures, column.cells))


def _distinct(rows: Sequence[int], *columns: Column) -> set[tuple[str, ...]]:
    return {tuple(column.cells[row] for column in columns) for row in rows}


def _spelled_alike(column: Column) -> list[str]:
    first: dict[str, str] = {}
    spelled = {x: first.setdefault(words.fold(x), x) for x in dict.fromkeys(column.labels)}
    return [spelled[name] for name in column.labels]


def figures(label: str) -> Step:
    return tuple(map(int, re.findall(r"\d{1,30}", label)))
