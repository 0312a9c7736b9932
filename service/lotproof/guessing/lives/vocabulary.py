"""The words for roles, in English, German, French, Spanish, Italian and Portuguese, without accents."""

from lotproof.datasets.lives.observations import Censoring
from lotproof.tables.text.units import UNITS, VAGUE_UNITS
from lotproof.tables.text.words import word_set as _set

TIME = (UNITS - VAGUE_UNITS) | _set("""
    time times life lives lifetime lifetimes lifespan duration durations ttf tbf mileage distance runtime uptime futime
    survtime failtime failuretime zeit dauer lebensdauer laufzeit ausfallzeit betriebszeit betriebsstunden standzeit
    laufleistung laufstunden betriebsdauer einsatzdauer nutzungsdauer kilometrage kilometraje horometro
    levensduur draaiuren bedrijfsuren наработка temps duree vie tiempo duracion vida tempo durata duracao""")
AGES = _set("age alter edad idade odometer odo usage meter smu tsn csn tso kilometerstand zahlerstand compteur")
MAYBE_TIME = _set("t x age alter edad odometer usage exit")
GLUE = _set("to of in at on or until the is has was de du des la le a au en d hasta di da bis zum der im")
MULTIPLES = _set("hundred hundreds thousand thousands million millions k")
IN_USE = _set("""test operating operation run running service survival use fatigue flight fonctionnement util betrieb
    operacion operacao servicio funcionamiento marche marcha uso esercizio""")
TIME_QUALIFIERS = (
    MULTIPLES | IN_USE | _set("total elapsed observed event censoring f s state end count number n exact data bon")
)

LOWER = _set("""lower left start from begin low lo l xl lb min minimum last untere unten untergrenze von beginn
    inferieure inferieur inf debut inferior inicio desde inferiore""")
UPPER = _set("""upper right end to stop high hi r u xr ub max maximum obere oben obergrenze bis ende superieure
    superieur sup fin superior hasta superiore""")
# These head a bound even in a long header, as the others may not: "Cycles to failure", "Hours at end of test".
PLAIN_BOUNDS = _set("lower upper untere obere inferieure superieure inferior superior inferiore superiore")
BOUND_QUALIFIERS = _set("""bound limit interval inspected inspection endpoint point state t x age grenze borne limite
    intervall intervalle intervalo""")

FAILED = _set("""failed fail fails failure event dead died death broken broke ausfall ausgefallen defekt ereignis bruch
    defaillance defaillant panne evenement falla fallo fallado fallido evento guasto falha""")
SUSPENDED = _set("""censored suspended suspension susp survived survivor surviving alive running working unfailed runout
    zensiert suspendiert uberlebt intakt durchlaufer censuree suspendu censurado censurada suspendido censurato""")
# The statistician's words for a survivor. Unlike "running", they imply that every other value is a failure.
CENSORED = (SUSPENDED - _set("alive running working")) | {"right censored", "not failed", "no failure", "run out"}
FAILURES = _set("failures events deaths breakdowns ausfalle defaillances pannes fallas fallos guasti falhas")
# Beside the number tested, these count the failures too.
DEFECTS = _set("rejects rejected defects defective defectives cracked leaking leakers bad ng nok")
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

# What a count may be a count of.
PIECES = _set("""part parts sample samples specimen specimens unit units item items piece pieces device devices
    component components teile proben piezas muestras echantillons pezzi pecas""")
# What may be repaired, and so have several rows.
ASSETS = _set("""asset equipment equip eq machine system vehicle truck bus car engine pump motor compressor turbine
    aircraft tail vin tag unit device tool press robot crane locomotive generator valve gearbox maschine anlage fahrzeug
    gerat aggregat pumpe equipement vehicule appareil pompe equipo maquina activo vehiculo camion bomba macchina
    impianto equipamento ativo veiculo""")
MODES = _set("""mode modes cause causes mechanism defect fault ausfallart ausfallursache ausfallmodus fehlerart
    fehlerbild ursache schadensart modo causa modalita""")
STRESSES = _set("""temp temperature temperatur temperatura celsius kelvin degc degrees voltage volt volts kv vdc
    spannung tension voltaje tensione stress strain load last carga charge carico pressure druck pression presion
    humidity rh feuchte humidite humedad current amps amplitude mpa ksi psi bar speed rpm torque force""")
# Why a unit may have left service without failing, or not have left it.
NOT_FAILURES = _set("""preventive preventative pm planned scheduled routine overhaul upgrade upgraded removed retired
    sold lost transferred spare standby stock stored idle active use service ok good operating operational functional
    functioning ongoing end ended terminated nff praventiv vorbeugend geplant wartung preventif preventivo preventiva
    programado programada""")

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
EXPOSED = _set(
    "risk tested exposed inspected population entering sample examined checked gepruft getestet testes ensayadas"
)
CUMULATIVE = _set("cumulative cumulated cum cumul kumuliert kumulierte cumule cumulees acumulado acumuladas")
LOGARITHM = _set("ln log lg")
ENTRY = _set("entry enter entered tl eintritt eintrittsalter entree entrada ingreso")
WATCHING = _set("observation monitoring watch follow followup beobachtung observacion")
TRUNCATION = ENTRY | _set("truncation truncated trunc trun truntime trunctime tr")
DATES = _set("date datum fecha data dt timestamp дата")
# These may look like dates, as lot 2021-03 and version 1.2.10 do.
CODES = _set("id serial no nr lot batch charge lote part model version firmware revision rev code")
CLOCK = _set("time hour zeit uhrzeit heure hora ora")
UNIT_HEADERS = _set("unit units uom einheit unite unidad")

# Units that may head times even beside words such as "lot".
PERIODS = _set("d y ms mo mi min rev second minute day week month year wk yr std")
DURATIONS = _set("duration durations dauer duree duracion duracao durata")
TESTS = _set("test tested measured prufdatum prufung essai ensayo prova ensaio")
# These begin a stoppage as often as a life.
PLAIN_STARTS = _set("start started begin from in beginn anfang von debut inicio inicial desde inizio entrada")
FOUND = _set("found detected discovered festgestellt entdeckt constatee detectada")
GAPS = _set("between tbf gap interval entre zwischen")
RANKS = _set("rank rang rango order percentile quantile probability cdf unreliability reliability")
COMPONENTS = _set("component components part parts system subsystem assembly area item bauteil baugruppe composant")
CLAIMS = _set("""claim claims claimed warranty rma return returns returned complaint complaints reklamation garantie
    gewahrleistung reclamation reclamacion reclamo reclamacao garantia garanzia""")
RUNNING = _set(
    "running current currently accumulated accrued far date aktuell aktuelle actuel actuelles actual actuales"
)
METERS = IN_USE - _set("test survival fatigue") | _set("odometer meter betriebsstunden laufstunden laufzeit horometro")
LIVES = FAILED | FAILURES | _set("life lives lifetime ttf tbf survival lebensdauer ausfallzeit vie vida")
WEAR = _set("""wear degradation crack drift loss thickness depth lumen lumens capacity corrosion creep verschleiss
    abnutzung usure desgaste usura""")

_FAILED_CELLS = FAILED | _set("f exact uncensored observed failures")
_RIGHT_CELLS = SUSPENDED | _set("s c r rc right cens censor censure suspend suspensions")
_AT_WORK = ("in betrieb", "kein ausfall", "en service", "en servicio", "en operacion", "em operacao", "in servizio")
STATUS_WORDS = {
    **dict.fromkeys(_FAILED_CELLS | {"exact failure", "not censored"}, Censoring.FAILED),
    **dict.fromkeys(_RIGHT_CELLS | {"right censored", "not failed", "no failure", "still running"}, Censoring.RIGHT),
    **dict.fromkeys(["run out", "in service", "withdrawn", "pass", "passed", *_AT_WORK], Censoring.RIGHT),
    **dict.fromkeys(["l", "lc", "left", "left censored"], Censoring.LEFT),
    **dict.fromkeys(["i", "ic", "interval", "interval censored"], Censoring.INTERVAL),
}
NOTHING_WRONG = _set("none ok no 0 good keine aucun ninguno")
SOUND = _set("ok good operating operational functional functioning ongoing") | {"in use", "in operation"}
VERDICTS = [set(pair.split("/")) for pair in _set("f/s f/c f/p ok/ng ok/nok ok/ko i.o/n.i.o io/nio")]
SURVIVOR_WORDS = frozenset(code for code, kind in STATUS_WORDS.items() if kind is Censoring.RIGHT)
# Written where the date of a failure would be.
STILL_OPEN = SURVIVOR_WORDS | _set("active present ongoing open current activo aktiv") | {"in use"}
