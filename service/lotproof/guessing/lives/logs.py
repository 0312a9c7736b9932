"""What the headers of a maintenance log name: the occasions of its dates, and the numbers that are no lives."""

import re
from enum import Enum, auto

from lotproof.tables.text.words import memoised, words

# Stems rather than words, since German and database names run words together.
_OUTAGE = re.compile(
    r"\bdown|downtime|outage|repair|restor|\bm?ttr\b|stoppage|stillstand|reparat|reparac|reparo|riparaz|instands|"
    r"\barret|\bparad|\bparo\b|\bfermo|indisponib|inactivi|stilstand|przestoj|просто"
)
_EXPENSE = re.compile(
    r"labou?r|\bman h|manh|wrench|response|wait|delay|travel|cost|price|\beur\b|\busd\b|invoice|"
    r"arbeits(?!stunden|spiel)|aufwand|kosten|preis|\bcout|\bprix|\bcusto|precio|mano de obra|oeuvre|interven[tc]"
)
_OTHER_AMOUNTS = re.compile(
    r"\blead time|estimat|\bplanned|\bdesign|\brated|expected|warranty (period|limit|term)|"
    r"\bmtbf|\bmttf|remaining|\bper\b|"
    r"\bwork ?order|\bwo\b|priorit"
)


def names_an_outage(header: str) -> bool:
    said = " ".join(words(header))
    # 'Hours to repair' is an outage, but 'Hours at repair' and 'Hours since repair' are ages.
    return bool(_OUTAGE.search(said)) and not re.search(r"\b(at|since|between|before|until|bei|seit|entre|age)\b", said)


def names_an_effect(header: str) -> bool:
    """Whether the header is of something that a failure brings about, such as downtime or cost."""
    return names_an_outage(header) or bool(_EXPENSE.search(" ".join(words(header))) or re.search("[$€£]", header))


@memoised
def names_no_life(header: str) -> bool:
    """Whether the header is of a number that logs keep beside the life."""
    return names_an_effect(header) or bool(_OTHER_AMOUNTS.search(" ".join(words(header))))


class Occasion(Enum):
    """What happened on the dates under a header."""

    START = auto()
    FAILURE = auto()
    END = auto()
    """A removal, for whatever reason."""
    LAST_SEEN = auto()
    OTHER = auto()
    UNKNOWN = auto()


_START = r"start|begin|debut|inicio|inizio|\bfrom\b|\bvon\b|desde|начал"
# The first that matches.
_OCCASIONS = (
    (
        Occasion.START,
        r"\b(last|previous|prior|letzte\w*|derniere?|ultim[ao]) (replac|fail|overhaul|repair|wechsel|cambio)",
    ),
    (
        Occasion.LAST_SEEN,
        r"censor|suspen|\blast\b|\bas of|cut ?off|stichtag|snapshot|extract|export|study end|end of (obs|study)",
    ),
    (Occasion.FAILURE, rf"(?=.*({_START}))(?=.*({_OUTAGE.pattern}))|reported|\bopened"),
    (Occasion.OTHER, rf"{_OUTAGE.pattern}|\bclosed|resolv|\bdue\b|\bnext|\bplan|schedul|expir|birth|warranty end"),
    (Occasion.END, r"remov|uninstal|des?instal|decommis|dismount|demont|desmont|smont|ausbau|ausgebaut|depose"),
    (
        Occasion.FAILURE,
        r"fail|break|broke|fault|death|died|claim|ausf[ae]ll|ausgefall|storung|defe[ck]t|panne|defaill|\bfall[aeo]|"
        r"averia|guast|falha|quebra|storing|awari|отказ|故障|失效",
    ),
    (
        Occasion.END,
        r"\bend|ende\b|finish|stop|until|\bout\b|\boff\b|^(date )?to( date)?$|replac|retir|return|scrap|\bexit|tausch|"
        r"wechsel|ausser|\bbis\b|retrait|remplac|\bfi[nm]e?\b|\bbaja|hasta|reempla|cambio|salida|saida|rimoz|"
        r"sostitu|remoc|troca|substitu|verwijder|снят|демонт",
    ),
    (
        Occasion.START,
        rf"{_START}|instal|\bfit|commis|in ?service|\bin$|ship|\bsold|\bsale|deliver|manufact|\bmfg|produced|"
        r"produ[ck]tion|\bbuil|purchas|deploy|mount|activat|einbau|eingebaut|inbetrieb|\bmonta|herstell|liefer|\bpose|"
        r"mise en|livraison|fabrica|puesta|\balta\b|compra|\bvent[ae]|messa in|entrada|"
        r"geplaatst|установ|ввод|安装|設置",
    ),
)


@memoised
def occasion_of(header: str) -> Occasion:
    said = " ".join(words(header))
    return next((occasion for occasion, stems in _OCCASIONS if re.search(stems, said)), Occasion.UNKNOWN)
