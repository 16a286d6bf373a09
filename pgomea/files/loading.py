"""From a path to bytes, and from bytes to text."""

import codecs
import re
import sys

from pgomea.files.parsed import MAX_BYTES, MissingFileError, ReadError

# UTF-32 comes first, because its little-endian mark begins with UTF-16's.
BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an xls workbook, and text is needed here",
    b"PAR1": "a Parquet file; load it as a DataFrame, or save it as CSV",
    b"\x1f\x8b": "compressed with gzip; unpack it first",
    b"%PDF-": "a PDF document; save the table as xlsx or CSV",
}
# What text looks like in each code page, so that a wrong one shows as a stray sign.
SIGNS = "\xa0°µ€§\u2013—\u2018\u2019“”„…\xd7"
CODE_PAGES = {
    "cp1252": re.compile(rf"[{SIGNS}À-ÏÑ-ÖØ-Üß-ïñ-öø-üœ]{{1,2}}|[ºª²³](?![a-z])"),
    "cp1250": re.compile(rf"[{SIGNS}À-ž]{{1,4}}"),
    "cp1251": re.compile(rf"(?<![a-z])[{SIGNS}№«»Ё-ї]+(?![a-z])"),
}


def load(path: str) -> bytes:
    """The bytes of a file, or of standard input for "-"."""
    try:
        if path == "-":
            data = _standard_input()
        else:
            with open(path, "rb") as file:
                data = file.read(MAX_BYTES + 1)
    except FileNotFoundError:
        raise MissingFileError("there is no such file") from None
    except (OSError, ValueError) as error:
        raise ReadError(f"it cannot be opened: {getattr(error, 'strerror', error)}") from error
    if len(data) > MAX_BYTES:
        raise ReadError(f"it is too large: the limit is {MAX_BYTES // 2**20} MiB")
    return data


def _standard_input() -> bytes:
    if sys.stdin is None:
        raise ReadError("it is closed")
    # Notebooks and tests put streams in its place that have only text.
    data: str | bytes = getattr(sys.stdin, "buffer", sys.stdin).read(MAX_BYTES + 1)
    return data.encode() if isinstance(data, str) else data


def decode(data: bytes, encoding: str | None, notes: list[str]) -> str:
    """The text of a file, without the marks that editors put around it."""
    for signature, what in OTHER_FORMATS.items():
        if data.startswith(signature):
            raise ReadError(f"it is {what}")
    encoding = encoding or _marked_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except LookupError:
        raise ReadError(f"unknown encoding {encoding!r}; give one such as 'cp1250'") from None
    except UnicodeError as error:
        if encoding is not None:
            raise ReadError(f"it is truncated, or not {encoding} text: {error}") from None
        text = _from_code_page(data.removeprefix(codecs.BOM_UTF8), notes)
    text = text.lstrip("\ufeff").rstrip("\x1a")  # DOS ended its files with Ctrl-Z
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise ReadError(f"line {line} has a NUL character, so this is neither text nor xlsx")
    return text


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 still shows: every digit and separator has a zero byte.
    even, odd = data[0:1000:2], data[1:1000:2]
    for encoding, high, low in (("utf-16-le", odd, even), ("utf-16-be", even, odd)):
        if high.count(0) > len(high) / 2 > low.count(0):
            return encoding
    return None


def _from_code_page(data: bytes, notes: list[str]) -> str:
    """No file says which code page it has. Only names depend on it, never times."""
    likely = None
    for page, pattern in CODE_PAGES.items():
        sample = data[:1_000_000].decode(page, "replace")
        runs = re.finditer(r"[^\0-\x7f]+", sample)
        if all((m := pattern.match(sample, run.start())) and m.end() == run.end() for run in runs):
            likely = page
            break
    if likely != "cp1252":
        notes.append(
            f"the text is not UTF-8 and was read as {likely or 'cp1252'}; "
            "if names look wrong, give encoding= (--encoding)"
        )
    return data.decode(likely or "cp1252", "replace")
