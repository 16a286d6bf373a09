"""Settings as canonical JSON, so that a stored run is reused only for the same settings."""

import argparse
import hashlib
import json
from collections.abc import Mapping, Sequence
from dataclasses import MISSING, fields, is_dataclass
from enum import Enum
from functools import partial
from types import (
    BuiltinFunctionType,
    CodeType,
    FunctionType,
    MethodType,
    ModuleType,
    SimpleNamespace,
)
from typing import Any

import numpy as np

from pgomea.engine import checks
from pgomea.flowshop.instance import Instance

PLAIN = (
    int,
    float,
    str,
    list,
    tuple,
    dict,
    set,
    frozenset,
    range,
    partial,
    np.ndarray,
    np.generic,
    Instance,
    SimpleNamespace,
    argparse.Namespace,
)


def described(method: object, improvers: Sequence[object]) -> str:
    settings = _plain(method, ())
    if improvers:
        settings["then"] = _plain(improvers, ())
    return json.dumps(settings, sort_keys=True)


def _plain(value: Any, within: tuple[int, ...]) -> Any:
    """`within` holds the values that are being described, since a function may call itself."""
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float) and value.is_integer():
        return int(value)
    if value is None or isinstance(value, bool | int | float | str):
        return value
    if id(value) in within:
        return "itself"
    plain = partial(_plain, within=(*within, id(value)))
    if isinstance(value, np.ndarray):
        return {"array": list(value.shape), "sha256": _digest(repr(value.tolist()))}
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        return list(map(plain, value))
    if isinstance(value, set | frozenset):
        return sorted(map(plain, value), key=repr)
    if isinstance(value, partial):
        return {"use": plain(value.func), "args": plain(value.args), **plain(value.keywords)}
    if isinstance(value, MethodType):
        return {"use": plain(value.__func__), "of": plain(value.__self__)}
    if isinstance(value, FunctionType) and not _is_ours(value):
        return {"function": value.__qualname__, "sha256": _digest(plain(_behaviour(value)))}
    if isinstance(value, type) and not _is_ours(value):
        return [value.__name__, plain(_attributes(value))]
    if isinstance(value, Instance):
        return plain(value.times)
    if isinstance(value, CodeType):
        return [value.co_code.hex(), list(value.co_names), plain(value.co_consts)]
    if isinstance(value, FunctionType | BuiltinFunctionType | ModuleType | type | np.ufunc):
        return value.__name__
    if isinstance(value, bytes | complex | Enum) or value is Ellipsis:
        return repr(value)
    return _object(value, plain)


def _object(value: Any, plain: Any) -> dict[str, Any]:
    if is_dataclass(value) and _is_ours(type(value)):
        # Defaults are left out, so that a release with a new option keeps the stored runs.
        given = {
            field.name: plain(getattr(value, field.name))
            for field in fields(value)
            if field.default is MISSING or plain(field.default) != plain(getattr(value, field.name))
        }
        return {"type": type(value).__name__, **given}
    if not hasattr(value, "__dict__"):
        raise TypeError(f"{checks.shown(value)} cannot be recorded; use plain values and functions")
    return {"type": type(value).__name__, "sha256": _digest(plain([type(value), vars(value)]))}


def _behaviour(function: FunctionType) -> list[Any]:
    """A user's function is its code, its defaults, and the settings that it names."""
    known = function.__globals__
    used = {name: known[name] for name in _names(function.__code__) if name in known}
    own = {name: x for name, x in used.items() if _is_setting(x, function.__module__)}
    cells = [cell.cell_contents for cell in function.__closure__ or ()]
    return [function.__code__, function.__defaults__, function.__kwdefaults__, cells, own]


def _is_setting(value: Any, module: str) -> bool:
    """Plain data, or what the module defines. A logger or an open file says nothing of a run."""
    owner = value if isinstance(value, FunctionType | type) else type(value)
    return isinstance(value, PLAIN) or owner.__module__ == module or is_dataclass(value)


def _attributes(kind: type) -> dict[str, Any]:
    """What a class and its bases set, without the books that Python keeps."""
    found = {name: x for base in kind.__mro__[::-1] for name, x in vars(base).items()}
    return {
        name: x
        for name, x in ((name, getattr(x, "__func__", x)) for name, x in found.items())
        if name in ("__call__", "__init__") or not name.startswith("__")
        if _is_setting(x, kind.__module__)
    }


def _names(code: CodeType) -> set[str]:
    inner = (_names(x) for x in code.co_consts if isinstance(x, CodeType))
    return set(code.co_names).union(*inner)


def _is_ours(thing: Any) -> bool:
    return bool((thing.__module__ or "").startswith("pgomea."))


def _digest(plain: Any) -> str:
    return hashlib.sha256(json.dumps(plain, sort_keys=True).encode()).hexdigest()[:32]
