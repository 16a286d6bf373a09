import os
import subprocess
import sys

import pytest

from pgomea.simd import dispatch


def version_under(choice):
    command = [sys.executable, "-m", "pgomea", "--version"]
    environment = os.environ | {"PGOMEA_SIMD": choice}
    return subprocess.run(command, env=environment, capture_output=True, text=True)


@pytest.mark.parametrize("name", dispatch.SUPPORTED)
def test_the_environment_overrides_the_choice(name):
    assert f"({name})" in version_under(name).stdout


def test_an_unknown_instruction_set_is_an_error():
    assert "PGOMEA_SIMD=mmx: there is no such instruction set" in version_under("mmx").stderr


def test_a_missing_instruction_set_is_an_error(monkeypatch):
    monkeypatch.setattr(dispatch, "SUPPORTED", ("baseline",))
    with pytest.raises(ImportError, match="this processor lacks it; choose from baseline"):
        dispatch._choose("avx512")


def test_a_build_without_the_instruction_set_says_so(monkeypatch):
    monkeypatch.setattr(dispatch, "active", "neon128")
    with pytest.raises(ImportError, match="no kernels for neon128: compile it again"):
        dispatch.kernel("beam", "u16")
