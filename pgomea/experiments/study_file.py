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
from pgomea.experiments.origins import is_ours
from pgomea.experiments.problems import Problem
from pgomea.experiments.study import Study
from pgomea.experiments.user_code import check_keywords, imported, names_a_function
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
# The options that may name a user's function.
TAKE_FUNCTIONS = (*TRIALS, "then", "model", "on_generation")


def read_study(path: str | os.PathLike[str]) -> Study:
    """Read a `Study` from a TOML file.

    This also reads the study's instances and checks its methods, so that a mistake shows before
    anything runs. Relative paths in the file start from the file's own folder. A module that the
    file names is imported, which runs its code.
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
        folder = Path(path).parent
        table["methods"] = {name: _entry(name, given, folder) for name, given in methods.items()}
        sources = checks.several("instances", table["instances"])
        table["instances"] = [x for source in sources for x in _instances(source, folder)]
        return Study(**table, folder=folder)


def _instances(source: Any, folder: Path) -> list[Any]:
    """A table with an objective gives a problem for each size. `Study` reads all other kinds."""
    if not (isinstance(source, dict) and "objective" in source):
        return [source]
    keywords = dict(source)
    with checks.within("objective"):
        objective = imported(keywords.pop("objective"), folder)
    if "n" not in keywords:
        raise ValueError("an objective needs n, its number of items")
    sizes = checks.several("n", keywords.pop("n"))
    if len(sizes) > 1 and "name" in keywords:
        name = keywords.pop("name")
        return [Problem(objective, n, name=f"{name} {n}", **keywords) for n in sizes]
    return [Problem(objective, n, **keywords) for n in sizes]


def _with_functions(option: str, value: Any, folder: Path) -> Any:
    """The value, with each name of a user's function replaced by that function."""
    if option in TAKE_FUNCTIONS and names_a_function(value):
        with checks.within(option):
            function = imported(value, folder)
        checks.function(option, function)
        return function
    if isinstance(value, dict):
        return {key: _with_functions(key.rpartition(".")[2], x, folder) for key, x in value.items()}
    return [_with_functions(option, x, folder) for x in value] if type(value) is list else value


def _entry(name: str, given: Any, folder: Path) -> Any:
    with checks.within(f"method {name!r}"):
        given = _with_functions("", given, folder)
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
    if callable(given):
        return given
    improver = _heuristic("improver", given if isinstance(given, str) else _table("then", given))
    improver(as_run(generate(6, 2, seed=1)).view, range(6))  # there is no model to ask here
    return improver


def _try_swept_keywords(method: Method, sweep: Sweep) -> None:
    *path, keyword = sweep.option.split(".")
    owner: Any = method
    for name in path:
        owner = getattr(owner, name, None)
    if callable(owner) and not is_ours(getattr(owner, "func", owner)):
        check_keywords(owner, {keyword: None})  # a user's function need not suit the toy
    elif callable(owner):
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
