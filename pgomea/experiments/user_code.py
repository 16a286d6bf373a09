"""The functions that a study file names as "module:function"."""

import sys
from collections.abc import Mapping
from functools import partial
from importlib import import_module, invalidate_caches
from inspect import signature
from pathlib import Path
from typing import Any

from pgomea.engine import checks


def names_a_function(given: object) -> bool:
    name = given.get("use") if isinstance(given, Mapping) else given
    return isinstance(name, str) and ":" in name


def imported(given: Any, folder: Path) -> Any:
    """By its name, or by a table with its name as `use` and with its keywords."""
    if not names_a_function(given):
        raise ValueError(f'name a function as "module:function", not {checks.shown(given)}')
    keywords = {"use": given} if isinstance(given, str) else dict(given)
    module_name, _, name = keywords.pop("use").partition(":")
    module = _module(module_name, folder.resolve())
    if not hasattr(module, name):
        raise ValueError(f"the module {module_name} has no {name!r}")
    function = getattr(module, name)
    check_keywords(function, keywords)
    return partial(function, **keywords) if keywords else function


def check_keywords(function: Any, keywords: Mapping[str, Any]) -> None:
    if not keywords:
        return
    try:
        parameters = signature(function)
    except ValueError:  # compiled code need not tell
        return
    parameters.bind_partial(**keywords)


def _module(name: str, folder: Path) -> Any:
    if name.endswith(".py") or not all(map(str.isidentifier, name.split("."))):
        raise ValueError(f'{name!r} is no module; for f in the file mine.py, write "mine:f"')
    # The folder stays on the path, which the study's new processes inherit.
    if str(folder) not in sys.path:
        sys.path.append(str(folder))
    invalidate_caches()
    try:
        module = import_module(name)
    except ModuleNotFoundError as error:
        if not f"{name}.".startswith(f"{error.name}."):
            raise
        raise ValueError(f"there is no module {name}, in {folder} or installed") from None
    beside, found = folder / f"{name}.py", getattr(module, "__file__", None)
    if beside.is_file() and not (found and beside.samefile(found)):
        raise ValueError(f"{beside} has the name of another module, {found or name}; rename it")
    return module
