"""What the words in a table's labels mean, in the languages that planners most often use."""

import re
import unicodedata
from collections.abc import Sequence


def _vocabulary(text: str) -> frozenset[str]:
    return frozenset(text.split())


JOB = _vocabulary("""
    job jobs task tasks order orders product products item items part parts lot batch sku article
    wo po workorder project auftrag auftrage auftragsnummer auftragsnr aufgabe produkt artikel teil
    tache taches travail commande produit piece trabajo trabajos tarea tareas pedido orden producto
    tarefa ordem produto lavoro ordine commessa prodotto taak opdracht zadanie zadania zlecenie
    uloha zakazka jobb задание задача заказ работа изделие деталь 工件 作业 订单 任务 ジョブ
""")
MACHINE = _vocabulary("""
    machine machines mach mc stage stages station stations workstation operation operations op
    step process resource maschine maschinen maquina maquinas macchina maszyna maszyny stroj maskin
    станок машина 机器 機械
""")
IDENTIFIER = _vocabulary("""
    id no nr num number nummer numero name names naam nom nombre nome nazwa code index idx
    ref reference lp unnamed номер
""")
# A label that holds one of these is never a machine's.
NEVER_WORK = _vocabulary("""
    total totals subtotal sum due duedate duedates deadline deadlines priority priorities prio
    reldue summe gesamt gesamtzeit insgesamt termin liefertermin fallig falligkeit prioritat totale
    totaal totalt somme somma suma soma som razem celkem echeance priorite prioridad prioridade
    priorita prioriteit priorytet scadenza vencimiento итого всего сумма срок приоритет 合计 合計
""")
# These may be part of a machine's name, as in "Weight check".
RARELY_WORK = _vocabulary("""
    weight weights release ready arrival delivery date dates quantity qty amount count size cost
    costs price profit revenue penalty importance urgency rank average avg mean median minimum
    maximum max makespan flowtime tardiness lateness slack start end completion sequence position
    note notes remark remarks comment comments description customer client status gewicht menge
    datum kunde bemerkung durchschnitt mittelwert poids quantite delai moyenne peso cantidad fecha
    entrega promedio prazo waga ilosc вес
""")
UNITS = _vocabulary("""
    s sec secs second seconds min mins minute minutes minuten h hr hrs hour hours std d day days
    week weeks unit units time times duration
""")
UNIT_SPELLINGS = {
    "seconds": _vocabulary("s sec secs second seconds sekunden"),
    "minutes": _vocabulary("min mins minute minutes minuten"),
    "hours": _vocabulary("h hr hrs hour hours std stunden"),
    "days": _vocabulary("d day days tage"),
}
FILLERS = _vocabulary("""
    processing grand overall all of per in by the de der du di level class factor row column work
    kg eur usd pcs
""")
MISSING = _vocabulary("- -- ? x na n/a nan null none inf infinity tbd true false")


def split(label: str) -> list[str]:
    """The words of a label in lower case, without accents, numbers or anything in brackets."""
    plain = "".join(c for c in unicodedata.normalize("NFD", label) if not "\u0300" <= c <= "\u036f")
    plain = re.sub(r"(?<=.)[(\[][^()\[\]]*[)\]]", " ", unicodedata.normalize("NFC", plain))
    return re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", plain).lower())


def _has_digit(label: str) -> bool:
    return any(map(str.isdigit, label))


def is_axis(label: str) -> bool:
    """Whether this heads a column of names, as "Job", "Order no." and "Job \\ Machine" do."""
    found = set(split(label)) - {"work", "production", "sales"}  # as in "Work order"
    if label in ("#", "№", "N°", "Nº", "j", "i", "J", "J/M", "J\\M") or label[:8] == "Unnamed:":
        return True
    return bool(found) and found <= JOB | MACHINE | IDENTIFIER and not _has_digit(label)


def is_extra(label: str, of_a_job: bool = False) -> bool:
    """Whether this labels something that is no work, as "Total" and "Due date" do.

    Jobs have freer names than machines, so "Priority mail" and "Customer 7" count as jobs.
    """
    found = set(split(label))
    if (
        label in ("Σ", "∑")
        or re.match("(sub)?totals? [a-z]", label.lower())
        or (found & NEVER_WORK and not of_a_job)
    ):
        return True
    rest = found - NEVER_WORK - RARELY_WORK
    only = rest < found and rest <= JOB | MACHINE | UNITS | FILLERS
    return only and not (of_a_job and _has_digit(label))


def may_be_extra(label: str, others: Sequence[str]) -> bool:
    """Whether a word suggests so, or the label comes after a series such as M1, M2."""
    after_series = _has_digit("".join(others[:1])) and in_series(others[0], others[1:2])
    return not RARELY_WORK.isdisjoint(split(label)) or (
        after_series and bool(label) and not _has_digit(label)
    )


def is_unit(cell: str) -> bool:
    return set(split(cell)) <= UNITS | {"in", "processing"} and not _has_digit(cell)


def units(labels: Sequence[str]) -> list[str]:
    """The units of time that these state, as "min", "Saw (min)" and "Dry in hours" do."""
    ends = (re.search(r"(?:^|[(\[]|\bin )(\w+)\.?[)\]]?$", label.lower()) for label in labels)
    found = {end[1] for end in ends if end}
    return [unit for unit, spellings in UNIT_SPELLINGS.items() if found & spellings]


def is_missing(cell: str) -> bool:
    """Whether this is how people or spreadsheets write that a value is missing."""
    return cell.lower() in MISSING or re.fullmatch(r"#[A-Z/0]{3,}[!?]?", cell) is not None


def stem(label: str) -> str:
    """What the labels of one series share: "M1" and "M20" do, and so do "A" and "B"."""
    return "letter" if len(label) == 1 and label.isalpha() else re.sub(r"\d+", "0", label.lower())


def in_series(label: str, others: Sequence[str]) -> bool:
    return stem(label) in map(stem, others)
