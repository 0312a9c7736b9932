"""Models as they are named in a sentence."""

_SPELLINGS = {
    "q_weibull": "q-Weibull",
    "loglogistic": "log-logistic",
    "nadarajah_haghighi": "Nadarajah-Haghighi",
    "marshall_olkin": "Marshall-Olkin",
    "topp_leone": "Topp-Leone",
    "zografos_balakrishnan": "Zografos-Balakrishnan",
    "mit": "MIT",
    "mcdonald": "McDonald",
    "alpha_power": "alpha-power",
    "limited_failure": "limited-failure",
}
_EPONYMS = {"akash", "bilal", "kumaraswamy", "lindley", "lomax", "muth", "rayleigh", "weibull"}


def title(name: str) -> str:
    """A model's name for prose: "exponential+marshall_olkin" is "Marshall-Olkin exponential". Fixed values are kept."""
    identifiers, space, fixed = name.partition(" ")
    parts = (
        _SPELLINGS.get(part) or " ".join(word.title() if word in _EPONYMS else word for word in part.split("_"))
        for part in reversed(identifiers.split("+"))
    )
    return " ".join(parts) + space + fixed
