import subprocess
import sys
from pathlib import Path

import pytest

EXAMPLES = sorted((Path(__file__).parents[1] / "examples").glob("*.py"))


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_each_example_beats_its_simple_rule(path):
    output = subprocess.run([sys.executable, path], capture_output=True, text=True)
    assert output.returncode == 0, output.stderr
    simple, ours = (float(line.split(":")[-1]) for line in output.stdout.splitlines()[-2:])
    assert ours < simple
