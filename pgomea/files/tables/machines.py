"""A table whose rows are about stages or machines, and which of them each row means."""

from collections import defaultdict
from collections.abc import Sequence

from pgomea.engine.checks import shown
from pgomea.files import cells, headings, words
from pgomea.files.parsed import few
from pgomea.files.roles import OF_A_MACHINE
from pgomea.files.tables import machine_facts, values
from pgomea.files.tables.alternatives import NUMBERED_UNIT
from pgomea.files.tables.keys import filled_down, is_of_jobs
from pgomea.files.tables.matching import best_key
from pgomea.files.tables.periods import Periods
from pgomea.files.tables.routes import common_route
from pgomea.files.tables.routings import Layout, Routings
from pgomea.files.tables.stages import Place, Stages
from pgomea.files.tables.table import Column, Table
from pgomea.files.tables.values import Units
from pgomea.files.words import fold

PLACES = ("machine", "stage", "step")


class MachineTable:
    """It names a stage in each row, or a machine, or both. Periods may be for all."""

    def __init__(self, table: Table, key: Column | None, periods: Periods | None) -> None:
        self.table, self.periods = table, periods
        self._stage: Column | None = None
        self._machine: Column | None = None
        if key is not None:
            self._stage, self._machine = _stage_and_machine(key, is_list=periods is None)
        self._is_sure = self._stage is None or self._stage.proposed != "machine"
        if self._stage and self._machine:
            self._stage.take("stage")
            self._machine.take("machine")
        elif key:
            key.take("machine")
        elif texts := [x for x in table.free() if x.kind == "text" and not x.given]:
            table.note(
                f"its periods were taken for all machines; if {texts[0]} names theirs, "
                + texts[0].remedy("machine")
            )
        self._step = _step_column(table) if key else None
        jobs = (x for x in table.with_role("product", "name") if x is not self._step)
        self._jobs = next(jobs, None) if self._step else None

    @property
    def lists_machines(self) -> bool:
        return self.periods is None and self._stage is not None and self._machine is not None

    def _labels(self) -> list[tuple[str, str]]:
        """Each row's stage and machine. A stage may stand in its first row alone."""
        blank = [""] * len(self.table.body)
        if self._stage and self._machine and self.periods is None:
            return list(zip(filled_down(self._stage), self._machine.labels, strict=True))
        stages, machines = (x.labels if x else blank for x in (self._stage, self._machine))
        return list(zip(stages, machines, strict=True))

    def stages_of(self, machines: Sequence[str]) -> dict[str, str]:
        """The stage of each of these that it lists."""
        spellings, found = headings.machine_spellings(machines), dict[str, str]()
        for stage, machine in self._labels() if self.lists_machines else ():
            if stage and (name := spellings.get(fold(machine))) is not None:
                found.setdefault(name, stage)
        if not self._is_sure and len(set(found.values())) < len(found) and self._stage:
            self.table.note(
                f"the machines of one {self._stage.name} were read as alternatives; to confirm, "
                f"{self._stage.remedy('stage')}, and if not, give it the role ignored"
            )
        return found

    def steps(self) -> dict[str, float]:
        """The place of each stage or machine in the route, by its folded name."""
        if self._step is None:
            return {}
        self._step.take("step")
        steps = values.amounts(self._step, "step").tolist()
        names = [stage or machine for stage, machine in self._labels()]
        if self._jobs is not None and len(set(names)) < len(names):
            self._jobs.take("name")
            visits = defaultdict(list)
            for _, job, name in sorted(zip(steps, filled_down(self._jobs), names, strict=True)):
                visits[job].append(name)
            with self.table.placing():
                names = common_route(visits, {name: at for at, name in enumerate(names)}, "")
            steps = list(range(len(names)))
        return {fold(name): step for name, step in zip(names, steps, strict=True)}

    def places(self, stages: Stages) -> list[list[Place]]:
        """The machines that each row is about. A stage gains those that it did not have."""
        labels = self._labels()
        found = {x: self._find(row, *x, stages) for row, x in _first_rows(labels)}
        return [list(found[x]) for x in labels]

    def _find(self, row: int, stage: str, machine: str, stages: Stages) -> list[Place]:
        column = self._machine if machine or not self._stage else self._stage
        label = machine or stage
        stages.number_units(label, self.table)
        if stage and machine:
            if (known := stages.find(f"{stage} ({machine})")) is not None:
                return known
            whole = stages.find(stage)
            if whole == []:  # no job visits that stage
                return []
            if whole and self._is_new_machine(whole, stages.find(machine), stage, stages):
                return [stages.add_unit(whole[0].stage, machine)]
        known = stages.find(label) if label else None
        is_for_all = self.periods is not None and (not label or fold(label) in words.ANY)
        if known is None and is_for_all:
            return (stage and stages.find(stage)) or [Place(at) for at in range(len(stages))]
        if known is None and stage and stages.find(stage) is None:
            column, label = self._stage, stage
        assert column is not None
        if known is None:
            cause = f"is {shown(label)}, which is no machine of the shop"
            known_names = few([stage.name for stage in stages], 6)
            cause = f"{cause}; it has {known_names}" if label else "is empty; give it a name"
            raise self.table.error(f"{column.place(row)} {cause}")
        if len({place.stage for place in known if place.unit is not None}) > 1:
            raise self.table.error(
                f"{column.place(row)} is {shown(label)}, which several stages have; add a column "
                "Stage"
            )
        return known

    def _is_new_machine(
        self, whole: list[Place], known: list[Place] | None, label: str, stages: Stages
    ) -> bool:
        """Whether the stage has times for any machine, and this is not a stage of its own."""
        stage = stages[whole[0].stage]
        is_own = fold(label) in headings.machine_spellings([stage.name])
        is_other_stage = known is not None and known != whole and all(x.unit is None for x in known)
        return self.lists_machines and is_own and stage.general is not None and not is_other_stage

    def give_facts(self, rows: list[list[Place]], stages: Stages, units: Units) -> None:
        table = self.table
        # Beside its names, "Machines" can only be a count.
        counts = [x for x in table.with_role("machine") if x.kind == "numbers" and not x.given]
        found = machine_facts.of_machines(table.free(), counts) if self._has_names else {}
        if self.periods is None and (found or self.lists_machines):
            self._check_unique(rows, stages)
            listed = {place.stage for places in rows for place in places}
            absent = [x.name for at, x in enumerate(stages) if at not in listed]
            if absent and ("count" in found or self.lists_machines) and "count" not in stages.roles:
                table.note(f"it lacks {shown(absent)}, each taken as one machine")
        machine_facts.give_facts(found, rows, stages, units)

    @property
    def _has_names(self) -> bool:
        return self._stage is not None or self._machine is not None

    def _check_unique(self, rows: list[list[Place]], stages: Stages) -> None:
        seen = set()
        for place in (place for places in rows for place in places):
            if place in seen:
                raise self.table.error(
                    f"it has {shown(stages.title(place))} twice; give a stage one row and a Count, "
                    "or name its machines in the columns Stage and Machine"
                )
            seen.add(place)


def _first_rows(labels: list[tuple[str, str]]) -> list[tuple[int, tuple[str, str]]]:
    firsts: dict[tuple[str, str], int] = {}
    for row, label in enumerate(labels):
        firsts.setdefault(label, row)
    return [(row, label) for label, row in firsts.items()]


def _stage_and_machine(key: Column, is_list: bool) -> tuple[Column | None, Column | None]:
    """The `key` names what has times. It is the machine, unless a finer column stands beside it."""
    table, repeats = key.table, len(set(filled_down(key))) < len(key.cells)
    others = [x for x in table.with_role(*PLACES) if x is not key and x.kind != "nothing"]
    if key.given != "machine":
        finer = [x for x in others if x.proposed == "machine" and (x.kind == "text" or repeats)]
        finer = [x for x in finer if key.proposed != "machine" or _is_finer(x, key)]
        if repeats and is_list and not finer and not _step_column(table):
            named = (x for x in table.free() if x.proposed in (None, "name") and x.kind == "text")
            finer = [x for x in named if x is not key and len(x.distinct) == len(x.cells)]
        if finer:
            return key, finer[0]
    coarser = [x for x in others if x.given == "stage" or (x.kind == "text" and not x.given)]
    coarser = [x for x in coarser if x.proposed != "machine" or _is_finer(key, x)]
    return (coarser[0] if coarser else None), key


def _is_finer(column: Column, other: Column) -> bool:
    return len(column.distinct) > len(other.distinct)


def _step_column(table: Table) -> Column | None:
    """Beside a stage, "Order" is its place in the route too."""
    titled = table.with_role("step") or [
        x for x in table.free() if words.split(x.name) == ["order"]
    ]
    return next((x for x in titled if all(map(cells.is_number, x.distinct))), None)


def machine_table(
    table: Table, times: Routings, periods: Periods | None = None
) -> MachineTable | None:
    """None if it is about something else."""
    known = [*headings.machine_spellings(times.machines), *times.labels]
    key = best_key(table, known)
    titled = [x for x in table.with_role(*PLACES) if x.kind == "text" or x.proposed != "step"]
    if periods is not None:
        return MachineTable(table, key or next(iter(titled), None), periods)
    of_jobs = [*table.with_role("product", "due"), *filter(is_of_jobs, table.with_role("name"))]
    steps = _step_column(table)
    has_facts = table.with_role(*OF_A_MACHINE, "quantity", "availability") or any(
        map(machine_facts.holds_hours, table.columns)
    )
    has_units = any(NUMBERED_UNIT.fullmatch(x) for column in titled for x in column.distinct)
    if titled and (has_facts or has_units) and of_jobs in ([], [steps]):
        return MachineTable(table, key or titled[0], None)
    is_route = key in titled and steps not in (None, key) and not table.with_role("due", "quantity")
    is_titled = key in titled and not of_jobs and not table.with_role("name")
    if key is not None and (is_route or is_titled or best_key(table, times.names) is None):
        return MachineTable(table, key, None)
    return None


def layout_of(tables: Sequence[MachineTable], machines: Sequence[str]) -> Layout:
    stages, steps = dict[str, str](), dict[str, float]()
    for table in tables:
        stages, steps = table.stages_of(machines) | stages, table.steps() | steps
    spellings = headings.machine_spellings(machines)
    steps |= {fold(spellings[name]): step for name, step in steps.items() if name in spellings}
    return Layout(stages, steps)
