"""A table with a row per operation."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pgomea.engine.checks import shown
from pgomea.files import headings, words
from pgomea.files.parsed import too_large
from pgomea.files.tables import facts, lags, machine_facts, values
from pgomea.files.tables.keys import Keys
from pgomea.files.tables.long_route import Route
from pgomea.files.tables.operations import Operations
from pgomea.files.tables.quantities import times_and_pieces
from pgomea.files.tables.repeats import details_in, once_each
from pgomea.files.tables.routings import Layout, Work
from pgomea.files.tables.table import Column, Table
from pgomea.files.tables.values import Units, Values, is_absent
from pgomea.flowshop.times import MAX_JOBS, MAX_MACHINES

Parts = list[tuple[Column, list[int]]]  # of a column, each with the places of its cells


class Long:
    def __init__(self, table: Table, keys: Keys) -> None:
        self.table, self._keys, self.key = table, keys, keys.job
        self._operations = Operations(table, keys)
        self.names = list(self._operations.rows)
        self.machines = list(dict.fromkeys(self._operations.machine_of))
        self.labels = list(dict.fromkeys(self._operations.stage_of.values()))

    def __len__(self) -> int:
        return len(self.names)

    def name_column(self) -> Column | None:
        return self.key and self.key.taking([rows[0] for rows in self._operations.rows.values()])

    def read(self, used: Sequence[int], alone: bool, layout: Layout) -> Work:
        table, time = self.table, self._keys.time
        by_job = {self.names[at]: self._operations.rows[self.names[at]] for at in used}
        rows = [row for of_job in by_job.values() for row in of_job]
        count = len({self._operations.machine_of[row] for row in rows})
        if len(by_job) > MAX_JOBS or count > MAX_MACHINES:
            raise table.error(too_large(f"it has {len(by_job)} jobs and {count} machines"))
        route = Route(self._operations, by_job, layout, alone)
        jobs = [job for job, of_job in enumerate(by_job.values()) for _ in of_job]
        machines = [route.machine_of[row] for row in rows]

        def spread(by_row: Values | list[bool], blank: object = 0) -> Values:
            found = np.full((len(by_job), count), blank, object)
            found[jobs, machines] = by_row
            return found

        parts = self._by_unit(time, rows)
        units = Units(table, [column for column, _ in parts], alone and len(parts) == 1)
        times, pieces = self._times(parts, rows, units)
        skips = spread([is_absent(time.cells[row]) for row in rows], True).astype(bool)
        for row in [row for row in rows if not time.cells[row]][:1]:
            table.note(
                f"{time.place(row)} is empty, so that operation is skipped; write - to say so"
            )
        setups = None
        for column in facts.with_role(table.free(), "setup").values():
            column.take("setup")
            parts_of_setups = self._by_unit(column, rows, is_run_time=False)
            setups = spread(_joined([(units.times([x])[0], at) for x, at in parts_of_setups]))
        waits = [
            (column, spread(self._lags(column, rows, units))) for column in self._lag_columns()
        ]
        of_jobs = once_each(facts.of_jobs(table.free()), rows, jobs, list(by_job))
        of_stages = machine_facts.beside_operations(table.free())
        of_machines = once_each(of_stages, rows, machines, route.machines)
        return Work(
            route.machines,
            route.stages,
            route.labels,
            spread(times),
            spread(pieces),
            skips,
            setups,
            lags.after_operations(waits, route.stages, skips),
            units,
            of_jobs,
            of_machines,
            details_in(table.free(), rows, jobs),
            next((column for column, _ in parts if values.is_rate(column)), None),
        )

    def _times(self, parts: Parts, rows: list[int], units: Units) -> tuple[Values, Values]:
        """By row, with the pieces that they are for."""
        base = None
        if not all(values.is_rate(column) for column, _ in parts):
            base = facts.with_role(self.table.free(), "base").get("base")
        if base is not None:
            base.take("base")
        times, pieces = np.zeros((2, len(rows)), object)
        for column, places in parts:
            of_part = base and base.taking([rows[at] for at in places])
            times[places], pieces[places] = times_and_pieces(column, units, of_part)
        return times, pieces

    def _lag_columns(self) -> list[Column]:
        free = self.table.free()
        return [x for x in free if lags.is_lag(x) or (not x.proposed and lags.is_rest(x))]

    def _lags(self, column: Column, rows: list[int], units: Units) -> Values:
        parts = self._by_unit(column, rows, is_run_time=False)
        return _joined([(units.lags(x), at) for x, at in parts])

    def _by_unit(self, column: Column, rows: list[int], is_run_time: bool = True) -> Parts:
        """Split by the units in the next column of them. The places are those among `rows`."""
        found = [x for x in self.table.columns if _holds_units(x, is_run_time)]
        found = [x for x in found if x.at > column.at] or found
        if not found or values.stated_unit(column):
            return [(column.taking(rows), list(range(len(rows))))]
        if found[0].is_free:  # the times and the setups may share it
            found[0].take("unit")
        places = defaultdict(list)
        for at, row in enumerate(rows):
            places[found[0].cells[row]].append(at)
        if unstated := [rows[at] for at in places.get("", ()) if column.cells[rows[at]].strip("0")]:
            where = found[0].place(unstated[0])
            self.table.note(f"{where} is empty, so that time has the shop's unit; give its unit")
        return [
            (replace(column.taking([rows[at] for at in part]), subheading=unit), part)
            for unit, part in places.items()
        ]


def _holds_units(column: Column, may_count_pieces: bool) -> bool:
    """Such as min and h; or for a run time also min/pc and pcs/h."""
    is_open = column.table.options.columns is None and not column.given and column.kind == "text"
    is_free = column.is_free or column.decided == "unit"
    if not is_free or not (is_open or column.given == "unit"):
        return False
    strays = [x for x in column.distinct if x and words.fold(x) not in words.UNIT_WORDS]
    unknown = [x for x in strays if not headings.is_unit_of_work(x)]
    if unknown and column.given:
        where = f"{column.place_of(min(unknown))} is {shown(min(unknown))}"
        raise column.table.error(f"{where}, which is no unit such as min, h, min/pc or pcs/h")
    return not unknown and (may_count_pieces or not strays)


def _joined(parts: list[tuple[Values, list[int]]]) -> Values:
    found = np.zeros(sum(len(places) for _, places in parts), object)
    for part, places in parts:
        found[places] = part
    return found
