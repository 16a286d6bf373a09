"""What the words in a table's labels mean, in the languages that planners most often use."""

import re
import unicodedata
from collections.abc import Sequence

from pgomea.flowshop.dates import narrow
from pgomea.flowshop.time_units import UNIT_SPELLINGS


def vocabulary(text: str) -> frozenset[str]:
    return frozenset(text.split())


JOB = vocabulary("""
    job jobs task tasks order orders product products item items part parts lot batch sku article
    wo po workorder project auftrag auftrage auftragsnummer auftragsnr aufgabe produkt artikel teil
    tache taches travail commande produit piece trabajo trabajos tarea tareas pedido orden producto
    tarefa ordem produto lavoro ordine commessa prodotto taak opdracht zadanie zadania zlecenie
    uloha zakazka jobb задание задача заказ работа изделие деталь 工件 作业 订单 任务 ジョブ
    siparis pesanan 工单 单 注文
""")
MACHINE = vocabulary("""
    machine machines mach mc stage stages station stations workstation operation operations op
    step process resource maschine maschinen maquina maquinas macchina maszyna maszyny stroj maskin
    станок машина 机器 機械
""")
IDENTIFIER = vocabulary("""
    id no nr num number nummer numero name names naam nom nombre nome nazwa code index idx
    ref reference lp unnamed номер 号 编号 番号 名称
""")
TOTAL = vocabulary("""
    total totals subtotal sum summe gesamt gesamtzeit insgesamt totale totaal totalt somme somma
    suma soma som razem celkem toplam итого всего сумма 合计 合計 总计 小计
""")
PRIORITY = vocabulary("""
    priority priorities prio prioritat priorite prioridad prioridade priorita prioriteit priorytet
    oncelik prioritas приоритет 优先级
""")
# A label that holds one of these is never a machine's.
NEVER_WORK = (TOTAL | PRIORITY) | vocabulary("""
    due duedate duedates deadline deadlines reldue termin liefertermin fallig falligkeit echeance
    scadenza vencimiento срок
""")
# These may be part of a machine's name, as in "Weight check".
RARELY_WORK = vocabulary("""
    weight weights release ready arrival delivery date dates quantity qty amount count size cost
    costs price profit revenue penalty importance urgency rank average avg mean median minimum
    maximum max makespan flowtime tardiness lateness slack start end completion sequence position
    note notes remark remarks comment comments description customer client status gewicht menge
    datum kunde bemerkung durchschnitt mittelwert poids quantite delai moyenne peso cantidad fecha
    entrega promedio prazo waga ilosc вес 客户
""")
# What else tables tell of a job. It is only doubted, since "Length cut" may be a machine.
PROPERTIES = vocabulary("""
    length width height thickness diameter area temperature colour color grade revision version
    margin value scrap yield stock week month year actual takt lange breite hohe dicke durchmesser
    preis kosten wert bestand woche kw farbe longueur largeur hauteur epaisseur prix cout semaine
    couleur longitud ancho espesor precio coste costo semana largura espessura preco custo
    lunghezza larghezza spessore prezzo settimana lengte breedte dikte prijs voorraad długosc
    szerokosc cena koszt tydzien fiyat maliyet hafta tarih tarihi harga biaya tanggal длина цена
    长度 宽度 厚度 重量 单价 价格 库存
""")
UNITS = vocabulary("""
    s sec secs second seconds min mins minute minutes minuten h hr hrs hour hours std d day days
    week weeks unit units time times duration
""")
UNIT_WORDS = frozenset[str]().union(*UNIT_SPELLINGS.values())
FILLERS = vocabulary("""
    processing grand overall all of per in by the de der du di level class factor row column work
    kg eur usd pcs
""")
MISSING = vocabulary("- -- ? x na n/a nan null none inf infinity tbd true false")
YES = vocabulary("yes y true 1 x ja j oui si sim tak ano evet wahr vrai да 是 ✓ ✔")
NO = vocabulary("no n false 0 - nein nee nej non nao nie ne hayir falsch faux нет 否")
# What stands for all machines, or for every family or product that is not named.
ANY = vocabulary("""
    * any all other others else default rest alle andere sonstige tous toutes autres todos todas
    otros outros tutti altri overige inne все 其他 全部
""")
# Which kind of order it is, as in "Work order".
OF_ORDERS = vocabulary("work production prod manufacturing mfg sales shop planned")
# Chinese and Japanese have no spaces. A heading's last word says what it is.
LAST_WORD = re.compile(r"(?<=[\u3040-\u9fff])(编号|番号|名称|数量|日期|时间|時間|(?<![编番])号)$")


def plain(label: str) -> str:
    """In lower case and without accents, with a space where camelCase had a capital."""
    if not label.isascii():
        label = narrow(label)
        letters = (c for c in unicodedata.normalize("NFD", label) if not "\u0300" <= c <= "\u036f")
        label = unicodedata.normalize("NFC", "".join(letters)).replace("\u0131", "i")
    return re.sub(r"(?<=[a-z])(?=[A-Z])", " ", label).lower()


def fold(name: str) -> str:
    """What two spellings of one name share, whatever their letter case, width or final point."""
    if not name.isascii():
        name = re.sub("[\u200b-\u200f\ufeff]", "", unicodedata.normalize("NFKC", name))
    return name.casefold().removesuffix(".") or name


def split(label: str) -> list[str]:
    """The words of a label in lower case, without accents, numbers or anything in brackets."""
    text = re.sub(r"(?<=.)[(\[][^()\[\]]*[)\]]", " ", plain(label)).strip()
    return re.findall(r"[^\W\d_]+", text if text.isascii() else LAST_WORD.sub(r" \1", text))


def _has_digit(label: str) -> bool:
    return any(map(str.isdigit, label))


def is_axis(label: str) -> bool:
    """Whether this heads a column of names, as "Job", "Order no." and "Job \\ Machine" do."""
    found = set(split(label)) - OF_ORDERS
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


def is_total(label: str) -> bool:
    is_likely = label in ("Σ", "∑") or not TOTAL.isdisjoint(split(label))
    return is_likely and is_extra(label, of_a_job=True)


def is_unit(cell: str) -> bool:
    return set(split(cell)) <= UNITS | {"in", "processing"} and not _has_digit(cell)


def is_missing(cell: str) -> bool:
    """Whether this is how people or spreadsheets write that a value is missing."""
    return cell.lower() in MISSING or is_error(cell)


def is_error(cell: str) -> bool:
    return re.fullmatch(r"#[A-Z/0]{3,}[!?]?", cell) is not None


def stem(label: str) -> str:
    """What the labels of one series share: "M1" and "M20" do, and so do "A" and "B"."""
    return "letter" if len(label) == 1 and label.isalpha() else re.sub(r"\d+", "0", label.lower())


def in_series(label: str, others: Sequence[str]) -> bool:
    return stem(label) in map(stem, others)
