import runpy
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import pgomea

EXAMPLES = sorted((Path(__file__).parents[1] / "examples").glob("*.py"))


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_each_example_beats_its_simple_rule(path):
    output = subprocess.run([sys.executable, path], capture_output=True, text=True)
    assert output.returncode == 0, output.stderr
    simple, ours = (float(line.split(":")[-1]) for line in output.stdout.splitlines()[-2:])
    assert ours < simple


def test_the_rolling_horizon_gains_by_planning_behind_the_fixed_jobs(monkeypatch):
    def flowtime():
        names = runpy.run_path(str(EXAMPLES[0].with_name("rolling_horizon.py")))
        return pgomea.evaluate(names["shop"], names["order"])

    def as_if_empty(shop, fixed, initial, **limits):
        waiting = np.setdiff1d(range(shop.n_jobs), fixed)
        order = waiting[solve(shop.take(waiting), **limits).order]
        return SimpleNamespace(order=np.array([*fixed, *order]))

    informed, solve = flowtime(), pgomea.solve
    monkeypatch.setattr(pgomea, "solve", as_if_empty)
    assert informed < 0.95 * flowtime()
