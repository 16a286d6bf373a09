"""From text to dates."""

import re
import unicodedata
from contextlib import suppress
from datetime import date, datetime, time

import numpy as np

from pgomea.engine.checks import shown

MONTH_NAMES = """
    january januar janvier enero ene gennaio janeiro januari
    february februar fevrier febrero febbraio fevereiro februari
    march marz maerz mrz mars marzo marco maart mrt
    april avril abril aprile
    may mai mayo maggio maio mei
    june juni juin junio giugno junho
    july juli juillet julio luglio julho
    august aout agosto augustus
    september septembre septiembre settembre setembro
    october oktober octobre octubre ottobre outubro
    november novembre noviembre novembro
    december dezember decembre diciembre dicembre dezembro
""".strip().splitlines()
NAME, YEAR = r"(?P<name>[^\W\d_]{3,10})\.?", r"(?P<year>[0-9]{4}|[0-9]{2})"
DAY, GAP = r"(?P<day>[0-9]{1,2})(?:st|nd|rd|th|\.)?", r"(?: de |, |[ /-])"
WEEKDAY = r"(?:[^\W\d_]{2,10}\.?,? )??"
CLOCK = (
    r"(?:(?:T|,? +)(?P<hour>[0-9]{1,2}):(?P<minute>[0-9]{2})(?::(?P<second>[0-9]{2})(?:\.[0-9]+)?)?"
    r" ?(?P<half>[ap]m)?(?P<zone>Z|[+-][0-9]{2}:?[0-9]{2})?)?"
)
UNTIL = r"\.\.| (?:to|-|\u2013) "  # between the first and the last day of a range
COMPACT = re.compile(r"20[0-9]{2}(?:0[1-9]|1[0-2])(?:0[1-9]|[12][0-9]|3[01])")
FORMS = [
    re.compile(WEEKDAY + form + CLOCK, re.IGNORECASE)
    for form in (
        r"(?P<year>[0-9]{4})[-/.年] ?(?P<month>[0-9]{1,2})[-/.月] ?(?P<day>[0-9]{1,2})[.日]?",
        rf"(?P<a>[0-9]{{1,2}})(?P<mark>[-/.]) ?(?P<b>[0-9]{{1,2}})(?P=mark) ?{YEAR}",
        f"{DAY}{GAP}?{NAME}{GAP}?{YEAR}",
        f"{NAME} {DAY},? {YEAR}",
    )
]
# Full-width forms, as East Asian keyboards type them, and Arabic and Persian digits.
TO_ASCII = {wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)} | {0x3000: ord(" ")}
TO_ASCII |= {zero + digit: ord("0") + digit for zero in (0x660, 0x6F0) for digit in range(10)}


def narrow(text: str) -> str:
    return text if text.isascii() else text.translate(TO_ASCII)


def _fields(text: str) -> dict[str, str] | None:
    if not 6 <= len(text) <= 50:
        return None
    text = " ".join(narrow(text).split())
    for form in FORMS:
        match = form.fullmatch(text)
        if match and ("name" not in form.groupindex or _month(match["name"])):
            return match.groupdict("")
    return None


def _month(name: str) -> int | None:
    start = "".join(filter(str.isalpha, unicodedata.normalize("NFD", name.lower())))  # no accents
    found = [
        number
        for number, names in enumerate(MONTH_NAMES, 1)
        if any(known.startswith(start) for known in names.split())
    ]
    return found[0] if len(found) == 1 else None


def is_date(text: str) -> bool:
    return _fields(text) is not None


def shows_day_first(text: str) -> bool | None:
    """True for 25/03/2027, False for 03/25/2027, and None for all that could be either."""
    found = _fields(text)
    if not found or "a" not in found or (int(found["a"]) > 12) == (int(found["b"]) > 12):
        return None
    return int(found["a"]) > 12


class AmbiguousDateError(ValueError):
    """The day or the month could come first."""


def parse(text: str, day_first: bool | None = None) -> date:
    """A date, or a datetime if the text has a time of day. Messages go on from "... is"."""
    found = _fields(text)
    if found is None:
        raise ValueError(f"{shown(text)}, which is no date such as 2027-01-04 or 2027-01-04 08:00")
    if found["zone"]:
        raise ValueError(f"{shown(text)}, which has a time zone; give the shop's local time")
    year = int(found["year"] if len(found["year"]) == 4 else "20" + found["year"])
    if "a" in found:
        day, month = int(found["a"]), int(found["b"])
        day_first = next((x for x in (shows_day_first(text), day_first) if x is not None), None)
        # Nobody who writes dates with points puts the month first.
        if day_first is None and day != month and max(day, month) <= 12 and found["mark"] != ".":
            raise AmbiguousDateError(
                f"{shown(text)}, where the day or the month could come first, and no other date "
                f"settles it; write it as {year}-{month:02}-{day:02} or {year}-{day:02}-{month:02}"
            )
        day, month = (month, day) if day_first is False else (day, month)
    else:
        day, month = int(found["day"]), int(found.get("month") or _month(found["name"]) or 0)
    with suppress(ValueError):
        if not found["hour"]:
            return date(year, month, day)
        hour = int(found["hour"])
        if found["half"] and hour <= 12:
            hour = hour % 12 + (12 if found["half"].lower() == "pm" else 0)
        clock = time(hour, int(found["minute"]), int(found["second"] or 0))
        return datetime.combine(date(year, month, day), clock)
    raise ValueError(f"{shown(text)}, which is no day or time that exists")


def with_year_first(text: str, day_first: bool) -> str:
    """The same text, with each date such as 05/01/2027 written as 2027-01-05."""

    def rewritten(match: re.Match[str]) -> str:
        with suppress(ValueError):
            return parse(match[0], day_first).isoformat()
        return match[0]

    numeric = r"(?<![0-9:/-])[0-9]{1,2}([-/.])[0-9]{1,2}\1(?:[0-9]{4}|[0-9]{2})(?![0-9:])"
    return re.sub(numeric, rewritten, text)


def as_date(name: str, given: object) -> date:
    if isinstance(given, str):
        try:
            return parse(given.strip())
        except ValueError as error:
            raise ValueError(f"{name} is {error}") from None
    if isinstance(given, np.datetime64):
        is_day = np.datetime_data(given.dtype)[0] == "D"
        given = (given if is_day else given.astype("datetime64[s]")).item() or given
    if not isinstance(given, date) or given != given:  # pandas has a date that is NaN
        raise TypeError(f"{name} must be a date, or text such as '2027-01-04', not {shown(given)}")
    if getattr(given, "tzinfo", None) is not None:
        raise ValueError(f"{name} has a time zone; give the shop's local time")
    return given


def written(moment: date) -> str:
    if not isinstance(moment, datetime):
        return moment.isoformat()
    return moment.isoformat(" ", "seconds" if moment.second else "minutes")
