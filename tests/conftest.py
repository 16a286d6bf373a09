import os
import signal

import pytest

from pgomea.simd import dispatch

# A job that a shell starts in the background inherits that Ctrl-C is ignored.
signal.signal(signal.SIGINT, signal.default_int_handler)

os.environ["MPLBACKEND"] = "agg"  # no test may open a window

if os.environ.get("PGOMEA_SIMD") or os.environ.get("PGOMEA_ISAS") == "native":  # no other is built
    dispatch.SUPPORTED = (dispatch.active,)


@pytest.fixture(params=dispatch.SUPPORTED)
def simd(request, monkeypatch):
    """Runs a test on each instruction set that the machine has."""
    monkeypatch.setattr(dispatch, "active", request.param)
    return request.param
