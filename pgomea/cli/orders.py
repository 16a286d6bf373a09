"""An order that a command is given: as numbers, as names, or in a file."""

import argparse
import os
import re
from collections import Counter
from collections.abc import Sequence
from typing import Any

from pgomea.cli.inputs import comma_separated
from pgomea.engine import checks
from pgomea.engine.checks import Order
from pgomea.files import loading, stored
from pgomea.files.parsed import ReadError
from pgomea.flowshop.instance import Instance

ORDER_HELP = 'job numbers from 0 or names, as "2,0,1"; or a file of them, or from --json or -o'


def load_order(option: str, text: str, instance: Instance, partial: bool = False) -> Order:
    """An order from the command line, or from the file that it names. It may be `partial`."""
    if os.path.isfile(text) or re.search(r"\.(json|txt|csv|xlsx)$", text, re.IGNORECASE):
        try:
            jobs = _jobs_in_file(option, text, instance)
        except ReadError as error:
            raise ReadError(f"{option} {text}: {error}") from None
    else:
        jobs = _jobs(option, _split(text), instance)
    if partial:
        return checks.some_jobs(option, jobs, instance.n_jobs)
    if instance.jobs and len(set(jobs)) == len(jobs) < instance.n_jobs:
        lacking = instance.jobs[min(set(range(instance.n_jobs)) - set(jobs))]
        raise ValueError(
            f"{option} has {len(jobs)} jobs of {instance.n_jobs}, and lacks {checks.shown(lacking)}"
        )
    return checks.permutation(option, jobs, instance.n_jobs)


def _jobs_in_file(option: str, path: str, instance: Instance) -> list[int]:
    data = loading.load(path)
    if data.startswith((b"PK\x03\x04", b"position,job", b"\xef\xbb\xbfposition,job")):
        raise ReadError("of a schedule's formats, only JSON gives its order back")
    text = loading.decode(data, None, [])
    if not stored.is_json(text):
        return _jobs(option, _split(text), instance)
    found = stored.loads(text)
    fields = found if isinstance(found, dict) else {"order": found}
    order = (
        stored.versioned(fields, stored.newest_version()) if "version" in fields else fields
    ).get("order")
    if order is None and "sequences" in fields:
        raise ReadError("it is from `pgomea plan`, with a sequence for each machine but no order")
    if not isinstance(order, list):
        raise ReadError('the JSON must be a list of jobs, or have one as "order"')
    names = _saved_names(fields) if instance.jobs else []
    by_number = {str(job): name for job, name in enumerate(instance.jobs or ())}
    if not names or names == [by_number.get(str(job)) for job in order]:
        return _jobs(option, list(map(str, order)), instance)
    return _named_jobs(option, names, instance)  # the table has changed since


def _saved_names(fields: dict[str, Any]) -> list[str]:
    """The jobs' names in a saved result or schedule, in its order."""
    names, operations = fields.get("jobs"), fields.get("operations")
    operations = fields.get("orders", operations)  # a job that skips all has no operation
    if isinstance(operations, list):
        rows = (row for row in operations if isinstance(row, dict))
        names = list({str(row.get("position")): row.get("job") for row in rows}.values())
    return names if isinstance(names, list) and all(isinstance(x, str) for x in names) else []


def _split(text: str) -> list[str]:
    """At commas or line ends, which names with spaces need; or else at spaces."""
    text = text.strip().removeprefix("[").removesuffix("]")
    if re.fullmatch(r"[0-9,\s]*", text):
        return text.replace(",", " ").split()
    if "\n" in text:
        return [line.strip() for line in text.splitlines() if line.strip()]
    return comma_separated(text) if "," in text else text.split()


def _jobs(option: str, tokens: Sequence[str], instance: Instance) -> list[int]:
    """In a whole order numbers come first, so that one that was printed always means the same."""
    numbers = {str(job): job for job in range(instance.n_jobs)}
    stray = next((token for token in tokens if token not in numbers), None)
    # In a list of some jobs, nothing shows that "1,2" are numbers from 0 and not those names.
    if len(tokens) < instance.n_jobs and set(tokens) <= set(instance.jobs or ()):
        return _named_jobs(option, tokens, instance)
    if stray is None:
        return [numbers[token] for token in tokens]
    if instance.jobs and (tokens[0] not in numbers or set(tokens) <= set(instance.jobs)):
        return _named_jobs(option, tokens, instance)
    choice = f"from 0 to {instance.n_jobs - 1}" + (", or only names" if instance.jobs else "")
    raise ValueError(f"{option} has {checks.shown(stray)}, which is no job; give numbers {choice}")


def _named_jobs(option: str, names: Sequence[str], instance: Instance) -> list[int]:
    known, given = Counter(instance.jobs), Counter(names)
    for faulty, fault in [
        ([name for name in given if name not in known], "has {}, which is no job"),
        ([name for name in given if known[name] > 1], "has {}, which names several jobs"),
        ([name for name in given if given[name] > 1], "repeats {}"),
    ]:
        if faulty:
            raise ValueError(f"{option} {fault.format(checks.shown(faulty[0]))}")
    jobs = {name: job for job, name in enumerate(instance.jobs or ())}
    return [jobs[name] for name in names]


def add_start(group: Any) -> None:
    group.add_argument("--initial", metavar="ORDER", help=f"start here: {ORDER_HELP}")
    about = "these jobs come first, in this order; given as for --initial"
    group.add_argument("--fixed", action="append", default=[], metavar="JOBS", help=about)


def start_of(options: argparse.Namespace, instance: Instance) -> tuple[Order | None, list[int]]:
    """The initial order and the fixed jobs."""
    lists = (load_order("--fixed", x, instance, partial=True) for x in options.fixed)
    fixed = [int(job) for jobs in lists for job in jobs]
    checks.some_jobs("--fixed", fixed, instance.n_jobs)
    if options.initial is None:
        return None, fixed
    return load_order("--initial", options.initial, instance, partial=True), fixed
