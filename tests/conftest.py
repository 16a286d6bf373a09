import pytest

from pgomea import _simd


@pytest.fixture(params=_simd.SUPPORTED)
def simd(request, monkeypatch):
    """Runs a test on each instruction set that the machine has."""
    monkeypatch.setattr(_simd, "active", request.param)
    return request.param
