"""The search of `minimize`, inside a loop that the user writes."""

from dataclasses import asdict, fields, replace
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pgomea.blackbox._distinct import Distinct
from pgomea.blackbox.adaptive import Adaptive, AdaptiveSearch
from pgomea.blackbox.exchange import Exchange, stored_batch
from pgomea.blackbox.minimize import GENERAL_METHODS
from pgomea.blackbox.objectives import MAX_BATCH_SIZE, checked_batch_size, memory_for
from pgomea.blackbox.space import Items, Pairs, Space, checked_space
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

PICKLE_FORMAT = 4


class Optimizer:
    """A search that leaves the loop to you: `ask` it for orders, and `tell` it their values.

    It can be pickled at any point, and goes on from there when it is loaded.

    Parameters
    ----------
    n, before, choose, ordered
        As for `minimize`.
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
        n: Items,
        *,
        before: Pairs | None = None,
        choose: int | None = None,
        ordered: bool = True,
        method: Literal["auto", "gomea"] | Gomea | None = "auto",
        seed: Seed = None,
        initial: ArrayLike | None = None,
        planned_evaluations: int | None = None,
        batch_size: int | None = None,
    ) -> None:
        self._open(checked_space(n, before, choose, ordered), checked_seed(seed), seconds=0)
        width = None if batch_size is None else checked_batch_size(batch_size)
        planned = 0
        if planned_evaluations is not None:
            planned = checks.whole("planned_evaluations", planned_evaluations)
        chosen, starts = _checked_method("auto" if method is None else method), self._run.initial
        if initial is not None:
            starts = self._space.permutations_of("initial", initial)
        if isinstance(chosen, Adaptive) and self._run.n > 1:
            self._assemble(None, width, planned)
            self._exchange.initial = starts
        else:
            gomea = chosen if isinstance(chosen, Gomea) else Gomea()
            self._assemble(_self_contained(gomea, starts, self._run), width, planned)

    def _open(self, space: Space, seed: int, seconds: float) -> None:
        # Without polls, Ctrl-C cannot leave the engine in the middle of a step.
        self._budget = Budget(started=now() - seconds, polls=False)
        self._space, self._objective = space, UserObjective(space.n)
        self._objective.shown = space.shown
        self._run = Run(self._objective, self._budget, seed)
        self._reporter = Reporter(self._run, Result)

    def _assemble(self, gomea: Gomea | None, width: int | None, planned: int) -> None:
        self._gomea, self._width, space = gomea, width, self._space
        search: AdaptiveSearch | WideMixer
        if gomea is None:
            search = AdaptiveSearch(self._run, Adaptive(width=width, space=space))
        else:
            seeds: Any = gomea.seeding.orders if gomea.seeding else self._run.initial
            search = WideMixer(gomea, self._run, seeds, width)
        # As in `minimize`, the thesis's method stays as it is.
        capacity = 0 if gomea is not None and space.is_free else memory_for(space)
        self._exchange = Exchange(search, self._run, space, Distinct(space, None, capacity))
        self._exchange.planned, self._exchange.width = planned, width or BATCH_SIZE

    def ask(self, count: int | None = None) -> NDArray[Any]:
        """Return orders to evaluate, as the rows of an array.

        Without a count, it gives a batch of 1 to `batch_size` orders, and gives those that have not
        been told again. With a count, it gives that many new ones, whichever are still out.

        A `Gomea` with a fixed `population_size` gives fewer while all its members are out, and none
        once it has converged.
        """
        if count is None:
            return self._space.shown(self._exchange.whole_batch())
        wanted = checks.whole("count", count, 1, MAX_BATCH_SIZE)
        orders = [x for _ in range(wanted) if (x := self._exchange.one_more()) is not None]
        return self._space.shown(np.array(orders, np.int64).reshape(-1, self._space.n))

    def tell(self, values: ArrayLike, orders: ArrayLike | None = None) -> None:
        """Give a value for each order, with `inf` for an infeasible one.

        By default the orders are those of the last `ask()`. After `ask(count)`, name them: they may
        be any that were asked for, in any sequence, or your own. An error changes nothing.
        """
        exchange = self._exchange
        if orders is not None:
            if isinstance(orders, list) and not orders and not np.size(values):
                return
            given = exchange.constraints.repaired(self._space.permutations_of("orders", orders))
            if len(given):
                exchange.tell(given, self._objective.told(_listed(values), given))
        elif exchange.batch is None or not exchange.batch.handed_out.all():
            raise ValueError(
                "there is no batch to tell the values of; call ask() first, or give orders=, "
                "which is always needed after ask(count)"
            )
        elif rows := np.flatnonzero(~exchange.batch.told).tolist():
            exchange.tell_rows(rows, self._objective.told(values, exchange.batch.fresh[rows]))
        elif np.size(values):
            raise ValueError("the optimizer has converged, and asks for no more values")

    @property
    def result(self) -> Result:
        """The best order so far, as a `Result`."""
        if not self._budget.history:
            raise ValueError("there is no result yet; call ask() and tell() first")
        batch = self._exchange.batch
        found = self._reporter.result("converged" if batch and not len(batch.fresh) else None)
        return replace(found, order=self._space.shown(found.order))

    def __getstate__(self) -> dict[str, Any]:
        """Only numbers, text, arrays and containers of them, so that it outlives our classes."""
        budget, exchange = self._budget, self._exchange
        return {
            "format": PICKLE_FORMAT,
            "n": self._run.n,
            "seed": self._run.seed,
            "settings": self._gomea and _plain_settings(self._gomea),
            "width": self._width,
            "planned": exchange.planned,
            "initial": exchange.initial,
            "space": vars(self._space),
            "seconds": budget.elapsed,
            "evaluations": budget.evaluations,
            "best": (budget.order, budget.score),
            "history": list(budget.history),
            "generations": list(map(tuple, self._run.generations)),
            "whole": self._objective.whole,
            "exchange": exchange.state,
            "memory": exchange.memory.state,
            "search": exchange.search.state,
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        for old_format, convert in enumerate((_from_format_1, _from_format_2, _from_format_3), 1):
            if type(state.get("format")) is int and state["format"] == old_format:
                state = convert(state)
        check_format("optimizer", state.get("format"), PICKLE_FORMAT)
        space = Space(**state["space"]) if state["space"] else checked_space(state["n"])
        self._open(space, state["seed"], state["seconds"])
        gomea = state["settings"] and _gomea_of(state["settings"])
        self._assemble(gomea, state["width"], state["planned"])
        exchange = self._exchange
        exchange.initial = state["initial"]
        exchange.restore(state["exchange"])
        exchange.search.restore(state["search"])
        if state["memory"] is not None:
            exchange.memory.restore(state["memory"])
        self._budget.count(state["evaluations"])
        self._budget.adopt(*state["best"])
        self._budget.history.extend(state["history"])
        self._run.generations += map(Generation._make, state["generations"])
        self._objective.whole = state["whole"]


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


def _from_format_3(state: dict[str, Any]) -> dict[str, Any]:
    """It knew only permutations, and one batch at a time. Initial orders stayed until told."""
    asked, initial = state["asked"], state["initial"]
    is_initial = asked is not None and len(initial) > 0
    batch = stored_batch(asked, "initial" if is_initial else None)
    return state | {
        "format": 4,
        "initial": initial[len(asked) :] if is_initial else initial,
        "space": None,
        "memory": None,
        "exchange": {"batch": batch, "singles": {}, "round_number": 0},
    }


def _listed(values: Any) -> Any:
    """One order's value may come without a list."""
    return [values] if np.isscalar(values) else values


def _plain_settings(gomea: Gomea) -> dict[str, Any]:
    names = [field.name for field in fields(gomea) if field.name != "on_generation"]
    return {name: getattr(gomea, name) for name in names} | {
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
    if callable(method.model) or method.on_generation is not None:
        raise ValueError(
            "an Optimizer must stay fit to pickle, so it cannot keep a function as model or "
            "on_generation; use minimize()"
        )
    seeds = [initial] if len(initial) else []
    if seeding:
        seeds.append(given_orders("seeds", seeding.orders, run)[: seeding.count])
    if prior:
        prior = replace(prior, dependencies=given_dependencies(prior.dependencies, run))
    return replace(method, seeding=Seeding(np.concatenate(seeds)) if seeds else None, prior=prior)
