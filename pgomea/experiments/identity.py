"""Settings as canonical JSON, so that a stored run is reused only for the same settings.

A description is part of a run's key. If it changes for the same settings, their runs are redone.
"""

import copyreg
import hashlib
import io
import json
import logging
import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import MISSING, fields, is_dataclass
from enum import Enum
from functools import cached_property, partial
from inspect import getattr_static, isroutine
from types import (
    CodeType,
    FunctionType,
    GetSetDescriptorType,
    MemberDescriptorType,
    MethodType,
    ModuleType,
    SimpleNamespace,
)
from typing import Any, NamedTuple

import numpy as np

from pgomea.experiments.editable import EditableCode
from pgomea.experiments.origins import is_ours, is_users, module_of
from pgomea.files.stored import calendar_fields
from pgomea.flowshop.instance import Instance, features_of, timing_calendar

# What says nothing of a run.
INERT = (
    logging.Logger,
    logging.LoggerAdapter,
    type(threading.Lock()),
    type(threading.RLock()),
    GetSetDescriptorType,
    MemberDescriptorType,
)


class Identity(NamedTuple):
    settings: str  # canonical JSON: equal settings give equal text
    unchecked: tuple[str, ...]  # what the method uses that may change without changing that text


def identify(method: object, improvers: Sequence[object]) -> Identity:
    describer = _Describer()
    settings = describer.plain(method)
    if improvers:
        settings["then"] = describer.plain(improvers)
    return Identity(json.dumps(settings, sort_keys=True), tuple(sorted(describer.unchecked)))


def fingerprint(instance: Instance) -> str:
    """Of all that decides an order's value. A plain instance's is that of its times alone."""
    digest = hashlib.sha256()
    for name, value in {"": instance.times, **_timing(instance)}.items():
        if isinstance(value, str):
            digest.update(f"{name}={value}".encode())
        else:
            array = value.astype(value.dtype.newbyteorder("<"))
            digest.update(f"{name}{array.shape}{array.dtype.str}".encode() + array.tobytes())
    return digest.hexdigest()[:32]


def _timing(instance: Instance) -> Mapping[str, Any]:
    """Its features, and its calendar if that does more than date its plans."""
    if (calendar := timing_calendar(instance)) is None:
        return features_of(instance)
    return {**features_of(instance), "calendar": json.dumps(calendar_fields(calendar))}


class _Describer:
    def __init__(self) -> None:
        self.unchecked: set[str] = set()
        self.within: set[int] = set()  # what is being described, since a function may call itself
        self.functions: dict[FunctionType, Any] = {}  # each is described once, whoever calls it
        self.editable = EditableCode()
        self.within_heuristic = False

    def plain(self, value: Any) -> Any:
        if isinstance(value, np.generic):
            value = value.item()
        if isinstance(value, float) and value.is_integer():
            return int(value)
        if value is None or isinstance(value, bool | int | float | str):
            return value
        if id(value) in self.within:
            return "itself"
        self.within.add(id(value))
        try:
            return self._compound(value)
        finally:
            self.within.remove(id(value))

    def _compound(self, value: Any) -> Any:
        plain = self.plain
        if isinstance(value, np.ndarray):
            items = plain(value.tolist()) if value.dtype.hasobject else repr(value.tolist())
            return {"array": list(value.shape), "sha256": _digest(items)}
        if isinstance(value, Mapping):
            return {str(key): plain(item) for key, item in value.items()}
        if isinstance(value, list | tuple | range):
            return list(map(plain, value))
        if isinstance(value, set | frozenset):
            return sorted(map(plain, value), key=repr)
        if isinstance(value, slice):
            return {"slice": plain([value.start, value.stop, value.step])}
        if isinstance(value, Instance):
            features = _timing(value)
            return plain([value.times, features] if features else value.times)
        if isinstance(value, bytes | complex | Enum) or value is Ellipsis:
            return repr(value)
        if isinstance(value, CodeType):
            return [value.co_code.hex(), list(value.co_names), plain(value.co_consts)]
        if isinstance(value, ModuleType):
            return self._by_name(value.__name__, value.__name__)
        if isinstance(value, property):
            return plain([value.fget, value.fset])
        if isinstance(value, cached_property):
            return plain(value.func)
        if isinstance(value, partial):
            return {"use": plain(value.func), "args": plain(value.args), **plain(value.keywords)}
        if not callable(value):
            return self._object(value)
        if self.within_heuristic or is_ours(value):
            return self._callable(value)
        self.editable.add_package_of(value)
        self.within_heuristic = True
        try:
            return self._callable(value)
        finally:
            self.within_heuristic = False

    def _callable(self, value: Any) -> Any:
        plain = self.plain
        if isinstance(value, MethodType):
            return {"use": plain(value.__func__), "of": plain(value.__self__)}
        if isinstance(value, FunctionType) and not is_ours(value):
            if value not in self.functions:
                self.functions[value] = _digest(self._behaviour(value))
            return {"function": value.__qualname__, "sha256": self.functions[value]}
        if isinstance(value, type) and not is_ours(value):
            return [value.__name__, self._named(self.editable.attributes(value))]
        if _is_wrapper(value) and module_of(value.__wrapped__) in self.editable:
            return {"use": plain(value.__wrapped__), "through": type(value).__name__}
        if isroutine(value) and (owner := _owner(value)) is not None:
            return {"use": value.__name__, "of": plain(owner)}  # such as a dict's `get`
        if _is_definition(value):
            return self._by_name(value.__name__, module_of(value))
        return self._object(value)

    def _by_name(self, name: str, module: str) -> str:
        if module in self.editable:
            self.unchecked.add(name)
        return name

    def _object(self, value: Any) -> dict[str, Any]:
        kind, plain = type(value), self.plain
        if is_dataclass(value) and is_ours(kind):
            # Defaults are left out, so that a release with a new option keeps the stored runs.
            given = {
                x.name: plain(getattr(value, x.name))
                for x in fields(value)
                if x.default is MISSING or plain(x.default) != plain(getattr(value, x.name))
            }
            return {"type": kind.__name__, **given}
        try:
            state = None if _is_inert(value) else plain([kind, self._state(value)])
        except Exception:  # whatever the object's own pickling raises
            self.unchecked.add(f"a {kind.__name__}")
            state = None
        return {"type": kind.__name__, "sha256": _digest(state)}

    def _state(self, value: Any) -> Any:
        """An object's attributes, or what a pickle of it would hold."""
        kind: Any = type(value)
        is_ordinary = kind.__module__ in self.editable and kind.__reduce__ is object.__reduce__
        if is_ordinary or kind is SimpleNamespace:
            return object.__getstate__(value) or vars(value)
        reducer = copyreg.dispatch_table.get(kind)
        parts: Any = value.__reduce_ex__(4) if reducer is None else reducer(value)
        if isinstance(parts, str):
            return parts
        return [list(part) if isinstance(part, Iterator) else part for part in parts[1:]]

    def _behaviour(self, function: FunctionType) -> list[Any]:
        """A function is its code, its defaults, and all that it names."""
        cells = []
        for cell in function.__closure__ or ():
            with suppress(ValueError):  # it has no value yet
                cells.append(cell.cell_contents)
        parts = [function.__code__, function.__defaults__, function.__kwdefaults__, cells]
        if function.__globals__.get("__name__", "") not in self.editable:
            return [*self.plain(parts), {}]
        self.unchecked |= self.editable.out_of_sight(function)
        return [*self.plain(parts), self._named(self.editable.named_by(function))]

    def _named(self, values: dict[str, Any]) -> dict[str, Any]:
        return {name: self.plain(x) for name, x in sorted(values.items()) if self._counts(name, x)}

    def _counts(self, name: str, value: Any) -> bool:
        """A library's function counts only under an alias: its own name is in the code already."""
        inner = value.__wrapped__ if _is_wrapper(value) else value
        if _is_definition(value) and module_of(inner) not in self.editable:
            return getattr(value, "__name__", None) != name
        return value is not None and not _is_inert(value)


def _is_inert(value: Any) -> bool:
    is_output = isinstance(value, io.IOBase) and (value.closed or value.writable())
    return is_output or isinstance(value, INERT)


def _is_wrapper(value: Any) -> bool:
    """Whether a library has wrapped a function, as `functools.cache` and `numba.njit` do."""
    return not is_users(type(value).__module__) and bool(getattr_static(value, "__wrapped__", None))


def _is_definition(value: Any) -> bool:
    is_function = callable(value) and isroutine(value) and _owner(value) is None
    return is_function or isinstance(value, type | np.ufunc) or _is_wrapper(value)


def _owner(function: Any) -> Any:
    """The object to which a method is bound."""
    owner = getattr(function, "__self__", None)
    return None if isinstance(owner, ModuleType) else owner


def _digest(plain: Any) -> str:
    return hashlib.sha256(json.dumps(plain, sort_keys=True).encode()).hexdigest()[:32]
