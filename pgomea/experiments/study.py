"""A comparison: instances x methods x seeds, under one budget."""

import copy
import math
import os
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import product
from numbers import Real
from pathlib import Path
from typing import Any

from pgomea.engine import checks
from pgomea.experiments.cases import Case, cases_of
from pgomea.experiments.limits import UNITS, Budget, amounts_of, limits_of, unit_of
from pgomea.experiments.plan import OBJECTIVE, Plan, PlannedInstance, PlannedMethod
from pgomea.experiments.problems import Problem, method_for_problems
from pgomea.experiments.task import Task
from pgomea.experiments.variants import Variant, check_fit, label_of, variants_of
from pgomea.flowshop.criteria import CriterionLike, as_criterion
from pgomea.flowshop.features import FlowName, in_effect
from pgomea.flowshop.instance import features_of
from pgomea.solvers.values import best_known, lower_bound

MAX_SEEDS = 1_000_000
# Scaling down keeps this many instances of a class and this many seeds, for the tests' sake.
FEWEST = 3


class Study:
    """An experiment that runs every method on every instance with every seed.

    Each run is a call of `solve` or `minimize` on one thread. Pass the study to `run` to carry it
    out.

    Parameters
    ----------
    instances
        A list whose entries may be of these kinds:

        - an `Instance`;
        - a benchmark such as "ta051", a range such as "ta051-ta053", or a class such as "50x20";
        - a file, or a pattern such as `"shops/*.csv"`;
        - `{"files": pattern}`, with any keywords of `read`;
        - `{"generate": kind, "size": "50x20", "count": 10}`, with any keywords of `generate`;
        - a `Problem`, which is your own objective. A study has either those or shops.
    methods
        A list of methods' names, or a dict from your own names to methods. In a dict, a method may
        be a name, a settings object, a `Sweep` or a `Then`.
    budget
        What each run may spend.
    criterion
        A criterion as for `solve`, or a list to try each. For shops the default is "tft".
    flow
        "buffered", "blocking" or "no-wait" for all instances, or a list to try each. By default
        each instance keeps its own. A dict in `instances` may have a "flow" that overrides this.
    seeds
        A list of seeds, or a count k for the seeds from 1 to k.
    folder
        The folder in which relative paths start.
    """

    def __init__(
        self,
        instances: Any,
        methods: str | Iterable[str] | Mapping[str, Any],
        budget: Budget,
        *,
        criterion: "CriterionLike | Iterable[CriterionLike] | None" = None,
        flow: FlowName | Iterable[FlowName] | None = None,
        seeds: int | Iterable[int] = 5,
        folder: str | os.PathLike[str] = ".",
    ) -> None:
        if not isinstance(budget, Budget):
            raise TypeError(f"budget must be a Budget(...), not {checks.shown(budget)}")
        self._budget = budget
        given = checks.several("criterion", "tft" if criterion is None else criterion)
        self._criteria = list(dict.fromkeys(as_criterion(x).name for x in given))
        self._seeds = _checked_seeds(seeds)
        self._variants = variants_of(methods)
        self._cases = cases_of(instances, Path(folder), checks.several("flow", flow))
        self._files = {str(case.path) for case in self._cases if case.path}
        checks.known_keys("by_size", budget.by_size or (), {x.size: x for x in self._cases})
        if not problems_of(self):
            self._check_shops()
        elif criterion is None:
            self._criteria = [OBJECTIVE]
            self._check_problems()
        else:
            raise ValueError("criterion is for shops; a problem has its own objective")

    def _check_problems(self) -> None:
        if self._budget.ms_per_operation is not None:
            raise ValueError("ms_per_operation is for shops; give evaluations or seconds")
        for case, variant in product(self._cases, self._variants):
            if not isinstance(case.instance, Problem):
                raise ValueError(f"{case.name} is a shop; a study has either shops or problems")
            with checks.within(f"method {variant.name!r} on {case.name}"):
                if variant.improvers:
                    raise ValueError("improvers can follow a method only on shops")
                check_fit(method_for_problems(variant.method), case.instance.n, None)

    def _check_shops(self) -> None:
        for case, goal in product(self._cases, self._criteria):
            with checks.within(case.name):
                lower_bound(case.shop, goal)  # refuses times whose value would overflow
                if self._budget.by_alpha and case.alpha == 1:
                    raise ValueError("by_alpha leaves no budget at alpha = 1")
        kinds = {(x.size, *in_effect(features_of(x.shop))): x for x in self._cases}
        for case, variant in product(kinds.values(), self._variants):
            with checks.within(f"method {variant.name!r} on {case.name}"):
                check_fit(variant.method, case.shop.n_jobs, case.shop)

    def __len__(self) -> int:
        """The number of runs."""
        parts = self._seeds, self._cases, self._criteria, self._variants, amounts_of(self._budget)
        return math.prod(map(len, parts))

    def __repr__(self) -> str:
        amounts = " and ".join(f"{amount:,.10g}" for amount in amounts_of(self._budget))
        return (
            f"{len(self):,} runs: {len(self._cases)} instances x {len(self._variants)} methods x "
            f"{len(self._seeds)} seeds, for {' and '.join(self._criteria)}, "
            f"at {amounts} {UNITS[unit_of(self._budget)]}"
        )

    def scaled(self, scale: float) -> "Study":
        """Return a smaller study, with about `scale` times the work.

        `scale` is more than 0 and at most 1. The study first keeps fewer instances of each class,
        down to 3, and then fewer seeds, down to 3. Only then does it cut the budget of each run,
        because that may change which method is best.
        """
        if checks.number("scale", scale, 0, 1) == 0:
            raise ValueError("scale must be more than 0")
        smaller, groups = copy.copy(self), defaultdict(list)
        for case in self._cases:
            groups[case.group].append(case)
        smaller._cases = [case for group in groups.values() for case in _first(group, scale)]
        scale *= len(self._cases) / len(smaller._cases)
        smaller._seeds = _first(self._seeds, scale)
        scale *= len(self._seeds) / len(smaller._seeds)
        if scale < 1 - 1e-9 and len(smaller._seeds) <= FEWEST:
            amounts: Any = {unit_of(self._budget): amounts_of(self._budget, float(f"{scale:.2g}"))}
            smaller._budget = replace(self._budget, **amounts)
        return smaller

    def __getstate__(self) -> dict[str, Any]:
        cases, variants = list(map(tuple, self._cases)), list(map(tuple, self._variants))
        return vars(self) | {"_cases": cases, "_variants": variants}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._cases = [Case(*x) for x in self._cases]
        self._variants = [Variant(*x) for x in self._variants]


def tasks_of(study: Study) -> Iterator[Task]:
    """Seed by seed, so that any stretch is a fair sample of the study."""
    for seed in study._seeds:
        for case, goal, variant in product(study._cases, study._criteria, study._variants):
            for limit in limits_of(study._budget, case):
                yield Task(case, goal, variant, limit, seed)


def methods_of(study: Study) -> list[Variant]:
    return study._variants


def problems_of(study: Study) -> list[Problem]:
    return [case.instance for case in study._cases if isinstance(case.instance, Problem)]


def files_of(study: Study) -> set[str]:
    return study._files


def is_timed(study: Study) -> bool:
    return study._budget.evaluations is None


def plan_of(study: Study) -> Plan:
    budget, criteria = study._budget, study._criteria
    instances = [_planned_instance(case, budget, criteria) for case in study._cases]
    methods = list(map(_planned_method, study._variants))
    seeds = list(study._seeds)
    return Plan(list(criteria), unit_of(budget), amounts_of(budget), seeds, instances, methods)


def _planned_instance(case: Case, budget: Budget, criteria: list[str]) -> PlannedInstance:
    if isinstance(case.instance, Problem):
        optimum = case.instance.optimum
        best, bounds = {OBJECTIVE: optimum}, {OBJECTIVE: -math.inf if optimum is None else optimum}
    else:
        best = {goal: best_known(case.instance, goal) for goal in criteria}
        bounds = {goal: lower_bound(case.instance, goal) for goal in criteria}
    limits = limits_of(budget, case)
    return PlannedInstance(case.name, case.group, case.fingerprint, limits, best, bounds)


def _planned_method(variant: Variant) -> PlannedMethod:
    value = variant.value
    if variant.option is not None:
        is_number = isinstance(value, Real) and not isinstance(value, bool)
        value = float(value) if is_number else label_of(value)
    improvers = list(map(label_of, variant.improvers))
    return PlannedMethod(variant.name, variant.settings, variant.option, value, improvers)


def _checked_seeds(seeds: Any) -> Sequence[int]:
    if isinstance(seeds, str) or not isinstance(seeds, Iterable):
        return range(1, checks.whole("seeds", seeds, 1, MAX_SEEDS) + 1)
    listed = checks.several("seeds", seeds)
    return list(dict.fromkeys(checks.whole("a seed", seed, 0, 2**63 - 1) for seed in listed))


def _first(items: Sequence[Any], share: float) -> Sequence[Any]:
    return items[: max(math.ceil(share * len(items) - 1e-9), FEWEST)]
