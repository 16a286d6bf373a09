"""An order with several lines is a job for each, named like SO-1/2."""

from collections import defaultdict
from itertools import pairwise

from pgomea.files import cells, headings, words
from pgomea.files.tables.keys import filled_down, is_of_jobs
from pgomea.files.tables.table import Column, Table

LINE = words.vocabulary("line item pos position zeile ligne linea linha riga regel pozycja 行")
COMPONENT = words.vocabulary("component components komponente composant componente bom")


def name_the_lines(table: Table) -> None:
    orders = next((x for x in table.with_role("name") if x.given or is_of_jobs(x)), None)
    line = orders and _line_column(table, orders)
    if orders is None or line is None or line.name in (table.options.columns or ()):
        return
    names = filled_down(orders)
    is_grid = len(set(names)) > 1 and _count(names, line) == len(set(names)) * len(line.distinct)
    if is_grid and line.is_unsupported and not _has_products(line):
        table.note(
            f"each {line} of an order was read as a job; if they are several lines of machines, "
            "which pgomea does not model, keep one with leave_out= (--leave-out)"
        )
    if line.proposed != "product" or line.kind == "numbers":
        line.take("line")
    table.whole_orders = table.rewrite(orders, names)
    pairs = zip(names, filled_down(line), strict=True)
    table.rewrite(orders, [f"{order}/{number}" if order else "" for order, number in pairs])


def _line_column(table: Table, orders: Column) -> Column | None:
    if given := table.with_role("line"):
        return given[0]
    names = filled_down(orders)
    if len(set(names)) == len(names):
        return None
    others = [x for x in table.columns if x is not orders and not x.given]
    machines = table.with_role("machine", "stage") or [
        x for x in table.with_role("step") if x.kind == "text"
    ]
    if machines:
        return _of_operations(table, names, machines[0], others)
    if len(table.with_role("time")) == 1 and not table.with_role("product"):
        return None  # its rows are the operations of each order
    unique = [x for x in others if _count(names, x) == len(names)]
    titled = [x for x in unique if _is_titled(x) and (x.proposed != "step" or _has_products(x))]
    counting = [x for x in unique if not x.proposed and _has_products(x) and _counts(names, x)]
    return next(iter(titled + counting), None)


def _of_operations(
    table: Table, names: list[str], machines: Column, others: list[Column]
) -> Column | None:
    """Where an order visits a machine twice, its lines or products may tell the visits apart."""
    if _count(names, machines) == len(names):
        return None
    lines, products = list(filter(_is_titled, others)), table.with_role("product")
    # Rows that agree in their times too are the same operation, once for each component.
    if _count(names, machines, *table.with_role("time")) == _count(names, machines):
        is_of_parts = any(headings.mentions(x, COMPONENT) for x in table.headings)
        lines, products = lines if products and not is_of_parts else [], []
    for column in [*lines, *products]:
        if _count(names, column) < len(names) == _count(names, column, machines):
            return column
    return None


def _count(names: list[str], *columns: Column) -> int:
    return len(set(zip(names, *map(filled_down, columns), strict=True)))


def _is_titled(column: Column) -> bool:
    core = set(words.split(column.name)) - headings.FILLERS - {"order"}
    return bool(core) and core <= LINE and all(map(cells.is_number, column.distinct - {""}))


def _has_products(column: Column) -> bool:
    return any(x is not column for x in column.table.with_role("product"))


def _counts(names: list[str], column: Column) -> bool:
    """Whether it goes 1, 2, 3 or 10, 20, 30 within each order."""
    if not all(map(cells.is_whole, column.distinct)):
        return False
    numbers = defaultdict(list)
    for name, cell in zip(names, column.cells, strict=True):
        numbers[name].append(int(cell))
    rises = {b - a for found in numbers.values() for a, b in pairwise([0, *found])}
    return rises in ({1}, {10}, {10000})
