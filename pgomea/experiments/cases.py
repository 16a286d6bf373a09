"""The instances of a study, from names, classes, file patterns and generators."""

import glob
import hashlib
import os
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from inspect import signature
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

from pgomea.engine import checks
from pgomea.experiments.databases import refuse_database
from pgomea.experiments.identity import fingerprint, identify
from pgomea.experiments.problems import Problem
from pgomea.files.reading import read, read_all
from pgomea.files.sources import is_benchmark
from pgomea.flowshop import benchmarks
from pgomea.flowshop.generators import generate
from pgomea.flowshop.instance import Instance, features_of

SIZE = re.compile(r"([0-9]+)x([0-9]+)")
RANGE = re.compile(r"ta([0-9]{1,3})-ta([0-9]{1,3})")
# The keywords that a generator's table passes on.
SETTINGS = (
    *("low", "high", "due", "release", "weights", "setups", "families", "parallel", "skips"),
    *("unlike", "lags", "downtime", "unbroken"),
)
GENERATOR_KEYS = ("generate", "size", "alpha", "count", "seed", *SETTINGS, "flow")
FILE_KEYS = ("files", *list(signature(read).parameters)[1:], "flow")
MAX_GENERATED = 100_000


class Case(NamedTuple):
    name: str
    group: str  # the class over which results are averaged
    instance: Instance | Problem
    fingerprint: str
    alpha: float = 0
    path: Path | None = None
    unchecked: tuple[str, ...] = ()  # what a problem uses that its fingerprint cannot hold

    @property
    def size(self) -> str:
        return str(self.instance.n) if isinstance(self.instance, Problem) else _size(self.instance)

    @property
    def shop(self) -> Instance:
        assert isinstance(self.instance, Instance)
        return self.instance


def cases_of(sources: Any, folder: Path, flow: Any = None) -> list[Case]:
    """Each instance once, under a name of its own."""
    found: dict[tuple[str, str], Case] = {}
    for source in checks.several("instances", sources):
        flows = flow
        if isinstance(source, Mapping) and "flow" in source:
            flows, source = source["flow"], {k: x for k, x in source.items() if k != "flow"}
        for flow, case in product(checks.several("flow", flows), _cases(source, folder)):
            case = _in_flow(case, flow)
            twin = found.setdefault((case.name, case.fingerprint), case)
            if case.unchecked and twin.instance is not case.instance:
                raise TypeError(
                    f"two problems are named {case.name!r}, and {', '.join(case.unchecked)} cannot "
                    "be recorded to tell them apart; give each a name"
                )
    seen: Counter[str] = Counter()
    cases = []
    for case in found.values():
        seen[case.name] += 1
        repeat = seen[case.name]
        cases.append(case if repeat == 1 else case._replace(name=f"{case.name} ({repeat})"))
    return cases


def _in_flow(case: Case, flow: Any) -> Case:
    """Each flow makes a class of its own."""
    instance = case.instance
    if isinstance(instance, Problem):
        if flow is not None:
            raise ValueError(f"flow is for shops, and {case.name} is your own objective")
        return case
    if flow is not None:
        with checks.within(case.name):
            instance = instance.replace(flow=flow)
        case = case._replace(instance=instance, fingerprint=fingerprint(instance))
    if instance.flow == "buffered":
        return case
    return case._replace(name=f"{case.name} {instance.flow}", group=f"{case.group} {instance.flow}")


def _cases(source: object, folder: Path) -> Iterator[Case]:
    if isinstance(source, Instance):
        yield _case(source, _features(source))
    elif isinstance(source, Problem):
        yield _problem_case(source)
    elif isinstance(source, Mapping) and "generate" in source:
        yield from _generated(source)
    elif isinstance(source, Mapping) and "files" in source:
        checks.known_keys("a table of files", source, FILE_KEYS)
        yield from _from_files(folder, **source)
    elif isinstance(source, str) and (numbers := _benchmark_numbers(source)):
        yield from (_case(benchmarks.taillard(number)) for number in numbers)
    elif isinstance(source, str | os.PathLike):
        yield from _from_files(folder, source)
    else:
        raise TypeError(
            f"instances has {checks.shown(source)}; give an Instance, a name, a class, a file "
            "pattern, a table with 'generate' or 'files', or a Problem"
        )


def _case(instance: Instance, group: str = "", alpha: float = 0) -> Case:
    size = _size(instance)
    name = (instance.name or size).encode(errors="replace").decode()  # a file name may be no text
    return Case(name, group + size, instance, fingerprint(instance), alpha)


def _problem_case(problem: Problem) -> Case:
    """It is described as a method's function is. Where that has gaps, its name counts too."""
    text, unchecked = identify(
        [problem.objective, problem.n, problem.optimum, problem.keywords], ()
    )
    if unchecked:
        text += problem.name
    digest = hashlib.sha256(text.encode()).hexdigest()[:32]
    return Case(problem.name, problem.group, problem, digest, unchecked=unchecked)


def _features(instance: Instance) -> str:
    """For the name of a class, so that unlike shops of one size are not averaged."""
    return "".join(f"{name} " for name in features_of(instance) if name != "flow")


def _size(instance: Instance) -> str:
    return f"{instance.n_jobs}x{instance.n_machines}"


def _benchmark_numbers(text: str) -> list[int]:
    if is_benchmark(text):
        return [int(text.strip()[2:])]
    if match := RANGE.fullmatch(text):
        first, last = map(int, match.groups())
        if not 1 <= first <= last <= len(benchmarks.table()):
            raise ValueError(f"{text} is no range of the benchmarks, which are ta001 to ta120")
        return list(range(first, last + 1))
    sizes = [f"{row.n_jobs}x{row.n_machines}" for row in benchmarks.table()]
    if SIZE.fullmatch(text) and text not in sizes:
        raise ValueError(f"Taillard has no class {text}; his are {', '.join(dict.fromkeys(sizes))}")
    return [number for number, size in enumerate(sizes, 1) if size == text]


def _from_files(folder: Path, files: Any, **how: Any) -> Iterator[Case]:
    if not isinstance(files, str | os.PathLike):
        raise TypeError(f"files must be a path or a pattern, not {checks.shown(files)}")
    names = [os.fspath(files)]
    if not (folder / files).is_file():
        names = sorted(glob.glob(os.fspath(files), root_dir=folder, recursive=True))
    paths = [folder / name for name in names if (folder / name).is_file()]
    if not paths:
        raise ValueError(f"{os.fspath(files)!r} is no benchmark and matches no file in {folder}")
    for path in paths:
        with checks.within(os.fspath(path)):
            refuse_database(path, "an instance")
        for instance in [read(path, **how)] if "instance" in how else read_all(path, **how):
            yield _case(instance, f"files {_features(instance)}")._replace(path=path)


def _generated(table: Mapping[str, Any]) -> Iterator[Case]:
    checks.known_keys("a generator", table, GENERATOR_KEYS)
    count = checks.whole("count", table.get("count", 10), 1, MAX_GENERATED)
    first_seed = checks.whole("seed", table.get("seed", 1), 0)
    settings = {key: table[key] for key in SETTINGS if key in table}
    choices = (checks.several(key, table.get(key)) for key in ("generate", "size", "alpha"))
    for kind, size, alpha in product(*choices):
        match = SIZE.fullmatch(size) if isinstance(size, str) else None
        if match is None:
            raise ValueError(f"a generator needs a size such as '50x20', not {checks.shown(size)}")
        if alpha is None and kind != "taillard":
            alpha = 0.5
        group = "uniform" if alpha is None else f"{kind} {checks.number('alpha', alpha):g}"
        group += "".join(f" {key}={value}" for key, value in settings.items())
        for seed in range(first_seed, first_seed + count):
            instance = generate(
                int(match[1]), int(match[2]), kind, alpha=alpha, seed=seed, **settings
            )
            yield _case(instance, f"{group} ", alpha or 0)
