"""Imports and includes point down only, and the public names are the promised ones."""

import ast
import re
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

import pgomea

PACKAGE = Path(__file__).resolve().parents[1] / "pgomea"
# From the bottom. A part may import itself and the parts before it.
LAYERS = [
    ["_version", "simd"],
    ["engine"],
    ["gomea", "_core"],
    ["blackbox"],
    ["flowshop", "_pfsp"],
    ["files"],
    ["beam"],
    ["heuristics", "kernels"],
    ["solvers"],
    ["planning", "pareto"],
    ["experiments"],
    ["plot"],
    ["__init__"],
    ["cli", "__main__"],
]
RANKS = {part: rank for rank, layer in enumerate(LAYERS) for part in layer}
IMPORT = re.compile(r"^ *(?:from|c?import) pgomea(?:\.(\w+)| c?import (\w+)|$)", re.MULTILINE)
INCLUDE = re.compile(r"""^ *include ["'](.+?)["']""", re.MULTILINE)
SOURCES = [x for x in PACKAGE.rglob("*") if x.suffix in (".py", ".pyx", ".pxd", ".pxi", ".pyi")]

PUBLIC = {
    "pgomea": """Auto Beam Calendar Construct Front Generation Gomea Improvement InformedGomea
        Instance IteratedGreedy LocalSearch Mrsils Optimizer PlanResult Population Prior ReadError
        ReadWarning Result Schedule Search Seeding ShopResult StopReason Substructural Vns4
        __version__ best_known evaluate generate heuristics lower_bound minimize minimize_pareto
        plan read read_all solve solve_pareto taillard write""",
    "pgomea.heuristics": """beam bpe cds cut_and_repair fpe ho_chang insertion johnson lr model_swap
        neh neh_insertion palmer palmer_dependencies population_dependencies ra racs raes
        random_swaps reversal rz rz_dependencies rz_ls rz_seeds suliman swap swap_then_insert""",
    "pgomea.experiments": "Budget Problem Report Study Summary Sweep Then read_study run",
    "pgomea.plot": "budget convergence dependencies front gantt gantt_html generations sweep",
    "pgomea.kernels": "Kernels",
}


def rank_of(path):
    return RANKS[path.relative_to(PACKAGE).parts[0].partition(".")[0]]


def included_by(path):
    return [(path.parent / name).resolve() for name in INCLUDE.findall(path.read_text("utf-8"))]


def test_imports_point_down():
    upward = [
        f"{path.relative_to(PACKAGE)} imports {module or name}"
        for path in SOURCES
        for module, name in IMPORT.findall(path.read_text("utf-8"))
        if RANKS.get(module or name, RANKS["__init__"]) > rank_of(path)
    ]
    assert SOURCES
    assert upward == []


def test_includes_point_down():
    upward = [
        f"{path.relative_to(PACKAGE)} includes {included.relative_to(PACKAGE)}"
        for path in SOURCES
        for included in included_by(path)
        if rank_of(included) > rank_of(path)
    ]
    assert upward == []


def test_the_included_files_are_exactly_the_pxi_files():
    included = {x for path in SOURCES for x in included_by(path)}
    assert included == {x for x in SOURCES if x.suffix == ".pxi"}


def test_no_module_touches_what_another_keeps_to_itself():
    named_tuples = {"_asdict", "_fields", "_make", "_replace"}
    touched = []
    for path in PACKAGE.rglob("*.py"):
        nodes = [
            x for x in ast.walk(ast.parse(path.read_text("utf-8"))) if type(x) is ast.Attribute
        ]
        allowed = {x.attr for x in nodes if getattr(x.value, "id", "") in ("self", "sys", "os")}
        foreign = {x.attr for x in nodes if re.match("_[a-z]", x.attr)} - allowed - named_tuples
        touched += [f"{path.name}: {name}" for name in foreign]
    assert touched == []


def test_a_python_module_with_an_underscore_belongs_to_its_folder():
    private = [x for x in PACKAGE.glob("*/_*.py") if x.stem != "__init__"]
    strangers = [
        f"{path.name} imports {module.name}"
        for path in PACKAGE.rglob("*.py")
        for module in private
        if path.parent != module.parent
        and f"pgomea.{module.parent.name}.{module.stem} " in path.read_text("utf-8")
    ]
    assert private
    assert strangers == []


@pytest.mark.parametrize("name", PUBLIC)
def test_the_public_names(name):
    module = import_module(name)
    assert sorted(module.__all__) == PUBLIC[name].split()
    assert all(getattr(module, public).__doc__ for public in module.__all__)


def test_importing_loads_numpy_alone():
    script = "import sys, numpy; old = {*sys.modules}; import pgomea; print(*{*sys.modules} - old)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    packages = {name.partition(".")[0] for name in loaded} - sys.stdlib_module_names
    assert {name for name in packages if "cython" not in name} - {"numpy"} == {pgomea.__name__}
