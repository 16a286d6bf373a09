"""The C signature of a compiled objective, as Cython, Numba, cffi and ctypes spell it."""

import ctypes
import re

# Without a sign, spaces and the suffix _t. Items are small, so their sign makes no difference.
INTEGER_BYTES = {
    "": 4,  # a bare "unsigned"
    "int": 4,
    "int32": 4,
    "int64": 8,
    "longlong": 8,
    "PY_LONG_LONG": 8,
    "long": ctypes.sizeof(ctypes.c_long),
    **dict.fromkeys(
        ("size", "ssize", "Py_ssize", "ptrdiff", "intptr", "intp"), ctypes.sizeof(ctypes.c_size_t)
    ),
}
SIGNATURE = re.compile(r"(?:double|float64)(?:_t)? ?\(([\w ]+)\*, ?([\w ]+)(?:, ?[\w ]+\*+)?\)")
# What changes nothing for the caller: a const, and NumPy's prefixes in Cython and in C.
DECORATION = re.compile(r"\bconst | ?\bconst\b|\b__pyx_t_5numpy_|\bnpy_")


def item_bytes(signature: str) -> int:
    """The size of the integers in which the function takes its order."""
    if match := SIGNATURE.fullmatch(DECORATION.sub("", signature)):
        item, count = map(_integer_bytes, match.groups())
        if item and count:
            return item
    raise TypeError(
        f"the objective has signature {signature!r}, but as a LowLevelCallable it needs "
        "'double (int *, int, void *)', with integers of 32 or 64 bits"
    )


def _integer_bytes(name: str) -> int | None:
    bare = re.sub(r"^(unsigned|signed|u)|(?<=long) int\b|_t\b| ", "", name)
    return INTEGER_BYTES.get(bare)
