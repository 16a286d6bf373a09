"""Keep inner modules out of pickles, and forward those that the first release let in."""

import sys
from importlib import import_module
from types import ModuleType

# Modules that old pickles name and that are gone, by the module that now has their contents.
MOVED = {
    "pgomea": """engine.gomea engine.knowledge engine.minimize engine.optimizer engine.search
        engine.substructural flowshop.files.reading flowshop.files.writing flowshop.schedule
        flowshop.search flowshop.values""",
    "pgomea.files.parsed": "flowshop.files.draft",
    "pgomea.heuristics": "heuristics.beam_search.seeds",
}


def publish(module: str) -> None:
    """Make the classes and functions in a module's `__all__` go by that module's name."""
    names = vars(sys.modules[module])
    for name in names["__all__"]:
        if callable(names[name]):
            names[name].__module__ = module


def forward_moved_modules() -> None:
    for target, names in MOVED.items():
        for name in names.split():
            old = sys.modules[f"pgomea.{name}"] = ModuleType(f"pgomea.{name}")
            vars(old).update({k: x for k, x in vars(import_module(target)).items() if k[0] != "_"})
            while (name := name.rpartition(".")[0]) and f"pgomea.{name}" not in sys.modules:
                sys.modules[f"pgomea.{name}"] = ModuleType(f"pgomea.{name}")
