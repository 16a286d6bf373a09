"""A table with a job per row and a machine per column, or the other way round."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import repeat

import numpy as np
from numpy.typing import NDArray

from pgomea.engine.checks import shown
from pgomea.files import cells, headings, words
from pgomea.files.parsed import place
from pgomea.files.roles import NO_WORK, OF_A_JOB, WORK
from pgomea.files.tables import alternatives, doubts, facts, lags, machine_facts, quantities, values
from pgomea.files.tables.account import leave_out
from pgomea.files.tables.alternatives import Group
from pgomea.files.tables.header import check_table_size
from pgomea.files.tables.ledger import TIMES
from pgomea.files.tables.naming import naming_column, set_rows_aside
from pgomea.files.tables.orientation import orientation
from pgomea.files.tables.routings import Layout, Work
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
        others = [x for x in table.free() if x is not naming]
        across = [x.name for x in others if not (words.is_extra(x.name) or x.proposed in NO_WORK)]
        corner = naming.name if naming else ""
        rows = options.rows or orientation(corner, down, across, table.notes, bool(chosen))
        self.turned = rows == "machines"
        table.has_job_rows = not self.turned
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
        self._lags = self._take_lags()
        self._setups = self._take_setups()
        self.labels: list[str] = []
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
        if column.is_unsupported and not self.turned:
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

    def _take_lags(self) -> list[Column]:
        machines = self._machines if self.table.options.columns is None else []
        named = [x for x in machines if lags.names_a_machine(x, machines)]
        self._keep_machines([at for at, x in enumerate(self._machines) if x not in named])
        return [*named, *filter(lags.is_lag, self._beside_jobs)]

    def _stages(self, layout: Layout, skips: NDArray[np.bool_]) -> list[Group]:
        """A column with the role "parallel" is one more machine of the stage before it."""
        names, labels = [x.name for x in self._machines], layout.labels(self.machines)
        pairs = layout.pairs(names)
        for at, machine in enumerate(self._machines):
            if machine.given == "parallel" and not at:
                raise self.table.error(f"{machine} has no machine before it to be parallel to")
            if machine.given == "parallel":
                pairs.add((at - 1, at))
        visits = (np.flatnonzero(~row).tolist() for row in skips)
        has_choices = bool(pairs) or alternatives.has_choices(names, labels, visits)
        groups = alternatives.groups_of(names, labels if has_choices else {}, pairs)
        self._check_each_machine_once(groups)
        if steps := layout.steps_of(groups, names):
            return [groups[at] for at in sorted(range(len(groups)), key=steps.__getitem__)]
        return groups

    def _check_each_machine_once(self, groups: list[Group]) -> None:
        first: dict[str, tuple[int, Column]] = {}
        for stage, group in enumerate(groups):
            column = self._machines[group.members[0]]
            name = re.sub(r"\.[1-9]$", "", column.name)  # as pandas tells two headings apart
            before, other = first.setdefault(words.fold(name), (stage, column))
            is_named = not alternatives.is_generic(name) and not words.is_unit(name)
            if stage > before + 1 and is_named and other.name == name and not column.given:
                raise self.table.error(
                    f"{other} and {column} are one machine; that is re-entry, which pgomea does "
                    "not model, so if there are two, give each its own name"
                )

    def read(self, used: Sequence[int], alone: bool, layout: Layout) -> Work:
        table, machines = self.table, self._machines
        absent = self._absent()
        stages = self._stages(layout, absent)
        self._note_blanks(absent, stages)
        for column in self._jobs if self.turned else machines:
            if column.given != "parallel":
                column.take(TIMES)
        for column in (x for x in machines if x.given == "parallel"):
            column.take("parallel")
        quantities.check_names_a_machine(machines)
        units = Units(table, machines, alone)
        times, pieces = self._times(units)
        self._doubt(stages, times.T.astype(float))
        setups, waits = self._read_setups(units), self._read_lags(units)
        lagged = lags.after_operations(waits, stages, absent)
        of_jobs = facts.of_jobs([x for x in self._beside_jobs if x.is_free])
        of_machines = machine_facts.of_machines(self._beside_machines)
        details = [x.taking(used) for x in self._beside_jobs if x.is_free]
        for column in (*self._beside_jobs, *self._beside_machines):
            if column.is_free and column.turned:
                leave_out(column)
            elif column.is_free and column.kind == "numbers":
                leave_out(column, GIVE_COLUMNS)
        return Work(
            [x.name for x in machines],
            stages,
            layout.labels(self.machines),
            times[used],
            pieces[used],
            absent[used],
            None if setups is None else setups[used],
            None if lagged is None else lagged[used],
            units,
            {role: column.taking(used) for role, column in of_jobs.items()},
            of_machines,
            details,
            next(filter(values.is_rate, machines), None),
            names_alike_units=all(x.given != "parallel" for x in machines),
        )

    def _times(self, units: Units) -> tuple[Values, Values]:
        """By job and machine, with the pieces that they are for."""
        base = facts.with_role(self._beside_jobs, "base").get("base")
        if base is not None:
            base.take("base")
        pairs = zip(self._machines, self._plain, strict=True)
        found = [quantities.times_and_pieces(x, units, base, plain) for x, plain in pairs]
        times, pieces = np.array(found, object).transpose(1, 2, 0)
        return times, pieces

    def _doubt(self, stages: list[Group], times: NDArray[np.float64]) -> None:
        """`times` has a row for each machine."""
        firsts = sorted(group.members[0] for group in stages)
        machines = [self._machines[at] for at in firsts]
        if self.table.options.columns is None:
            doubts.doubt(machines, times[firsts], "machine")
            single = [group.members[0] for group in stages if not group.units]
            doubts.doubt_series([self._machines[at] for at in single], times[single])
        doubts.doubt(self._jobs, times[firsts].T, "job")

    def _read_lags(self, units: Units) -> list[tuple[Column, Values]]:
        found = []
        for column in self._lags:
            if (machine := lags.machine_of(column, self._machines)) is None:
                column.leave_out("it follows no machine; put it after that machine's times")
                continue
            waits = np.zeros(self._plain.T.shape, object)
            waits[:, machine] = units.lags(column)
            found.append((column, waits))
        return found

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

    def _absent(self) -> NDArray[np.bool_]:
        """By job and machine, whether the cell is a blank or a dash."""
        absent = np.zeros(self._plain.shape, bool)
        for of_machine, machine in zip(absent, self._machines, strict=True):
            if any(map(is_absent, machine.distinct & self.table.texts)):
                of_machine[:] = list(map(is_absent, machine.cells))
        return absent.T

    def _note_blanks(self, absent: NDArray[np.bool_], stages: list[Group]) -> None:
        """Beside the time of an alternative machine, a blank is plain enough."""
        table, blanks = self.table, list[tuple[Column, int]]()
        for group in stages:
            skipping = np.flatnonzero(absent[:, group.members].all(axis=1)).tolist()
            machine = self._machines[group.members[0]]
            blanks += [(machine, at) for at in skipping if not machine.cells[at]]
        if not blanks:
            return
        idle = [(machine, at) for machine, at in blanks if absent[at].all()]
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


def _is_setup(column: Column) -> bool:
    is_wanted = column.given or column.table.options.columns is None
    return column.proposed == "setup" and bool(is_wanted) and column.kind == "numbers"


def _labels(columns: Sequence[Column]) -> list[str]:
    return [column.name for column in columns] if any(column.name for column in columns) else []
