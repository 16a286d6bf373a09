"""The result of `solve`, `plan` or `evaluate`, as facts and as lines to read."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from pgomea.cli import summary_lines
from pgomea.cli.console import field
from pgomea.files import stored
from pgomea.files.output import plan, schedule_forms
from pgomea.files.output.summary import has_summary
from pgomea.files.schedule import Schedule
from pgomea.flowshop.criteria import as_criterion
from pgomea.flowshop.timetable import listed_jobs, past_of
from pgomea.solvers.values import best_known

# In percent. A wider gap tells of the bound and not of the order, as any gap of a sum does.
WIDEST_GAP = 20


def summary(
    schedule: Schedule, criterion: str, value: float, bound: float, fixed: Sequence[int] = ()
) -> dict[str, Any]:
    instance = schedule.instance
    is_whole_order = schedule.order is not None and not fixed
    best = best_known(instance, criterion) if is_whole_order else None
    reference = bound if best is None else best
    facts: dict[str, Any] = {
        "format": stored.RESULT,
        "version": schedule_forms.version_for(schedule),
        "instance": instance.name,
        "n_jobs": instance.n_jobs,
        "n_machines": instance.n_machines,
        "criterion": criterion,
        "order": listed_jobs(schedule).tolist(),
        "jobs": instance.jobs and [instance.jobs[job] for job in listed_jobs(schedule)],
        "value": value,
        "makespan": schedule.makespan,
        "flowtime": schedule.flowtime,
        "lower_bound": bound,
        "best_known": best,
        "gap": 100 * ((value - reference) / reference) if reference else None if value else 0.0,
    }
    if schedule.order is None:
        facts |= {"order": None, "jobs": None, "sequences": schedule.sequences}
    if fixed:
        facts["fixed"] = list(fixed)
    if facts["version"] != stored.VERSION:
        facts |= schedule_forms.totals(schedule)
    if facts["version"] != stored.VERSION and past_of(schedule) is None:
        given = _as_given(schedule)
        totals = schedule_forms.totals(given).items()
        facts["given_order"] = {"makespan": given.makespan}
        facts["given_order"] |= {key: x for key, x in totals if key not in ("flow", "calendar")}
    return facts


def _as_given(schedule: Schedule) -> Schedule:
    return Schedule(schedule.instance, range(schedule.instance.n_jobs))


def lines(schedule: Schedule, facts: dict[str, Any]) -> list[str]:
    shop = schedule.instance
    if facts["order"] is None:
        found = _sequences(schedule)
    else:
        found = [field("order", *facts["order"])]
        if facts["jobs"]:
            found.append(field("jobs", ", ".join(facts["jobs"])))
    if fixed := facts.get("fixed"):
        found.append(field("fixed", f"the first {len(fixed)}; only the others were searched"))
    title = as_criterion(facts["criterion"]).title
    found.append(field("value", number(facts["value"]), f"({title})"))
    found.append(field("gap", _gap(facts)))

    plans = [schedule]
    is_another = (listed_jobs(schedule) != np.arange(shop.n_jobs)).any() or "stop_reason" in facts
    if is_another and past_of(schedule) is None:
        plans.append(_as_given(schedule))
    beside = "; in the file's own order "
    found.append(field("makespan", beside.join(map(_makespan, plans))))
    if shop.due is not None:
        found.append(field("late", beside.join(map(_late, plans))))
    if has_summary(schedule):
        found += summary_lines.lines(schedule)
    if "stop_reason" in facts:
        spent = f"{facts['runtime']:.2f} s and {facts['evaluations']} evaluations"
        found.append(field("stopped", f"{facts['stop_reason']}, after {spent}"))
        found += [field("seed", facts["seed"]), field("workers", facts["workers"])]
    return found


def _sequences(schedule: Schedule) -> list[str]:
    names, found = schedule.instance.jobs, []
    for machine in plan.machines(schedule):
        jobs = schedule.sequences[machine.stage][machine.unit]
        jobs = [job for job in jobs if plan.status_of(schedule, job, machine.stage) != "done"]
        listed = ", ".join(names[job] if names else str(job) for job in jobs) or "nothing"
        found.append(field("sequence", f"{machine.title}: {listed}"))
    return found


def _gap(facts: dict[str, Any]) -> str:
    gap, bound = facts["gap"], number(facts["lower_bound"])
    if facts["best_known"] is not None:
        return f"{gap:.2f}% to the best known, {number(facts['best_known'])}"
    widest = 0 if as_criterion(facts["criterion"]).summed else WIDEST_GAP
    if gap is None or gap > widest:
        return f"not proved optimal; the lower bound is {bound}"
    return f"{gap:.2f}% to the lower bound, {bound}"


def advice(schedule: Schedule, criterion_given: bool) -> list[str]:
    shop = schedule.instance
    if shop.due is None or criterion_given:
        return []
    weighted = "" if shop.weights is None else ", or weighted-tardiness"
    return [
        field("note", f"the due dates do not count; for that, give --criterion tardiness{weighted}")
    ]


def _makespan(schedule: Schedule) -> str:
    end = schedule_forms.totals(schedule).get("end_date")
    return number(schedule.makespan) + (f", until {end}" if end else "")


def _late(schedule: Schedule, most: int = 5) -> str:
    shop, jobs = schedule.instance, listed_jobs(schedule)
    late = jobs[schedule.tardiness[jobs] > 0]
    names = [shop.jobs[job] if shop.jobs else str(job) for job in late[:most]]
    if len(late) > most:
        names.append("...")
    which = f" ({', '.join(names)})" if names else ""
    return f"{len(late)} of {shop.n_jobs} jobs{which}"


def number(value: float) -> str:
    """Without the noise that summing decimals leaves."""
    return str(value) if isinstance(value, int) else f"{value:.12g}"
