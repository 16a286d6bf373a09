"""A front as JSON."""

import json
import os
import re
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from pgomea.engine import checks
from pgomea.engine.result import StopReason
from pgomea.files import loading, stored
from pgomea.files.output import instance_forms
from pgomea.files.output.text import json_bytes
from pgomea.files.parsed import ReadError, within
from pgomea.files.reading import to_instance
from pgomea.flowshop.criteria import as_criterion

if TYPE_CHECKING:
    from pgomea.pareto.front import Front

FORMAT, VERSION = stored.FRONT, 1


def fields_of(front: "Front") -> dict[str, Any]:
    orders = front.orders.tolist()
    for item in (x for order in orders for x in order if type(x) not in (bool, int, float, str)):
        raise TypeError(f"JSON cannot hold the item {checks.shown(item)}; pickle the front instead")
    shop = front.instance and json.loads(instance_forms.encode(front.instance, "json"))
    return {
        "format": FORMAT,
        "version": VERSION,
        "criteria": front.criteria,
        "n_criteria": front.values.shape[1],
        "values": front.values.tolist(),
        "orders": orders,
        "evaluations": front.evaluations,
        "runtime": front.runtime,
        "seed": front.seed,
        "stop_reason": front.stop_reason,
        "instance": shop,
    }


def encode(front: "Front") -> bytes:
    return json_bytes(stored.dumps(fields_of(front)))


def is_front(path: str) -> bool:
    """By the start of a file, where `encode` names the format."""
    if not os.path.isfile(path):
        return False
    with open(path, "rb") as file:
        return re.search(rf'"format"\s*:\s*"{FORMAT}"'.encode(), file.read(100)) is not None


def read_fields(path: str) -> dict[str, Any]:
    """The keywords of a `Front`."""
    with within(path):
        text = loading.decode(loading.load(path), None, [])
        found = stored.loads(text)
        if not isinstance(found, dict) or found.get("format") != FORMAT:
            raise ReadError(f'it is no front; that has "format": "{FORMAT}"')
        fields = stored.versioned(found, VERSION)
        try:
            return _checked(fields, text)
        except KeyError as missing:
            raise ReadError(f'the front lacks the field "{missing.args[0]}"') from None
        except (TypeError, ValueError) as error:
            raise ReadError(str(error)) from None


def _checked(fields: dict[str, Any], text: str) -> dict[str, Any]:
    k = checks.whole("n_criteria", fields["n_criteria"], 2)
    values, orders = _table("values", fields["values"]), _table("orders", fields["orders"])
    values, shop, names = values if len(values) else np.zeros((0, k)), None, None
    if values.dtype.kind not in "iuf" or values.shape != (len(orders), k):
        raise ValueError(f'"values" must have {k} numbers for each of the {len(orders)} orders')
    if fields["instance"] is not None:
        if not isinstance(fields["instance"], dict):
            raise ValueError('"instance" must be an object')
        parsed = stored.from_json(fields["instance"], text, None)
        shop = to_instance(parsed, parsed.name)
        orders = checks.permutations("orders", orders, shop.n_jobs)
        names = tuple(as_criterion(name).name for name in fields["criteria"])
        if len(names) != k:
            raise ValueError(f'"criteria" must have {k} names')
    reason = fields["stop_reason"]
    return {
        "orders": orders,
        "values": values,
        "criteria": names,
        "instance": shop,
        "evaluations": checks.whole("evaluations", fields["evaluations"], 0),
        "runtime": checks.number("runtime", fields["runtime"], 0),
        "seed": checks.whole("seed", fields["seed"], 0),
        "stop_reason": None if reason is None else StopReason(reason),
    }


def _table(name: str, rows: Any) -> NDArray[Any]:
    """Cells of several types stay as they are, where NumPy would make text of numbers."""
    are_lists = isinstance(rows, list) and all(isinstance(row, list) for row in rows)
    if not are_lists or len(set(map(len, rows))) > 1:
        raise ValueError(f'"{name}" must be a list of rows of one length')
    types = {type(cell) for row in rows for cell in row}
    is_uniform = len(types) == 1 or types == {int, float}
    return np.array(rows, None if is_uniform else object) if rows else np.zeros((0, 0), int)
