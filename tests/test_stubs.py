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
from pgomea.simd import dispatch

lanes = dict.fromkeys("batches beam chain decode general hybrid pfsp priced subsets".split(), "u32")
for source, lane in dict(lanes, lr="f64", simulator="f64").items():
    [name] = (x for x in sys.argv if x.endswith(f"._{source}"))
    sys.modules[name] = dispatch.kernel(source, lane)
sys.exit(stubtest.main())
"""


@pytest.mark.skipif(not importlib.util.find_spec("mypy"), reason="needs mypy")
def test_the_stubs_agree_with_the_modules():
    sources = (ROOT / "pgomea").rglob("*.pyx")
    modules = [".".join(x.relative_to(ROOT).with_suffix("").parts) for x in sources]
    command = [sys.executable, "-c", SCRIPT, "--concise", *modules]
    output = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert (output.stdout, output.returncode) == ("", 0), output.stderr
