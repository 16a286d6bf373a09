"""How a kernel, beam, bound or proof says which problems it is right for.

Each lists what it knows, so that a new feature or term is unknown to all of them. Such a problem
goes to the simulator, which is slow but right.
"""

from collections.abc import Iterable
from typing import Protocol

from pgomea.flowshop.criteria import Criterion, Term
from pgomea.flowshop.features import title_of


class Problem(Protocol):
    features: tuple[str, ...]  # those in effect
    criterion: Criterion


class Support:
    """`features` are named as `in_effect` names them."""

    def __init__(self, features: Iterable[str], terms: Iterable[Term]) -> None:
        self.features, self.terms = frozenset(features), frozenset(terms)

    def covers(self, problem: Problem) -> bool:
        return self.features.issuperset(problem.features) and self.terms >= problem.criterion.terms

    def lacks(self, problem: Problem) -> list[str]:
        """For messages: what the problem has and this does not know."""
        features = [title_of(name) for name in problem.features if name not in self.features]
        measures = [measure for measure, _ in problem.criterion.parts]
        return features + [f"criterion {x.name}" for x in measures if x.term not in self.terms]


# What most fast code knows. A new feature or term does not belong in these.
RELEASES_AND_SETUPS = ("release", "available", "setups", "first_setups")
UNBUFFERED_FLOWS = ("blocking flow", "no-wait flow")
PARALLEL_AND_SKIPS = ("parallel", "skips")
COMPLETION_TERMS = (Term.FLOW, Term.LATE, Term.TARDY, Term.MAKESPAN, Term.MAX_LATE)
