"""The methods that `solve` knows by name."""

from pgomea.engine import checks
from pgomea.engine.gomea import Gomea
from pgomea.engine.search import Method

METHODS: dict[str, Method] = {
    "auto": Gomea(),
    "gomea": Gomea(),
}


def as_method(method: object) -> Method:
    return (
        method if isinstance(method, Method) else METHODS[checks.choice("method", method, METHODS)]
    )
