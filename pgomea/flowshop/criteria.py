"""What is minimised: one measure of a schedule, or a weighted sum of several."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple, TypeAlias

from pgomea.engine import checks

CriterionLike: TypeAlias = str | Mapping[str, float]


class Term(Enum):
    """What a criterion is a weighted sum of. With C a job's end and T = max(C - due, 0):"""

    FLOW = auto()  # the sum of C - release
    LATE = auto()  # the sum of T
    TARDY = auto()  # the jobs with T > 0
    MAKESPAN = auto()  # max C
    MAX_LATE = auto()  # max T
    SETUP = auto()  # the sum of all setups

    @property
    def summed(self) -> bool:
        return self not in (Term.MAKESPAN, Term.MAX_LATE)

    @property
    def by_job(self) -> bool:
        """Whether each job has a factor of its own."""
        return self in (Term.FLOW, Term.LATE, Term.TARDY)

    @property
    def needs_due(self) -> bool:
        return self in (Term.LATE, Term.TARDY, Term.MAX_LATE)


class Measure(NamedTuple):
    name: str
    title: str
    term: Term
    weighted: bool = False


MEASURES = [
    Measure("tft", "total flowtime", Term.FLOW),
    Measure("cmax", "makespan", Term.MAKESPAN),
    Measure("weighted-flowtime", "total weighted flowtime", Term.FLOW, weighted=True),
    Measure("tardiness", "total tardiness", Term.LATE),
    Measure("weighted-tardiness", "total weighted tardiness", Term.LATE, weighted=True),
    Measure("tardy-jobs", "tardy jobs", Term.TARDY),
    Measure("weighted-tardy-jobs", "weighted tardy jobs", Term.TARDY, weighted=True),
    Measure("max-tardiness", "maximum tardiness", Term.MAX_LATE),
    Measure("setup-time", "total setup time", Term.SETUP),
]
NAMES = {measure.name: measure for measure in MEASURES}
NAMES |= {"flowtime": NAMES["tft"], "makespan": NAMES["cmax"]}
MAX_FACTOR = 1e15


@dataclass(frozen=True)
class Criterion:
    parts: tuple[tuple[Measure, float], ...]  # each with its factor, in the order of MEASURES
    # The maximum tardiness counts only beyond this, which jobs outside the shop already have.
    tolerated: float = 0

    @cached_property
    def name(self) -> str:
        """Such as "tft" or "cmax+10*tardiness". `as_criterion` reads it back."""
        return "+".join(x.name if factor == 1 else f"{factor}*{x.name}" for x, factor in self.parts)

    @property
    def title(self) -> str:
        titles = (x.title if factor == 1 else f"{factor} x {x.title}" for x, factor in self.parts)
        return " + ".join(titles)

    @cached_property
    def terms(self) -> frozenset[Term]:
        return frozenset(measure.term for measure, _ in self.parts)

    @cached_property
    def summed(self) -> bool:
        """False if the value is one longest path, which heads and tails can then find."""
        return len(self.parts) > 1 or self.parts[0][0].term.summed

    @cached_property
    def needs_due(self) -> bool:
        return any(term.needs_due for term in self.terms)


BY_NAME = {name: Criterion(((measure, 1),)) for name, measure in NAMES.items()}
FLOWTIME, MAKESPAN = BY_NAME["tft"], BY_NAME["cmax"]


def as_criterion(given: object) -> Criterion:
    """From a name, from factors by name, or from a sum such as "10*tardiness + cmax"."""
    if isinstance(given, str) and given in BY_NAME:
        return BY_NAME[given]
    if isinstance(given, Criterion):
        return given
    if isinstance(given, Mapping):
        return _weighted_sum(list(given.items()))
    if isinstance(given, str) and re.search("[*+]", given):
        terms = (x.rpartition("*") for x in re.split(r"(?<![0-9.][eE])\+", given))
        return _weighted_sum([(name.strip(), _factor(factor)) for factor, _, name in terms])
    return BY_NAME[checks.choice("criterion", given, NAMES)]


def _factor(text: str) -> float:
    try:
        return float(text or 1)
    except ValueError:
        raise ValueError(
            f"the criterion has {checks.shown(text.strip())} for a factor; "
            "write a sum as in 10*tardiness+cmax"
        ) from None


def _weighted_sum(terms: list[tuple[object, object]]) -> Criterion:
    factors: dict[Measure, float] = {}
    for name, given in terms:
        measure = NAMES[checks.choice("criterion", name, NAMES)]
        if measure in factors:
            raise ValueError(f"the criterion has {measure.name} twice")
        factor = checks.number(f"the factor of {name}", given, 0, MAX_FACTOR)
        factors[measure] = int(factor) if factor == int(factor) else factor
    if not any(factors.values()):
        raise ValueError("a weighted sum of criteria needs a factor above 0")
    return Criterion(tuple((x, factors[x]) for x in MEASURES if factors.get(x)))
