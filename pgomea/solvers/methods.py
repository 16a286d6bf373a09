"""The methods that `solve` knows by name."""

from typing import Literal

from pgomea.engine import checks
from pgomea.engine.settings import Method
from pgomea.gomea.method import Gomea
from pgomea.gomea.substructural import Substructural
from pgomea.heuristics import cds, lr, neh, palmer, ra, rz
from pgomea.solvers.auto import Auto
from pgomea.solvers.beam import Beam
from pgomea.solvers.local import IteratedGreedy, Mrsils, Vns4
from pgomea.solvers.thesis import Construct, InformedGomea

SearchName = Literal[
    "auto", "beam", "gomea", "informed-gomea", "ig", "vns4", "mrsils", "substructural"
]
MethodName = Literal[SearchName, "neh", "lr", "cds", "palmer", "ra", "rz"]
METHODS: dict[str, Method] = {
    "auto": Auto(),
    "beam": Beam(),
    "gomea": Gomea(),
    "informed-gomea": InformedGomea(),
    "ig": IteratedGreedy(),
    "vns4": Vns4(),
    "mrsils": Mrsils(),
    "substructural": Substructural(),
    **{build.__name__: Construct(build) for build in (neh, lr, cds, palmer, ra, rz)},
}


def as_method(method: object) -> Method:
    return (
        method if isinstance(method, Method) else METHODS[checks.choice("method", method, METHODS)]
    )
