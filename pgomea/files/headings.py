"""What a heading says of its column or row: its role, its unit, and whether it is per piece."""

import re
from collections import Counter
from collections.abc import Sequence, Set
from functools import lru_cache

from pgomea.files import words
from pgomea.files.words import JOB, MACHINE, split, vocabulary
from pgomea.flowshop.dates import narrow
from pgomea.flowshop.time_units import UNIT_SPELLINGS

PRODUCT = vocabulary("""
    product products item items part parts sku article material model produkt artikel teil produit
    piece producto articulo produto prodotto articolo wyrob vyrobek изделие деталь 产品 製品
""")
STEP = vocabulary("""
    step steps seq sequence position pos stage stages op ops oper operation operations process
    schritt vorgang arbeitsgang arbeitsschritt folge reihenfolge stufe etape phase paso etapa fase
    secuencia operacion operacao operazione stap bewerking krok operacja operace steg avo sira
    urutan операция 工序
""")
WORKPLACE = (MACHINE - STEP) | vocabulary("""
    centre center centres centers workcentre workcenter workstations resources wc equipment
    arbeitsplatz anlage ressource poste centro recurso puesto risorsa werkplek stanowisko 设备
    makine mesin
""")
SEVERAL = vocabulary("""
    machines stations workstations resources maschinen maquinas macchine maszyn stroju maskiner
""")
COUNT = vocabulary("""
    count qty quantity units anzahl cantidad quantidade aantal liczba pocet antal parallel parallele
    identical servers unidades adet sayisi jumlah
""")
TIME = vocabulary("""
    time times duration durations dur processing proc run runtime cycle pt pij zeit dauer laufzeit
    bearbeitungszeit stuckzeit vorgabezeit te tj temps duree tiempo duracion tempo duracao durata
    tijd duur czas cas doba tid sure suresi waktu durasi время длительность 时间 工时 加工 時間
""")
DATE = vocabulary("date dates day datum fecha data tarih tarihi tanggal дата 日期")
SETUP = vocabulary("""
    setup setups changeover changeovers rustzeit ruestzeit rusten rustzeiten umrustzeit reglage
    tpz changement preparacion attrezzaggio omsteltijd przezbrojenie наладка переналадка
""")
FROM = vocabulary("from von de desde da van od z previous prev before predecessor vorganger")
TO = vocabulary("to nach zu vers a hasta para naar do na next after successor nachfolger")
PIECE = "piece|pieces|pc|pcs|unit|units|part|parts|item|items|ea|each|stuck|stk|st|pieza|unidad|"
PIECE += "unite|pezzo|pz|peca|stuk|szt|sztuke|ks|kus|adet|шт|件"
PER = r"(?:/|\b(?:per|pro|je|par|por|na|на) )"
# As in "/pc", "per 1,000 pieces" and "min/100".
PER_PIECES = rf"{PER} ?(?:([1-9][0-9]{{0,8}}(?:[., ]000)?)? ?(?:{PIECE})\b"
PER_PIECES += r"|(100|1[., ]?000)\b(?= ?[)\]]| *$))"
FILLERS = (words.IDENTIFIER | words.OF_ORDERS) | vocabulary("""
    of the in at by per customer de d del di da du der la n pro je par por standard std est
    estimated expected machining unitaire unitario
""")
DUE = vocabulary("""
    due duedate duedates deadline deadlines needed need required promised promise liefertermin
    lieferdatum termin endtermin fallig faellig falligkeit falligkeitsdatum echeance vencimiento
    frist lieferfrist wunschtermin scadenza prazo leverdatum levertermijn leveransdag
    leveransdatum tenggat срок 交期 交货期 納期
""")
DELIVERY = vocabulary("""
    delivery deliver ship requested livraison limite entrega consegna dostawy dodani leverans teslim
    realizacji kirim pengiriman 交货
""")
RELEASE = vocabulary("""
    release released releases ready arrival earliest freigabe freigabetermin freigabedatum
    fruhester ankunft liberation liberacion llegada rilascio
""")
AVAILABLE = vocabulary("""
    available free verfugbar frei disponible disponibile disponivel beschikbaar dostepna
""")
SINCE = vocabulary("from at ab desde partir vanaf dal od")
QUANTITY = (COUNT - {"parallel", "parallele", "identical", "servers"}) | vocabulary("""
    quantities demand pieces pcs menge auftragsmenge stuckzahl stuck bedarf quantite qte
    demande demanda quantita qtd hoeveelheid ilosc mnozstvi количество 数量 qtde qta cant pezzi
    piezas pecas stuks stk szt sztuk miktar kuantitas 件数 批量
""")
WAIT = vocabulary("""
    wait waiting lag wartezeit liegezeit transportzeit attente espera attesa wachttijd oczekiwanie
    oczekiwania ожидание ожидания 等待
""")
# These are lags too, unless they are machines.
TRANSPORT = vocabulary("transport transportation transfer transit travel move transporte trasporto")
REST = vocabulary("dry drying cool cooling cure curing rest resting trockenzeit sechage secado")
AFTER = vocabulary("after post next to nach danach apres despues dopo depois na po min minimum")
BEFORE = vocabulary("before pre prior vor davor avant antes prima voor przed")
SPEED = vocabulary("""
    speed linespeed rate throughput geschwindigkeit leistung vitesse cadence velocidad velocidade
    velocita snelheid predkosc wydajnosc скорость 速度
""")
MONEY = vocabulary("cost costs price wage eur usd gbp kosten preis cout costo coste custo")
# Each role with the words that suggest it, and the others that may stand beside them.
RULES = [
    ("due", DUE, DATE | TIME | DELIVERY | {"ordered"}),
    ("release", RELEASE, DATE | TIME | {"start", "beginn", "from"}),
    ("available", AVAILABLE, DATE | TIME | MACHINE | SINCE),
    ("priority", words.PRIORITY, {"level"}),
    ("weight", vocabulary("weight weights gewichtung poids peso waga vaha"), {"tardiness"}),
    ("quantity", QUANTITY, {"ordered", "required", "open", "total", "input", "target"}),
    ("family", vocabulary("family families familie famille familia famiglia rodzina"), SETUP),
    ("setup", SETUP, TIME | MACHINE | {"temps"}),
    ("lag", WAIT | TRANSPORT, TIME | STEP | AFTER | BEFORE),
    ("speed", SPEED, MACHINE | vocabulary("line run relative factor faktor facteur")),
    ("time", TIME, MACHINE | STEP | {"length"}),
    ("machine", WORKPLACE, {"group", "trabajo", "travail", "lavoro", "charge"}),
    ("step", STEP, {"routing", "route"}),
]
# In job scheduling's own notation, and phrases whose words mean other things alone.
PHRASES = {
    "due": r"d ?[ji]|dd|(?:ship|deliver|finish|complete|ready) by|batas waktu",
    "release": r"r ?[ji]|not before",
    "weight": r"w ?[ji]|gewicht",
    "time": r"p ?i? ?j",
    "quantity": r"(?:lot|batch|order) size|losgro(?:ß|ss)e|q ta",
    "family": r"(?:setup|changeover|product) (?:group|class)|produktfamilie|rustgruppe",
    "base": r"(?:base|basis|reference|ref|per) (?:quantity|qty)|per|basismenge|bezugsmenge"
    r"|(?:quantite|cantidad|quantita|quantidade) (?:de |di )?base",
    "unbroken": r"unbroken|(?:un|non ?|not )(?:interrupt[ia]ble|preempt\w+)|(?:no|cannot) pauses?"
    r"|no (?:breaks?|interruptions?)|nicht unterbrechbar",
    "pause": r"(?:can|may) (?:pause|be (?:paused|interrupted))|paus(?:e?able|es? allowed)"
    r"|interrupt[ia]ble|preempt\w+|unterbrechbar|interrompible|interrumpible",
}
NO_WORK = vocabulary("""
    capacity capacities kapazitat capacite capacidad capacita capacidade capaciteit kapacita
    efficiency utilisation utilization availability oee inventory volume downtime operators workers
    shifts
""")
OTHER_UNIT = re.compile(
    r"[%€$£¥]|[(\[](?:mm|cm|m[23²³]|kg|g|t|lbs?|l|ml|°[CF]|eur|usd|kwh?|pcs)[)\]]", re.IGNORECASE
)
# "Second coat", "Std time" and "Spray gun" state no unit.
OTHER_MEANINGS = vocabulary("second day std gun jam sn dk seg sek hod hora saat hari dni")
LONG_UNIT_WORDS = {word for word in words.UNIT_WORDS - OTHER_MEANINGS if word not in ("s", "d")}
PROCESSES = vocabulary("""
    cut saw drill mill lathe turn grind weld press paint sew pack oven bake mix dry wash polish
    print assembly assemble inspect inspection finish montage stitch bend test bore cure coat sand
    plate bind cast mould mold forge stamp label fill machine package dye knit weave spin
""")


@lru_cache(maxsize=2**14)
def role(heading: str) -> str | None:
    """A role that `read` takes; or "priority" or "availability", which are too vague to use."""
    text = words.plain(heading).replace("_", " ")
    text = re.sub(rf"{PER_PIECES}|\bper (?:batch|lot)", " ", text)
    if is_rate(heading):
        return None
    if re.search(r"\d", re.sub(r"[(\[].*[)\]]", "", text)):
        return "lag" if role(re.sub(r"\d", "", text)) == "lag" else None  # as in "Wait 1-2"
    found = split(text)
    text = " ".join(found).replace("set up", "setup").replace("change over", "changeover")
    for name, pattern in PHRASES.items():
        if re.fullmatch(pattern, text):
            return name if name != "weight" or "(" not in heading else "ignored"
    everything = set(text.split())
    core = everything - FILLERS - words.UNIT_WORDS
    counts = (core & SEVERAL and everything & words.IDENTIFIER | {"nombre"} & everything) or (
        core & COUNT and core & (WORKPLACE | SEVERAL)
    )
    if (counts and core <= WORKPLACE | SEVERAL | COUNT) or (core and core <= COUNT - QUANTITY):
        return "count"
    if core & DELIVERY and everything & DATE and core <= DELIVERY | DATE | JOB:
        return "due"
    for name, keys, others in RULES:
        if core & keys and core <= keys | others | JOB and not (name == "due" and core & QUANTITY):
            if name == "speed" and unit(heading) and pieces(heading):  # "Run rate (min/unit)"
                return "time"
            is_mass = name == "weight" and re.search(r"[(\[]", heading)
            # "Available" alone may be the hours in a week, or the pieces in stock.
            is_amount = name == "available" and everything.isdisjoint(SINCE | DATE)
            return "ignored" if is_mass else "availability" if is_amount else name
    if unit(f"({heading})" if "/" in heading else heading) and (not core or core <= MACHINE):
        return "time"
    if words.is_axis(heading):
        return "product" if core & PRODUCT else "name"
    if core and core <= PRODUCT:
        return "product"
    return "ignored" if core & NO_WORK and core <= NO_WORK | MACHINE | TIME | AVAILABLE else None


def hints_at_a_role(label: str, of_a_job: bool) -> bool:
    """Whether a label without a role has a word of one, as "Pieces in box" does."""
    found = set(split(label))
    if of_a_job:
        return not found.isdisjoint(SEVERAL | COUNT | NO_WORK | WAIT | SPEED | {"takt"})
    others = QUANTITY | DUE | RELEASE | SETUP | NO_WORK | words.RARELY_WORK | words.PROPERTIES
    others |= WAIT | TRANSPORT | {"queue", "lead"}
    return not found.isdisjoint(others) or bool(OTHER_UNIT.search(label))


def end_of_changeover(heading: str) -> str | None:
    """The end that comes first in a heading such as "To product" or "From/To"."""
    found = split(heading)
    ends = [word for word in found if word in FROM | TO]
    if not ends or found[0] != ends[0] or (len(found) == 1 and len(found[0]) == 1):
        return None
    rest = set(found) - FROM - TO - JOB - PRODUCT - FILLERS - {"colour", "color", "type"}
    is_plain = not rest or role(" ".join(rest)) == "family"
    return ("from" if ends[0] in FROM else "to") if is_plain else None


def subject(heading: str) -> tuple[str, ...]:
    """What "Saw setup (min)" and "Run time saw" have in common."""
    noise = SETUP | TIME | words.UNIT_WORDS | MACHINE | FILLERS | {"m", "set", "up", "piece"}
    noise |= WAIT | TRANSPORT | AFTER | BEFORE
    return (*(word for word in split(heading) if word not in noise), *re.findall(r"\d+", heading))


def machine_spellings(machines: Sequence[str]) -> dict[str, str]:
    """Each machine by its folded name, and by "mill" too if its heading is "Mill (min)"."""
    bare = {name: words.fold(_without_unit(name)) for name in machines}
    counts = Counter(bare.values())
    found = {short: name for name, short in bare.items() if short and counts[short] == 1}
    return found | {words.fold(name): name for name in machines}


def _without_unit(heading: str) -> str:
    """Nor the words that say no more than that a column holds times, as in "Mill time in h"."""
    if unit(heading) or pieces(heading) is not None or is_rate(heading):
        heading = re.sub(r"[(\[].*[)\]]", " ", re.sub(PER_PIECES, " ", heading, flags=re.I))
    found = re.split(r"[\s_]+", heading.strip())
    while len(found) > 1 and found[-1].lower() in TIME | LONG_UNIT_WORDS | {"in"}:
        found.pop()
    return " ".join(found).rstrip(",:")


def mentions_setup(text: str) -> bool:
    found = split(text)
    return not SETUP.isdisjoint(found) or "set up" in " ".join(found)


def mentions(text: str, known: Set[str]) -> bool:
    return not known.isdisjoint(split(text))


def is_rest(heading: str) -> bool:
    """Whether this is like "Drying time", which is a lag wherever it cannot be a machine."""
    core = set(split(heading)) - FILLERS - TIME - words.UNIT_WORDS - AFTER
    return bool(core) and core <= REST


def is_process(label: str) -> bool:
    """Whether this looks like a machine's name, as "Cutting" and "Oven" do."""
    word = " ".join(split(label))
    stem = word.removesuffix("ing")
    return not PROCESSES.isdisjoint([word] if stem == word else [stem, stem[:-1], stem + "e"])


def unit(heading: str) -> str | None:
    """The unit of time in "Saw (h)", "Minutes per piece" or "run_min", but not in "Station S"."""
    text = narrow(heading).lower()
    marked = re.findall(r"(?:[(\[_]|\bin )(\w+)\.?(?=[)\]/]| per |$)", text)
    bare = set(re.findall(r"[^\W\d_]{2,}", words.plain(heading))) - OTHER_MEANINGS
    found = {*marked, *bare}
    return next((name for name, spellings in UNIT_SPELLINGS.items() if found & spellings), None)


def pieces(heading: str) -> int | None:
    """For how many pieces a time is: 0 for the whole order, or None if the heading does not say."""
    text = " ".join(_spaced(heading))
    if match := re.search(PER_PIECES, text):
        return int((match[1] or match[2] or "1").replace(" ", ""))
    if re.search(r"\b(?:unit|piece|cycle) time\b|stuckzeit|\bunitaire\b|\bunitario\b", text):
        return 1
    return 0 if re.search(rf"{PER} ?(?:batch|lot|order|job|run|los|auftrag)\b", text) else None


def is_rate(heading: str) -> bool:
    """Whether this is like "Pieces per hour", where more is quicker."""
    return rate_unit(heading) is not None


@lru_cache(maxsize=2**14)
def rate_unit(heading: str) -> str | None:
    """The unit of time in which a rate counts its pieces."""
    text = words.plain(heading).replace("_", " ")
    if re.search(r"\b[up]ph\b", text):
        return "hours"
    for counted, per, span in re.findall(rf"(\w*) ?({PER}) ?([^\W\d]+)", text):
        # "Saw/min" is a time in minutes, but "bottles/h" and "output per hour" are rates.
        is_counted = per != "/" or (counted.endswith("s") and span[0] == "h" and len(counted) > 4)
        is_other = counted in TIME | words.UNIT_WORDS | MONEY or not counted
        if re.fullmatch(f"{PIECE}|mm?|ft|kg|t|l", counted) or (is_counted and not is_other):
            for name, spellings in UNIT_SPELLINGS.items():
                if span in spellings:
                    return name
    return None


def is_unit_of_work(text: str) -> bool:
    """Whether this is no more than "min/pc" or "Pieces per hour"."""
    is_time = unit(f"({text})") is not None and pieces(text) is not None and role(text) == "time"
    return is_time or (is_rate(text) and is_bare_rate(text))


def is_bare_rate(heading: str) -> bool:
    """Whether a rate names no machine."""
    rest = set(split(re.sub(rf"\w* ?{PER} ?\w+|\b[up]ph\b", "", " ".join(_spaced(heading)))))
    return rest <= SPEED | FILLERS | {"run", "line"}


def _spaced(heading: str) -> list[str]:
    return re.findall(r"[^\W_]+|/", words.plain(heading))
