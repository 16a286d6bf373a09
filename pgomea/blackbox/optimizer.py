"""The search of `minimize`, inside a loop that the user writes."""

import math
from dataclasses import asdict, fields, replace
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from pgomea.blackbox.adaptive import Adaptive, AdaptiveSearch
from pgomea.blackbox.minimize import GENERAL_METHODS, checked_batch_size
from pgomea.engine import checks
from pgomea.engine._base import BATCH_SIZE, now
from pgomea.engine._budget import Budget
from pgomea.engine._functions import UserObjective
from pgomea.engine.checks import Orders, check_format
from pgomea.engine.execute import Reporter, Seed, checked_seed
from pgomea.engine.result import Generation, Result
from pgomea.engine.run import Run
from pgomea.gomea.knowledge import Prior, Seeding, given_dependencies, given_orders
from pgomea.gomea.method import Gomea
from pgomea.gomea.wide import WideMixer

PICKLE_FORMAT = 3


class Optimizer:
    """A search that leaves the loop to you: `ask` it for orders, and `tell` it their values.

    It can be pickled at any point, and goes on from there when it is loaded.

    Parameters
    ----------
    n
        The number of items to order.
    method
        "auto" as in `minimize`, "gomea", or a `Gomea(...)`. That cannot have a local search, which
        would need values of its own, and its seeds must be given best first.
    seed
        As for `solve`.
    initial
        Orders to start from, best first.
    planned_evaluations
        How many values you mean to tell, so that "auto" can plan for them. It goes on after that.
        By default it plans to be stopped at any time.
    batch_size
        The number of orders that `ask` should give, such as one for each worker of a pool. By
        default it chooses up to 32.

    Examples
    --------
    >>> optimizer = Optimizer(5, seed=1)
    >>> for _ in range(200):
    ...     orders = optimizer.ask()
    ...     optimizer.tell([abs(order - range(5)).sum() for order in orders])
    >>> optimizer.result.order.tolist()
    [0, 1, 2, 3, 4]
    """

    def __init__(
        self,
        n: int,
        *,
        method: Literal["auto", "gomea"] | Gomea | None = "auto",
        seed: Seed = None,
        initial: ArrayLike | None = None,
        planned_evaluations: int | None = None,
        batch_size: int | None = None,
    ) -> None:
        self._open(checks.whole("n", n, 1, checks.MAX_ITEMS), checked_seed(seed), seconds=0)
        self._width = None if batch_size is None else checked_batch_size(batch_size)
        self._planned = 0
        if planned_evaluations is not None:
            self._planned = checks.whole("planned_evaluations", planned_evaluations)
        chosen = _checked_method("auto" if method is None else method)
        if initial is not None:
            self._initial = checks.permutations("initial", initial, self._run.n)
        if isinstance(chosen, Adaptive) and self._run.n > 1:
            self._assemble(None)
        else:
            gomea = chosen if isinstance(chosen, Gomea) else Gomea()
            self._assemble(_self_contained(gomea, self._initial, self._run))
            self._initial = self._initial[:0]

    def _open(self, n: int, seed: int, seconds: float) -> None:
        # Without polls, Ctrl-C cannot leave the engine in the middle of a step.
        self._budget = Budget(started=now() - seconds, polls=False)
        self._objective = UserObjective(n)
        self._run = Run(self._objective, self._budget, seed)
        self._reporter = Reporter(self._run, Result)
        self._asked: Orders | None = None
        self._initial = self._run.initial  # those that "auto" has yet to ask for

    def _assemble(self, gomea: Gomea | None) -> None:
        self._gomea = gomea
        self._search: AdaptiveSearch | WideMixer
        if gomea is None:
            self._search = AdaptiveSearch(self._run, Adaptive(width=self._width))
        else:
            seeds: Any = gomea.seeding.orders if gomea.seeding else self._run.initial
            self._search = WideMixer(gomea, self._run, seeds, self._width)

    def ask(self) -> Orders:
        """Return from 1 to `batch_size` orders to evaluate, as the rows of an array.

        Until `tell` is called, it returns the same orders again. The array is empty once the search
        has converged, which only a `Gomea` with a fixed `population_size` does.
        """
        if self._asked is None:
            self._asked = self._next_orders()
        return self._asked.copy()

    def _next_orders(self) -> Orders:
        if isinstance(self._search, WideMixer):
            return self._search.ask()
        if len(self._initial):
            return self._initial[: self._width or BATCH_SIZE]
        left = self._planned - self._budget.evaluations
        while True:
            self._search.plan(left if left > 0 else math.inf)
            if len(orders := self._search.ask()):
                return orders

    def tell(self, values: ArrayLike) -> None:
        """Give a value for each order of `ask`, with `inf` for an infeasible one.

        After an error nothing has changed, and `tell` can be called again.
        """
        orders, search = self._asked, self._search
        if orders is None:
            raise ValueError("there are no orders to tell the values of; call ask() first")
        if not len(orders):
            if np.size(values):
                raise ValueError("the optimizer has converged, and asks for no more values")
            return
        scores = self._objective.told(values, orders)
        if len(self._initial):
            self._objective.record(orders, scores, self._budget, lambda _: "initial")
            self._initial = self._initial[len(orders) :]
        else:
            finder = search.finder if isinstance(search, AdaptiveSearch) else lambda _: "mixing"
            self._objective.record(orders, scores, self._budget, finder)
            search.tell(scores)
        self._asked = None

    @property
    def result(self) -> Result:
        """The best order so far, as a `Result`."""
        if not self._budget.history:
            raise ValueError("there is no result yet; call ask() and tell() first")
        converged = self._asked is not None and not len(self._asked)
        return self._reporter.result("converged" if converged else None)

    def __getstate__(self) -> dict[str, Any]:
        """Only numbers, text, arrays and containers of them, so that it outlives our classes."""
        budget = self._budget
        return {
            "format": PICKLE_FORMAT,
            "n": self._run.n,
            "seed": self._run.seed,
            "settings": self._gomea and _plain_settings(self._gomea),
            "width": self._width,
            "planned": self._planned,
            "initial": self._initial,
            "seconds": budget.elapsed,
            "evaluations": budget.evaluations,
            "best": (budget.order, budget.score),
            "history": list(budget.history),
            "generations": list(map(tuple, self._run.generations)),
            "whole": self._objective.whole,
            "asked": self._asked,
            "search": self._search.state,
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        for old_format, convert in (1, _from_format_1), (2, _from_format_2):
            if type(state.get("format")) is int and state["format"] == old_format:
                state = convert(state)
        check_format("optimizer", state.get("format"), PICKLE_FORMAT)
        self._open(state["n"], state["seed"], state["seconds"])
        self._width, self._planned = state["width"], state["planned"]
        self._initial = state["initial"]
        self._assemble(state["settings"] and _gomea_of(state["settings"]))
        self._search.restore(state["search"])
        self._budget.count(state["evaluations"])
        self._budget.adopt(*state["best"])
        self._budget.history.extend(state["history"])
        self._run.generations += map(Generation._make, state["generations"])
        self._objective.whole, self._asked = state["whole"], state["asked"]


def _from_format_1(state: dict[str, Any]) -> dict[str, Any]:
    """It held a single mixer."""
    counts = [] if state["asked"] is None else [len(state["asked"])]
    search = {"scheme": state["scheme"], "mixers": [state["mixer"]], "counts": counts}
    initial = np.empty((0, state["n"]), np.int64)
    return state | {"format": 2, "width": None, "planned": 0, "initial": initial, "search": search}


def _from_format_2(state: dict[str, Any]) -> dict[str, Any]:
    """Three keys of "auto" had other names."""
    search = dict(state["search"])
    if state["settings"] is None:
        search["failed_mixings"] = search.pop("vain_mixings")
        current = search["round"] = dict(search["round"])
        current["elite_size"] = current.pop("founders")
        current["temperature_scale"] = current.pop("heat")
    return state | {"format": 3, "search": search}


def _plain_settings(gomea: Gomea) -> dict[str, Any]:
    return {field.name: getattr(gomea, field.name) for field in fields(gomea)} | {
        "seeding": gomea.seeding and gomea.seeding.orders,
        "prior": gomea.prior and asdict(gomea.prior),
    }


def _gomea_of(settings: dict[str, Any]) -> Gomea:
    seeds, prior = settings["seeding"], settings["prior"]
    seeding = None if seeds is None else Seeding(seeds)
    settings = settings | {"seeding": seeding, "prior": prior and Prior(**prior)}
    return Gomea(**settings)


def _checked_method(given: object) -> Adaptive | Gomea:
    method = GENERAL_METHODS.get(given.lower()) if isinstance(given, str) else given
    if not isinstance(method, Adaptive | Gomea):
        raise TypeError(
            f"method must be 'auto', 'gomea' or a Gomea(...), not {checks.shown(given)}"
        )
    return method


def _self_contained(method: Gomea, initial: Orders, run: Run) -> Gomea:
    """The method with arrays in place of functions, which might not pickle."""
    seeding, prior = method.seeding, method.prior
    if method.local_search or (seeding and (seeding.improver or seeding.elitist)):
        raise ValueError(
            "local search and elitist seeding evaluate orders themselves, which an Optimizer "
            "cannot; use minimize()"
        )
    seeds = [initial] if len(initial) else []
    if seeding:
        seeds.append(given_orders("seeds", seeding.orders, run)[: seeding.count])
    if prior:
        prior = replace(prior, dependencies=given_dependencies(prior.dependencies, run))
    return replace(method, seeding=Seeding(np.concatenate(seeds)) if seeds else None, prior=prior)
