"""Decimals and other fractions become whole numbers, which are exact and fit narrower lanes."""

from collections.abc import Sequence

import numpy as np

from pgomea.flowshop.features import Numbers

POWERS_OF_TEN: list[int] = [10**decimals for decimals in range(7)]
CLOCK_UNITS = [60, 3600, 86400]
MAX_SCALE = 10**9  # seconds and six decimals of a day need 27 million
LARGEST = 2**51  # of a scaled number; beyond it, scaling can miss by a whole unit
# Spreadsheets keep 15 digits, which is off by up to 5e-15 of the number. Scaling adds a little.
TOLERANCE = 6e-15
MAX_NOISE = 0.01  # of a unit, so that a large number keeps a real fraction
MAX_COINCIDENCE = 1e-3  # the chance that an arbitrary number passes for a fraction


def common_denominator(*arrays: Numbers) -> int | None:
    """A scale that makes all these whole, or None if there is none of a useful size."""
    fractional = [x.ravel() for x in arrays if x.dtype.kind == "f" and x.size]
    if not fractional:
        return 1
    # The first few numbers rule out most scales.
    parts = [x[:8] for x in fractional] + fractional
    largest = max(max(float(x.max()), -float(x.min())) for x in arrays if x.size)
    limit = max(min(MAX_SCALE, LARGEST / max(largest, 1)), 1)
    for scale in POWERS_OF_TEN:
        if scale <= limit and _all_whole(parts, scale):
            return scale
    if largest > LARGEST:
        return None
    scale = 1
    for part in parts:
        while len(part := part[~_whole_at(part, scale)]):
            # The smallest has the most digits left for its fraction.
            scale *= _denominator(float(abs(part).min()) * scale)
            if scale > limit:
                return None
    return scale if _all_whole(parts, scale) else None


def _denominator(number: float) -> int:
    """From its continued fraction, or else from a clock. Failing both, one more decimal."""
    rest, divisor = number.as_integer_ratio()
    numerator, denominator, last_numerator, last_denominator = 1, 0, 0, 1
    while divisor:
        term, rest, divisor = rest // divisor, divisor, rest % divisor
        numerator, last_numerator = term * numerator + last_numerator, numerator
        denominator, last_denominator = term * denominator + last_denominator, denominator
        if denominator > MAX_SCALE or numerator * denominator * TOLERANCE > MAX_COINCIDENCE:
            break
        if denominator > 1 and abs(number * denominator - numerator) <= TOLERANCE * numerator:
            return denominator
    for unit in CLOCK_UNITS:
        ticks = number * unit
        if abs(ticks - round(ticks)) <= min(TOLERANCE * ticks, MAX_NOISE):
            return unit
    return 10


def _all_whole(arrays: Sequence[Numbers], scale: int) -> bool:
    return all(_whole_at(x, scale).all() for x in arrays)


def _whole_at(numbers: Numbers, scale: int) -> Numbers:
    with np.errstate(over="ignore", invalid="ignore"):  # a due date may be of any size
        product = numbers * float(scale)
        nearest = np.rint(product)
        whole: Numbers = nearest / scale == numbers
        if not whole.all():
            whole |= abs(product - nearest) <= np.minimum(TOLERANCE * abs(product), MAX_NOISE)
    return whole


def scaled(numbers: Numbers, scale: int) -> Numbers:
    """`numbers * scale`, without the rounding error of those that should be whole."""
    if scale == 1 and numbers.dtype.kind != "f":
        return numbers
    with np.errstate(over="ignore"):
        product = numbers * float(scale)
    return np.where(_whole_at(numbers, scale), np.rint(product), product)


def unscaled(numbers: Numbers, scale: int) -> Numbers:
    return numbers if scale == 1 else numbers / scale


def with_rounding_margin(due: Numbers, shape: tuple[int, ...]) -> Numbers:
    """The last ends that are on time, in a shop of this shape whose sums of times round."""
    additions = 2 * sum(shape)  # a time and a setup, for each operation of a critical path
    margin = 2 * TOLERANCE + additions * np.finfo(float).eps
    return np.asarray(due + margin * abs(due))
