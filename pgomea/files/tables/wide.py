"""A table with a job per row and a machine per column, or the other way round."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import repeat

import numpy as np

from pgomea.engine.checks import shown
from pgomea.files import cells, headings, words
from pgomea.files.parsed import place
from pgomea.files.roles import NO_WORK, OF_A_JOB, WORK
from pgomea.files.tables import doubts, facts, values
from pgomea.files.tables.account import leave_out
from pgomea.files.tables.header import check_table_size
from pgomea.files.tables.ledger import TIMES
from pgomea.files.tables.naming import naming_column, set_rows_aside
from pgomea.files.tables.orientation import orientation
from pgomea.files.tables.routings import Work
from pgomea.files.tables.table import GIVE_COLUMNS, Column, Table
from pgomea.files.tables.values import Units, Values, is_absent


class Wide:
    def __init__(self, table: Table) -> None:
        self.table, options = table, table.options
        check_table_size(len(table.body), len(table.headings))
        side_rows = set_rows_aside(table)
        chosen = table.chosen()
        self.key = naming = naming_column(table, chosen or [], [] if chosen else table.notes)
        down = naming.labels if naming else []
        others = [x for x in table.columns if x is not naming]
        across = [x.name for x in others if not (words.is_extra(x.name) or x.proposed in NO_WORK)]
        corner = naming.name if naming else ""
        rows = options.rows or orientation(corner, down, across, table.notes, bool(chosen))
        self.turned = rows == "machines"
        if naming and naming not in (chosen or ()):
            naming.take("machine" if self.turned else "name")

        columns = chosen or self._work_columns(others)
        self._check_names(columns, down, chosen is not None)
        places = [x.at for x in columns]
        picked = zip(*(x.cells for x in columns), strict=True)
        body = [
            Column(table, row.line, name, times, places, turned=True)
            for row, name, times in zip(table.body, down or repeat(""), picked, strict=False)
        ]
        side_rows = [x.taking(places) for x in side_rows]
        for column in columns:  # some may yet prove to be totals, setups or parallel machines
            column.reserve()
        side_columns = table.free()
        self._jobs, self._machines = (columns, body) if self.turned else (body, columns)
        self._beside_jobs, self._beside_machines = (
            (side_rows, side_columns) if self.turned else (side_columns, side_rows)
        )
        self._drop_totals()
        self._setups = self._take_setups()
        self.names, self.machines = _labels(self._jobs), _labels(self._machines)

    def __len__(self) -> int:
        return len(self._jobs)

    def name_column(self) -> Column:
        places, header = [x.at for x in self._jobs], self.table.header
        if self.turned or self.key is None:
            return Column(self.table, header.line if header else 0, "", self.names, places, True)
        return replace(self.key, cells=self.names, across=places)

    def _work_columns(self, columns: list[Column]) -> list[Column]:
        naming = self.key
        before = [x for x in columns if naming and x.at < naming.at]
        if (
            len(before) == 1 < len(columns)
            and cells.counts_up(before[0].cells)
            and before[0].proposed not in OF_A_JOB
            and not before[0].given
        ):
            columns.pop(0).take("row numbers")
        work = [x for x in columns if self._is_work(x, columns)]
        if not work:
            spare = [x for x in columns if x.kind == "numbers" and not x.given]
            remedy = f"; if one does, {spare[-1].remedy('time')}" if spare else ""
            raise self.table.error(f"none of its columns holds times{remedy}")
        if naming and not self.turned and naming.at > work[-1].at > work[0].at:
            self.table.note(
                f"the names are on the right, but machines go from the left; {GIVE_COLUMNS}"
            )
        return work

    def _is_work(self, column: Column, columns: list[Column]) -> bool:
        """Whether a column should hold times. If it should and does not, that is an error later."""
        if column.given:
            return column.given in WORK and (self.turned or column.given != "name")
        name = column.name
        if words.is_extra(name, self.turned) or words.is_axis(name) or column.proposed in NO_WORK:
            return False
        if column.kind == "numbers" or column.distinct - self.table.texts:
            return True
        siblings = (other.name for other in columns if other is not column)
        return bool(name) and column.kind != "nothing" and words.in_series(name, list(siblings))

    def _check_names(self, columns: list[Column], down: list[str], chosen: bool) -> None:
        table = self.table
        unnamed = [x for x in columns if not x.name and not x.given]
        self._unnamed = unnamed if table.header and not chosen else []
        if not self.turned and 2 * len(set(down)) <= len(down) > 2 and any(down):
            repeated = Counter(down).most_common(1)[0][0]
            if self.key and self.key.proposed != "product" and not (table.options.rows or chosen):
                table.note(
                    f"names such as {shown(repeated)} repeat, but each row was read as a job; for "
                    "a row per operation, say with roles= (--role) which are machine and time"
                )
        if table.options.columns is None:
            doubts.doubt_pairs(columns)

    def _drop_totals(self) -> None:
        table, jobs, machines = self.table, self._jobs, self._machines
        self._plain = values.numbers(machines, clocks=True)
        floats = self._plain.astype(float)
        for of_jobs in (self.turned, not self.turned):
            group = jobs if of_jobs else machines
            is_chosen = table.options.columns is not None and not group[0].turned
            array = floats.T if of_jobs else floats
            if not is_chosen and doubts.is_total(array, [x.name for x in group], group[-1]):
                group.pop().leave_out("it is the sum of the others")
                kept = np.s_[: len(machines), : len(jobs)]
                self._plain, floats = self._plain[kept], floats[kept]
                crossing = (
                    [machines, self._beside_jobs] if of_jobs else [jobs, self._beside_machines]
                )
                for others in crossing:
                    others[:] = [x.taking(range(len(group))) for x in others]
        rows = machines if self.turned else jobs
        if self.key and any(x.name for x in rows):
            for row in (x for x in rows if not x.name):
                raise table.error(f"{place(row.at, self.key.at)} is empty; give it a name")
        for column in (x for x in self._unnamed if x.decided is None):
            where = place(table.header.line if table.header else 0, column.at)
            raise table.error(
                f"{where} is empty, over a column of numbers; name it or, {GIVE_COLUMNS}"
            )

    def _take_setups(self) -> list[tuple[Column, list[int]]]:
        """Each column of setups, with the machines that it is for."""
        if self.table.options.columns is not None:
            named = []
        else:
            named = [x for x in self._machines if not x.given and headings.mentions_setup(x.name)]
        subjects = {headings.subject(x.name) for x in self._machines if x not in named}
        named = [x for x in named if headings.subject(x.name) in subjects]
        kept = [at for at, x in enumerate(self._machines) if x not in named]
        self._keep_machines(kept)
        found, every = [], list(range(len(kept)))
        for column in [*named, *filter(_is_setup, self._beside_jobs)]:
            subject = headings.subject(column.name)
            matching = [at for at in every if headings.subject(self._machines[at].name) == subject]
            if len(matching) != 1 and len(every) > 1 and not column.given:
                self.table.note(
                    f"{column} was read as a setup on every machine; if it is a machine, "
                    + column.remedy("machine")
                )
            column.take("setup")
            found.append((column, matching if len(matching) == 1 else every))
        return found

    def _keep_machines(self, kept: list[int]) -> None:
        self._machines, self._plain = [self._machines[at] for at in kept], self._plain[kept]
        self._beside_machines = [x.taking(kept) for x in self._beside_machines]

    def _merge_parallel(self) -> list[int] | None:
        """A column with the role "parallel" is one more machine of the stage before it."""
        machines, kept, counts = self._machines, list[int](), list[int]()
        for at, machine in enumerate(machines):
            if machine.given != "parallel":
                kept, counts = [*kept, at], [*counts, 1]
            elif not kept or not self._are_alike(at, kept[-1]):
                raise self.table.error(
                    f"{machine} must have the same times as the machine before it, since parallel "
                    "machines are identical"
                )
            else:
                counts[-1] += 1
                machine.take("parallel")
        if len(kept) == len(machines):
            return None
        self._keep_machines(kept)
        for at, machine in enumerate(self._machines):
            stage = re.sub(r"[\s_#-]*(\d+|\b[A-Z])$", "", machine.name) if counts[at] > 1 else ""
            self._machines[at] = replace(machine, name=stage or machine.name)
        return counts

    def _are_alike(self, *positions: int) -> bool:
        """In their numbers, and in their durations and dashes."""
        texts, machines = self.table.texts, [self._machines[at] for at in positions]
        first, second = ([cell for cell in machine.cells if cell in texts] for machine in machines)
        return first == second and np.array_equal(*self._plain[list(positions)])

    def read(self, used: Sequence[int], alone: bool) -> Work:
        table = self.table
        parallel = self._merge_parallel()
        for column in self._jobs if self.turned else self._machines:
            column.take(TIMES)
        units = Units(table, self._machines, alone)
        times = units.times(self._machines, self._plain)
        floats = times.astype(float)
        if table.options.columns is None:
            doubts.doubt(self._machines, floats, "machine")
            doubts.doubt_series(self._machines, floats)
        doubts.doubt(self._jobs, floats.T, "job")
        times, skips = times.T[used], self._skips()[used]
        setups = self._read_setups(units)
        of_jobs = facts.of_jobs(self._beside_jobs)
        of_machines = facts.of_machines(self._beside_machines)
        for column in (*self._beside_jobs, *self._beside_machines):
            if column.is_free and column.turned:
                leave_out(column)
            elif column.is_free and column.kind == "numbers":
                leave_out(column, GIVE_COLUMNS)
        return Work(
            _labels(self._machines),
            times,
            skips,
            None if setups is None else setups[used],
            [headings.pieces(f"{x.name} {x.subheading}") for x in self._machines],
            units,
            {role: column.taking(used) for role, column in of_jobs.items()},
            of_machines,
            parallel,
        )

    def _read_setups(self, units: Units) -> Values | None:
        for_all = list(filter(_is_setup, self._beside_machines))
        if not self._setups and not for_all:
            return None
        setups = np.zeros(self._plain.T.shape, object)
        for column, machines in self._setups:
            setups[:, machines] += units.times([column]).T
        for row in for_all:
            row.take("setup")
            setups += units.times([row])
        return values.scaled(setups, 1)

    def _skips(self) -> "np.typing.NDArray[np.bool_]":
        table, skips = self.table, np.zeros(self._plain.shape, bool)
        blanks = []
        for skipped, machine in zip(skips, self._machines, strict=True):
            if any(map(is_absent, machine.distinct & table.texts)):
                skipped[:] = list(map(is_absent, machine.cells))
                blanks += [(machine, at) for at, cell in enumerate(machine.cells) if not cell]
        if not blanks:
            return skips.T
        idle = [(machine, at) for machine, at in blanks if skips[:, at].all()]
        # Without a header, or between spaces, nothing tells which cell a short row lacks.
        if idle or not table.header or table.separator == " ":
            machine, at = (idle or blanks)[0]
            remedy = "give the job's times" if idle else "give a time, or - if the job skips it"
            raise table.error(f"{machine.place(at)} is empty; {remedy}")
        machine, at = blanks[0]
        more = f", as do {len(blanks) - 1} more empty cells" if len(blanks) > 1 else ""
        job = shown(self._jobs[at].name or at)
        table.note(
            f"{machine.place(at)} is empty, which means that {job} skips "
            f"{shown(machine.name)}{more}; write - to say so"
        )
        return skips.T


def _is_setup(column: Column) -> bool:
    is_wanted = column.given or column.table.options.columns is None
    return column.proposed == "setup" and bool(is_wanted) and column.kind == "numbers"


def _labels(columns: Sequence[Column]) -> list[str]:
    return [column.name for column in columns] if any(column.name for column in columns) else []
