"""The instance that a command is given, and the options for reading it."""

import argparse
import os
import re

from pgomea.cli.console import Console
from pgomea.engine import checks
from pgomea.files.reading import Reader
from pgomea.files.roles import ROLES
from pgomea.files.sources import as_instance, is_benchmark
from pgomea.flowshop.features import FLOWS
from pgomea.flowshop.instance import Instance

READING = (
    *("instance", "rows", "sheet", "encoding", "columns", "role", "per_piece"),
    *("start", "unit", "hours", "holidays"),
)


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
        columns = None if options.columns is None else comma_separated(options.columns)
        how = options.rows, columns, dict(map(_role, options.role or ())), options.per_piece
        calendar = options.start, options.unit, options.hours, options.holidays
        reader = Reader(sources, options.sheet, options.encoding, *how, *calendar)
        instance, console.account = reader.one(options.instance)
    return instance if options.flow is None else instance.replace(flow=options.flow)


def _may_exist(path: str) -> bool:
    return path == "-" or os.path.lexists(path)


def _role(text: str) -> tuple[str, str]:
    heading, _, role = text.rpartition("=")
    if not heading:
        raise ValueError(f"--role is {checks.shown(text)}; write it as in 'Needed by=due'")
    return heading, role.strip()


def comma_separated(text: str) -> list[str]:
    """A name that holds a comma goes in double quotes."""
    names = re.findall(r'\s*("(?:[^"]|"")*"|[^,]*)\s*(?:,|$)', text)
    return [n[1:-1].replace('""', '"') if n.startswith('"') else n.strip() for n in names if n]
