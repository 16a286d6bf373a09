"""A stored run is reused only for the same code, or else with a warning."""

import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from types import ModuleType

import pytest

from pgomea import Construct, Gomea, LocalSearch, Seeding, heuristics
from pgomea.experiments import Budget, Report, Study, Sweep, Then, editable, run
from pgomea.experiments.identity import identify

PRELUDE = """
import collections, dataclasses, decimal, enum, functools, logging, pathlib, random, re, threading
import numpy as np
log, lock = logging.getLogger("mine"), threading.Lock()
"""


@pytest.fixture
def heuristic(monkeypatch):
    """Makes a function that returns `expression`, in a script with a module `helpers`."""

    def make(script, expression="k()", helpers=""):
        module = ModuleType("helpers")
        exec(PRELUDE + helpers, vars(module))
        monkeypatch.setitem(sys.modules, "helpers", module)
        names = {"__name__": "script"}
        exec(f"{PRELUDE}{script}\ndef mine(search): log, lock; return {expression}", names)
        return Construct(names["mine"])

    return make


@pytest.mark.parametrize(
    "parts",
    [
        ["@functools.cache\ndef k(): return ?"],
        ["n = ?\n@functools.lru_cache(9)\ndef k(): return n"],
        ["@functools.cache\ndef k(): return ?\ndel k.__module__"],  # as with numba.cfunc
        ["@np.vectorize\ndef k(): return ?"],
        ["@functools.singledispatch\ndef k(x): return ?"],
        ["class k:\n @property\n def n(self): return ?"],
        ["class k:\n @functools.cached_property\n def n(self): return ?"],
        ["class k:\n @functools.cache\n def n(self): return ?"],
        ["class k:\n def __getitem__(self, at): return ?"],
        ["class K:\n __slots__ = 'n'\nk = K()\nk.n = ?"],
        ["@dataclasses.dataclass\nclass K:\n n: int\nk = K(?)"],
        ["class k(enum.Enum): n = ?"],
        ["def k(): return k.n\nk.n = ?"],
        ["k = [None, np.argmin, np.argmax][?]"],
        ["import pgomea\nk = [None, pgomea.heuristics.neh, pgomea.heuristics.lr][?]"],
        ["k = {1: ?}.get"],
        ["k = b'?'"],
        ["k = decimal.Decimal(?)"],
        ["k = pathlib.Path('?')"],
        ["k = re.compile('?')"],
        ["k = collections.deque([?])"],
        ["k = random.Random(?)"],
        ["k = np.random.default_rng(?)"],
        ["k = slice(?, None)"],
        ["from helpers import k", "k()", "def k(): return ?"],
        ["import helpers", "helpers.k()", "n = ?\n@functools.cache\ndef k(): return n"],
    ],
    ids=str,
)
def test_an_edit_of_anything_that_a_function_names_is_noticed(heuristic, parts):
    first, same, edited = (
        identify(heuristic(*(part.replace("?", digit) for part in parts)), ()) for digit in "112"
    )
    assert first == same
    assert first.settings != edited.settings
    assert first.unchecked == ()


def test_a_slice_may_be_a_constant_as_in_python_3_14(heuristic):
    def with_constant(start):
        method = heuristic("", "search[1]")
        code = method.heuristic.__code__
        method.heuristic.__code__ = code.replace(co_consts=(None, slice(start, None)))
        return identify(method, ())

    assert with_constant(1) == with_constant(1) != with_constant(2)


def test_an_installed_heuristic_counts_with_its_package(heuristic, monkeypatch):
    monkeypatch.setattr(editable, "is_users", lambda _: False)
    first, edited = (heuristic(f"@functools.cache\ndef k(): return {n}") for n in (1, 2))
    assert identify(first, ()) != identify(edited, ())


@pytest.mark.parametrize(
    ("script", "doubt"),
    [
        ("def k(): import helpers", "import helpers"),
        ("g = (x for x in 'ab')\ndef k(): g", "a generator"),
        ("def k(): lambda: open('weights')", "open"),
    ],
)
def test_what_cannot_be_compared_is_said_on_reuse(heuristic, tmp_path, script, doubt):
    method = heuristic(script, "k() or range(20)")
    study = Study("ta001", {"x": method}, Budget(evaluations=9), seeds=1)
    with ThreadPoolExecutor(1) as pool:
        assert run(study, tmp_path / "results", executor=pool).finished == 1
        with pytest.warns(UserWarning, match=rf"'x' uses what cannot be compared.*\({doubt}\)"):
            assert run(study, tmp_path / "results", executor=pool).reused == 1


def test_methods_that_differ_only_in_what_cannot_be_compared_share_no_runs():
    a, b = (Construct(partial(lambda search, rest: 0, rest=(x for x in "ab"))) for _ in "ab")
    assert len(Study("ta001", {"a": a, "again": a}, Budget(evaluations=9), seeds=1)) == 2
    with pytest.raises(TypeError, match="cannot be told from 'a', since a generator"):
        Study("ta001", {"a": a, "b": b}, Budget(evaluations=9))


def stored_study():
    hybrid = Gomea(
        seeding=Seeding(partial(heuristics.lr, x=2)), local_search=LocalSearch(heuristics.swap)
    )
    methods = {
        "a": Sweep(hybrid, "local_search.improver.passes", [1, 2]),
        "b": Then(Gomea(seeding=Seeding(range(20))), heuristics.insertion),
    }
    return Study("ta001", methods, Budget(evaluations=500), seeds=1)


def test_runs_of_format_1_keep_their_keys(tmp_path):
    path = tmp_path / "results"
    path.write_bytes((Path(__file__).parents[1] / "stored").joinpath("keys-1.db").read_bytes())
    assert Report(path, stored_study()).table() == Report(path).table()
