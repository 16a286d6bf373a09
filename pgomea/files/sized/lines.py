"""The rows of a file with a size line, and a position in them."""

from collections.abc import Callable

from pgomea.engine.checks import shown
from pgomea.files.cells import is_number
from pgomea.files.parsed import ReadError, Row, place
from pgomea.files.sized.size import Size


class Lines:
    """A file's rows, with a position in them."""

    def __init__(self, rows: list[Row]) -> None:
        self.rows, self.at = rows, 0

    def __bool__(self) -> bool:
        return self.at < len(self.rows)

    def peek(self, count: int) -> list[Row]:
        return self.rows[self.at : self.at + count]

    def take(self, count: int) -> list[Row]:
        self.at += count
        return self.rows[self.at - count : self.at]

    def run(self, test: Callable[[Row], bool]) -> int:
        """How many rows from here on pass the test."""
        end = self.at
        while end < len(self.rows) and test(self.rows[end]):
            end += 1
        return end - self.at

    def take_while(self, test: Callable[[Row], bool]) -> list[Row]:
        return self.take(self.run(test))


def starts_with_number(row: Row) -> bool:
    return is_number(row.cells[0])


def checked(body: list[Row], count: int, width: int, size: Size, last: Row) -> list[Row]:
    for found, row in enumerate(body):
        if len(row.cells) < width and row is last:
            raise size.truncated(last, f"within row {found + 1} of {count}")
        if len(row.cells) != width:
            column = next((at for at, cell in enumerate(row.cells) if not is_number(cell)), None)
            column = column or min(width, len(row.cells))
            raise ReadError(
                f"{place(row.line, column)}: row {found + 1} of {count} needs {width} numbers, "
                f"and has {len(row.cells)}: {shown(' '.join(row.cells))}; {size}"
            )
    if len(body) < count:
        raise size.truncated(last, f"after {len(body)} of {count} rows")
    return body
