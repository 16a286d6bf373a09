"""The base of all settings objects, and of those that are methods."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass, fields
from typing import Any, ClassVar, dataclass_transform

import numpy as np


@dataclass_transform(frozen_default=True, eq_default=False)
class Settings:
    """Each subclass is a frozen dataclass that compares by value, arrays included.

    Generating these methods for every class would also add a fifth to the time of an import.
    """

    def __init_subclass__(cls, kw_only: bool = False) -> None:
        dataclass(frozen=True, kw_only=kw_only, eq=False, repr=False)(cls)

    def _settle(self, **checked: object) -> None:
        """Store checked values, although the object is frozen."""
        vars(self).update(checked)

    def _items(self: Any) -> list[tuple[str, Any]]:
        return [(field.name, getattr(self, field.name)) for field in fields(self)]

    def _key(self) -> tuple[object, ...]:
        return tuple(
            (x.shape, x.astype(np.float64).tobytes()) if isinstance(x, np.ndarray) else x
            for _, x in self._items()
        )

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(f'{k}={x!r}' for k, x in self._items())})"


class Method(Settings, ABC):
    """The base of all settings objects that `solve` takes as its method."""

    uses_workers: ClassVar[bool] = True
    general: ClassVar[bool] = False  # whether it serves any permutation problem

    def together(self, run: Any, make_crew: Callable[[], Any]) -> "Method":
        """Do the part of the search that threads share, and return the method for the rest.

        The engine calls this, and users need not.

        :meta private:
        """
        return self

    @abstractmethod
    def steps(self, run: Any) -> Iterator[None]:
        """Search until the budget raises `Stopped`, and yield every few milliseconds.

        The engine calls this, and users need not. At a yield, the budget may be handed a better
        order from another worker.

        :meta private:
        """
