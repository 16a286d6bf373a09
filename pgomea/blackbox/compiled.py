"""Recognise a compiled objective, whether it is wrapped in a `LowLevelCallable` or bare."""

import sys
from _ctypes import CFuncPtr
from typing import Any, Protocol

from pgomea.engine.checks import shown


class LowLevelCallable(Protocol):
    """SciPy's class. Without SciPy's stubs that is `Any`, which would let any objective pass."""

    @property
    def signature(self) -> str: ...

    @property
    def user_data(self) -> object: ...


def as_low_level(objective: Any) -> LowLevelCallable | None:
    """None if it is a function to call from Python."""
    # Whoever has a LowLevelCallable has imported SciPy, so we need not.
    scipy = sys.modules.get("scipy")
    if scipy is not None and isinstance(objective, scipy.LowLevelCallable):
        wrapped: LowLevelCallable = objective
        return wrapped
    if (pointer := _function_pointer(objective)) is None:
        return None
    return _wrapped(pointer)


def _wrapped(pointer: Any) -> LowLevelCallable:
    import scipy

    try:
        wrapped: LowLevelCallable = scipy.LowLevelCallable(pointer)
    except (AttributeError, TypeError, ValueError) as error:
        raise TypeError(
            f"the objective {shown(pointer)} cannot be made a scipy.LowLevelCallable; "
            "declare it as 'double (int *, int, void *)', in ctypes by argtypes and restype"
        ) from error
    return wrapped


def _function_pointer(objective: Any) -> Any:
    """That of a bare function from cffi, ctypes or Numba, unless Python can pass it an array."""
    if type(objective).__module__ == "_cffi_backend":
        return objective
    if isinstance(objective, CFuncPtr):
        arguments = objective.argtypes or ()
        takes_array = len(arguments) == 1 and not hasattr(arguments[0], "contents")  # ndpointer
        return None if takes_array else objective
    # A Numba cfunc, which Python can call as the function that it was compiled from.
    pointer = getattr(objective, "ctypes", None)
    if isinstance(pointer, CFuncPtr) and len(pointer.argtypes or ()) != 1:
        return pointer
    return None
