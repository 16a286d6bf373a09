"""A study, from its description in TOML."""

import os
import tomllib
from collections.abc import Callable
from dataclasses import MISSING, fields
from functools import partial
from inspect import signature
from pathlib import Path
from typing import Any

from pgomea import heuristics
from pgomea.engine import checks
from pgomea.engine.checks import check_format
from pgomea.engine.settings import Method
from pgomea.experiments.databases import refuse_database
from pgomea.experiments.limits import Budget
from pgomea.experiments.study import Study
from pgomea.experiments.variants import Sweep, Then, full_option
from pgomea.files import loading
from pgomea.flowshop.generators import generate
from pgomea.gomea.knowledge import LocalSearch, Prior, Seeding
from pgomea.gomea.method import Gomea
from pgomea.heuristics.problem import as_run
from pgomea.solvers.methods import METHODS
from pgomea.solvers.solve import solve
from pgomea.solvers.thesis import Construct

FORMAT = 1
REQUIRED = ("instances", "methods", "budget")
KEYS = ("version", *REQUIRED, "criterion", "flow", "seeds")
NESTED: dict[str, Any] = {"seeding": Seeding, "prior": Prior, "local_search": LocalSearch}
# For each option that takes a heuristic, a method that puts one to that use at once.
TRIALS: dict[str, Callable[[Any], Method]] = {
    "orders": Construct,
    "population": Construct,
    "dependencies": lambda x: Gomea(prior=Prior(x)),
    "improver": lambda x: Gomea(local_search=LocalSearch(x, trigger="always")),
}


def read_study(path: str | os.PathLike[str]) -> Study:
    """Read a `Study` from a TOML file.

    This also reads the study's instances and checks its methods, so that a mistake shows before
    anything runs. Relative paths in the file start from the file's own folder.
    """
    with checks.within(os.fspath(path)):
        refuse_database(path, "a study in TOML")
        text = loading.decode(loading.load(os.fspath(path)), None, [])
        try:
            table = tomllib.loads(text.replace("\r\n", "\n").replace("\r", "\n"))
        except RecursionError:
            raise ValueError("it is nested too deeply") from None
        check_format("study", table.pop("version", FORMAT), FORMAT)
        checks.known_keys("a study", table, KEYS)
        if missing := [key for key in REQUIRED if key not in table]:
            raise ValueError(f"a study needs {' and '.join(missing)}")
        table["budget"] = _settings("budget", Budget, table["budget"])
        methods = table["methods"]
        if not isinstance(methods, dict):
            names = checks.several("methods", methods)
            methods = {checks.choice("method", name, METHODS): {} for name in names}
        table["methods"] = {name: _entry(name, given) for name, given in methods.items()}
        return Study(**table, folder=Path(path).parent)


def _entry(name: str, given: Any) -> Any:
    with checks.within(f"method {name!r}"):
        options = dict(_table("it", {"method": given} if isinstance(given, str) else given))
        if strays := [key for key in KEYS if key in options]:
            raise ValueError(f"{strays[0]} belongs to the study; move it above the first [table]")
        sweep, then = options.pop("sweep", None), options.pop("then", None)
        if "method" not in options and name.lower() not in METHODS:
            raise ValueError(f"unknown method {name!r}; give method = one of {', '.join(METHODS)}")
        method = _method(options.pop("method", name), options)
        entry: Any = method
        if then is not None:
            entry = Then(method, [_follow_up(x) for x in checks.several("then", then)])
        if sweep is None:
            return entry
        option, values = _swept(sweep)
        option = full_option(method, option)
        role = option.rpartition(".")[2]
        sweep = Sweep(entry, option, [_value(role, x) for x in checks.several(option, values)])
        _try_swept_keywords(method, sweep)
        return sweep


def _method(name: Any, options: dict[str, Any]) -> Method:
    default = METHODS[checks.choice("method", name, METHODS)]
    if isinstance(default, Construct):
        checks.known_keys(name, options, ["x"] if default.heuristic is heuristics.lr else [])
        return Construct(_heuristic("orders", {"use": name, **options}))
    method: Method = _settings(name, type(default), options)
    return method


def _settings(name: str, kind: Any, given: Any) -> Any:
    checks.known_keys(name, _table(name, given), [field.name for field in fields(kind)])
    for field in fields(kind):
        if field.default is MISSING and field.name not in given:
            raise ValueError(f"{name} needs {name}.{field.name}")
    return kind(**{option: _value(option, value) for option, value in given.items()})


def _value(option: str, value: Any) -> Any:
    if option in NESTED:
        return _settings(option, NESTED[option], value)
    return (
        _heuristic(option, value) if option in TRIALS and isinstance(value, str | dict) else value
    )


def _heuristic(role: str, given: str | dict[str, Any]) -> Any:
    """A heuristic by name, or by a table with its name as `use` and with its keywords."""
    keywords = {"use": given} if isinstance(given, str) else dict(given)
    name = checks.choice("heuristic", keywords.pop("use", None), heuristics.__all__)
    function = getattr(heuristics, name)
    if (role == "improver") != ("order" in signature(function).parameters):
        raise ValueError(f"{name} as {role}: it is {'no' if role == 'improver' else 'an'} improver")
    if "criterion" in keywords:
        raise ValueError(f"{name} takes the study's criterion")
    if keywords:
        function = partial(function, **{key: _value(key, x) for key, x in keywords.items()})
    with checks.within(f"{name} as {role}"):
        _try(role, function)
    return function


def _try(role: str, heuristic: Any) -> None:
    """A moment's work on a toy shows a wrong keyword, and a heuristic of the wrong kind."""
    solve(generate(6, 2, seed=1), method=TRIALS[role](heuristic), max_evaluations=200, seed=1)


def _follow_up(given: Any) -> Any:
    improver = _heuristic("improver", given if isinstance(given, str) else _table("then", given))
    improver(as_run(generate(6, 2, seed=1)).view, range(6))  # there is no model to ask here
    return improver


def _try_swept_keywords(method: Method, sweep: Sweep) -> None:
    *path, keyword = sweep.option.split(".")
    owner: Any = method
    for name in path:
        owner = getattr(owner, name, None)
    if callable(owner):
        for value in sweep.values:
            _try(path[-1] if path[-1] in TRIALS else "orders", partial(owner, **{keyword: value}))


def _swept(sweep: Any) -> tuple[str, Any]:
    """TOML reads `sweep.seeding.count = [...]` as nested tables."""
    path = []
    while isinstance(sweep, dict) and len(sweep) == 1:
        [(name, sweep)] = sweep.items()
        path.append(name)
    if not path or not isinstance(sweep, list):
        raise ValueError("sweep takes one option and a list, as in sweep.removed = [2, 4, 8]")
    return ".".join(path), sweep


def _table(name: str, given: Any) -> dict[str, Any]:
    if not isinstance(given, dict):
        raise TypeError(f"{name} must be a table, not {checks.shown(given)}")
    return given
