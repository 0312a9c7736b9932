"""The words of headers and cells, in English, German, French, Spanish, Italian and Portuguese, without accents."""

import re
import unicodedata
from enum import IntEnum

from lotproof.files.text.units import UNITS


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


def plain(text: str) -> str:
    """Text without case, accents or repeated spaces."""
    if not text.isascii():
        text = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return " ".join(text.casefold().split())


def words(text: str) -> list[str]:
    """The words of the text, split at punctuation, digits and camelCase."""
    return re.findall(r"[^\W\d_]+|#", plain(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:200])))


class Censoring(IntEnum):
    """The kind of an observation."""

    FAILED = 0
    RIGHT = 1
    LEFT = 2
    INTERVAL = 3


MISSING = _set("* na n/a n.a. nan null none . - -- – — ? <na>") | {""}
INFINITE = _set("inf +inf infinity +infinity infinite ∞ +∞")
BELOW_ZERO = _set("-inf -infinity -∞")

# Units that, alone in a header, may as well be a date, a coordinate or a smallest value.
VAGUE_UNITS = _set("s d y ms mo mi min rev second minute day week month year wk yr std")
TIME = (UNITS - VAGUE_UNITS) | _set("""
    time times life lives lifetime lifetimes lifespan duration durations ttf tbf mileage distance runtime uptime futime
    survtime failtime failuretime zeit dauer lebensdauer laufzeit ausfallzeit betriebszeit betriebsstunden standzeit
    laufleistung temps duree vie tiempo duracion vida tempo durata duracao""")
MAYBE_TIME = _set("t x age alter edad odometer usage")
GLUE = _set("to of in at on or until the is has was de du des la le a au en d hasta di da bis zum der im")
TIME_QUALIFIERS = _set("""
    test operating operation run running service total elapsed observed survival event censoring f s state end use
    count number n thousand thousands million millions k exact data fatigue flight bon fonctionnement util""")

LOWER = _set("""lower left start from begin low lo l xl lb min minimum last untere unten untergrenze von beginn
    inferieure inferieur inf debut inferior inicio desde inferiore""")
UPPER = _set("""upper right end to stop high hi r u xr ub max maximum obere oben obergrenze bis ende superieure
    superieur sup fin superior hasta superiore""")
BOUND_QUALIFIERS = _set("""bound limit interval inspected inspection endpoint point state t x age grenze borne limite
    intervall intervalle intervalo""")

FAILED = _set("""failed fail fails failure event dead died death broken broke ausfall ausgefallen defekt ereignis bruch
    defaillance defaillant panne evenement falla fallo fallado fallido evento guasto falha""")
SUSPENDED = _set("""censored suspended suspension susp survived survivor surviving alive running working unfailed runout
    zensiert suspendiert uberlebt intakt durchlaufer censuree suspendu censurado censurada suspendido censurato""")
FAILURES = _set("failures events deaths ausfalle defaillances pannes fallas fallos guasti falhas")
SUSPENSIONS = _set("suspensions survivors runouts withdrawals withdrawn removed censures suspensiones censurados")
SURVIVAL = SUSPENDED | SUSPENSIONS | {"stopped", "unbroken", "intact", "undamaged"}
STATUS = _set("""status state censor censoring cens cen cnsr censorship outcome result delta zustand zensierung ergebnis
    statut etat censure resultat estado censura resultado stato esito""")
STATUS_QUALIFIERS = _set("flag indicator ind unit right left y n yes true false observed occurred")

COUNT = _set("""count counts n qty quantity multiplicity freq frequency frequencies anzahl haufigkeit menge stuck
    stuckzahl nombre effectif effectifs quantite frequence cantidad frecuencia recuento conteo quantita frequenza
    quantidade""")
MAYBE_COUNT = _set("number num no nb # weight weights wt w units items pieces pcs amount numero gewicht poids peso")
AMOUNTS = COUNT | MAYBE_COUNT
COUNT_QUALIFIERS = _set("state unit group observations obs cases parts samples specimens teile unites unidades total")

IDENTIFIERS = _set("""id serial sn index idx row obs observation no nr # number num numero unnamed rank order seq
    seriennummer nummer serie date datum fecha timestamp""")
UNRELATED = IDENTIFIERS | _set("""
    unit item part sample specimen lot batch supplier vendor plant site line shift machine operator station position
    side size group subset model sex gender treatment temp temperature voltage volts stress s load pressure humidity
    speed cost price year month week day probe charge lieferant temperatur fournisseur echantillon proveedor lote
    muestra temperatura""")
# Two words under one of these are names, not outcomes. Unlike UNRELATED, they rule out no flag, count or time.
DESCRIPTIONS = _set("""material color colour technician tester inspector fixture rig bench chamber location factory
    manufacturer customer product design variant version""")
EXPOSED = _set("risk tested exposed inspected population entering sample")
CUMULATIVE = _set("cumulative cumulated cum cumul kumuliert kumulierte cumule cumulees acumulado acumuladas")
LOGARITHM = _set("ln log lg")
TRUNCATION = _set("entry truncation truncated trunc tl tr")
UNIT_HEADERS = _set("unit units uom einheit unite unidad")

SUMMARIES = _set("""total totals subtotal sum mean average avg median stdev stddev sd std variance min max minimum
    maximum count summe gesamt gesamtergebnis zwischensumme mittelwert durchschnitt anzahl somme moyenne suma media
    promedio totale""")

STATISTICS = _set("n mttf mtbf beta eta shape scale b10 b50 l10 mu sigma cv range")

_FAILED_CELLS = FAILED | _set("f exact uncensored observed failures")
_RIGHT_CELLS = SUSPENDED | _set("s c r rc right cens censor censure suspend suspensions")
STATUS_WORDS = {
    **dict.fromkeys(_FAILED_CELLS | {"exact failure", "not censored"}, Censoring.FAILED),
    **dict.fromkeys(_RIGHT_CELLS | {"right censored", "not failed", "no failure", "still running"}, Censoring.RIGHT),
    **dict.fromkeys(["run out", "in service", "withdrawn", "pass", "passed"], Censoring.RIGHT),
    **dict.fromkeys(["l", "lc", "left", "left censored"], Censoring.LEFT),
    **dict.fromkeys(["i", "ic", "interval", "interval censored"], Censoring.INTERVAL),
}
TRUTH = {
    **dict.fromkeys(_set("true yes y wahr ja vrai oui verdadero si vero sim tak да 是"), "1"),
    **dict.fromkeys(_set("false no n falsch nein faux non falso nao nee nej nie нет 否"), "0"),
}
BLANK_CODE = "(blank)"


def code_of(cell: str) -> str:
    """One spelling for a status: 'Right-censored.' is 'right censored', and TRUE and 1.0 are '1'."""
    text = plain(cell)
    try:
        return f"{float(text.replace(',', '.')):.15g}"
    except ValueError:
        text = re.sub(r"(?<=\w)[-_](?=\w)", " ", text).rstrip(".") or text
    return TRUTH.get(text, text) or BLANK_CODE
