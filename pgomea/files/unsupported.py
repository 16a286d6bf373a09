"""Headings of things that a real shop has and our model lacks, and what a plan does instead."""

import re
from functools import lru_cache
from typing import NamedTuple

from pgomea.files import headings, words


class Unsupported(NamedTuple):
    title: str
    instead: str
    whole: str  # a heading that is just this is no machine
    part: str = "(?!)"  # these may also be in a machine's name, as in "Tool grinding"

    def __str__(self) -> str:
        return f"it seems to be about {self.title}, which pgomea does not model, so {self.instead}"


BATCHES = Unsupported(
    "batch ovens",
    "each machine takes one job at a time",
    r"(?:(?:max|maximum|oven|furnace|batch|load) )*(?:capacit\w+|kapa[zc]it\w+|slots)"
    r"|(?:max|maximum|min|minimum) (?:batch|load|jobs)(?: size)?|chargengro\w+|容量",
    r"batch\w*|capacidad\w*",
)
OPERATORS = Unsupported(
    "operators or tools",
    "they are taken to be free whenever a machine is",
    r"(?:required |needed )?(?:operators?|workers?|crew|staff|manpower|headcount|personnel|tools?"
    r"|fixtures?|skills?|bediener|mitarbeiter|werkzeug|operateurs?|operarios?|operador(?:es)?"
    r"|herramienta|outil|操作员|人数)(?: (?:size|count|required|needed|qty|type))?",
    r"labou?r|employees?|tooling|mou?lds?|dies?|jigs?|personal|模具",
)
SPLIT_LOTS = Unsupported(
    "lot splitting",
    "each job moves on as a whole",
    r"(?:transfer|send ahead|move|transport|sub|split) ?(?:batch|lots?|qty|quantity)(?: size)?"
    r"|(?:lot |max |min )?(?:splits|overlap\w*)(?: (?:qty|quantity|allowed))?|lot split\w*"
    r"|send ahead|weitergabemenge|transportlos\w*|teillos\w*|uberlappung",
    r"split\w*|(?:lot|batch) size|losgro\w+",
)
PRECEDENCE = Unsupported(
    "precedence between jobs",
    "the jobs may run in any order",
    r"(?:prede[cs]es+(?:or|eur|ore)s?|predecesores|successors?|preced\w+|prerequisites?|depends on"
    r"|dependenc(?:y|ies)|vorganger|nachfolger|must (?:follow|precede)|紧前\w*)(?: job| order)?"
    r"|(?:after|parent|previous|follows) (?:job|order)",
)
DEADLINES = Unsupported(
    "hard deadlines",
    "a plan may miss them",
    r"(?:hard|firm|final|strict) (?:deadlines?|due(?: date)?)|latest (?:end|finish|start"
    r"|completion)(?: date| time)?|not after|(?:not )?later than|spateste\w* \w+",
    r"deadlines?|latest|frist",
)
LONGEST_WAIT = Unsupported(
    "a longest wait",
    "a job may wait for any time",
    r"(?:max|maximum|maximal\w*|longest) (?:time )?(?:wait\w*|lag|queue|hold\w*|delay|wartezeit"
    r"|liegezeit|attente|espera)(?: \w+){0,2}|(?:wait\w*|lag|attente|espera)(?: time)? "
    r"(?:max\w*|limit)|(?:shelf|pot) life",
)
LINES = Unsupported(
    "several lines",
    "all jobs were planned on one",
    r"(?:assigned )?(?:lines?|linie|ligne|linea|linha|lijn|linia|plant|factory|site|werk|产线)",
)
LOCKS = Unsupported(
    "jobs that are locked in place",
    "every job may move",
    r"(?:is )?(?:locked|frozen|pinned|fixed|firm|firmed|gesperrt|fixiert|verrouille|bloqueado"
    r"|bloccato|锁定)(?: (?:flag|position|start|sequence))?",
)
ALL = (SPLIT_LOTS, BATCHES, OPERATORS, PRECEDENCE, DEADLINES, LONGEST_WAIT, LINES, LOCKS)


@lru_cache(maxsize=2**14)
def meant_by(heading: str) -> Unsupported | None:
    """What this heading is, if it can hardly be a machine."""
    text = _core(heading)
    found = next((x for x in ALL if re.fullmatch(x.whole, text)), None)
    if found is BATCHES and headings.unit(heading):  # the hours in a day
        return None
    # "Line 1" and "Worker 2" are machines.
    return None if found in (LINES, OPERATORS) and re.search(r"\d", heading) else found


def mentioned_in(heading: str) -> Unsupported | None:
    """What a heading that is known to be no machine's is about."""
    text = _core(heading)
    unlikely = (LINES, BATCHES) if headings.unit(heading) else (LINES,)
    found = (x for x in ALL if re.search(rf"\b(?:{x.whole}|{x.part})\b", text))
    return meant_by(heading) or next((x for x in found if x not in unlikely), None)


def _core(heading: str) -> str:
    return " ".join(word for word in words.split(heading) if word not in headings.FILLERS)
