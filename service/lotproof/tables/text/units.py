"""Units of time, use and temperature, with their spellings: the one table behind every check of units."""

import re
from collections.abc import Iterable

from lotproof.tables.text.words import plain, words

# After the bar come the spellings that, alone in a header, may as well be a date, a coordinate or a smallest value.
_SPELLINGS = {
    "milliseconds": "milliseconds msec | ms",
    "seconds": "sec secs seconds sekunden secondes segundos secondi seconden | s second sek sekunde seconde segundo",
    "minutes": "mins minutes minuten minutos minuti | min minute minuto mn мин",
    "hours": "h hr hrs hour hours stunden heures horas ore uren godziny timmar часы часов | std stunde heure hora ora "
    "uur hs bh godz ч час",
    "days": "days tage jours dias giorni dagen dagar dni | d day tag tagen jour dia giorno dag j gg",
    "weeks": "wks weeks wochen semaines semanas settimane weken | wk week woche semaine semana settimana",
    "months": "months monate mois meses mesi maanden | mo mos mth mths month monat monaten mes mese maand",
    "years": "yrs years jahre ans annees anos anni jaren | y yr year jahr jahren an annee ano anno jaar",
    "cycles": "cycle cycles cyc zyklen lastwechsel lastspiele schaltspiele ciclos cicli cykle | zyklus ciclo",
    "kilocycles": "kcycles kilocycles | kcycle kilocycle",
    "revolutions": "revs revolutions umdrehungen | rev revolution",
    "kilometres": "km kilometer kilometers kilometres kilometros chilometri | kms kilometre",
    "miles": "mile miles meilen millas | mi",
}
UNIT_OF = {word: unit for unit, spellings in _SPELLINGS.items() for word in spellings.replace("|", "").split()}
UNITS = frozenset(UNIT_OF)
VAGUE_UNITS = frozenset(word for spellings in _SPELLINGS.values() for word in spellings.partition("|")[2].split())
_TEMPERATURES = {
    "°F": r"(?:°|º|\bo|deg(?:rees?)?)[ ._]?f\b|fahrenheit|temp.*\bf\b|^t ?[(\[]f",
    "K": r"kelvin|(?:°|deg(?:rees?)?)[ ._]?k\b|temp.*\bk\b|^t ?[(\[]k|^\d{3}\S* k$",
    "°C": r"(?:°|º|\bo|deg(?:rees?)?)[ ._]?c\b|celsius|temp.*\bc\b",
}


def units_among(words: Iterable[str]) -> set[str]:
    """The different units that these words spell."""
    return {UNIT_OF[word] for word in words if word in UNIT_OF}


def unit_in(header: str) -> str | None:
    """The one unit that a header names. 'Min' may be a smallest value, and the S of 'Spares (S)' is no second."""
    bracketed = " ".join(re.findall(r"(?:(?:^| )\(|\[|\((?!s\)))([^)\]]*)", header[:200].replace("(S)", "")))
    said = words(header)
    # 'Upper min' already says which end it is.
    bound = re.search(r"\b(low|upp|unter|ober|inferi|superi)", " ".join(said))
    units = units_among(words(bracketed)) or units_among(word for word in said if word not in VAGUE_UNITS or bound)
    return units.pop() if len(units) == 1 else None


def temperature_unit(header: str, cell: str) -> str | None:
    """°C, °F or K, as the cell says or else its header. A bare F or K counts only for a temperature."""
    header = plain(re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", header[:200]))
    cell = plain(cell)
    suffix = cell.lstrip("+-0123456789., ")
    texts = (cell, f"temp {suffix}" if re.search(r"temp|^t$", header) else suffix, header)
    return next((unit for text in texts for unit, pattern in _TEMPERATURES.items() if re.search(pattern, text)), None)
