"""Decide which work a new plan keeps, and when that starts and ends.

What the table of progress reports is fact. Other work keeps the start that it had. If facts or new
downtime are in its way, it keeps its machine and its turn, and starts as soon as it can. But if
that is after the freeze, it waits for the new plan like all other work.
"""

import math
from collections import defaultdict, deque
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pgomea.engine.checks import shown
from pgomea.files.actuals import Actual
from pgomea.files.parsed import few
from pgomea.flowshop.calendar import seconds_in
from pgomea.flowshop.criteria import MAKESPAN
from pgomea.flowshop.instance import Instance, units_of
from pgomea.flowshop.labels import families_at, job_names, machine_title, stage_names
from pgomea.flowshop.past import FROZEN, NEW, NEXT, STARTED, Past
from pgomea.flowshop.tables import tables_for
from pgomea.flowshop.times import Times
from pgomea.planning.claims import Claim, claims_of
from pgomea.planning.clockwork import Clockwork, is_later
from pgomea.planning.matching import Planned, Previous, unit_times

HOUR = 3600


@dataclass
class Machine:
    """As far as its kept work has been timed."""

    stage: int
    unit: int
    planned: list[Planned]  # in the previous plan
    free: float = -math.inf
    last: Claim | None = None
    turn: int = 0


def settled_past(
    shop: Instance,
    previous: Previous | None,
    actuals: Sequence[Actual],
    now: float,
    freeze: float,
    notes: list[str],
) -> Past:
    planned = previous.operations if previous else []
    claims = claims_of(shop, planned, actuals, now, now + freeze)
    clockwork = Clockwork(shop, min((x.start for x in claims if x.job is not None), default=0))
    return _Settling(shop, previous, clockwork, now, freeze, notes).past(actuals, claims)


class _Settling:
    def __init__(
        self,
        shop: Instance,
        previous: Previous | None,
        clockwork: Clockwork,
        now: float,
        freeze: float,
        notes: list[str],
    ) -> None:
        self.shop, self.previous, self.clockwork = shop, previous, clockwork
        self.now, self.until, self.notes = now, now + freeze, notes
        self.planned = previous.operations if previous else []
        self.units, self.times = units_of(shop), unit_times(shop)
        tables = tables_for(shop, MAKESPAN, for_sequences=True, exact=False)
        self.setups, self.first_setups = (
            None if x is None else x / tables.time_scale
            for x in (tables.setups, tables.first_setups)
        )
        self.families = [families_at(shop, stage) for stage in range(shop.n_machines)]
        self.release = tables.release / tables.time_scale
        self.arrival = np.full(shop.n_jobs, -math.inf)  # after its kept work
        self.is_delayed = np.zeros(shop.n_jobs, bool)
        self.state, self.unit, self.turn = np.zeros((3, *shop.times.shape), np.int64)
        self.start, self.end, self.lag_end, self.setup = np.zeros((4, *shop.times.shape))
        self.work = np.full(shop.times.shape, math.nan)
        self.gone_work: dict[tuple[int, int, int], tuple[str, float]] = {}
        self.reported: set[tuple[int, int]] = set()

    def past(self, actuals: Sequence[Actual], all_claims: list[Claim]) -> Past:
        self.reported = {(x.job, x.stage) for x in actuals}
        claims, planned = defaultdict(list), defaultdict(list)
        for claim in all_claims:
            claims[claim.stage, claim.unit].append(claim)
        for operation in self.planned:
            planned[operation.stage, operation.unit].append(operation)
        old_unit, old_start, old_end = self._old_plan()
        rows = []
        for stage, count in enumerate(self.units.counts):
            for unit in range(count):
                machine = Machine(stage, unit, planned[stage, unit])
                self._settle(machine, claims[stage, unit])
                rows += [] if self.setups is None else [self._next_setups(machine)]
        self._note_delays()
        self._note_early_ends()
        next_setups, setups_left = np.array(rows).transpose(1, 0, 2) if rows else (None, None)
        return Past(
            now=self.now,
            state=self.state,
            unit=self.unit,
            turn=self.turn,
            start=self.start,
            end=self.end,
            lag_end=self.lag_end,
            setup=self.setup,
            work=self.work,
            next_setups=next_setups,
            setups_left=setups_left,
            old_unit=old_unit,
            old_start=old_start,
            old_end=old_end,
            near=_near(self.shop),
            gone=self.previous.gone if self.previous else (),
            gone_work=self.gone_work,
            notes=tuple(dict.fromkeys(self.notes)),
        )

    def _old_plan(self) -> tuple[Times, Times, Times]:
        unit, (start, end) = np.full(self.state.shape, NEW), np.zeros((2, *self.state.shape))
        for turn, x in enumerate(self.planned):
            if x.job is not None:
                cell = x.job, x.stage
                unit[cell], start[cell], self.turn[cell] = x.unit, x.start, turn
                if x.unit >= 0:
                    end[cell] = self.clockwork.work(x.stage, x.unit, x.start, self._time(x))[1]
        return unit, start, end

    def _time(self, x: Claim | Planned) -> float:
        return float(self.times[x.job, self.units.firsts[x.stage] + x.unit])

    def _settle(self, machine: Machine, claims: list[Claim]) -> None:
        claims.sort(
            key=lambda x: (x.start, min(x.planned.end if x.planned else math.inf, x.ends_by))
        )
        facts = deque(x for x in claims if x.is_fact)
        for claim in (x for x in claims if not x.is_fact):
            span = self._span(machine, claim)
            # A fact that begins in its first half has gone before it.
            while facts and span and facts[0].start < min(sum(span) / 2, claim.ends_by):
                self._keep_fact(machine, facts.popleft())
                span = self._span(machine, claim)
            if span is not None:
                end = max(min(span[1], facts[0].start), span[0]) if facts else span[1]
                self._keep(machine, claim, span[0], end)
        for fact in facts:
            self._keep_fact(machine, fact)

    def _span(self, machine: Machine, claim: Claim) -> tuple[float, float] | None:
        """None if it is not kept."""
        job, stage, planned = claim.job, claim.stage, claim.planned
        if job is None:
            assert planned is not None
            return min(claim.start, self.now), min(planned.end, self.now)
        if not self._has_come(job, stage):
            return None
        is_frozen = claim.start >= self.now and claim.ends_by == math.inf
        earliest = claim.start
        if is_frozen or self.is_delayed[job]:
            earliest = max(
                earliest, self.arrival[job], self.release[job] if is_frozen else earliest
            )
        follows_guess = machine.last is not None and machine.last.is_guess
        if is_frozen or not (follows_guess or self._is_as_planned(machine, claim)):
            earliest = max(earliest, self._ready(machine, claim, is_frozen))
        is_unbroken = is_frozen and self.shop.unbroken is not None and self.shop.unbroken[stage]
        earliest = max(earliest, machine.free)
        start, end = self.clockwork.work(
            stage, claim.unit, earliest, self._length(claim), is_unbroken
        )
        start = start if is_later(start, claim.start) else claim.start
        if claim.ends_by < math.inf:
            is_given = claim.actual is not None and claim.actual.end is not None
            return min(start, claim.ends_by), claim.ends_by if is_given else min(end, claim.ends_by)
        return (start, end) if start < self.until else None

    def _has_come(self, job: int, stage: int) -> bool:
        """Whether all of the job's earlier work is kept."""
        skips = False if self.shop.skips is None else self.shop.skips[job, :stage]
        return bool(((self.state[job, :stage] > 0) | skips).all())

    def _is_as_planned(self, machine: Machine, claim: Claim) -> bool:
        """Whether its machine reaches it as the previous plan had it, so that its setup stands."""
        last, planned = machine.last, claim.planned
        if planned is None or planned.unit != claim.unit:
            return False
        at = self._turn_on(machine, planned)
        if last is None or not at:
            return last is None and not at
        return last.planned is machine.planned[at - 1] and not is_later(
            machine.free, last.planned.end
        )

    def _turn_on(self, machine: Machine, planned: Planned) -> int:
        """Its place among the machine's planned work, which is mostly the next."""
        guess = min(machine.turn, len(machine.planned) - 1)
        return guess if machine.planned[guess] is planned else machine.planned.index(planned)

    def _setup(self, machine: Machine, claim: Claim) -> float:
        assert claim.job is not None
        if self.setups is None:
            return 0
        was_planned = claim.planned is not None and self._is_as_planned(machine, claim)
        if (
            claim.planned
            and was_planned
            and (claim.start < self.now or self._follows_gone(machine))
        ):
            return claim.planned.setup
        return float(self._setups_on(machine)[self.families[claim.stage][claim.job]])

    def _follows_gone(self, machine: Machine) -> bool:
        return machine.last is not None and machine.last.job is None

    def _setups_on(self, machine: Machine) -> Times:
        """By family, after the machine's last job."""
        assert self.setups is not None
        assert self.first_setups is not None
        stage, last = machine.stage, machine.last
        table = self.setups[stage % len(self.setups)]
        if last is None:
            return np.asarray(self.first_setups[stage % len(self.first_setups)])
        if last.job is not None:
            return np.asarray(table[self.families[stage][last.job]])
        assert self.previous is not None
        assert last.planned is not None
        found, is_known = self.previous.setups_after(last.planned, table)
        if not is_known:
            self.notes.append(
                f"{machine_title(self.shop, stage, machine.unit)} last ran a job that is gone, and "
                "whose changeovers the shop no longer has, so the longest were taken"
            )
        return found

    def _ready(self, machine: Machine, claim: Claim, is_frozen: bool) -> float:
        free = machine.free
        if is_frozen:
            free = max(free, self._available(machine))
        setup = self._setup(machine, claim)
        if not setup or free == -math.inf:
            return free
        return self.clockwork.work(machine.stage, machine.unit, free, setup)[1]

    def _available(self, machine: Machine) -> float:
        entry = 0 if self.shop.available is None else self.shop.available[machine.stage]
        return float(entry[machine.unit] if isinstance(entry, tuple) else entry)

    def _length(self, claim: Claim) -> float:
        """Work that the previous plan has finished by now does not grow with the shop's times."""
        time, planned = self._time(claim), claim.planned
        if planned is None or planned.unit != claim.unit:
            return time
        if planned.work is not None:
            return planned.work
        return min(time, planned.end - planned.start) if planned.end <= self.now else time

    def _keep_fact(self, machine: Machine, claim: Claim) -> None:
        actual, work = claim.actual, self.clockwork.work
        assert actual is not None
        left = actual.left
        if actual.share_left is not None:
            left = actual.share_left * self._time(claim)
        if actual.end is not None:
            end = actual.end
        elif actual.status == "running" and left is not None:
            end = work(claim.stage, claim.unit, self.now, left)[1]
        else:
            end = work(claim.stage, claim.unit, claim.start, self._length(claim))[1]
            if actual.status == "running" and end <= self.now:
                self.notes.append(
                    f"{actual.where} is still running, though its time is over; it was taken to "
                    "end now, so say what is Left"
                )
            end = max(end, self.now) if actual.status == "running" else min(end, claim.ends_by)
        start = (
            claim.start
            if actual.start is not None
            else min(max(claim.start, machine.free), self.now)
        )
        if machine.last and is_later(machine.free, start):
            self._overlap(machine, actual, end)
        self._keep(machine, claim, start, end)

    def _overlap(self, machine: Machine, actual: Actual, end: float) -> None:
        title = machine_title(self.shop, machine.stage, machine.unit)
        cause = f"{actual.where} has a second job on {title} while it is busy"
        if min(machine.free, end) > self.now:
            raise ValueError(f"{cause}; say which machine has it, or that the other is done")
        self.notes.append(f"{cause}; both were kept as they are")

    def _keep(self, machine: Machine, claim: Claim, start: float, end: float) -> None:
        job, stage, planned = claim.job, claim.stage, claim.planned
        if job is not None:
            cell = job, stage
            is_frozen = start >= self.now and claim.actual is None and claim.ends_by == math.inf
            self.state[cell], self.unit[cell] = FROZEN if is_frozen else STARTED, claim.unit
            self.start[cell], self.end[cell] = start, end
            self.turn[cell], self.setup[cell] = machine.turn, self._setup(machine, claim)
            usual_end = self.clockwork.work(stage, claim.unit, start, self._time(claim))[1]
            if is_later(end, usual_end) or is_later(usual_end, end):
                self.work[cell] = self.clockwork.running_time(stage, claim.unit, start, end)
            self.arrival[job] = self.lag_end[cell] = self.clockwork.after_lag(
                job, stage, start, end
            )
            self.is_delayed[job] = planned is None or is_later(end, planned.end)
            self._remember_gone(machine, job)
        machine.free, machine.last = max(machine.free, end), claim
        machine.turn += 1

    def _remember_gone(self, machine: Machine, job: int) -> None:
        last = machine.last
        if last and last.job is None and last.planned and last.planned.family:
            self.gone_work[machine.stage, machine.unit, job] = last.planned.family, machine.free

    def _next_setups(self, machine: Machine) -> tuple[Times, Times]:
        """The setup for the job that was to come next may be under way."""
        self._remember_gone(machine, NEXT)
        whole = self._setups_on(machine).astype(float)
        left, stage, unit = whole.copy(), machine.stage, machine.unit
        waiting = (x for x in machine.planned if x.job is not None and not self.state[x.job, stage])
        following = next(waiting, None)
        if following is not None and following.job is not None and following.start >= self.now:
            family, running_time = self.families[stage][following.job], self.clockwork.running_time
            free = max(machine.free, self._available(machine))
            needed = whole[family] - running_time(stage, unit, self.now, following.start)
            done = max(min(needed, running_time(stage, unit, free, self.now)), 0)
            left[family] = self.clockwork.without_noise(whole[family] - done)
        return whole, left

    def _note_delays(self) -> None:
        """Of the work that should have kept its start, and of which no report tells."""
        moved = [
            self._title(x)
            for x in self._unreported()
            if not self.state[x.job, x.stage] or self.start[x.job, x.stage] != x.start
        ]
        if moved and self.shop.flow != "buffered" and self.previous:
            raise self.previous.mismatch(f"{moved[0]} cannot keep its start")
        if moved:
            self.notes.append(
                "downtime, progress or other times leave no room for some started or frozen work, "
                f"which was moved: {few(moved, 3)}"
            )

    def _note_early_ends(self) -> None:
        early = [
            self._title(x)
            for x in self._unreported()
            if x.start < self.now < x.end and self.state[x.job, x.stage]
            if is_later(x.end, self.end[x.job, x.stage] + 0.01 * (x.end - x.start))
        ]
        if early:
            self.notes.append(
                f"running work ends earlier than in the previous plan: {few(early, 3)}. If that is "
                "because the shop no longer lists downtime that is over, say what is Left"
            )

    def _unreported(self) -> list[Planned]:
        kept = (x for x in self.planned if x.job is not None and x.start < self.until)
        return [x for x in kept if (x.job, x.stage) not in self.reported]

    def _title(self, work: Planned) -> str:
        return (
            f"{shown(job_names(self.shop)[work.job or 0])} at {stage_names(self.shop)[work.stage]}"
        )


def _near(shop: Instance) -> float:
    """An hour, or without dates a mean operation."""
    if shop.calendar is not None:
        return HOUR / seconds_in(shop.calendar.unit, shop.calendar)
    return float(shop.times.mean()) or 1
