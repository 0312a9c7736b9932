"""What the headers of a table of measurements or of counts say of their columns."""

import re
from enum import Enum, auto

from lotproof.tables.options import Heads, Hints
from lotproof.tables.text.words import memoised, plain, word_set, words


class Says(Enum):
    NOTHING = auto()
    VALUE = auto()
    SUBGROUP = auto()
    # It numbers or names the rows, or groups that need not be subgroups.
    LABEL = auto()
    # A limit, a target, or a figure worked out from other columns.
    DERIVED = auto()
    DEFECTS = auto()
    # How many of something: of defects, perhaps, or of units with one value.
    TALLY = auto()
    SIZE = auto()


_NUMBERING = word_set("# no nr num number numero nummer id of de der")
_SUBGROUP = word_set("""subgroup subgroups sub group grp sg sample samples stichprobe untergruppe gruppe subgrupo grupo
    muestra amostra echantillon sous groupe sottogruppo campione""")
# Where these head the columns, each column is a subgroup.
WHOLE_GROUPS = word_set("subgroup group sg untergruppe gruppe subgrupo grupo batch lot charge day shift")
_LABEL = word_set("""index idx row obs observation order seq sequence run point part piece item unit serial sn batch lot
    charge los lote day week month year hour shift date time timestamp period operator machine cavity line station
    wafer roll teil datum tag woche schicht uhrzeit fecha pieza unnamed""")
_VALUE = word_set("""value values measurement measurements measured measure reading readings result results actual data
    messwert wert istwert ergebnis valeur mesure valor medida medicion valore misura""")
_DERIVED = word_set("""lsl usl lcl ucl cl ltl utl limit limits spec specification tol tolerance target nominal mean avg
    average xbar bar range mr sd stdev stddev std sigma min max minimum maximum sum rate ratio fraction proportion
    percent pct ppm dpu dpmo yield cp cpk ppk utg otg usg osg soll sollwert nennmass toleranz mittelwert spannweite
    anteil quote moyenne media""")
_DEFECTS = word_set("""defect defects defective defectives nonconforming nonconformities nonconformances conforming
    reject rejects rejected failed failures fails bad ng nok nc scrap errors faults flaws complaints fehler fehlerhaft
    fehlerhafte ausschuss defauts defectueux defectos defectuosos defectuosas defeitos difetti difettosi""")
_TALLY = word_set("count counts frequency freq anzahl haufigkeit np")
_SIZE = word_set("""size n inspected tested checked examined sampled produced units pieces pcs qty quantity total area
    length opportunities gepruft geprufte umfang stichprobenumfang menge taille tamano inspeccionados inspeccionadas""")
_QUALIFIERS = word_set("upper lower low high control x r s p u dev deviation standard moving subgroup sample value")
_DIMENSIONS = word_set("size area length total")
# Symbols that a column of units may hold.
UNIT_SYMBOLS = word_set("""nm um μm mm cm m in inch mil thou mg g kg oz lb n kn pa kpa mpa bar psi mv v kv ma a ohm ms s
    ml l °c °f % ppm""")
# What heads a row that holds a limit or an index, with the words that may go with it.
_LIMITS = word_set("lsl usl lcl ucl ltl utl limit limits spec tol tolerance cp cpk pp ppk utg otg usg osg toleranz")
_TARGETS = word_set("target nominal soll sollwert nennmass")
_SIDES = word_set("upper lower high low min max minimum maximum plus minus control specification obere untere")
_PLACES = word_set("x obs observation part piece item unit teil messung") | _VALUE
_LOT = word_set("lot batch order produced")


@memoised
def says(header: str) -> Says:
    said = set(words(header))
    named = set(words(re.sub(r"[(\[].*", "", header))) or said
    # 'Max' is worked out from other columns, and 'Max force' is measured.
    if (named & _DERIVED and named <= _DERIVED | _QUALIFIERS | _DEFECTS) or plain(header) in ("r", "s"):
        return Says.DERIVED
    if said & _DEFECTS and ("%" in header or said & _DERIVED):
        return Says.DERIVED
    if said & _DEFECTS and ("conforming" not in said or "non" in said):
        return Says.DEFECTS
    if said & _SIZE and named <= _SIZE | _SUBGROUP | _NUMBERING | _LOT | _TALLY:
        return Says.SIZE
    if named & _TALLY or plain(header) in ("d", "c"):
        return Says.TALLY
    if named & _SUBGROUP and named <= _SUBGROUP | _NUMBERING:
        return Says.SUBGROUP
    if named and named <= _LABEL | _NUMBERING | _SUBGROUP:
        return Says.LABEL
    return Says.VALUE if named & _VALUE else Says.NOTHING


def names_a_limit(label: str) -> bool:
    """Whether a row's label is such as USL, Lower limit or Cpk, and unlike Spec 4, which may be a specimen."""
    said = set(words(label))
    return bool(said & _LIMITS) and said <= _LIMITS | _SIDES and not re.search(r"\d", label)


def names_a_target(label: str) -> bool:
    said = set(words(label))
    return bool(said & _TARGETS) and said <= _TARGETS | _VALUE and not re.search(r"\d", label)


def names_a_place(label: str) -> bool:
    """Whether a label is such as x1 or Reading 2: a place in a subgroup."""
    found = re.fullmatch(r"(\D+?) ?#?\d", plain(label))
    return found is not None and found[1] in _PLACES


def speaks_of_a_lot(header: str) -> bool:
    """Whether a size is that of the lot, which is seldom what was inspected."""
    return not _LOT.isdisjoint(words(header))


def may_be_measured(header: str) -> bool:
    """Whether a size may as well be a measurement, as a length may."""
    return set(words(header)[:1]) <= _DIMENSIONS


def _heads(header: str) -> Heads:
    meaning = says(header)
    if meaning in (Says.VALUE, Says.DEFECTS):
        return Heads.NUMBERS | Heads.PERHAPS_MAIN
    return Heads.NOTHING if meaning == Says.NOTHING else Heads.NUMBERS


HINTS = Hints(_heads)
