"""The report's lines on loads, late jobs and changes."""

from pgomea.cli.console import field
from pgomea.files.output import summary
from pgomea.files.output.summary import LateJob, counted, duration, written
from pgomea.flowshop.causes import Load
from pgomea.flowshop.instance import Instance
from pgomea.flowshop.labels import job_names, machine_title
from pgomea.flowshop.past import Change
from pgomea.flowshop.timetable import Timetable, past_of

MOST_LINES = 60  # of each kind


def lines(schedule: Timetable) -> list[str]:
    shop, found, past = schedule.instance, summary.summary_of(schedule), past_of(schedule)
    far = [x for x in schedule.changes if past and summary.is_far(x, past.near)]
    return [
        *_some("why late", [_late(shop, x) for x in found.late]),
        *_some("load", [f"{title}: {_load(shop, x)}" for title, x in found.loads]),
        *(field(*fact) for fact in found.facts),
        *_some("moved", [_change(shop, x) for x in far if x.old_start is not None]),
    ]


def _some(label: str, texts: list[str]) -> list[str]:
    if len(texts) > MOST_LINES:
        texts = [*texts[:MOST_LINES], f"{len(texts) - MOST_LINES} more are in the plan's workbook"]
    return [field(label, text) for text in texts]


def _late(shop: Instance, job: LateJob) -> str:
    days = "" if job.days is None else f" ({counted(job.days, 'calendar day')})"
    return f"{job.name} by {duration(shop, job.tardiness)}{days}: {job.cause}"


def _load(shop: Instance, load: Load) -> str:
    setups = f" and {counted(load.setups, 'setup')} ({duration(shop, load.setup_time)})"
    work = counted(load.operations, "operation") + (setups if load.setups else "")
    return f"{load.share:.0%}, with {work}"


def _change(shop: Instance, change: Change) -> str:
    job, stage, old_unit, old_start, unit, start = change
    old, new = (written(summary.moment(shop, x or 0)) for x in (old_start, start))
    if old_unit != unit:
        old += (
            " on a lost machine"
            if old_unit is None
            else f" on {machine_title(shop, stage, old_unit)}"
        )
    return f"{job_names(shop)[job]} on {machine_title(shop, stage, unit)}: {new}, from {old}"
