"""Apostrophes that keep a spreadsheet from running a name in a CSV file as a formula."""

import re

FORMULA = re.compile(r"'*\s*[=+\-@]|'*[\t\r]")
# Where else a formula can start. A spreadsheet that splits at semicolons or tabs takes no notice of
# our quotes, so a cell begins after each of them and each line end. Some take full-width signs too.
WIDE_SIGNS = "\uff1d\uff0b\uff0d\uff20"
HIDDEN_FORMULA = (
    rf"^{{0}}(?=['\s]*[{WIDE_SIGNS}])"
    rf"|(?<=[;\t\r\n]){{0}}(?=(?:['\"]|[^\S\t\r\n])*[=+\-@{WIDE_SIGNS}])"
)
NEEDS_GUARD, INNER_GUARD = (re.compile(HIDDEN_FORMULA.format(guard)) for guard in ("", "'"))


def guarded(text: str) -> str:
    """Text that a spreadsheet will not run as a formula, whichever separator it expects."""
    text = NEEDS_GUARD.sub("'", text)
    return "'" + text if FORMULA.match(text) else text


def unguarded(cell: str, inner: bool = False) -> str:
    """Undo `guarded`. Only a file that says so has `inner` guards; elsewhere they are text."""
    text = cell[1:] if cell.startswith("'") and FORMULA.match(cell) else cell
    return INNER_GUARD.sub("", text) if inner else text
