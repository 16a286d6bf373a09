"""The instance that a command is given, and the options for reading it."""

import argparse
import os
import re
from typing import Any

from pgomea.cli.console import Console
from pgomea.cli.settings import saving_settings
from pgomea.engine import checks
from pgomea.files.reading import Reader
from pgomea.files.roles import ROLES
from pgomea.files.sources import as_instance, is_benchmark
from pgomea.flowshop.features import FLOWS
from pgomea.flowshop.instance import Instance

# The keywords of `read` that the options give as they are.
PLAIN = (
    *("instance", "rows", "sheet", "encoding", "per_piece", "day_first", "settings"),
    *("start", "unit", "hours", "holidays", "overtime"),
)
READING = (*PLAIN, "columns", "role", "priority", "leave_out", "save_settings")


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
    about = "the weight of a word in the column Priority, as in High=3; repeatable"
    group.add_argument("--priority", action="append", metavar="WORD=WEIGHT", help=about)
    about = "rows to leave out, as in 'Status=Closed,On hold'; repeatable"
    group.add_argument("--leave-out", action="append", metavar="HEADING=VALUE,...", help=about)
    about = "a TOML file with any options for reading and the calendar; those given here come first"
    group.add_argument("--settings", metavar="FILE", help=about)
    about = "write such a file, with the role that each column was given or guessed to have"
    group.add_argument("--save-settings", metavar="FILE", help=about)
    group = parser.add_argument_group(
        "calendar", "dates are local time, and only working time counts"
    )
    group.add_argument("--start", metavar="DATE", help="when the plan begins: '2027-01-04 08:00'")
    group.add_argument("--unit", help="of the times: seconds, minutes, hours or days")
    group.add_argument("--hours", help="as in 'Mon-Fri 08:00-12:00,13:00-17:00'; default: all")
    about = "days without work, as in 2027-03-26,2027-12-24..2027-12-31; repeatable"
    group.add_argument("--holidays", action="append", metavar="DATES", help=about)
    about = "when all machines work beyond the hours, as in '2027-03-06 08:00-12:00'; repeatable"
    group.add_argument("--overtime", action="append", metavar="PERIODS", help=about)
    about = "whether 05/01/2027 is in January; by default the other dates decide"
    group.add_argument("--day-first", action=argparse.BooleanOptionalAction, help=about)


def load_instance(options: argparse.Namespace, console: Console) -> Instance:
    given = [key for key in READING if getattr(options, key) is not None]
    sources = options.sources
    if len(sources) == 1 and (is_benchmark(sources[0]) or not (given or _may_exist(sources[0]))):
        if given:
            flag = given[0].replace("_", "-")
            raise ValueError(f"--{flag} is for files, and {sources[0]} is a benchmark")
        instance = as_instance(sources[0])
    else:
        reader = Reader(sources, **_keywords(options))
        with saving_settings(options.save_settings, reader):
            instance, parsed = reader.one()
        console.account, console.why_no_due = parsed.account, parsed.why_no_due
    return instance if options.flow is None else instance.replace(flow=options.flow)


def _may_exist(path: str) -> bool:
    return path == "-" or os.path.lexists(path)


def _keywords(options: argparse.Namespace) -> dict[str, Any]:
    found = {name: getattr(options, name) for name in PLAIN}
    found["columns"] = None if options.columns is None else comma_separated(options.columns)
    found["roles"] = dict(_pair("--role", x, "Needed by=due") for x in options.role or ())
    found["priorities"] = dict(map(_priority, options.priority or ()))
    found["leave_out"] = {}
    for text in options.leave_out or ():
        heading, listed = _pair("--leave-out", text, "Status=Closed")
        found["leave_out"].setdefault(heading, []).extend(comma_separated(listed) or [""])
    return found


def _pair(option: str, text: str, example: str) -> tuple[str, str]:
    key, _, value = text.rpartition("=")
    if not key:
        raise ValueError(f"{option} is {checks.shown(text)}; write it as in '{example}'")
    return key, value.strip()


def _priority(text: str) -> tuple[str, float]:
    word, weight = _pair("--priority", text, "High=3")
    if "=" in word or not re.fullmatch(r"[0-9]{1,15}(\.[0-9]+)?", weight):
        raise ValueError(
            f"--priority is {checks.shown(text)}; give one for each word, as in High=3"
        )
    return word, float(weight) if "." in weight else int(weight)


def comma_separated(text: str) -> list[str]:
    """A name that holds a comma goes in double quotes."""
    names = re.findall(r'\s*("(?:[^"]|"")*"|[^,]*)\s*(?:,|$)', text)
    return [n[1:-1].replace('""', '"') if n.startswith('"') else n.strip() for n in names if n]
