"""The methods of a study, each with one option swept or with improvers to follow it."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import fields, is_dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from pgomea.engine import checks
from pgomea.engine.settings import Method, Settings
from pgomea.experiments.identity import identify
from pgomea.flowshop.instance import Instance
from pgomea.gomea.knowledge import Prior, Seeding, dependency_matrix
from pgomea.gomea.method import checked_family
from pgomea.heuristics import johnson
from pgomea.solvers.methods import MethodName, as_method
from pgomea.solvers.thesis import Construct


class Sweep(Settings):
    """A method that a study runs once for each value of one option.

    Parameters
    ----------
    method
        A method's name, a settings object or a `Then`.
    option
        The option's name. Dots reach into nested settings and into a heuristic's keywords, as in
        "local_search.probability" or "local_search.improver.passes".
    values
        The values to try.
    """

    method: "MethodName | Method | Then"
    option: str
    values: Iterable[Any]

    def __post_init__(self) -> None:
        if not isinstance(self.option, str):
            raise TypeError(f"option must be a name, not {checks.shown(self.option)}")
        self._settle(values=tuple(checks.several(f"the sweep of {self.option}", self.values)))


class Then(Settings):
    """A method whose final order is then improved, outside the budget (chapter 5 of the thesis).

    Parameters
    ----------
    method
        A method's name or a settings object.
    improvers
        Functions such as `heuristics.swap`. Each starts from the method's final order, and gets a
        column of its own in the report.
    """

    method: MethodName | Method
    improvers: Iterable[Callable[..., Any]]

    def __post_init__(self) -> None:
        self._settle(improvers=tuple(checks.several("improvers", self.improvers)))
        for improver in self.improvers:
            checks.function("an improver", improver)


class Variant(NamedTuple):
    name: str
    method: Method
    improvers: tuple[Callable[..., Any], ...]
    settings: str  # canonical JSON: equal settings give equal text
    option: str | None = None
    value: Any = None
    unchecked: tuple[str, ...] = ()  # what it uses that `settings` cannot hold


def variants_of(methods: Any) -> list[Variant]:
    if not isinstance(methods, Mapping):
        listed = checks.several("methods", methods)
        if not all(isinstance(name, str) for name in listed):
            raise TypeError("methods with settings need names: give {'name': method, ...}")
        methods = {name: name for name in listed}
    if not methods:
        raise ValueError("methods is empty")
    variants: dict[tuple[str, str], Variant] = {}  # a sweep may repeat a value
    by_settings: dict[str, Variant] = {}
    for name, given in methods.items():
        with checks.within(f"method {name!r}"):
            for variant in _variants(str(name), given):
                _check_same(variant, by_settings.setdefault(variant.settings, variant))
                variants.setdefault((variant.name, variant.settings), variant)
    return list(variants.values())


def _check_same(variant: Variant, twin: Variant) -> None:
    """Equal settings share their runs, so they must not hide a difference."""
    if variant.unchecked and (variant.method, variant.improvers) != (twin.method, twin.improvers):
        raise TypeError(
            f"it cannot be told from {twin.name!r}, since {', '.join(variant.unchecked)} cannot be "
            "recorded; let the two differ in a plain value too"
        )


def _variants(name: str, given: Any) -> Iterator[Variant]:
    sweep, given = (given, given.method) if isinstance(given, Sweep) else (None, given)
    improvers, given = (
        (tuple(given.improvers), given.method) if isinstance(given, Then) else ((), given)
    )
    method = as_method(given)
    option, values = (None, [None]) if sweep is None else (sweep.option, sweep.values)
    for value in values:
        varied = method
        if option is not None:
            varied = _with_option(method, full_option(method, option).split("."), value)
        settings, unchecked = identify(varied, improvers)
        yield Variant(name, varied, improvers, settings, option, value, unchecked)


def full_option(method: Method, option: str) -> str:
    """A constructive method's options are its heuristic's."""
    is_short = isinstance(method, Construct) and option.partition(".")[0] != "heuristic"
    return f"heuristic.{option}" if is_short else option


def _with_option(settings: Any, path: list[str], value: Any) -> Any:
    name, *rest = path
    if is_dataclass(settings) and not isinstance(settings, type):
        checks.known_keys(type(settings).__name__, [name], [x.name for x in fields(settings)])
        if rest and getattr(settings, name) is None:
            raise ValueError(f"to sweep {'.'.join(path)}, give {name} a starting value first")
        inner = _with_option(getattr(settings, name), rest, value) if rest else value
        return replace(settings, **{name: inner})
    if callable(settings) and not rest:
        return partial(settings, **{name: value})
    raise ValueError(f"cannot sweep {'.'.join(path)} of {checks.shown(settings)}")


def check_fit(settings: Any, n: int, shop: Instance | None) -> None:
    """Refuse the options that suit only instances of another size."""
    for name, value in ((x.name, getattr(settings, x.name)) for x in fields(settings)):
        if value is johnson and shop is not None:
            johnson(shop)
        elif isinstance(value, Seeding | Prior):
            check_fit(value, n, shop)
        elif name == "model" and isinstance(value, tuple):
            checked_family(value, n)
        elif name == "dependencies" and isinstance(value, np.ndarray):
            dependency_matrix(value, n)
        elif isinstance(value, np.ndarray):
            checks.permutations(name, value, n)


def label_of(value: Any) -> str:
    """A swept value or an improver, as a table's heading shows it."""
    if isinstance(value, partial):
        keywords = ", ".join(f"{key}={label_of(x)}" for key, x in value.keywords.items())
        return f"{label_of(value.func)}({keywords})"
    if is_dataclass(value):
        given = ((x.name, getattr(value, x.name), x.default) for x in fields(value))
        changed = (
            f"{name}={label_of(x)}" for name, x, default in given if repr(x) != repr(default)
        )
        return f"({', '.join(changed)})"
    return str(getattr(value, "__name__", value))
