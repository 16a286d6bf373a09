"""Numbers with a few decimals become whole ones, which are exact and fit narrower lanes."""

import numpy as np

from pgomea.flowshop.features import Numbers

SCALES = [10**decimals for decimals in range(7)]
LARGEST = 10**9  # of a scaled number


def decimal_scale(*arrays: Numbers) -> int:
    """The least power of ten that makes all these whole, or else 1."""
    fractional = [x.ravel() for x in arrays if x.dtype.kind == "f"]
    for scale in SCALES:
        # The first few numbers rule out most scales.
        if all(_is_decimal(x[:count], scale) for count in (8, None) for x in fractional):
            fits = scale == 1 or max(float(abs(x).max()) for x in arrays) * scale <= LARGEST
            return scale if fits else 1
    return 1


def _is_decimal(numbers: Numbers, scale: int) -> bool:
    return bool(abs(numbers).max() < 1e300 and (np.rint(numbers * scale) / scale == numbers).all())


def scaled(numbers: Numbers, scale: int) -> Numbers:
    """`numbers * scale`, without the rounding error of those that should be whole."""
    if scale == 1:
        return numbers
    product = numbers * float(scale)
    return np.where(np.rint(product) / scale == numbers, np.rint(product), product)


def unscaled(numbers: Numbers, scale: int) -> Numbers:
    return numbers if scale == 1 else numbers / scale
