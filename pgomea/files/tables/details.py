"""The orders' own columns, which work lists and charts show."""

from collections.abc import Sequence

from pgomea.files import cells
from pgomea.files.tables import values
from pgomea.files.tables.table import Column

MOST_COLUMNS = 8  # more would not fit on a page


def details_of(
    product: Column | None, quantity: Column | None, others: Sequence[Column]
) -> dict[str, list[object]]:
    """Families and text come before other columns. All but a quantity stay as they were typed."""
    rest = [x for x in others if x.decided in ("family", "ignored") and x.kind != "nothing"]
    rest.sort(key=lambda x: (x.decided != "family", x.kind != "text"))
    found: dict[str, list[object]] = {}
    for column in filter(None, [product, quantity, *rest]):
        if column.name and not column.turned and len(found) < MOST_COLUMNS:
            found.setdefault(column.name, _cells(column, column is quantity))
    return found


def _cells(column: Column, is_quantity: bool) -> list[object]:
    if is_quantity and all(map(cells.is_whole, column.distinct)):
        return list(values.numbers([column])[0])
    return [cells.label(cell) or None for cell in column.cells]


def family_names(
    families: Sequence[int] | None, by_stage: Sequence[Column | None]
) -> list[list[str] | None] | None:
    """`by_stage` has the column that each stage's changeovers go by."""
    if families is None or not any(by_stage):
        return None
    members = {family: job for job, family in reversed(list(enumerate(families)))}
    jobs = [members[family] for family in range(len(members))]
    return [None if x is None else [x.labels[job] for job in jobs] for x in by_stage]
