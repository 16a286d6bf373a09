import os
import signal

import pytest

from pgomea import _simd

# A job that a shell starts in the background inherits that Ctrl-C is ignored.
signal.signal(signal.SIGINT, signal.default_int_handler)

if os.environ.get("PGOMEA_SIMD"):  # a checked build may have no other
    _simd.SUPPORTED = (_simd.active,)


@pytest.fixture(params=_simd.SUPPORTED)
def simd(request, monkeypatch):
    """Runs a test on each instruction set that the machine has."""
    monkeypatch.setattr(_simd, "active", request.param)
    return request.param
