import runpy
import subprocess
import sys
from pathlib import Path

import pytest

import pgomea

EXAMPLES = sorted((Path(__file__).parents[1] / "examples").glob("*.py"))


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_each_example_beats_its_simple_rule(path):
    output = subprocess.run([sys.executable, path], capture_output=True, text=True)
    assert output.returncode == 0, output.stderr
    simple, ours = (float(line.split(":")[-1]) for line in output.stdout.splitlines()[-2:])
    assert ours < simple


def test_the_rolling_horizon_gains_by_knowing_when_the_machines_are_free(monkeypatch):
    def flowtime():
        names = runpy.run_path(str(EXAMPLES[0].with_name("rolling_horizon.py")))
        return pgomea.evaluate(names["all_times"], names["released"] + names["waiting"])

    informed, solve = flowtime(), pgomea.solve
    monkeypatch.setattr(pgomea, "solve", lambda shop, **options: solve(shop.times, **options))
    as_if_empty = flowtime()
    assert informed < 0.95 * as_if_empty
