"""The units of life, with their spellings: the one table behind every check of units."""

from collections.abc import Iterable

_SPELLINGS = {
    "milliseconds": "ms",
    "seconds": "s sec secs second seconds sekunden",
    "minutes": "min mins minute minutes minuten minutos",
    "hours": "h hr hrs hour hours std stunden heures horas ore",
    "days": "d day days tage jours dias giorni",
    "weeks": "wk wks week weeks wochen semaines semanas",
    "months": "mo month months monate mois meses mesi",
    "years": "y yr yrs year years jahre ans annees anos anni",
    "cycles": "cycle cycles cyc zyklen lastwechsel ciclos cicli",
    "kilocycles": "kcycles kilocycles",
    "revolutions": "rev revs revolutions",
    "kilometres": "km kilometer kilometers kilometres",
    "miles": "mi mile miles",
}
UNIT_OF = {spelling: unit for unit, spellings in _SPELLINGS.items() for spelling in spellings.split()}
UNITS = frozenset(UNIT_OF)


def units_among(words: Iterable[str]) -> set[str]:
    """The different units that these words spell."""
    return {UNIT_OF[word] for word in words if word in UNIT_OF}
