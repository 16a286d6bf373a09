"""Rows as CSV text, and text as the bytes of a CSV or JSON file."""

import csv
import io
from collections.abc import Iterable, Sequence


def csv_text(rows: Iterable[Sequence[object]], quote_text: bool = False) -> str:
    text = io.StringIO()
    quoting = csv.QUOTE_NONNUMERIC if quote_text else csv.QUOTE_MINIMAL
    csv.writer(text, quoting=quoting).writerows(rows)  # type: ignore[arg-type, unused-ignore]
    return text.getvalue()


def csv_bytes(text: str) -> bytes:
    # Without a byte-order mark, Excel garbles accents.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def json_bytes(text: str) -> bytes:
    # A file's name can hold lone surrogates, whose escapes are valid JSON.
    return text.encode("utf-8", "backslashreplace")
