"""Types by which a checker tells one order from several, for the overloads of `evaluate`."""

from collections.abc import Sequence
from typing import Any, Never

import numpy as np

# Only an unknown shape fits this one. It fits the others too, so this overload must come first.
ArrayOfUnknownShape = np.ndarray[tuple[Never, Never, Never], np.dtype[Any]]
OneOrder = Sequence[float | np.integer[Any]] | np.ndarray[tuple[int], np.dtype[Any]]
SeveralOrders = Sequence[OneOrder] | np.ndarray[tuple[int, int], np.dtype[Any]]
