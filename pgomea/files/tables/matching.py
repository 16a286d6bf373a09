"""Match the names in one table's column to those of another table."""

from collections.abc import Sequence

from pgomea.engine.checks import shown
from pgomea.files.roles import LABELS
from pgomea.files.tables.table import Column, Table
from pgomea.files.words import fold


def best_key(table: Table, names: Sequence[str], like: Column | None = None) -> Column | None:
    """The column that has the most of these names, unless one that has some is headed `like`."""
    known = {fold(name) for name in names}

    def fit(column: Column) -> tuple[float, ...]:
        share = sum(fold(name) in known for name in column.labels) / len(column.cells)
        is_same = like is not None and fold(like.name) == fold(column.name)
        is_product = like is not None and like.proposed == column.proposed == "product"
        return bool(share) and (is_same or is_product), share, column.proposed != "product"

    free = [x for x in table.free() if x.given in (None, "family", *LABELS)]
    possible = [
        x
        for x in free
        if x.proposed in LABELS or (x.kind == "text" and x.proposed in (None, "family"))
    ]
    possible += [x for x in table.columns[:1] if x in free and not x.proposed and x not in possible]
    possible = [x for x in possible if not x.is_unsupported] or possible
    best = max(possible, key=fit, default=None)
    return best if best is not None and fit(best)[1] else None


def positions(key: Column, names: Sequence[str], lack: str, default: int = -1) -> list[int]:
    """Where each of the column's cells is among the names. Letter case counts only if it must."""
    known = {fold(name): at for at, name in enumerate(names)}
    known |= {name: at for at, name in enumerate(names)}
    found = [known.get(name, known.get(fold(name), default)) for name in key.labels]
    if -1 in found:
        at = found.index(-1)
        raise key.table.error(
            f"{key.place(at)} is {shown(key.labels[at])}, {lack}"
            if key.labels[at]
            else f"{key.place(at)} is empty; give it a name"
        )
    return found


def check_unique(table: Table, names: Sequence[str]) -> None:
    seen = set()
    for name in names:
        if name in seen:
            raise table.error(f"it has {shown(name)} twice, so it cannot be matched; keep one")
        seen.add(name)
