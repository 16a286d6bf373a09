"""The units in which a calendar can count."""

from pgomea.engine import checks

DAY = 86_400
SECONDS = {"seconds": 1, "minutes": 60, "hours": 3600, "days": DAY}
_SPELLINGS = {
    "seconds": """
        s sec secs second seconds sek sekunden secondes seg segundos secondi seconden sekundy sn
        saniye detik сек 秒
    """,
    "minutes": """
        min mins minute minutes minuten minutos minuti minuty minuter dk dakika menit мин 分 分钟
    """,
    "hours": """
        h hr hrs hour hours std stunde stunden heure heures hora horas ore uur uren godz godziny hod
        timmar saat jam ч час часы 小时
    """,
    "days": "d day days tage jours dias giorni dagen dni gun hari дни 天",
}
UNIT_SPELLINGS = {unit: frozenset(text.split()) for unit, text in _SPELLINGS.items()}


def as_unit(given: object) -> str:
    spelled = given.lower() if isinstance(given, str) else None
    found = (unit for unit, spellings in UNIT_SPELLINGS.items() if spelled in spellings)
    return next(found, None) or checks.choice("unit", given, SECONDS)
