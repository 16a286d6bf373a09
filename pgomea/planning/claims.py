"""The work that a new plan may have to keep, by the previous plan and by the table of progress."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from pgomea.engine.checks import shown
from pgomea.files.actuals import Actual
from pgomea.flowshop.instance import Instance, units_of
from pgomea.flowshop.labels import job_names, machine_title, stage_names
from pgomea.planning.matching import Planned, can_run, unit_times


@dataclass
class Claim:
    """An operation's claim to its machine. A `fact` starts when it says, and others if they can."""

    job: int | None  # None if it is gone
    stage: int
    unit: int
    start: float
    planned: Planned | None
    actual: Actual | None = None
    ends_by: float = math.inf  # if it is known to be done
    is_guess: bool = False  # done, but nobody says when. It takes no time from other work

    @property
    def is_fact(self) -> bool:
        return self.actual is not None and (
            self.actual.start is not None or self.ends_by == math.inf
        )


def claims_of(
    shop: Instance, planned: Sequence[Planned], actuals: Sequence[Actual], now: float, until: float
) -> list[Claim]:
    """The previous plan's work that starts before `until`, as far as `actuals` leave it."""
    old = {(x.job, x.stage): x for x in planned if x.job is not None}
    claims = {
        cell: Claim(*cell, x.unit, x.start, x)
        for cell, x in old.items()
        if x.start < until and x.unit >= 0
    }
    reported = _checked(shop, actuals, now)
    for job in {job for job, _ in reported}:
        _follow_the_route(shop, job, reported, old, claims, now)
    gone = (x for x in planned if x.job is None and x.unit >= 0 and (x.start < now or not x.name))
    return [*claims.values(), *(Claim(None, x.stage, x.unit, x.start, x) for x in gone)]


def _checked(
    shop: Instance, actuals: Sequence[Actual], now: float
) -> dict[tuple[int, int], Actual]:
    found: dict[tuple[int, int], Actual] = {}
    firsts = units_of(shop).firsts
    for actual in actuals:
        job, stage, unit = actual.job, actual.stage, actual.unit
        moments = [x for x in (actual.start, actual.end) if x is not None]
        if (other := found.setdefault((job, stage), actual)) is not actual:
            cause = f"tells of the same operation as {other.where.rpartition(': ')[2]}"
        elif shop.skips is not None and shop.skips[job, stage]:
            cause = f"has {_operation(shop, job, stage)}, which that job skips"
        elif unit is not None and not can_run(shop, job, firsts[stage] + unit):
            cause = f"has a job on {machine_title(shop, stage, unit)}, which cannot run it"
        elif max(moments, default=now) > now:
            cause = "has a time after now; it is for what has happened"
        elif moments != sorted(moments):
            cause = "ends before it starts"
        else:
            continue
        raise ValueError(f"{actual.where} {cause}")
    return found


def _operation(shop: Instance, job: int, stage: int) -> str:
    return f"{shown(job_names(shop)[job])} at {shown(stage_names(shop)[stage])}"


def _follow_the_route(
    shop: Instance,
    job: int,
    reported: dict[tuple[int, int], Actual],
    old: dict[tuple[int, int], Planned],
    claims: dict[tuple[int, int], Claim],
    now: float,
) -> None:
    """From its last operation back: what comes before one that has started is done by then."""
    later: Claim | None = None
    for stage in reversed(range(shop.n_machines)):
        actual, planned = reported.get((job, stage)), old.get((job, stage))
        if (shop.skips is not None and shop.skips[job, stage]) or not (actual or later):
            continue
        if (
            actual
            and later
            and (actual.status != "done" or (actual.end or -math.inf) > _begun_by(later))
        ):
            raise ValueError(
                f"{actual.where} has {_operation(shop, job, stage)} go on after the job has "
                f"started at {shown(stage_names(shop)[later.stage])}"
            )
        if actual and actual.status == "waiting":
            claims.pop((job, stage), None)
            continue
        ends_by = math.inf if actual and actual.status == "running" else now
        if later is not None:
            ends_by = later.start
        if actual and actual.end is not None:
            ends_by = actual.end
        later = claims[job, stage] = _claim(shop, job, stage, planned, actual, ends_by, now)
        if later.is_guess:
            _fit_between(later, claims.values())


def _fit_between(guess: Claim, claims: Iterable[Claim]) -> None:
    """Shorten it to the last gap that the machine's planned work leaves, which may be none."""
    place = guess.stage, guess.unit
    others = [x.planned for x in claims if (x.stage, x.unit) == place and x.actual is None]
    spans = [(x.start, x.end) for x in others if x and x is not guess.planned]
    ends_by = min((a for a, b in spans if a < guess.ends_by < b), default=guess.ends_by)
    guess.start = max([min(guess.start, ends_by), *(b for _, b in spans if b <= ends_by)])
    guess.ends_by = ends_by


def _begun_by(claim: Claim) -> float:
    """The last moment at which it can have started."""
    is_known = claim.actual is not None and claim.actual.start is not None
    return claim.start if is_known else claim.ends_by


def _claim(
    shop: Instance,
    job: int,
    stage: int,
    planned: Planned | None,
    actual: Actual | None,
    ends_by: float,
    now: float,
) -> Claim:
    units = units_of(shop)
    unit = actual.unit if actual and actual.unit is not None else planned.unit if planned else -1
    if unit < 0:
        usable = [
            k for k in range(units.counts[stage]) if can_run(shop, job, units.firsts[stage] + k)
        ]
        if len(usable) > 1 and actual and actual.status == "running":
            example = machine_title(shop, stage, usable[0])
            raise ValueError(f"{actual.where} must say which machine has the job, as in {example}")
        unit = usable[0]
    time = unit_times(shop)[job, units.firsts[stage] + unit]
    if actual and actual.start is not None:
        start = actual.start
    elif planned and planned.start < min(ends_by, now):
        start = planned.start
    elif ends_by < math.inf:
        start = max(ends_by - time, min(ends_by, 0))
        is_guess = actual is None or actual.end is None
        return Claim(job, stage, unit, start, planned, actual, ends_by, is_guess)
    else:
        left = (
            actual.left
            if actual and actual.left is not None
            else time * ((actual and actual.share_left) or 1)
        )
        start = now - max(time - left, 0)
    return Claim(job, stage, unit, start, planned, actual, ends_by)
