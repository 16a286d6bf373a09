"""A previous plan in the numbers of the shop as it is now."""

import math
from collections import Counter
from collections.abc import Collection, Sequence
from datetime import date
from typing import NamedTuple

import numpy as np

from pgomea.engine.checks import shown
from pgomea.files import cells
from pgomea.files.parsed import few
from pgomea.files.previous import OldOperation, OldPlan
from pgomea.files.words import fold
from pgomea.flowshop.calendar import seconds_in
from pgomea.flowshop.instance import Instance, line_of, units_of
from pgomea.flowshop.labels import families_at, family_labels, job_names, stage_names
from pgomea.flowshop.past import LOST
from pgomea.flowshop.times import Times


class Planned(NamedTuple):
    """An operation of the previous plan, in this shop's working time."""

    job: int | None  # None if it is gone
    name: str | None
    stage: int
    unit: int  # LOST if the shop has no such machine
    start: float
    end: float
    setup: float
    family: str | None
    work: float | None


class Previous:
    def __init__(self, old: OldPlan, shop: Instance, now: float) -> None:
        self.title, self._shop, self._old_shop = old.title, shop, old.shop
        self._units = units_of(shop)
        self._jobs = self._numbers(job_names(shop), "jobs")
        self._stages = self._numbers(stage_names(shop), "machines")
        names = dict.fromkeys(x.job for x in old.operations if x.job is not None)
        self._match_other_case(names)
        self.gone = tuple(name for name in names if name not in self._jobs)
        self._check_names(old.operations, len(names), now)
        # As when `now` was forgotten.
        self.undoes_work = any(
            x.has_started and self._moment(x.start, x.start_date) > now for x in old.operations
        )
        planned = (self._planned(x, now) for x in old.operations)
        self.operations = sorted(filter(None, planned), key=lambda x: (x.start, x.end))
        self._check_times()

    def mismatch(self, cause: str) -> ValueError:
        return ValueError(f"{self.title} does not fit this shop: {cause}")

    def _numbers(self, names: Sequence[str], what: str) -> dict[str, int]:
        labels = list(map(cells.label, names))
        if len(set(labels)) < len(labels):
            twice = Counter(labels).most_common(1)[0][0]
            raise self.mismatch(f"two {what} are called {shown(twice)}, so they cannot be matched")
        return {name: at for at, name in enumerate(labels)}

    def _match_other_case(self, names: Collection[str]) -> None:
        """As the tables do, where no job has the very name."""
        unmatched = {fold(x): job for x, job in self._jobs.items() if x not in names}
        for name in (x for x in names if x not in self._jobs and fold(x) in unmatched):
            self._jobs[name] = unmatched.pop(fold(name))

    def _check_names(self, operations: list[OldOperation], count: int, now: float) -> None:
        visits = Counter((x.job, x.stage) for x in operations if x.job is not None)
        for (job, stage), times in visits.most_common(1):
            if times > 1:
                raise self.mismatch(f"it has {shown(job)} on {shown(stage)} twice")
        is_new_week = all(
            x.stage in self._stages and self._moment(x.end, x.end_date) <= now for x in operations
        )
        if count and len(self.gone) == count and not is_new_week:
            theirs, ours = few(self.gone, 3), few(list(self._jobs), 3)
            raise self.mismatch(f"they share no job. It has {theirs}, and the shop has {ours}")
        for operation in (x for x in operations if x.job in self._jobs):
            if operation.stage not in self._stages:
                raise self.mismatch(
                    f"it has {shown(operation.job)} on {shown(operation.stage)}, but the shop's "
                    f"machines are {few(list(self._stages), 8)}"
                )

    def _planned(self, old: OldOperation, now: float) -> Planned | None:
        """None for work that the shop no longer has."""
        shop, job = self._shop, self._jobs.get(old.job or "")
        if (stage := self._stages.get(old.stage)) is None:
            return None
        start, end = self._moment(old.start, old.start_date), self._moment(old.end, old.end_date)
        unit, why_not = self._unit(old, stage), None
        if job is not None and shop.skips is not None and shop.skips[job, stage]:
            why_not = "which it now skips"
        elif job is not None and unit == LOST:
            machine = shown(old.unit_name) if old.unit_name else "a machine"
            why_not = f"on {machine} that the shop no longer has; keep it, with downtime"
        elif job is not None and not can_run(shop, job, self._units.firsts[stage] + unit):
            why_not, unit = "on a machine that can no longer run it", LOST
        if why_not and start < now:
            raise self.mismatch(f"{shown(old.job)} has started at {shown(old.stage)}, {why_not}")
        if why_not == "which it now skips":
            return None
        return Planned(
            job, old.job, stage, unit, start, max(end, start), old.setup, old.family, old.work
        )

    def _moment(self, time: float, day: date | None) -> float:
        """Dates count, since the calendar may be another. But numbers are exact."""
        calendar = self._shop.calendar
        if calendar is None or day is None:
            return time
        by_date = calendar.time(day)
        return time if math.isclose(time, by_date, abs_tol=0.51 / _seconds(self._shop)) else by_date

    def _unit(self, old: OldOperation, stage: int) -> int:
        units = self._units
        if old.unit_name is not None and (names := units.names[stage]):
            labels = list(map(cells.label, names))
            if labels[old.unit : old.unit + 1] != [old.unit_name]:
                return labels.index(old.unit_name) if old.unit_name in labels else LOST
        return old.unit if old.unit < units.counts[stage] else LOST

    def _check_times(self) -> None:
        """Jobs that have only numbers match those of any shop."""
        known = [x for x in self.operations if x.job is not None and x.unit >= 0 and x.work is None]
        times = unit_times(self._shop)
        may_pause, firsts = line_of(self._shop).pauses is not None, units_of(self._shop).firsts
        unlike = []
        for x in known:
            time, span = times[x.job, firsts[x.stage] + x.unit], x.end - x.start
            if not math.isclose(time, span, rel_tol=0.02, abs_tol=1e-9) and (
                span < time or not may_pause
            ):
                unlike.append((x, time))
        if len(unlike) > max(len(known) / 2, 3):
            x, time = unlike[0]
            raise self.mismatch(
                f"most times differ. It gives {shown(x.name)} {x.end - x.start:g} on "
                f"{shown(stage_names(self._shop)[x.stage])}, and the shop gives it {time:g}"
            )

    def setups_after(self, gone: Planned, setups: Times) -> tuple[Times, bool]:
        """By family, from a stage's table; and whether they are known, or else the longest."""
        if (family := self._family_of(gone)) is not None:
            return setups[family], True
        found, families = setups.max(axis=0).astype(float), families_at(self._shop, gone.stage)
        is_known = np.zeros(len(found), bool)
        for job, setup in self._old_setups_after(gone).items():
            found[families[job]], is_known[families[job]] = setup, True
        return found, bool(is_known[families].all() or not found.any())

    def _family_of(self, gone: Planned) -> int | None:
        """That of a job that stays and had the same; or else the one of that name."""
        shop, stage = self._shop, gone.stage
        if gone.family is None or shop.families is None:
            return None
        families, labels = (
            families_at(shop, stage),
            list(map(cells.label, family_labels(shop, stage))),
        )
        staying = [x for x in self.operations if x.stage == stage and x.job is not None]
        if names := shop.family_names and shop.family_names[stage]:
            known = list(map(cells.label, names))
            return known.index(gone.family) if gone.family in known else None
        are_alike = all(x.family == labels[x.job or 0] for x in staying)
        assert shop.setups is not None
        if are_alike and gone.family.isdecimal() and int(gone.family) < shop.setups.shape[-1]:
            return int(gone.family)
        return next((families[x.job or 0] for x in staying if x.family == gone.family), None)

    def _old_setups_after(self, gone: Planned) -> dict[int, float]:
        """By job, as far as the previous plan tells."""
        same_machine = [x for x in self.operations if (x.stage, x.unit) == (gone.stage, gone.unit)]
        following = same_machine[same_machine.index(gone) + 1 :][:1]
        found = {x.job: x.setup for x in following if x.job is not None}
        old = self._old_shop
        if old is None or old.setups is None or gone.name is None:
            return found
        stage = list(map(cells.label, stage_names(old))).index(list(self._stages)[gone.stage])
        table = old.setups if old.setups.ndim == 2 else old.setups[stage]
        families = dict(zip(map(cells.label, job_names(old)), families_at(old, stage), strict=True))
        row = table[families[gone.name]]
        return {self._jobs[x]: row[family] for x, family in families.items() if x in self._jobs}


def _seconds(shop: Instance) -> int:
    return seconds_in(shop.calendar.unit, shop.calendar)


def unit_times(shop: Instance) -> Times:
    """By job and unit."""
    given = line_of(shop).features.get("unit_times")
    return np.repeat(shop.times, units_of(shop).counts, axis=1) if given is None else given


def can_run(shop: Instance, job: int, unit: int) -> bool:
    """The unit counts among those of all stages."""
    usable = line_of(shop).usable
    return usable is None or bool(usable[job, unit])
