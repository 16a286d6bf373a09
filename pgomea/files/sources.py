"""All the things that may stand for an instance."""

import os
from typing import TypeAlias

from numpy.typing import ArrayLike

from pgomea.files.parsed import MissingFileError, warn
from pgomea.files.reading import read
from pgomea.flowshop import benchmarks
from pgomea.flowshop.instance import Instance

InstanceLike: TypeAlias = "Instance | str | os.PathLike[str] | ArrayLike"


def as_instance(source: InstanceLike) -> Instance:
    """An instance, from itself, a benchmark's name, a file's path or a table of times."""
    if isinstance(source, Instance):
        return source
    if isinstance(source, str) and is_benchmark(source):
        if os.path.isfile(source):
            warn(f"{source} was taken as the benchmark; for the file, write ./{source}")
        return benchmarks.taillard(source)
    if isinstance(source, str) and source.isalnum() and not os.path.lexists(source):
        raise MissingFileError(
            f"{source}: there is no such file or benchmark; the benchmarks are ta001 to ta120"
        )
    if isinstance(source, str | os.PathLike):
        return read(source)
    return Instance(source)


def is_benchmark(name: str) -> bool:
    """A name means the same in every folder, so it comes before a file of that name."""
    match = benchmarks.NAME.fullmatch(name.strip())
    return match is not None and 1 <= int(match[1]) <= len(benchmarks.table())
