"""What the headers of shipments and returns say, in English, German, French, Spanish, Italian and Portuguese."""

from lotproof.tables.table import Column
from lotproof.tables.text.words import word_set, words

# Each is the beginning of a word, or for three letters or fewer a whole one.
SHIPPED = word_set("""ship sold sale sell deliver dispatch despatch install produc built build manufact mfg made volume
    cohort populat commission liefer ausgeliefert ausliefer geliefert verkauf absatz versand fertig vend vent livr
    exped envi sped consegn""")
RETURNED = word_set("""return claim fail defect repair rma complain replac reklam ruck rueck retour ausf schad panne
    defaill devol devuel fall reclam resi reso guast falh""")
QUANTITY = word_set(
    "unit qty quant count number num no n pcs piece menge anzahl stuck stueck nombre cantidad unidad qte"
)
PERIOD = word_set("""month mth mo week wk w ww cw kw quarter qtr year yr period p date day datum monat woche quartal
    jahr mois semaine trimestre annee mes semana fecha ano mese settimana data m""")
AGE = word_set("age mis mos mob tis later after since service lag elapsed alter nach apres edad eta idade")
_RATES = word_set("per pro par por monthly weekly quarterly yearly monatlich")
_SERIALS = word_set("no nr number num nummer numero #")
OTHER_NUMBERS = word_set("cost price amount value rate percent pct ppm id serial code kosten preis prix cout precio")


def says(header: Column | str, stems: frozenset[str]) -> bool:
    said = words(header if isinstance(header, str) else header.header)
    return any(word == stem or (len(stem) > 3 and word.startswith(stem)) for word in said for stem in stems)


def is_serial(header: str) -> bool:
    """Whether it is like 'Claim no.' or 'RMA', and unlike 'No. of claims' or 'Claims'."""
    said = words(header)
    return said in (["claim"], ["rma"], ["#"], ["no"], ["nr"]) or (len(said) > 1 and said[-1] in _SERIALS)


def names_period(column: Column) -> bool:
    """Whether its header is like 'Ship month' or 'Week no.', and unlike 'Units per month' or 'Monthly sales'."""
    return says(column, PERIOD) and not says(column, (QUANTITY - _SERIALS) | _RATES)
