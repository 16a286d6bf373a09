"""Whose code something is: ours, an installed library's, or the user's, who may edit it."""

import site
import sys
import sysconfig
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any


def module_of(thing: Any) -> str:
    """Where a function or class is defined, or else where the thing's class is."""
    name = getattr(thing, "__module__", None) if callable(thing) else None
    return name if isinstance(name, str) else type(thing).__module__


def is_ours(thing: Any) -> bool:
    return module_of(thing).partition(".")[0] == "pgomea"


def is_users(module: str) -> bool:
    """Whether a module is no part of Python, of pgomea or of an installed package."""
    package = module.partition(".")[0]
    if package in ("", "__main__"):
        return True
    if package == "pgomea":
        return False
    loaded = sys.modules.get(package)
    spec = find_spec(package) if loaded is None else getattr(loaded, "__spec__", None)
    if spec is None:
        return True
    if spec.origin in ("built-in", "frozen"):
        return False
    places = [spec.origin] if spec.origin else spec.submodule_search_locations or ()
    return not all(map(_is_installed, places))


@cache
def _is_installed(path: str) -> bool:
    folders = [sysconfig.get_path("stdlib"), *site.getsitepackages(), site.getusersitepackages()]
    return any(Path(path).resolve().is_relative_to(Path(folder).resolve()) for folder in folders)
