"""A table as columns, each of which gets a role or is left out aloud."""

from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from functools import cached_property

from pgomea.engine.checks import shown
from pgomea.files import cells, headings, parsed, unsupported, words
from pgomea.files.options import Options
from pgomea.files.parsed import ReadError, Row, choose
from pgomea.files.roles import COMMON_WORDS, IGNORED
from pgomea.files.tables.header import Found
from pgomea.files.tables.ledger import Decision, Ledger
from pgomea.flowshop import dates

GIVE_COLUMNS = "to choose the columns, give columns= (--columns)"


def give_role(key: str, role: str) -> str:
    return f'give roles={{"{key}": "{role}"}} (--role "{key}={role}")'


@dataclass(eq=False)
class Column:
    """A column's cells; or a row's, if it is `turned`."""

    table: "Table"
    at: int  # a column's index, or a row's line
    name: str  # "" if it has none
    cells: Sequence[str]
    across: Sequence[int]  # each cell's line, or in a row its column's index
    turned: bool = False
    subheading: str = ""

    @property
    def key(self) -> str:
        return f"line {self.at}" if self.turned else f"column {self.at + 1}"

    def __str__(self) -> str:
        return self.key + (f" ({shown(self.name)})" if self.name else "")

    def place(self, index: int) -> str:
        other = self.across[index]
        return parsed.place(self.at, other) if self.turned else parsed.place(other, self.at)

    def place_of(self, cell: str) -> str:
        """Where the first such cell is."""
        return self.place(self.cells.index(cell))

    def taking(self, indices: Sequence[int]) -> "Column":
        kept, across = [self.cells[at] for at in indices], [self.across[at] for at in indices]
        return replace(self, cells=kept, across=across)

    @cached_property
    def given(self) -> str | None:
        """The role that the user gave it."""
        return self.table.ledger.given_role(self.key, self.name)

    @cached_property
    def proposed(self) -> str | None:
        """The user's role, or else that of its heading. Only `take` gives it one."""
        if self.given:
            return self.given
        role = "count" if self.counts_machines else headings.role(self.name)
        is_of_names = role in COMMON_WORDS and not self.turned and self.kind == "text"
        return None if is_of_names else role

    @property
    def counts_machines(self) -> bool:
        """Whether it is a row such as "Machines, 1, 2, 1"."""
        return self.turned and self.name.lower() in headings.SEVERAL

    @property
    def is_unsupported(self) -> bool:
        """Whether its heading is that of something that we do not model."""
        return not self.given and unsupported.meant_by(self.name) is not None

    @property
    def title(self) -> str:
        return f"{self.name} {self.subheading}".strip()

    @cached_property
    def distinct(self) -> set[str]:
        return set(self.cells)

    @cached_property
    def labels(self) -> list[str]:
        """The cells as names."""
        if cells.UNCALCULATED in self.distinct:
            where = self.place_of(cells.UNCALCULATED)
            raise self.table.error(cells.not_a_number(where, cells.UNCALCULATED))
        spelled = {cell: cells.label(cell) for cell in self.distinct}
        return [spelled[cell] for cell in self.cells]

    @cached_property
    def kind(self) -> str:
        """One of numbers, dates, text and nothing. A fault among numbers is an error later."""
        texts = self.distinct & self.table.texts
        filled = {cell for cell in texts if cell and not cells.is_dash(cell)}
        if not filled:
            return "numbers" if self.distinct - {""} else "nothing"
        dated = sum(map(dates.is_date, filled))
        if 2 * dated >= len(filled):
            return "dates"
        words_only = [
            cell for cell in filled if not cell[0].isdigit() and not words.is_missing(cell)
        ]
        mostly = 2 * sum(map(set(words_only).__contains__, self.cells)) > len(self.cells)
        has_numbers = texts < self.distinct or any(cell[0].isdigit() for cell in filled)
        return "text" if (mostly if has_numbers else words_only) else "numbers"

    @property
    def is_free(self) -> bool:
        return self.table.ledger.is_free(self.key)

    @property
    def decided(self) -> str | None:
        return self.table.ledger.role(self.key)

    def reserve(self) -> None:
        self.table.ledger.reserve(self.key)

    def take(self, role: str, reason: str = "") -> None:
        self.table.ledger.decide(self.key, Decision(self.name or self.key, role, reason))

    def leave_out(self, reason: str) -> None:
        self.take(IGNORED, reason)
        self.table.note(f"left out {self}: {reason}")

    @property
    def handle(self) -> str:
        """What the user can call it in an option."""
        is_unique = self.turned or self.table.headings.count(self.name) < 2
        is_plain = 0 < len(self.name) <= 30 and '"' not in self.name
        return self.name if is_plain and is_unique else self.key

    def remedy(self, role: str) -> str:
        """How to give it this role."""
        return give_role(self.handle, role)


class Table:
    """The rows under a header, with what has been made of them so far."""

    def __init__(
        self,
        found: Found,
        title: str,
        name: str,
        separator: str,
        options: Options,
        notes: list[str],
    ) -> None:
        self.title, self.separator, self.options = title, separator, options
        self.header, self.body, self.texts = found.header, found.body, found.texts
        self.notes, self.text_above = notes, found.title
        self.ledger = Ledger(options.roles, name)
        self.scope: list[str] = []  # the jobs or stages that it applies to, for the report
        self.filters: set[int] = set()  # the columns by which the user left rows out
        self.has_job_rows = False  # whether its columns of times are machines
        self.whole_orders: Column | None = None  # if its rows are the lines of orders
        self.name = name  # of its sheet or file
        self.file = [self]  # the tables that its file has
        self.headings = found.header.cells if found.header else [""] * len(self.body[0].cells)
        self._subheadings = found.units or [""] * len(self.headings)
        if cells.UNCALCULATED in self.headings and self.header:
            where = parsed.place(self.header.line, self.headings.index(cells.UNCALCULATED))
            raise cells.not_a_number(where, cells.UNCALCULATED)
        self._keep(self.body)
        self._drop_totals()

    def _keep(self, body: list[Row]) -> None:
        if not body:
            raise self.error("none of its rows holds a job's times")
        self.body, lines = body, [row.line for row in body]
        down = zip(*(row.cells for row in body), strict=True)
        self.every_column = [
            Column(self, at, self.headings[at], texts, lines, False, self._subheadings[at])
            for at, texts in enumerate(down)
        ]
        self.columns = [x for x in self.every_column if x.name or any(x.cells)]

    def _drop_totals(self) -> None:
        labels = [next(filter(None, row.cells), "") for row in self.body]
        totals = set(filter(words.is_total, set(labels) & self.texts))
        # With a row per operation, a job's subtotal stands where a machine would.
        for column in (
            self.with_role("machine", "stage", "step") if self.options.columns is None else ()
        ):
            subtotals = set(filter(words.is_total, column.distinct & self.texts))
            labels = [
                x if x in subtotals else old for x, old in zip(column.cells, labels, strict=True)
            ]
            totals |= subtotals
        rows = [self.row(at, x) for at, x in enumerate(labels) if x in totals]
        rows = [row for row in rows if row.given in (None, IGNORED)]
        for row in rows:
            if row.given:
                row.take(IGNORED)
            else:
                row.leave_out("it is no job and no machine")
        self.set_aside(rows)

    def row(self, index: int, name: str) -> Column:
        line, texts = self.body[index]
        return Column(self, line, name, texts, range(len(texts)), turned=True)

    def set_aside(self, rows: Iterable[Column]) -> None:
        if lines := {row.at for row in rows}:
            self._keep([row for row in self.body if row.line not in lines])

    def rewrite(self, column: Column, texts: Sequence[str]) -> Column:
        """Give a column other cells. All columns are new afterwards."""
        at = column.at
        self.texts = self.texts | cells.texts_in([texts])
        rows = zip(self.body, texts, strict=True)
        self._keep([Row(line, [*old[:at], text, *old[at + 1 :]]) for (line, old), text in rows])
        return self.every_column[at]

    def with_role(self, *roles: str) -> list[Column]:
        """The columns of these roles that are still free: the user's first, then by role."""
        found = [x for x in self.free() if x.proposed in roles]
        return sorted(found, key=lambda x: (not x.given, roles.index(x.proposed or "")))

    def free(self) -> list[Column]:
        return [x for x in self.columns if x.is_free]

    def chosen(self) -> list[Column] | None:
        """The columns that `columns=` names."""
        wanted = self.options.columns
        if wanted is None:
            return None
        with self.placing():
            return [self.every_column[at] for at in chosen_columns(wanted, self.headings)]

    def file_texts(self) -> set[str]:
        return set[str]().union(*(table.texts for table in self.file))

    def note(self, message: str) -> None:
        self.notes.append(message)

    def placing(self) -> AbstractContextManager[None]:
        return parsed.within(self.title)

    def error(self, cause: object) -> ReadError:
        return parsed.placed(ReadError(str(cause)), self.title)


def chosen_columns(wanted: Sequence[str | int], names: Sequence[str]) -> list[int]:
    spelled = [cells.label(name) if isinstance(name, str) else name for name in wanted]
    chosen = [choose("column", name, names) for name in spelled]
    if len(set(chosen)) < len(chosen):
        raise ReadError(f"columns= (--columns) names a column twice: {shown(list(wanted))}")
    return chosen
