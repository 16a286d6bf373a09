"""xlsx and xls keep dates and durations as numbers of days. Only a cell's format tells which."""

import re
from datetime import datetime, timedelta
from enum import Enum, auto

from pgomea.files.cells import text_of, without_noise

# More days than this are a date, even if the format shows only the time of day.
LONGEST_DURATION = 3650
EPOCH_1900, EPOCH_1904 = datetime(1899, 12, 30), datetime(1904, 1, 1)
# Excel counts a 29 February 1900, which never was.
FALSE_LEAP_DAY = 60
# Quoted and escaped text, padding, and brackets other than those of elapsed time, as in [h].
LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^]]*\]')


class Shows(Enum):
    DATE = auto()
    DATE_AND_TIME = auto()
    TIME = auto()


# The formats that a workbook need not spell out, by their numbers in ECMA-376, 18.8.30.
BUILT_IN = {
    **dict.fromkeys([*range(14, 18), *range(27, 32), *range(34, 37), *range(50, 59)], Shows.DATE),
    **dict.fromkeys([*range(18, 22), 32, 33, *range(45, 48)], Shows.TIME),
    22: Shows.DATE_AND_TIME,
}


def format_shows(number: int, code: str | None) -> Shows | None:
    """None for the format of an ordinary number."""
    if not code:
        return BUILT_IN.get(number)
    letters = LITERALS.sub("", code.lower()).partition(";")[0]
    if re.search("[0#?]|general|standard", re.sub(r"s\]?[.,]0+", "s", letters)):
        return None
    if re.search(r"[hs]|\[m", letters):
        return Shows.DATE_AND_TIME if "y" in letters else Shows.TIME
    return Shows.DATE if re.search("[ymd]", letters) else None


def number_text(number: float, shows: Shows | None = None, epoch: datetime = EPOCH_1900) -> str:
    """A cell's number as the text of what the user sees."""
    if shows is None:
        return text_of(without_noise(number))
    # A whole number of days under a date's format is a date, as 1 is for "no date".
    is_duration = shows is Shows.TIME or (number > 0 and not number.is_integer())
    if is_duration and abs(number) < LONGEST_DURATION:
        return text_of(timedelta(number))
    is_early = epoch == EPOCH_1900 and 0 < number < FALSE_LEAP_DAY
    try:
        moment = epoch + timedelta(1 if is_early else 0, round(number * 86_400))
    except (OverflowError, ValueError):
        return text_of(number)
    return str(moment.date() if shows is Shows.DATE and number.is_integer() else moment)


def duration_of(moment: datetime) -> timedelta:
    """Libraries make a date in 1900 of a duration of 24 hours or more."""
    since = moment.replace(tzinfo=None) - EPOCH_1900
    return since - timedelta(1) if 0 < since.days <= FALSE_LEAP_DAY else since
