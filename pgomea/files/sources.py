"""All the things that may stand for an instance."""

import os
import warnings
from typing import Any, TypeAlias, cast

import numpy as np
from numpy.typing import ArrayLike

from pgomea.engine.checks import shown
from pgomea.files import headings, words
from pgomea.files.parsed import MissingFileError, warn
from pgomea.files.reading import is_frame, read
from pgomea.flowshop import benchmarks
from pgomea.flowshop.instance import FRAME_CHECKS, Instance
from pgomea.flowshop.times import FRAME_REMEDY

InstanceLike: TypeAlias = "Instance | str | os.PathLike[str] | ArrayLike"


def as_instance(source: InstanceLike) -> Instance:
    """An instance, from itself, a benchmark's name, files, DataFrames or a table of times."""
    if isinstance(source, Instance):
        return source
    if type(source) is np.ndarray:
        return Instance(source)
    if isinstance(source, str) and is_benchmark(source):
        if os.path.isfile(source):
            warn(f"{source} was taken as the benchmark; for the file, write ./{source}")
        return benchmarks.taillard(source)
    if isinstance(source, str) and source.isalnum() and not os.path.lexists(source):
        raise MissingFileError(
            f"{source}: there is no such file or benchmark; the benchmarks are ta001 to ta120"
        )
    if is_frame(source):
        from pgomea.files.tables.frames import is_matrix

        return Instance(cast(ArrayLike, source)) if is_matrix(source) else read(source)
    first = source[0] if isinstance(source, list | tuple) and source else source
    if isinstance(first, str | os.PathLike) or is_frame(first):
        return read(source)
    return Instance(cast(ArrayLike, source))


def is_benchmark(name: str) -> bool:
    """A name means the same in every folder, so it comes before a file of that name."""
    match = benchmarks.NAME.fullmatch(name.strip())
    return match is not None and 1 <= int(match[1]) <= len(benchmarks.table())


def _doubt_frame(frame: Any) -> None:
    """`Instance` takes a DataFrame as it is, and only `read` looks for roles in it."""
    columns, rows = list(map(str, frame.columns)), list(map(str, frame.index))
    doubts = [
        f"column {shown(label)} was taken as a machine"
        for label in columns
        if words.is_axis(label)
        or words.is_extra(label)
        or headings.role(label) not in (None, "time")
    ]
    doubts += [
        f"row {shown(label)} was taken as a job"
        for label in {*rows[:2], *rows[-3:]}
        if words.is_extra(label, of_a_job=True) or headings.role(label) in ("count", "ignored")
    ]
    if headings.role(str(frame.index.name)) == "machine" or (rows[0], columns[0]) == ("M1", "J1"):
        doubts.append("each row was taken as a job, though they look like machines")
    for doubt in doubts:
        warnings.warn(f"{doubt}; {FRAME_REMEDY}", stacklevel=4)


FRAME_CHECKS.append(_doubt_frame)
