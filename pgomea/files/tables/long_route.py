"""The stages of a table with a row per operation, in the order of the route."""

from collections.abc import Mapping
from itertools import pairwise

from pgomea.engine.checks import shown
from pgomea.files import headings
from pgomea.files.parsed import ReadError
from pgomea.files.tables import alternatives
from pgomea.files.tables.alternatives import Group
from pgomea.files.tables.keys import is_numbered
from pgomea.files.tables.operations import Operations, figures
from pgomea.files.tables.routes import common_route
from pgomea.files.tables.routings import Layout
from pgomea.files.tables.table import give_role

RE_ENTRY = "that is re-entry, which pgomea does not model"


class Route:
    """`rows` has those of each job that is planned."""

    def __init__(
        self, operations: Operations, rows: Mapping[str, list[int]], layout: Layout, alone: bool
    ) -> None:
        self._table, self._keys, self._rows = operations.table, operations.keys, rows
        self._steps = operations.steps()
        used = {row: operations.machine_of[row] for of_job in rows.values() for row in of_job}
        self.machines = list(dict.fromkeys(used.values()))
        positions = {name: at for at, name in enumerate(self.machines)}
        self.machine_of = {row: positions[name] for row, name in used.items()}
        self._check_each_machine_once()
        own = Layout(operations.stage_of, {}).labels(self.machines)
        self.labels = self._not_in_series(own | layout.labels(self.machines))
        groups = self._groups(layout, alone)
        self.stages = [groups[at] for at in self._order(groups, layout)]
        if not self._steps and not layout.steps:
            self._doubt_rows()
        names = {self.machines[at]: group.name for group in groups for at in group.members}
        operations.doubt_spellings(names)

    def _error(self, first: int, second: int, cause: str) -> ReadError:
        lines = self._keys.time.across
        return self._table.error(f"lines {lines[first]} and {lines[second]} {cause}")

    def _check_each_machine_once(self) -> None:
        for job, rows in self._rows.items():
            seen: dict[int, int] = {}
            for row in sorted(rows, key=self._steps.__getitem__) if self._steps else rows:
                machine = self.machine_of[row]
                if (other := seen.setdefault(machine, row)) != row:
                    is_next = next(reversed(seen)) == machine
                    remedy = "make them one row" if is_next else "give each visit its own machine"
                    cause = f"both put {shown(job)} on {shown(self.machines[machine])}"
                    raise self._error(other, row, f"{cause}; {RE_ENTRY}, so {remedy}")

    def _not_in_series(self, labels: dict[int, str]) -> dict[int, str]:
        """Without those of a department, whose machines a job visits at several steps."""
        departments = set()
        for rows in self._rows.values() if self._steps and labels else ():
            steps: dict[str | None, tuple[float, ...]] = {}
            for row in rows:
                label = labels.get(self.machine_of[row])
                if steps.setdefault(label, self._steps[row]) != self._steps[row]:
                    departments.add(label)
        return {at: label for at, label in labels.items() if label not in departments}

    def _groups(self, layout: Layout, alone: bool) -> list[Group]:
        pairs = self._of_one_step(layout) | self._said_to_be_parallel()
        visits = ([self.machine_of[row] for row in rows] for rows in self._rows.values())
        has_choices = bool(pairs) or alternatives.has_choices(self.machines, self.labels, visits)
        column = self._keys.stage
        if column is not None and column.decided:  # it was left out with the repeated rows
            self.labels = {}
        elif column is not None and self.labels:
            is_sure = column.proposed != "machine" or headings.mentions(column.name, {"group"})
            if has_choices and not (is_sure or pairs):
                column.leave_out(
                    "its machines were put one after the other; if a job needs only one of them, "
                    + column.remedy("stage")
                )
                self.labels = {}
            elif has_choices or not alone or column.given:
                column.take("stage")
        return alternatives.groups_of(self.machines, self.labels if has_choices else {}, pairs)

    def _of_one_step(self, layout: Layout) -> set[tuple[int, int]]:
        if not self._steps:
            return layout.pairs(self.machines)
        pairs = set()
        for rows in self._rows.values():
            first: dict[tuple[float, ...], int] = {}
            for row in rows:
                machine = self.machine_of[row]
                if (other := first.setdefault(self._steps[row], machine)) != machine:
                    pairs.add((other, machine))
        return pairs

    def _said_to_be_parallel(self) -> set[tuple[int, int]]:
        """Each such machine, with another of its series or else with the one before it."""
        ledger, pairs = self._table.ledger, set()
        for at, name in enumerate(self.machines):
            if name not in self._table.headings and ledger.given_role(name, name) == "parallel":
                series = alternatives.series_of(name)
                others = (k for k, x in enumerate(self.machines) if k != at)
                alike = [k for k in others if alternatives.series_of(self.machines[k]) == series]
                pairs.add((alike[0] if alike else max(at - 1, 0), at))
        return pairs

    def _order(self, groups: list[Group], layout: Layout) -> list[int]:
        """One that every job keeps to."""
        steps, given = self._steps, layout.steps_of(groups, self.machines)
        stage_of = {at: stage for stage, group in enumerate(groups) for at in group.members}
        listed = sorted(range(len(groups)), key=given.__getitem__) if given else None
        if listed and not steps:
            return listed
        # Where no job settles the order of two stages, another table does, or their first row.
        ranks: dict[str, object] = {}
        for row, machine in self.machine_of.items():
            stage = stage_of[machine]
            rank = given[stage] if given else (steps[row] if steps else (), row)
            ranks.setdefault(groups[stage].name, rank)
        visits = {job: self._visits(job, groups, stage_of) for job in self._rows}
        remedy = "" if steps else ". If only the rows are out of order, add a column Step"
        with self._table.placing():
            names = common_route(visits, ranks, remedy)
        stages = {group.name: at for at, group in enumerate(groups)}
        if listed and names != [groups[at].name for at in listed]:
            self._table.note(f"the route is {shown(names)}, as its own steps have it")
        return [stages[name] for name in names]

    def _visits(self, job: str, groups: list[Group], stage_of: dict[int, int]) -> list[str]:
        steps, rows, first = self._steps, self._rows[job], dict[int, int]()
        for row in sorted(rows, key=steps.__getitem__) if steps else rows:
            other = first.setdefault(stage_of[self.machine_of[row]], row)
            if steps and steps[other] != steps[row]:
                both = " and ".join(shown(self.machines[self.machine_of[x]]) for x in (other, row))
                cause = f"put {shown(job)} on both {both}, which are alternatives for others"
                raise self._error(other, row, f"{cause}; {RE_ENTRY}")
        return [groups[stage].name for stage in first]

    def _doubt_rows(self) -> None:
        """Without steps, the order of the rows is all that tells the route."""
        names, column = [group.name for group in self.stages], self._keys.machine
        if column and is_numbered(column) and names != sorted(names, key=figures):
            self._table.note(
                f"the route is {shown(names)}, as the rows have it; to be sure, add a column Step"
            )
        is_whole_line = len(set(map(alternatives.series_of, names))) == 1 and len(names) > 2
        for first, second in () if is_whole_line else pairwise(names):
            is_settled = self._table.ledger.given_role(second, second) == "machine"
            if alternatives.may_be_parallel(first, second) and not is_settled:
                self._table.note(alternatives.advice(first, second, give_role(second, "parallel")))
