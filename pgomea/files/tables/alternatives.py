"""Which machines with times of their own are alternatives, and so make one stage."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from pgomea.engine.checks import shown
from pgomea.files import headings, words
from pgomea.files.words import fold

# As our own plans and charts write it.
NUMBERED_UNIT = re.compile(r"(.+?) ?\(([1-9][0-9]{0,3}) of ([1-9][0-9]{0,3})\)")
SERIAL = re.compile(r"[\s_#-]*(\d+|\b[A-Z])\b")


class Group(NamedTuple):
    """A stage, by the positions of its machines among those that have times."""

    name: str
    units: list[int]
    general: int | None = None  # has the times that hold on any of its machines

    @property
    def members(self) -> list[int]:
        return self.units if self.general is None else [self.general, *self.units]


def has_choices(
    machines: Sequence[str], labels: Mapping[int, str], visits: Iterable[Iterable[int]]
) -> bool:
    """Whether the stages that `labels` gives say more than the machines' names do."""
    stages = set(map(fold, labels.values()))
    if any(fold(name) in stages for at, name in enumerate(machines) if at not in labels):
        return True
    routes = ([fold(labels[at]) for at in route if at in labels] for route in visits)
    return bool(labels) and any(len(set(route)) < len(route) for route in routes)


def groups_of(
    machines: Sequence[str], labels: Mapping[int, str], pairs: Iterable[tuple[int, int]]
) -> list[Group]:
    """Machines with the same label make a stage, and so do the two of each pair."""
    numbered = {at: m[1] for at, x in enumerate(machines) if (m := NUMBERED_UNIT.fullmatch(x))}
    labels = {**numbered, **labels}
    first_of = {fold(label): at for at, label in reversed(labels.items())}
    general = {at for at, x in enumerate(machines) if at not in labels and fold(x) in first_of}
    links = [(at, first_of[fold(labels.get(at, machines[at]))]) for at in (*labels, *general)]
    found = []
    for members in _connected(len(machines), [*links, *pairs]):
        named = [labels[at] for at in members if at in labels]
        if len(members) == 1 and not named:
            found.append(Group(machines[members[0]], [], members[0]))
            continue
        name = named[0] if named else _common_name([machines[at] for at in members], machines)
        whole = min(general.intersection(members), default=None)
        found.append(Group(name, [at for at in members if at != whole], whole))
    return found


def _connected(count: int, links: Iterable[tuple[int, int]]) -> list[list[int]]:
    leaders = list(range(count))

    def leader(at: int) -> int:
        while leaders[at] != at:
            leaders[at] = leaders[leaders[at]]
            at = leaders[at]
        return at

    for first, second in links:
        leaders[leader(first)] = leader(second)
    members = defaultdict(list)
    for at in range(count):
        members[leader(at)].append(at)
    return list(members.values())


def _common_name(names: Sequence[str], all_names: Sequence[str]) -> str:
    """Oven for Oven 1 and Oven 2, and Laser/Plasma for those two."""
    bare = {SERIAL.sub("", name.partition(" (")[0], count=1) for name in names}
    common = bare.pop() if len(bare) == 1 else ""
    others = set(all_names) - set(names)
    is_taken = any(series_of(other) == common for other in others)
    return common if common and not is_taken else "/".join(dict.fromkeys(names))


def series_of(name: str) -> str:
    """What Oven 1 and Oven B have in common."""
    return SERIAL.sub("", name, count=1)


def may_be_parallel(first: str, second: str) -> bool:
    return series_of(first) == series_of(second) and not is_generic(series_of(first))


def is_generic(name: str) -> bool:
    """Whether machines are numbered so along a line, as M1 and Station 2 are."""
    known = words.MACHINE | words.JOB | headings.STEP | headings.WORKPLACE | headings.TIME
    return all(word in known or len(word) <= 2 for word in words.split(name))


def advice(first: str, second: str, remedy: str) -> str:
    return (
        f"{shown(first)} and {shown(second)} were put one after the other; if they are parallel "
        f"machines, and a job needs only one, {remedy}"
    )
