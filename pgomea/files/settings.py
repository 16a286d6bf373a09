"""A TOML file of the options for reading, and one with the guesses of a reading."""

import json
import re
import textwrap
import tomllib
from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date
from itertools import groupby
from typing import Any

from pgomea.engine import checks
from pgomea.files import loading
from pgomea.files.options import Options, checked_options
from pgomea.files.parsed import ReadError, within
from pgomea.files.roles import IGNORED, ROLES
from pgomea.files.tables import statuses, values
from pgomea.files.tables.ledger import TIMES
from pgomea.files.tables.table import Column, Table
from pgomea.flowshop import dates

VERSION = 1
KEYS = ("instance", *Options._fields)
SECTIONS = ("roles", "priorities", "leave_out")
EXAMPLES = {
    "start": "2027-01-04 08:00",
    "unit": "minutes",
    "hours": "Mon-Fri 08:00-16:00",
    "holidays": ["2027-03-26"],
    "per_piece": True,
    "day_first": True,
}


def with_settings(path: str, given: Mapping[str, Any]) -> dict[str, Any]:
    """The file's options, but for those that are `given`. Roles and the like add to the file's."""
    with within(path):
        found = _stored(loading.decode(loading.load(path), None, []))
    for name, value in given.items():
        if name in SECTIONS and isinstance(value, Mapping):
            known = {str(key).casefold() for key in value}
            kept = {k: x for k, x in found.get(name, {}).items() if not _is_among(k, known)}
            found[name] = {**kept, **value}
        elif value is not None:
            found[name] = value
    return found


def _is_among(key: str, known: set[str]) -> bool:
    return key.casefold() in known or key.partition(": ")[2].casefold() in known


def _stored(text: str) -> dict[str, Any]:
    try:
        found = tomllib.loads(text)
        version = checks.whole("version", found.pop("version", VERSION))
        if version > VERSION:
            raise ValueError(f"it is of version {version}; upgrade pgomea to read it")
        checks.known_keys("a file of settings", found, KEYS)
        for section in (x for name in SECTIONS if isinstance(x := found.get(name), dict)):
            if strays := [
                key for key, x in section.items() if key in KEYS and x not in tuple(ROLES)
            ]:
                raise ValueError(f"{strays[0]} must stand above the first [section]")
        checked_options({name: x for name, x in found.items() if name != "instance"})
    except tomllib.TOMLDecodeError as error:
        raise ReadError(f"it is not valid TOML: {error}") from None
    except (ValueError, TypeError, RecursionError) as error:
        raise ReadError(str(error)) from None
    return found


def _keys(roles: Mapping[Column, str | None]) -> dict[Column, str]:
    """What to call each column, with its table's name if that is needed. No key comes twice."""
    by_handle = defaultdict(set)
    for column, role in roles.items():
        by_handle[column.handle.casefold()].add(role)
    has_several = len({column.table for column in roles}) > 1
    found: dict[str, tuple[Column, str]] = {}
    for column in roles:
        key = column.handle
        if has_several and (len(by_handle[key.casefold()]) > 1 or key == column.key):
            key = f"{column.table.name}: {key}"
        found.setdefault(key.casefold(), (column, key))
    return dict(found.values())


def _role_of(column: Column) -> str | None:
    """The role that gives the same reading when the user gives it."""
    role = column.decided or column.proposed
    if column.given or statuses.is_status(column):  # next week, that may hold closed orders
        return column.given
    if _doubt_of(column) or (role == IGNORED and column.proposed == "priority"):
        return None
    if role == TIMES:
        return (
            ("rate" if values.is_rate(column) else "machine") if column.table.has_job_rows else None
        )
    if role == "name" and column.proposed == "product":
        return "product"
    if role == "machine" and column.proposed == "step":
        return "stage" if column.kind == "text" else None
    if role == IGNORED and column.kind != "text" and column.proposed in ROLES:
        return None  # another option may give it its use, or next week's cells
    return {"changeover": "time"}.get(role or "", role if role in ROLES else None)


def _doubt_of(column: Column) -> str:
    """The warning about a column that was used."""
    notes = (note for note in column.table.notes if str(column) in note)
    return "" if column.decided == IGNORED else next((x for x in notes if "left out" not in x), "")


def as_toml(keywords: Mapping[str, Any], tables: Sequence[Table], is_tried: bool) -> str:
    """With the options that were given. Guesses that were not `tried` are comments."""
    lines = ["# How pgomea reads these tables. Correct it, and give it with --settings."]
    lines += [f"version = {VERSION}", ""]
    for name in (x for x in KEYS if x not in SECTIONS):
        if keywords.get(name) is not None:
            lines.append(_line(name, keywords[name]))
        elif name in EXAMPLES:
            lines.append(f"# {_line(name, EXAMPLES[name])}")
    lines += ["", "[roles]", *_role_lines(keywords.get("roles") or {}, tables, is_tried)]
    columns = [column for table in tables for column in table.columns]
    ranks = next((x.labels for x in columns if x.proposed == "priority"), ["High"])
    lines += ["", "[priorities]  # the weight of each"]
    lines += _section(keywords.get("priorities"), dict.fromkeys(filter(None, ranks[:100]), 1))
    closed = {x.handle: statuses.closed_values(x) for x in columns if statuses.is_status(x)}
    lines += ["", "[leave_out]  # the rows that have one of these values"]
    lines += _section(keywords.get("leave_out"), closed or {"Status": ["Closed"]})
    return "\n".join(lines) + "\n"


def _role_lines(given: Mapping[str, str], tables: Sequence[Table], is_tried: bool) -> list[str]:
    roles = {column: _role_of(column) for table in tables for column in table.columns}
    lines = [f"# {x}" for x in textwrap.wrap(f"The roles are {', '.join(ROLES)}.", 98)]
    written = set()
    for table, keys in groupby(_keys(roles).items(), lambda x: x[0].table):
        lines += ["", _comment(table.title)]
        for column, key in keys:
            used = "machine" if column.decided == TIMES else column.decided
            likely = (x for x in (roles[column], column.proposed, used) if x in ROLES)
            role, is_unused = next(likely, IGNORED), column.decided == IGNORED
            reason = table.ledger.reason(column.key) if is_unused else _doubt_of(column)
            line = _line(key, role) + (f"  {_comment(reason.partition(';')[0])}" if reason else "")
            is_active = bool(roles[column]) and (is_tried or bool(column.given))
            lines.append(line if is_active else f"# {line}")
            written |= {key.casefold()} if is_active else set()
    others = {key: role for key, role in given.items() if key.casefold() not in written}
    return lines + [_line(key, role) for key, role in others.items()]


def _section(given: Mapping[str, Any] | None, examples: Mapping[str, Any]) -> list[str]:
    return [("" if given else "# ") + _line(key, x) for key, x in (given or examples).items()]


def _comment(text: str) -> str:
    return "# " + "".join(c if c.isprintable() else " " for c in text)


def _line(key: str, value: Any) -> str:
    return f"{key if re.fullmatch('[A-Za-z0-9_-]+', key) else _value(key)} = {_value(value)}"


def _value(value: Any) -> str:
    """JSON's strings, numbers and lists are TOML's too."""
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_value, value))}]"
    value = dates.written(value) if isinstance(value, date) else value
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
