"""All the things that may stand for an instance."""

from typing import TypeAlias

from numpy.typing import ArrayLike

from pgomea.flowshop.benchmarks import taillard
from pgomea.flowshop.instance import Instance

InstanceLike: TypeAlias = "Instance | str | ArrayLike"


def as_instance(source: InstanceLike) -> Instance:
    """An instance, from itself, a benchmark's name or a table of times."""
    if isinstance(source, Instance):
        return source
    if isinstance(source, str):
        return taillard(source)
    return Instance(source)
