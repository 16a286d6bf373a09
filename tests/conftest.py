import os

import pytest

from pgomea import _simd

if os.environ.get("PGOMEA_SIMD"):  # a checked build may have no other
    _simd.SUPPORTED = (_simd.active,)


@pytest.fixture(params=_simd.SUPPORTED)
def simd(request, monkeypatch):
    """Runs a test on each instruction set that the machine has."""
    monkeypatch.setattr(_simd, "active", request.param)
    return request.param
