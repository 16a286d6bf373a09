"""Times for some number of pieces, and from them the times of whole jobs."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from pgomea.engine.checks import shown
from pgomea.files import headings, words
from pgomea.files.options import GIVE_UNIT
from pgomea.files.tables import values
from pgomea.files.tables.routings import Work
from pgomea.files.tables.table import Column, Table
from pgomea.files.tables.values import Units, Values, is_absent

DONE = words.vocabulary("""
    completed complete done finished produced confirmed delivered shipped received reported good
    scrap scrapped rejected stock component
""")


def times_and_pieces(
    column: Column, units: Units, base: Column | None, plain: Values | None = None
) -> tuple[Values, Values]:
    """A column's times, and for how many pieces each is. `plain` has its numbers, if known.

    A rate of 30 pieces per hour is a time of one hour for 30 pieces.
    """
    if values.is_rate(column):
        return _of_rates(column, units)
    times = units.times([column], None if plain is None else plain[None])[0]
    per_piece = column.table.options.per_piece
    stated = 0 if per_piece is False else headings.pieces(column.title)
    pieces = np.full(len(times), 1 if stated is None and per_piece else stated, object)
    if base is not None and per_piece is not False and stated != 0 and (filled := _filled(column)):
        pieces[filled] = _positive(base.taking(filled), "base quantity")
    return times, pieces


def _filled(column: Column) -> list[int]:
    return [at for at, cell in enumerate(column.cells) if not is_absent(cell)]


def _of_rates(column: Column, units: Units) -> tuple[Values, Values]:
    times, rates = np.zeros(len(column.cells), object), np.ones(len(column.cells), object)
    if filled := _filled(column):
        times[filled], rates[filled] = 1, _positive(column.taking(filled), "rate")
    unit = values.stated_unit(column) or units.unit
    read_as = f"{column} was read as pieces per {unit[:-1] if unit else 'unit of time'}"
    if not (column.given or headings.is_rate(column.title)):
        column.table.note(f"{read_as}; if it is a time, {column.remedy('time')}")
    elif not (values.stated_unit(column) or column.table.options.unit):
        column.table.note(f"{read_as}; to say which, {GIVE_UNIT}")
    return units.times([column], times[None])[0], rates


def _positive(column: Column, what: str) -> Values:
    found = values.amounts(column, what)
    for at in np.flatnonzero(found == 0)[:1]:
        remedy = "write - if the job does not run there" if what == "rate" else "give the pieces"
        raise column.table.error(f"{column.place(at)} is 0, which is no {what}; {remedy}")
    return found


def check_names_a_machine(columns: Sequence[Column]) -> None:
    """Beside machines, "Pieces per hour" does not say whose rate it is."""
    for column in columns if len(columns) > 1 else ():
        if values.is_rate(column) and not column.given and headings.is_bare_rate(column.name):
            raise column.table.error(
                f"{column} is a rate, but of no machine; head it as in 'Saw (pcs/h)', or to leave "
                f"it out, {column.remedy('ignored')}"
            )


def likely_quantity(details: Sequence[Column], work: Work) -> Column | None:
    """For times per piece, a heading such as "Input quantity" will do if there is no better."""
    found = [
        x
        for x in details
        if x.is_free and x.kind == "numbers" and not x.proposed and not x.is_unsupported
        if headings.mentions(x.name, headings.QUANTITY) and not headings.mentions(x.name, DONE)
        if not x.distinct <= {"", "0"}
    ]
    if not found or not _are_per_piece(work).any():
        return None
    if len(found) > 1:
        raise found[0].table.error(
            f"both {found[0]} and {found[1]} could be the quantity; {found[0].remedy('quantity')}"
        )
    column = found[0]
    column.table.note(f"{column} was read as the quantity; to confirm, {column.remedy('quantity')}")
    return column


def _are_per_piece(work: Work) -> NDArray[np.bool_]:
    return np.asarray(work.pieces.astype(bool) & ~work.skips)


def multiplied(
    work: Work, routes: NDArray[np.intp], quantity: Column | None, table: Table
) -> Values:
    """The times of whole jobs. `routes` has the routing of each."""
    times, per_piece = work.times[routes], _are_per_piece(work)
    if quantity is None:
        _check_without_quantities(work, table, bool(per_piece.any()))
        return times
    if (unstated := np.equal(work.pieces, np.array(None)) & ~work.skips).any():
        machine = work.machines[unstated.any(axis=0).argmax()]
        which = f" of {shown(machine)}" if per_piece.any() else ""
        quantity.table.note(
            f"the times{which} were not multiplied by {quantity}; if they are per piece, give "
            "per_piece=True (--per-piece), and if not, per_piece=False (--no-per-piece)"
        )
    if not per_piece.any():
        quantity.take("quantity", "not multiplied")
        return times
    quantity.take("quantity", "over the rate" if work.rate else "times the time per piece")
    quantities = np.broadcast_to(values.amounts(quantity, "quantity")[:, None], times.shape)
    cells = per_piece[routes]
    times[cells] = values.scaled(times[cells], quantities[cells], work.pieces[routes][cells])
    return times


def _check_without_quantities(work: Work, table: Table, is_per_piece: bool) -> None:
    remedy = "head a column Quantity, or give it that role with roles= (--role)"
    if work.rate is not None:
        raise table.error(f"{work.rate} is a rate, which needs the orders' quantities; {remedy}")
    if table.options.per_piece:
        raise table.error(f"per_piece= (--per-piece) needs quantities; {remedy}")
    if is_per_piece:
        table.note("its times are per piece, but there are no quantities, so each job is one piece")
