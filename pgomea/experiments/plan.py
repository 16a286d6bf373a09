"""What a report needs to know of a study, as plain data that is stored with its results."""

import hashlib
import json
from dataclasses import asdict, dataclass
from typing import Any

from pgomea.flowshop.criteria import CriterionLike, as_criterion

# The only criterion of a study on a user's own objectives.
OBJECTIVE = "objective"


@dataclass(frozen=True)
class PlannedInstance:
    name: str
    group: str
    fingerprint: str
    limits: list[dict[str, Any]]  # for each amount of the budget, as a keyword of `solve`
    best_known: dict[str, float | None]  # by criterion
    lower_bound: dict[str, float]


@dataclass(frozen=True)
class PlannedMethod:
    name: str
    settings: str
    option: str | None  # the one that is swept
    value: float | str | None
    improvers: list[str]


@dataclass(frozen=True)
class Plan:
    criteria: list[str]
    unit: str
    amounts: list[float]
    seeds: list[int]
    instances: list[PlannedInstance]
    methods: list[PlannedMethod]

    def to_json(self) -> str:
        return json.dumps(asdict(self))

    @classmethod
    def from_json(cls, text: str) -> "Plan":
        fields = json.loads(text)
        fields["instances"] = [PlannedInstance(**x) for x in fields["instances"]]
        fields["methods"] = [PlannedMethod(**x) for x in fields["methods"]]
        return cls(**fields)


def criterion_name(given: CriterionLike) -> str:
    return OBJECTIVE if given == OBJECTIVE else as_criterion(given).name


def run_key(fingerprint: str, criterion: str, settings: str, limit: Any, seed: int) -> str:
    """All that decides a run's result. Names are no part of it, so they can be changed."""
    text = json.dumps([fingerprint, criterion, settings, limit, seed])
    return hashlib.sha256(text.encode()).hexdigest()[:32]
