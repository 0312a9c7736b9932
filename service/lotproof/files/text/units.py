"""The units of life, with their spellings: the one table behind every check of units."""

from collections.abc import Iterable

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
HOURS_IN = {
    "seconds": 1 / 3600,
    "minutes": 1 / 60,
    "hours": 1,
    "days": 24,
    "weeks": 168,
    "months": 730.5,
    "years": 8766,
}


def units_among(words: Iterable[str]) -> set[str]:
    """The different units that these words spell."""
    return {UNIT_OF[word] for word in words if word in UNIT_OF}
