"""A search of a flowshop, and its result."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from pgomea._budget import Budget
from pgomea._walk import Walk
from pgomea.engine.result import Result
from pgomea.engine.search import Search
from pgomea.flowshop.criteria import Criterion, make_evaluator
from pgomea.flowshop.instance import Instance
from pgomea.flowshop.schedule import Schedule

# Operations that the kernels get through in a step of a method, and between looks at the clock.
STEP_OPERATIONS = 20_000_000
PACE_OPERATIONS = 200_000


class ShopSearch(Search):
    def __init__(
        self,
        instance: Instance,
        criterion: Criterion,
        evaluator: Any,
        budget: Budget,
        seed: int,
        worker: int = 0,
    ) -> None:
        super().__init__(evaluator, budget, seed, worker)
        self.instance, self.criterion = instance, criterion
        self._step = max(32, STEP_OPERATIONS // (instance.times.size + 1000))

    def _spare_objective(self) -> Any:
        return make_evaluator(self.instance, self.criterion)

    def _new_walk(self) -> Walk:
        evaluator: Any = self._objective
        walk: Walk = evaluator.walk(self._budget, self._draw_seed())
        return walk


@dataclass(frozen=True, kw_only=True, eq=False)
class ShopResult(Result):
    """A `Result` that also has the `instance`, the `criterion` and the `schedule`."""

    instance: Instance = field(repr=False)
    criterion: Criterion

    @cached_property
    def schedule(self) -> Schedule:
        """The start and end of every operation."""
        return Schedule(self.instance, self.order)
