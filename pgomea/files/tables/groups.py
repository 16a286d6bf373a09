"""A heading that stands over several columns, in the row above the header."""

from collections.abc import Iterator

from pgomea.files import headings
from pgomea.files.cells import is_timelike, label
from pgomea.flowshop.dates import is_date


def under_groups(header: list[str], above: list[str], corner: int) -> tuple[list[str], list[str]]:
    """Each column's whole heading, and what its group says of its unit."""
    names, units = list(header), [""] * len(header)
    if any(is_timelike(cell) or is_date(cell) for cell in above):
        return names, units  # it is a title, such as "Printed, 2027-01-04"
    for group, columns in _groups(header, above, corner):
        group_role = headings.role(group)
        for at in columns:
            role = headings.role(header[at])
            if role in ("time", "setup") and header.count(header[at]) > 1:
                # "Saw" over "Setup" and "Run"
                names[at] = group if role == "time" else f"{group} {header[at]}"
                units[at] = header[at]
            elif group_role in ("setup", "due", "release") and role in (None, "time"):
                names[at] = f"{group} {header[at]}"
            elif role is not None:
                break  # without merged cells, nothing else shows where a group ends
            elif headings.unit(group) or headings.pieces(group) is not None:
                units[at] = group
    return names, units


def _groups(header: list[str], above: list[str], corner: int) -> Iterator[tuple[str, range]]:
    starts = [at for at, cell in enumerate(above) if cell and at > corner]
    for start, end in zip(starts, [*starts[1:], len(header)], strict=False):
        if end - start > 1 and all(header[start : start + 2]):
            yield label(above[start]), range(start, end)
