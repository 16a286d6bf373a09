"""stubtest, on every compiled module."""

import importlib.util
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
# A vector kernel's stub describes each of its builds, so one of them takes its name.
SCRIPT = """
import sys
from mypy import stubtest
from pgomea import _simd

for source, lane in dict(beam="u16", decode="u32", lr="f64", pfsp="u16").items():
    sys.modules[f"pgomea._{source}"] = _simd.kernel(source, lane)
sys.exit(stubtest.main())
"""


@pytest.mark.skipif(not importlib.util.find_spec("mypy"), reason="needs mypy")
def test_the_stubs_agree_with_the_modules():
    modules = [f"pgomea.{path.stem}" for path in (ROOT / "pgomea").glob("*.pyx")]
    command = [sys.executable, "-c", SCRIPT, "--concise", *modules]
    output = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert (output.stdout, output.returncode) == ("", 0), output.stderr
