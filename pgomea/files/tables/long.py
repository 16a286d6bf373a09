"""A table with a row per operation."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pgomea.engine.checks import shown
from pgomea.files import headings, words
from pgomea.files.parsed import too_large
from pgomea.files.tables import facts, values
from pgomea.files.tables.keys import Keys, filled_down, is_numbered
from pgomea.files.tables.routes import common_route
from pgomea.files.tables.routings import Facts, Work
from pgomea.files.tables.table import Column, Table
from pgomea.files.tables.values import Units, is_absent
from pgomea.flowshop.times import MAX_JOBS, MAX_MACHINES


class Long:
    def __init__(self, table: Table, keys: Keys) -> None:
        self.table, self._keys = table, keys
        self.key: Column | None = keys.job
        jobs = filled_down(keys.job)
        if not jobs[0]:
            raise table.error(f"{keys.job.place(0)} is empty; give it a name")
        if "" in keys.job.distinct:
            where = keys.job.place_of("")
            table.note(f"{where} is empty; such rows were read as those of the job above")
        for column in filter(None, (keys.job, keys.machine)):
            for cell in filter(words.is_error, column.distinct):
                raise table.error(f"{column.place_of(cell)} is {cell}, and no name")
        if keys.time.kind == "nothing":
            raise table.error(f"{keys.time} is empty; give the times")
        self._rows: dict[str, list[int]] = defaultdict(list)
        for at, job in enumerate(jobs):
            self._rows[job].append(at)
        self._machine_of = self._machine_names()
        self._merge_spellings()
        self.names = list(self._rows)
        self.machines = list(dict.fromkeys(self._machine_of))

    def _merge_spellings(self) -> None:
        """TRAY is Tray, unless both visit the same machine."""
        first: dict[str, str] = {}
        for name in list(self._rows):
            other = first.setdefault(words.fold(name), name)
            if other != name and self._visited(name).isdisjoint(self._visited(other)):
                self._rows[other] = sorted(self._rows[other] + self._rows.pop(name))
                self.table.note(f"{shown(name)} was read as {shown(other)}")

    def _visited(self, job: str) -> frozenset[str]:
        return frozenset(self._machine_of[row] for row in self._rows[job])

    def _doubt_spellings(self) -> None:
        """A slip in a name leaves a job without a machine that the others visit."""
        routes = {job: self._visited(job) for job in self._rows}
        usual, _ = max(Counter(routes.values()).items(), key=lambda x: (x[1], len(x[0])))
        visitors = Counter(self._machine_of)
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

    def __len__(self) -> int:
        return len(self.names)

    def name_column(self) -> Column:
        return self._keys.job.taking([rows[0] for rows in self._rows.values()])

    def _machine_names(self) -> list[str]:
        column = self._keys.machine
        if column is None:
            names = [""] * len(self.table.body)
            for rows in self._rows.values():
                for step, row in enumerate(rows):
                    names[row] = str(step)
            return names
        if "" in column.distinct:
            raise self.table.error(f"{column.place_of('')} is empty; name the machine")
        first: dict[str, str] = {}
        spelled = {x: first.setdefault(words.fold(x), x) for x in dict.fromkeys(column.labels)}
        return [spelled[name] for name in column.labels]

    def read(self, used: Sequence[int], alone: bool) -> Work:
        table, keys = self.table, self._keys
        routes = {self.names[at]: self._rows[self.names[at]] for at in used}
        count = len({self._machine_of[row] for rows in routes.values() for row in rows})
        if len(routes) > MAX_JOBS or count > MAX_MACHINES:
            raise table.error(too_large(f"it has {len(routes)} jobs and {count} machines"))
        machines = self._common_route(routes)
        self._doubt_spellings()
        positions = {name: at for at, name in enumerate(machines)}
        rows = [row for job_rows in routes.values() for row in job_rows]
        jobs = [job for job, job_rows in enumerate(routes.values()) for _ in job_rows]
        stages = [positions[self._machine_of[row]] for row in rows]

        time = keys.time.taking(rows)
        by_unit = self._by_unit(keys.time, rows)
        units = Units(table, [column for column, _ in by_unit], alone and len(by_unit) == 1)
        times, skips = np.zeros((len(routes), count), object), np.ones((len(routes), count), bool)
        times[jobs, stages] = _in_one_unit(by_unit, units)
        skips[jobs, stages] = list(map(is_absent, time.cells))
        if "" in time.distinct:
            where = time.place_of("")
            table.note(f"{where} is empty, so that operation is skipped; write - to say so")
        setups = None
        for column in facts.with_role(table.free(), "setup").values():
            column.take("setup")
            setups = np.zeros_like(times)
            setups[jobs, stages] = _in_one_unit(self._by_unit(column, rows), units)
        of_jobs = _once_each(facts.of_jobs(table.free()), rows, jobs, list(routes))
        of_machines = _once_each(facts.with_role(table.free(), "count"), rows, stages, machines)
        pieces = [headings.pieces(f"{time.name} {time.subheading}")] * count
        return Work(machines, times, skips, setups, pieces, units, of_jobs, of_machines)

    def _by_unit(self, column: Column, rows: list[int]) -> list[tuple[Column, list[int]]]:
        """Split by the units in the next column of them, each part with its places among `rows`."""
        found = [x for x in self.table.columns if _holds_units(x)]
        found = [x for x in found if x.at > column.at] or found
        if not found or values.stated_unit(column):
            return [(column.taking(rows), list(range(len(rows))))]
        if found[0].is_free:  # the times and the setups may share it
            found[0].take("unit")
        places = defaultdict(list)
        for at, row in enumerate(rows):
            places[found[0].cells[row]].append(at)
        if "" in places and len(places) > 1:
            where = found[0].place(rows[places[""][0]])
            self.table.note(f"{where} is empty, so that time has the shop's unit; give its unit")
        return [
            (replace(column.taking([rows[at] for at in part]), subheading=unit), part)
            for unit, part in places.items()
        ]

    def _common_route(self, routes: dict[str, list[int]]) -> list[str]:
        """The machines in an order that every job keeps to."""
        steps = self._steps()
        visits = {}
        for job, rows in routes.items():
            rows = sorted(rows, key=steps.__getitem__) if steps else rows
            visits[job] = [self._machine_of[row] for row in rows]
            self._check_once(job, rows, steps)
        # Where no job settles the order of two machines, their first step or row does.
        ranks: dict[str, tuple[tuple[float, ...], int]] = {}
        for row in (row for rows in routes.values() for row in rows):
            ranks.setdefault(self._machine_of[row], (steps[row] if steps else (), row))
        remedy = "" if steps else ". If only the rows are out of order, add a column Step"
        with self.table.placing():
            order = common_route(visits, ranks, remedy)
        column = self._keys.machine
        if not steps and column and is_numbered(column) and order != sorted(order, key=_figures):
            self.table.note(
                f"the route is {shown(order)}, as the rows have it; to be sure, add a column Step"
            )
        return order

    def _steps(self) -> list[tuple[float, ...]]:
        column = self._keys.step
        if column is None:
            return []
        if column.kind == "numbers":
            return [(step,) for step in values.amounts(column, "step")]
        for at, cell in enumerate(column.cells):
            if not _figures(cell):
                raise self.table.error(
                    f"{column.place(at)} is {shown(cell)}, but a step needs a number"
                )
        return list(map(_figures, column.cells))

    def _check_once(self, job: str, rows: list[int], steps: list[tuple[float, ...]]) -> None:
        lines = self._keys.time.across
        seen: dict[object, int] = {}
        for row in rows:
            machine = self._machine_of[row]
            if (other := seen.setdefault(machine, row)) != row:
                raise self.table.error(
                    f"lines {lines[other]} and {lines[row]} both put {shown(job)} on "
                    f"{shown(machine)}; in a flowshop a job visits a machine once"
                )
            if steps and (other := seen.setdefault(steps[row], row)) != row:
                raise self.table.error(
                    f"lines {lines[other]} and {lines[row]} give {shown(job)} the same step; if "
                    "they are parallel machines, keep one row and add a column Number of machines"
                )


def _holds_units(column: Column) -> bool:
    if column.kind != "text" or column.given or column.table.options.columns is not None:
        return False
    is_free = column.is_free or column.decided == "unit"
    return is_free and all(words.fold(x) in words.UNIT_WORDS for x in column.distinct - {""})


def _in_one_unit(parts: list[tuple[Column, list[int]]], units: Units) -> values.Values:
    found = np.zeros(sum(len(places) for _, places in parts), object)
    for column, places in parts:
        found[places] = units.times([column])[0]
    return found


def _figures(label: str) -> tuple[float, ...]:
    return tuple(map(int, re.findall(r"[0-9]{1,30}", label)))


def _once_each(found: Facts, rows: list[int], groups: list[int], names: list[str]) -> Facts:
    """Each column with one cell for each job or machine, whose rows must agree."""
    single = {}
    for role, column in found.items():
        first: dict[int, int] = {}
        for row, group in zip(rows, groups, strict=True):
            other = first.setdefault(group, row)
            if not column.cells[other]:
                first[group] = row
            elif column.cells[row] not in ("", column.cells[other]):
                raise column.table.error(
                    f"{column.place(row)} gives {shown(names[group])} another {role} than line "
                    f"{column.across[other]} does; make them agree, or {column.remedy('ignored')}"
                )
        single[role] = column.taking([first[group] for group in range(len(names))])
    return single
