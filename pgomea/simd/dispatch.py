"""Choose an instruction set at import, and load the kernels that were built for it."""

import os
from importlib import import_module
from typing import Any

from pgomea.simd._cpu import LEVELS

NAMES = ("baseline", "avx2", "avx512")
SUPPORTED = NAMES[:LEVELS]


def _choose(wanted: str) -> str:
    if not SUPPORTED:
        raise ImportError("pgomea needs a processor with SSE4.2, which this one lacks")
    name = wanted.strip().lower() or SUPPORTED[-1]
    if name not in SUPPORTED:
        cause = "this processor lacks it" if name in NAMES else "there is no such instruction set"
        raise ImportError(f"PGOMEA_SIMD={wanted}: {cause}; choose from {', '.join(SUPPORTED)}")
    return name


active = _choose(os.environ.get("PGOMEA_SIMD", ""))
_loaded: dict[str, Any] = {}  # importing a module again takes microseconds


def kernel(source: str, lane: str) -> Any:
    """The module compiled from `_<source>.pyx` for lanes "u16", "u32", "i64" or "f64"."""
    name = f"pgomea.simd.builds.{source}_{active}_{lane}"
    try:
        return _loaded.get(name) or _loaded.setdefault(name, import_module(name))
    except ModuleNotFoundError:
        raise ImportError(
            f"this build of pgomea has no kernels for {active}: compile it again without "
            "PGOMEA_ISAS, or set PGOMEA_SIMD to an instruction set that it was built for"
        ) from None
