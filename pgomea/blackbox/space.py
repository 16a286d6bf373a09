"""The solutions of a user's problem. The searches see each as a permutation of n numbers.

The objective sees the first `length` of those, or the items that they stand for.
"""

import math
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from itertools import permutations, product
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pgomea.engine import checks
from pgomea.engine.checks import MAX_ITEMS, Order, Orders, shown

Items = int | Sequence[Any] | NDArray[Any]
Pairs = Iterable[Sequence[Any]] | NDArray[Any]

MAX_COUNTED = 20  # items; the orders of more are beyond any budget


@dataclass(frozen=True, eq=False)
class Space:
    labels: Order  # by number: the first number that stands for an equal item
    items: NDArray[Any] | None  # None if the numbers are the items
    length: int
    ordered: bool
    pairs: Orders  # in each row, a number and one that must not come before it

    @property
    def n(self) -> int:
        return len(self.labels)

    @property
    def is_free(self) -> bool:
        """Whether each permutation is feasible, and a solution of its own."""
        are_distinct = np.array_equal(self.labels, np.arange(self.n))
        return are_distinct and self.length == self.n and self.ordered and not self.pairs.size

    @property
    def size(self) -> int | None:
        """The number of solutions, if it is small and easy to tell."""
        copies = Counter(self.labels.tolist()).values()
        if self.pairs.size or self.length > MAX_COUNTED:
            return None
        if len(copies) == self.n:
            return (math.perm if self.ordered else math.comb)(self.n, self.length)
        if self.length < self.n or not self.ordered:
            return None
        return math.factorial(self.n) // math.prod(map(math.factorial, copies))

    def shown(self, orders: NDArray[Any]) -> NDArray[Any]:
        """A permutation, or rows of them, as the user knows it."""
        chosen = orders[..., : self.length]
        return np.ascontiguousarray(chosen) if self.items is None else self.items[chosen]

    def key(self, order: Order) -> bytes:
        """What all permutations of one solution share."""
        labels = self.labels[order[: self.length]]
        return (labels if self.ordered else np.sort(labels)).tobytes()

    def permutations_of(self, name: str, given: Any) -> Orders:
        """From one of the user's solutions, or several."""
        if self.items is None and self.length == self.n:
            found = checks.permutations(name, given, self.n)
        else:
            found = np.array([self._permutation_of(name, x) for x in self._solutions(name, given)])
        places = found.reshape(-1, self.n).argsort()
        firsts, seconds = places[:, self.pairs[:, 0]], places[:, self.pairs[:, 1]]
        if len(broken := np.argwhere((seconds < firsts) & (firsts < self.length))):
            first, second = map(self._item, self.pairs[broken[0, 1]])
            raise ValueError(f"{name} has {shown(second)} before {shown(first)}, against `before`")
        return found.reshape(-1, self.n)

    def _item(self, number: int) -> Any:
        return number if self.items is None else self.items[number]

    def _solutions(self, name: str, given: Any) -> list[Any]:
        if not np.iterable(given):
            raise TypeError(f"{name} must be a list of items, or several, not {shown(given)}")
        entries, known = list(given), _numbers_by_item(self.items, self.n)
        is_one = any(
            _key(x) in known or not np.iterable(x) or isinstance(x, str) for x in entries[:1]
        )
        return [entries] if is_one else entries

    def _permutation_of(self, name: str, solution: Iterable[Any]) -> list[int]:
        unused, found = _numbers_by_item(self.items, self.n), []
        for item in solution:
            if not unused.get(_key(item)):
                fault = " too often" if _key(item) in unused else ", which is no item"
                raise ValueError(f"{name} has {shown(item)}{fault}")
            found.append(unused[_key(item)].pop(0))
        if len(found) != self.length:
            raise ValueError(f"{name} has {len(found)} items, but needs {self.length}")
        return found + [number for numbers in unused.values() for number in numbers]

    def every_solution(self) -> Iterator[Sequence[int]]:
        """A permutation for each, and for an unordered choice with equal items perhaps several."""
        if self.is_free:
            yield from permutations(range(self.n))
            return
        earlier = [set[int]() for _ in range(self.n)]
        for first, second in self.pairs.tolist():
            earlier[second].add(first)
        chosen: list[int] = []
        options = [self._next_numbers(chosen, earlier)]
        while options:
            del chosen[len(options) - 1 :]
            if not options[-1]:
                options.pop()
                continue
            chosen.append(options[-1].pop())
            if len(chosen) == self.length:
                yield chosen + sorted(set(range(self.n)).difference(chosen))
            else:
                options.append(self._next_numbers(chosen, earlier))

    def _next_numbers(self, chosen: list[int], earlier: list[set[int]]) -> list[int]:
        """Those that can follow, one of each kind, and the lowest last."""
        left, needed = set(range(self.n)).difference(chosen), self.length - len(chosen)
        if not self.ordered:
            left &= set(range(max(chosen, default=-1) + 1, self.n - needed + 1))
        # An item that had to precede a chosen one must stay out.
        left.difference_update(*(earlier[number] for number in chosen))
        if self.ordered:
            left = {x for x in left if len(left - earlier[x]) >= needed}
        by_label = {self.labels[number]: number for number in sorted(left, reverse=True)}
        return list(by_label.values())


def checked_space(
    n: object, before: Any = None, choose: object = None, ordered: Any = True
) -> Space:
    items = None
    if isinstance(n, Real) or not np.iterable(n):
        count = checks.whole("n", n, 1, MAX_ITEMS)
        labels = np.arange(count)
    else:
        items = _checked_items(n)
        count, numbers = len(items), _numbers_by_item(items, len(items))
        labels = np.array([numbers[_key(item)][0] for item in items])
    length = count if choose is None else checks.whole("choose", choose, 1, count)
    pairs = _checked_pairs(() if before is None else before, items, count)
    if not checks.flag("ordered", ordered) and (choose is None or pairs.size):
        cause = "cannot keep to `before`" if pairs.size else "needs choose="
        raise ValueError(f"ordered=False means that only the choice of items counts, and {cause}")
    return Space(labels, items, length, bool(ordered), pairs)


def _checked_items(given: Any) -> NDArray[Any]:
    if isinstance(given, Set | Mapping):
        raise TypeError(f"n must be a number or a sequence of items, not {shown(given)}")
    entries = list(given)
    checks.whole("the number of items", len(entries), 1, MAX_ITEMS)
    if any(isinstance(x, Real) and x != x for x in entries):
        raise ValueError("an item is NaN, which equals nothing, not even itself")
    first, *other_types = set(map(type, entries))
    # NumPy would strip the members of an enum, round huge ints, and cut a text's last NULs.
    if not other_types and (first in (bool, int, float, str) or issubclass(first, np.generic)):
        array = np.array(entries)
        if array.tolist() == entries:
            return array
    return np.fromiter(entries, object, len(entries))


def _key(item: object) -> Hashable:
    """Items that cannot be hashed are equal only to themselves."""
    try:
        hash(item)
    except TypeError:
        return id, id(item)
    return item


def _numbers_by_item(items: NDArray[Any] | None, n: int) -> dict[Hashable, list[int]]:
    found: dict[Hashable, list[int]] = {}
    for number, item in enumerate(range(n) if items is None else items):
        found.setdefault(_key(item), []).append(number)
    return found


def _checked_pairs(before: Any, items: NDArray[Any] | None, n: int) -> Orders:
    if not np.iterable(before) or isinstance(before, Mapping):
        raise TypeError(f"before must list pairs such as [(7, 0)], not {shown(before)}")
    if not (listed := list(before)):
        return np.zeros((0, 2), np.int64)
    numbers, found = _numbers_by_item(items, n), set[tuple[int, int]]()
    sorter: TopologicalSorter[int] = TopologicalSorter()
    for pair in listed:
        if not np.iterable(pair) or isinstance(pair, Set) or len(pair := list(pair)) != 2:
            raise TypeError(f"before must list pairs such as [(7, 0)], but it has {shown(pair)}")
        for item in (item for item in pair if _key(item) not in numbers):
            known = f"; they are numbered from 0 to {n - 1}" if items is None else ""
            raise ValueError(f"before has {shown(item)}, which is no item{known}")
        firsts, seconds = (numbers[_key(item)] for item in pair)
        sorter.add(seconds[0], firsts[0])
        found.update(product(firsts, seconds))
    try:
        sorter.prepare()
    except CycleError as error:
        cycle = (shown(x if items is None else items[x]) for x in error.args[1])
        raise ValueError(f"`before` has a cycle: {' before '.join(cycle)}") from None
    return np.array(sorted(found))
