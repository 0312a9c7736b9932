"""Users' text, made fit to show."""

import re
import unicodedata

from lotproof.plans.words import Unit as Unit

# Controls and non-characters, which XML forbids, and the marks that would reverse the text after them.
_UNSHOWABLE = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ufffe\uffff]")
_LEFT_TO_RIGHT_MARK = "\u200e"


def plain(text: str | None) -> str:
    """One line. What cannot be shown becomes a visible replacement character, so that it is not lost in silence."""
    line = _UNSHOWABLE.sub("\ufffd", " ".join((text or "").split()))
    # Without the marks, Arabic or Hebrew would change the order of the text around it.
    right_to_left = any(unicodedata.bidirectional(character) in ("R", "AL") for character in line)
    return f"{_LEFT_TO_RIGHT_MARK}{line}{_LEFT_TO_RIGHT_MARK}" if right_to_left else line


def paragraphs(text: str | None) -> list[str]:
    return [line for line in map(plain, (text or "").splitlines()) if line]


def capitalised(phrase: str) -> str:
    return phrase[:1].upper() + phrase[1:]
