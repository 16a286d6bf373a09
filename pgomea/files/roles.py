"""The roles that a table's column or row can have. Their headings' words are in `headings`."""

from enum import Enum, auto
from typing import NamedTuple


class Of(Enum):
    """Whose fact a cell is."""

    ROW = auto()  # it says what its row is about
    OPERATION = auto()
    JOB = auto()
    MACHINE = auto()
    NOTHING = auto()


class Holds(Enum):
    """How the cells are read."""

    NAMES = auto()
    TIMES = auto()
    DUE_DATES = auto()  # a day means its end, and a blank means never
    MOMENTS = auto()  # a day means its start, and a blank means the plan's start
    AMOUNTS = auto()  # a blank means 1
    PIECES = auto()  # which may multiply the times
    COUNTS = auto()  # of machines
    SPEEDS = auto()  # factors or percentages
    HOURS = auto()  # such as Mon-Fri 08:00-16:00
    FLAGS = auto()  # yes or no
    NOTHING = auto()


class Role(NamedTuple):
    name: str
    of: Of
    holds: Holds
    keyword: str | None = None  # of `Instance`, if the values go there as they are read
    counterpart: str | None = None  # a job's role when beside machines, or the other way round


IGNORED = "ignored"
ROLES = {
    role.name: role
    for role in [
        Role("name", Of.ROW, Holds.NAMES),
        Role("product", Of.ROW, Holds.NAMES),
        Role("machine", Of.ROW, Holds.NAMES),
        Role("stage", Of.ROW, Holds.NAMES),
        Role("step", Of.ROW, Holds.NAMES),
        Role("line", Of.ROW, Holds.NAMES),
        Role("time", Of.OPERATION, Holds.TIMES),
        Role("rate", Of.OPERATION, Holds.PIECES),
        Role("base", Of.OPERATION, Holds.PIECES),
        Role("unit", Of.OPERATION, Holds.NAMES),
        Role("setup", Of.OPERATION, Holds.TIMES),
        Role("due", Of.JOB, Holds.DUE_DATES, "due"),
        Role("release", Of.JOB, Holds.MOMENTS, "release", counterpart="available"),
        Role("weight", Of.JOB, Holds.AMOUNTS, "weights"),
        Role("quantity", Of.JOB, Holds.PIECES, counterpart="count"),
        Role("family", Of.JOB, Holds.NAMES),
        Role("count", Of.MACHINE, Holds.COUNTS, "parallel"),
        Role("available", Of.MACHINE, Holds.MOMENTS, "available", counterpart="release"),
        Role("lag", Of.MACHINE, Holds.TIMES),
        Role("speed", Of.MACHINE, Holds.SPEEDS),
        Role("hours", Of.MACHINE, Holds.HOURS),
        Role("pause", Of.MACHINE, Holds.FLAGS),
        Role("unbroken", Of.MACHINE, Holds.FLAGS),
        Role("parallel", Of.OPERATION, Holds.TIMES),
        Role("from", Of.ROW, Holds.NAMES),
        Role("to", Of.ROW, Holds.NAMES),
        Role("downtime", Of.ROW, Holds.MOMENTS),
        Role("overtime", Of.ROW, Holds.MOMENTS),
        Role("until", Of.ROW, Holds.DUE_DATES),
        Role(IGNORED, Of.NOTHING, Holds.NOTHING),
    ]
}
SYNONYMS = {"job": "name", "ignore": IGNORED, "weights": "weight", "count of machines": "count"}
# Headings propose these too, but they are too vague to be used.
VAGUE = ("priority", "availability")
# The headings of these are also names of other things, as Transport is.
COMMON_WORDS = ("lag", "speed", "base")

OF_A_JOB = tuple(name for name, role in ROLES.items() if role.of is Of.JOB)
OF_A_MACHINE = tuple(name for name, role in ROLES.items() if role.of is Of.MACHINE)
# The roles of a column whose cells may name a job or a machine.
LABELS = ("name", "product", "machine", "stage", "step")
# With a row per job, a row or column of these roles holds processing times, and of those none.
WORK = ("machine", "time", "rate", "parallel", "name")
NO_WORK = (*OF_A_JOB, *OF_A_MACHINE, *VAGUE, "setup", "base", IGNORED)


def keywords(names: tuple[str, ...]) -> dict[str, str]:
    """The keyword of `Instance` for each of these roles that has one."""
    return {name: keyword for name in names if (keyword := ROLES[name].keyword)}
