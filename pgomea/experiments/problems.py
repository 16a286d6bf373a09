"""A user's own objective, as an instance of a study."""

from collections.abc import Mapping
from functools import partial
from inspect import signature
from typing import Any

from pgomea.blackbox.compiled import LowLevelCallable, as_low_level
from pgomea.blackbox.minimize import ObjectiveFunction, general_method, minimize
from pgomea.blackbox.space import checked_space
from pgomea.engine import checks
from pgomea.engine.result import Result
from pgomea.engine.settings import Method
from pgomea.experiments.variants import label_of
from pgomea.solvers.auto import Auto

# A study sets these keywords of `minimize` itself, or they have no place in its runs.
RESERVED = (
    *("objective", "n", "method", "seed", "time_limit", "max_evaluations", "target"),
    *("workers", "executor", "batch_size", "callback", "progress"),
)
KEYWORDS = [name for name in signature(minimize).parameters if name not in RESERVED]


class Problem:
    """Your own objective, as one of a `Study`'s instances. Each run is a call of `minimize`.

    Parameters
    ----------
    objective
        As for `minimize`. Define the function at the top of a module, so that it can be sent to
        other processes, and give it its data with `functools.partial`.
    n
        The number of items, which the function gets as the numbers from 0.
    name
        Its name in reports. By default that is the function's name and `n`.
    group
        The name of its class, for problems whose results are to be averaged. By default each
        problem is a class.
    optimum
        The lowest value, if it is known. Reports take it as their reference, and a run ends when
        it gets there, unless the problem is `noisy`.
    **keywords
        Other keywords of `minimize` that describe the problem, such as `vectorized`.
    """

    def __init__(
        self,
        objective: ObjectiveFunction | LowLevelCallable,
        n: int,
        *,
        name: str | None = None,
        group: str | None = None,
        optimum: float | None = None,
        **keywords: Any,
    ) -> None:
        if as_low_level(objective) is None:
            checks.function("objective", objective)
        checks.known_keys("a problem", keywords, ["name", "group", "optimum", *KEYWORDS])
        if "vectorized" in keywords:
            checks.flag("vectorized", keywords["vectorized"])
        self.objective, self.n = objective, checks.whole("n", n, 1, checks.MAX_ITEMS)
        space = {x: keywords[x] for x in ("before", "choose", "ordered") if x in keywords}
        checked_space(self.n, **space)
        self.name = f"{_label(objective)} {self.n}" if name is None else _text("name", name)
        self.group = self.name if group is None else _text("group", group)
        self.optimum = None if optimum is None else checks.number("optimum", optimum)
        self.keywords = keywords

    def __repr__(self) -> str:
        return f"<Problem {self.name!r}>"


def _text(name: str, value: object) -> str:
    if not isinstance(value, str):
        raise TypeError(f"{name} must be text, not {checks.shown(value)}")
    return value


def _label(objective: Any) -> str:
    """Without the data that it is bound to, and without an address that changes."""
    if not isinstance(objective, partial):
        return str(getattr(objective, "__name__", type(objective).__name__))
    short = {key: x for key, x in objective.keywords.items() if isinstance(x, int | float | str)}
    shown = ", ".join(f"{key}={label_of(x)}" for key, x in short.items())
    return _label(objective.func) + (f"({shown})" if shown else "")


def method_for_problems(method: Method) -> Method:
    """A study's "auto" is that of `solve` until it meets a `Problem`."""
    return general_method("auto" if method == Auto() else method)


def minimized(problem: Problem, method: Method, seed: int, limit: Mapping[str, Any]) -> Result:
    return minimize(
        problem.objective,
        problem.n,
        method=method_for_problems(method),
        seed=seed,
        target=None if problem.keywords.get("noisy") else problem.optimum,  # luck would reach it
        **limit,
        **problem.keywords,
    )
