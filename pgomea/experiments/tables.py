"""Tables as Markdown, CSV and LaTeX. Every name in them is the user's, and stays text."""

import re
from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple

from pgomea.files.guards import guarded
from pgomea.files.output.text import csv_text

Mark = Literal["", "best", "worse"]

LEGEND = "Bold is best; italic is significantly worse (stratified Mann-Whitney, p < 0.05)."
LATEX_SPELLINGS = {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    # At the start of a row, these would be arguments of the line break before it.
    "[": "{[}",
    "*": "{*}",
    **{sign: "\\" + sign for sign in "&%$#_{}"},
}


class Cell(NamedTuple):
    value: float | None
    mark: Mark = ""


class Row(NamedTuple):
    name: str
    cells: list[Cell]


class Table(NamedTuple):
    title: str
    criterion: str
    budget: str
    header: list[str]  # the first heads the rows' names
    rows: list[Row]
    decimals: int

    @property
    def is_blank(self) -> bool:
        return all(cell.value is None for row in self.rows for cell in row.cells)

    @property
    def caption(self) -> str:
        marked = any(cell.mark for row in self.rows for cell in row.cells)
        return f"{self.title}: {self.criterion}, {self.budget}. {LEGEND if marked else ''}".strip()

    def texts(self, escape: Callable[[str], str], best: str, worse: str) -> list[list[str]]:
        def shown(cell: Cell) -> str:
            style = {"": "%s", "best": best, "worse": worse}[cell.mark]
            return "" if cell.value is None else style % f"{cell.value:z.{self.decimals}f}"

        body = [[escape(name), *map(shown, cells)] for name, cells in self.rows]
        return [list(map(escape, self.header)), *body]


def markdown(tables: Sequence[Table]) -> str:
    def escape(text: str) -> str:
        return re.sub(r"[\\`*_\[\]<>|&~$]", r"\\\g<0>", _one_line(text))

    parts = []
    for table in tables:
        header, *body = table.texts(escape, "**%s**", "*%s*")
        rule = ["---", *["---:"] * (len(header) - 1)]
        rows = (f"| {' | '.join(row)} |\n" for row in (header, rule, *body))
        parts.append(f"{table.caption}\n\n{''.join(rows)}")
    return "\n".join(parts)


def latex(tables: Sequence[Table]) -> str:
    """It needs no package."""

    def escape(text: str) -> str:
        return "".join(LATEX_SPELLINGS.get(sign, sign) for sign in _one_line(text))

    lines = []
    for table in tables:
        header, *body = (
            " & ".join(row) + r" \\" for row in table.texts(escape, r"\textbf{%s}", r"\textit{%s}")
        )
        lines += [r"\begin{table}", r"\centering", rf"\caption{{{escape(table.caption)}}}"]
        lines += [rf"\begin{{tabular}}{{l{'r' * (len(table.header) - 1)}}}", r"\hline", header]
        lines += [r"\hline", *body, r"\hline", r"\end{tabular}", r"\end{table}", ""]
    return "\n".join(lines)


def csv(tables: Sequence[Table]) -> str:
    """A line for each cell, unrounded, as data tools want it."""
    rows: list[Sequence[object]] = [
        ("criterion", "budget", tables[0].header[0].lower(), "method", "value", "mark", "measure")
    ]
    for table in tables:
        for name, cells in table.rows:
            for method, cell in zip(table.header[1:], cells, strict=True):
                place = table.criterion, table.budget, guarded(name), guarded(method)
                rows.append((*place, *cell, table.title))
    return csv_text(rows)


def _one_line(text: str) -> str:
    return "".join(sign if sign.isprintable() else " " for sign in text)


FORMATS = {"markdown": markdown, "csv": csv, "latex": latex}
