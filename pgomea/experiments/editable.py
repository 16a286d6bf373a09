"""What the code that a user may edit refers to."""

import dis
from collections.abc import Iterator, Mapping
from types import CodeType, FunctionType, ModuleType
from typing import Any

from pgomea.experiments.origins import is_users, module_of

# Names by which code gets at files, the environment, or names that it does not spell out.
INDIRECT = {"eval", "exec", "globals", "environ", "getenv", "open", "load", "loadtxt", "read_text"}


class EditableCode:
    """The user's modules, and each package that supplies a heuristic, even if it is installed."""

    def __init__(self) -> None:
        self.packages: set[str] = set()

    def add_package_of(self, heuristic: Any) -> None:
        self.packages.add(module_of(heuristic).partition(".")[0])

    def __contains__(self, module: str) -> bool:
        return module.partition(".")[0] in self.packages or is_users(module)

    def named_by(self, function: FunctionType) -> dict[str, Any]:
        """The globals that a function names, also in other modules, and its own attributes."""
        names = _names(function)
        attributes = {f".{name}": x for name, x in vars(function).items() if name in names}
        return dict(self._look_up(names, function.__globals__, ())) | attributes

    def out_of_sight(self, function: FunctionType) -> set[str]:
        """The ways in which it reaches what `named_by` cannot find."""
        steps = (step for code in _nested(function.__code__) for step in dis.get_instructions(code))
        imports = {step.argval for step in steps if step.opname == "IMPORT_NAME"}
        editable_imports = {f"import {name}".strip() for name in imports if name in self}
        return editable_imports | (_names(function) & INDIRECT)

    def attributes(self, kind: type) -> dict[str, Any]:
        """What a class and its editable bases set, without the books that Python keeps."""
        found = {}
        for base in (base for base in kind.__mro__[::-1] if base.__module__ in self):
            for name, attribute in vars(base).items():
                value = getattr(attribute, "__func__", attribute)
                is_special = name.startswith(("__", "_abc_"))
                if (
                    not is_special
                    or name in ("__call__", "__init__")
                    or _is_written_in(base, value)
                ):
                    found[name] = value
        return found

    def _look_up(
        self, names: set[str], scope: Mapping[str, Any], within: tuple[str, ...]
    ) -> Iterator[tuple[str, Any]]:
        for name in names & scope.keys():
            value = scope[name]
            if not isinstance(value, ModuleType):
                yield name, value
            elif value.__name__ in self and value.__name__ not in within:
                inner = self._look_up(names, vars(value), (*within, value.__name__))
                yield from ((f"{name}.{attribute}", x) for attribute, x in inner)


def _is_written_in(kind: type, value: Any) -> bool:
    """Whether it is a method from the class's body, and not one that `dataclass` has added."""
    code = getattr(getattr(value, "__wrapped__", value), "__code__", None)
    return isinstance(code, CodeType) and code.co_qualname.startswith(kind.__qualname__)


def _names(function: FunctionType) -> set[str]:
    return {name for code in _nested(function.__code__) for name in code.co_names}


def _nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _nested(constant)
