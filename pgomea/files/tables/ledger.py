"""The one record of what a table's columns and rows are taken for."""

from collections.abc import Mapping
from typing import NamedTuple

from pgomea.files.roles import IGNORED

# The role of a machine's or a job's times, which the report does not list.
TIMES = "times"


class Decision(NamedTuple):
    label: str  # its heading, or else its key
    role: str
    reason: str = ""


class Ledger:
    """A decision for each key, such as "column 3" or "line 7". It is made once, and stands."""

    def __init__(self, given: Mapping[str, str], table: str = "") -> None:
        self._given, self._table = given, table.casefold()
        self._decisions: dict[str, Decision | None] = {}
        self.given_keys: set[str] = set()  # those of the user's that have named something here

    def given_role(self, key: str, heading: str) -> str | None:
        """The user's role, by place or else by heading. One for this table alone comes first."""
        if not self._given:
            return None
        prefixes = (f"{self._table}: ", f"{self._table}:", "")
        keys = [prefix + x for prefix in prefixes for x in (key, heading.casefold())]
        keys = [x for x in keys if x in self._given]
        self.given_keys.update(keys)
        return self._given[keys[0]] if keys else None

    def is_free(self, key: str) -> bool:
        return key not in self._decisions

    def reserve(self, key: str) -> None:
        """Keep it from other uses, until its cells have shown whether it can have its role."""
        self._decisions.setdefault(key, None)

    def decide(self, key: str, decision: Decision) -> None:
        assert self.role(key) is None, f"{key} has its role already"
        self._decisions[key] = decision

    def role(self, key: str) -> str | None:
        decision = self._decisions.get(key)
        return decision.role if decision else None

    def reason(self, key: str) -> str:
        decision = self._decisions.get(key)
        return decision.reason if decision else ""

    def taken(self) -> list[Decision]:
        return [x for x in self._decisions.values() if x and x.role not in (TIMES, IGNORED)]

    def ignored(self) -> list[Decision]:
        return [x for x in self._decisions.values() if x and x.role == IGNORED]
