"""The instance and the orders that a command is given."""

import argparse
import os
import re
from collections import Counter
from collections.abc import Sequence
from typing import Any

from pgomea.cli.console import Console
from pgomea.engine import checks
from pgomea.engine.checks import Order
from pgomea.files import source, stored
from pgomea.files.calendar import with_flow
from pgomea.files.options import ROLES
from pgomea.files.parsed import ReadError
from pgomea.files.reading import Reader
from pgomea.files.sources import as_instance, is_benchmark
from pgomea.flowshop.features import FLOWS
from pgomea.flowshop.instance import Instance

READING = (
    *("instance", "rows", "sheet", "encoding", "columns", "role", "per_piece"),
    *("start", "unit", "hours", "holidays"),
)
ORDER_HELP = 'job numbers from 0 or names, as "2,0,1"; or a file of them, or from --json or -o'


def add_instance(parser: argparse.ArgumentParser) -> None:
    about = "a file, - for standard input, or ta001 to ta120; several tables are joined"
    parser.add_argument("sources", nargs="+", metavar="FILE|NAME", help=about)
    about = "whether jobs can wait between machines; by default as in the file, or buffered"
    parser.add_argument("--flow", metavar="|".join(FLOWS), help=about)
    group = parser.add_argument_group("reading", "each NAME may also be a position from 0")
    group.add_argument("--instance", metavar="NAME", help="which of the file's instances")
    group.add_argument("--rows", metavar="jobs|machines", help="what a row of the file holds")
    group.add_argument(
        "--sheet", action="append", metavar="NAME", help="a sheet to read; repeatable"
    )
    group.add_argument("--columns", metavar="NAME,...", help="the columns that hold times")
    group.add_argument("--encoding", help="the text's code page, such as cp1250")
    about = f"what a column or row is, as in 'Needed by=due'; repeatable. Roles: {', '.join(ROLES)}"
    group.add_argument("--role", action="append", metavar="HEADING=ROLE", help=about)
    about = "whether to multiply the times by the quantities; by default their heading decides"
    group.add_argument("--per-piece", action=argparse.BooleanOptionalAction, help=about)
    group = parser.add_argument_group(
        "calendar", "dates are local time, and only working time counts"
    )
    group.add_argument("--start", metavar="DATE", help="when the plan begins: '2027-01-04 08:00'")
    group.add_argument("--unit", help="of the times: seconds, minutes, hours or days")
    group.add_argument("--hours", help="as in 'Mon-Fri 08:00-12:00,13:00-17:00'; default: all")
    about = "days without work, as in 2027-03-26,2027-12-24..2027-12-31; repeatable"
    group.add_argument("--holidays", action="append", metavar="DATES", help=about)


def load_instance(options: argparse.Namespace, console: Console) -> Instance:
    given = [key for key in READING if getattr(options, key) is not None]
    sources = options.sources
    if len(sources) == 1 and (is_benchmark(sources[0]) or not (given or _may_exist(sources[0]))):
        if given:
            flag = given[0].replace("_", "-")
            raise ValueError(f"--{flag} is for files, and {sources[0]} is a benchmark")
        instance = as_instance(sources[0])
    else:
        columns = None if options.columns is None else _comma_separated(options.columns)
        how = options.rows, columns, dict(map(_role, options.role or ())), options.per_piece
        calendar = options.start, options.unit, options.hours, options.holidays
        reader = Reader(sources, options.sheet, options.encoding, *how, *calendar)
        instance, console.account = reader.one(options.instance)
    return instance if options.flow is None else with_flow(instance, options.flow)


def _may_exist(path: str) -> bool:
    return path == "-" or os.path.lexists(path)


def _role(text: str) -> tuple[str, str]:
    heading, _, role = text.rpartition("=")
    if not heading:
        raise ValueError(f"--role is {checks.shown(text)}; write it as in 'Needed by=due'")
    return heading, role.strip()


def _comma_separated(text: str) -> list[str]:
    """A name that holds a comma goes in double quotes."""
    names = re.findall(r'\s*("(?:[^"]|"")*"|[^,]*)\s*(?:,|$)', text)
    return [n[1:-1].replace('""', '"') if n.startswith('"') else n.strip() for n in names if n]


def load_order(option: str, text: str, instance: Instance) -> Order:
    """An order from the command line, or from the file that it names."""
    if os.path.isfile(text) or re.search(r"\.(json|txt|csv|xlsx)$", text, re.IGNORECASE):
        try:
            return checks.permutation(
                option, _jobs_in_file(option, text, instance), instance.n_jobs
            )
        except ReadError as error:
            raise ReadError(f"{option} {text}: {error}") from None
    return checks.permutation(option, _jobs(option, _split(text), instance), instance.n_jobs)


def _jobs_in_file(option: str, path: str, instance: Instance) -> list[int]:
    data = source.load(path)
    if data.startswith((b"PK\x03\x04", b"position,job", b"\xef\xbb\xbfposition,job")):
        raise ReadError("of a schedule's formats, only JSON gives its order back")
    text = source.decode(data, None, [])
    if not stored.is_json(text):
        return _jobs(option, _split(text), instance)
    found = stored.loads(text)
    fields = found if isinstance(found, dict) else {"order": found}
    order = (
        stored.versioned(fields, stored.FEATURES_VERSION) if "version" in fields else fields
    ).get("order")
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
    return _comma_separated(text) if "," in text else text.split()


def _jobs(option: str, tokens: Sequence[str], instance: Instance) -> list[int]:
    """Numbers come first, so that an order that was printed always means the same."""
    numbers = {str(job): job for job in range(instance.n_jobs)}
    stray = next((token for token in tokens if token not in numbers), None)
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
        (list(given - known), "repeats {}"),
        (list(known - given), "lacks {}"),
    ]:
        if faulty:
            raise ValueError(f"{option} {fault.format(checks.shown(faulty[0]))}")
    jobs = {name: job for job, name in enumerate(known)}
    return [jobs[name] for name in names]
