"""pGOMEA inside a loop that the user writes."""

from dataclasses import asdict, fields, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pgomea.engine import checks
from pgomea.engine._base import now
from pgomea.engine._budget import Budget
from pgomea.engine._functions import UserObjective
from pgomea.engine.checks import Orders
from pgomea.engine.execute import Reporter, checked_seed
from pgomea.engine.result import Generation, Result, check_format
from pgomea.engine.run import Run
from pgomea.gomea.knowledge import Prior, Seeding, given_dependencies, given_orders
from pgomea.gomea.method import Gomea, make_mixer
from pgomea.gomea.minimize import GENERAL_METHODS

PICKLE_FORMAT = 1


class Optimizer:
    """Asks for the values of orders, and is told them. It pickles at any point.

    Parameters
    ----------
    n
        The number of items to order.
    method
        A `Gomea(...)` without local search, which would need values of its own. Its seeds are
        taken as given, best first.
    seed
        A whole number. By default one is drawn, and reported in the result.
    initial
        Orders for every population to start with, best first.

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
        method: str | Gomea | None = None,
        seed: int | None = None,
        initial: ArrayLike | None = None,
    ) -> None:
        self._open(checks.whole("n", n, 1, checks.MAX_ITEMS), checked_seed(seed), seconds=0)
        self._assemble(_self_contained(method or Gomea(), initial, self._run))

    def _open(self, n: int, seed: int, seconds: float) -> None:
        # Without polls, Ctrl-C cannot leave the engine in the middle of a step.
        self._budget = Budget(started=now() - seconds, polls=False)
        self._budget.component = "mixing"
        self._objective = UserObjective(n)
        self._run = Run(self._objective, self._budget, seed)
        self._reporter = Reporter(self._run, Result)
        self._asked: Orders | None = None

    def _assemble(self, method: Gomea) -> None:
        self._method = method
        seeds: Any = method.seeding.orders if method.seeding else self._run.initial
        self._mixer = make_mixer(method, self._run, seeds)

    def ask(self) -> Orders:
        """From 1 to 32 orders as rows: the same until `tell`, and none once it has converged.

        Only a `Gomea` of fixed `population_size` converges.
        """
        if self._asked is None:
            self._asked = self._mixer.ask(self._budget)
        return self._asked.copy()

    def tell(self, values: ArrayLike) -> None:
        """Give a value for each order of `ask`, with `inf` for an infeasible one.

        After an error nothing has changed, and `tell` can be called again.
        """
        if self._asked is None:
            raise ValueError("there are no orders to tell the values of; call ask() first")
        if len(self._asked):
            self._mixer.tell(self._objective.told(values, self._asked), self._budget)
            self._asked = None
        elif np.size(values):
            raise ValueError("the optimizer has converged, and asks for no more values")

    @property
    def result(self) -> Result:
        """The best order so far."""
        if not self._budget.history:
            raise ValueError("there is no result yet; call ask() and tell() first")
        converged = self._asked is not None and not len(self._asked)
        return self._reporter.result("converged" if converged else None)

    def __getstate__(self) -> dict[str, Any]:
        """Only numbers, text, arrays and containers of them, so that it outlives our classes."""
        budget, method = self._budget, self._method
        settings = {field.name: getattr(method, field.name) for field in fields(method)}
        settings["seeding"] = method.seeding and method.seeding.orders
        settings["prior"] = method.prior and asdict(method.prior)
        return {
            "format": PICKLE_FORMAT,
            "n": self._run.n,
            "seed": self._run.seed,
            "settings": settings,
            "seconds": budget.elapsed,
            "evaluations": budget.evaluations,
            "best": (budget.order, budget.score),
            "history": list(budget.history),
            "generations": list(map(tuple, self._run.generations)),
            "whole": self._objective.whole,
            "asked": self._asked,
            "scheme": self._mixer.scheme.state,
            "mixer": self._mixer.state,
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        check_format("optimizer", state.get("format"), PICKLE_FORMAT)
        settings = dict(state["settings"])
        if settings["seeding"] is not None:
            settings["seeding"] = Seeding(settings["seeding"])
        if settings["prior"] is not None:
            settings["prior"] = Prior(**settings["prior"])
        self._open(state["n"], state["seed"], state["seconds"])
        self._assemble(Gomea(**settings))
        self._mixer.scheme.restore({name: array.copy() for name, array in state["scheme"].items()})
        self._mixer.restore(state["mixer"])
        self._budget.count(state["evaluations"])
        self._budget.adopt(*state["best"])
        self._budget.history.extend(state["history"])
        self._run.generations += map(Generation._make, state["generations"])
        self._objective.whole, self._asked = state["whole"], state["asked"]


def _self_contained(given: object, initial: ArrayLike | None, run: Run) -> Gomea:
    """The method with arrays in place of functions, which might not pickle."""
    method = GENERAL_METHODS.get(given.lower()) if isinstance(given, str) else given
    if not isinstance(method, Gomea):
        raise TypeError(f"method must be 'gomea' or a Gomea(...), not {checks.shown(given)}")
    seeding, prior = method.seeding, method.prior
    if method.local_search or (seeding and (seeding.improver or seeding.elitist)):
        raise ValueError(
            "local search and elitist seeding evaluate orders themselves, which an Optimizer "
            "cannot; use minimize()"
        )
    seeds = [] if initial is None else [checks.permutations("initial", initial, run.n)]
    if seeding:
        seeds.append(given_orders("seeds", seeding.orders, run)[: seeding.count])
    if prior:
        prior = replace(prior, dependencies=given_dependencies(prior.dependencies, run))
    return replace(method, seeding=Seeding(np.concatenate(seeds)) if seeds else None, prior=prior)
