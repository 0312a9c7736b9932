"""Text in one spelling, and the cells that stand for no value."""

import re
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import TypeVar, cast

Function = TypeVar("Function", bound=Callable[[str], object])
_clearers: list[Callable[[], None]] = []


def memoised(function: Function) -> Function:
    """Keep results while one file is read, since the same headers and cells are judged many times over."""
    cached = lru_cache(8192)(function)
    _clearers.append(cached.cache_clear)
    return cast(Function, cached)


@contextmanager
def forgetting() -> Iterator[None]:
    """Leave none of a caller's text in the worker."""
    try:
        yield
    finally:
        for clear in _clearers:
            clear()


def word_set(text: str) -> frozenset[str]:
    return frozenset(text.split())


MISSING = word_set("* na n/a n.a. nan null none . - -- – — ? <na>") | {""}
INFINITE = word_set("inf +inf infinity +infinity infinite ∞ +∞")
BELOW_ZERO = word_set("-inf -infinity -∞")
SPREADSHEET_ERROR = re.compile(r"#(N/A|NV|ERROR|UNCALCULATED|[A-Z/0]+[!?])|#{3,}")
BLANK_CODE = "(blank)"
_TRUTH = {
    **dict.fromkeys(word_set("true yes y wahr ja vrai oui verdadero si vero sim tak да 是"), "1"),
    **dict.fromkeys(word_set("false no n falsch nein faux non falso nao nee nej nie нет 否"), "0"),
}


def plain(text: str) -> str:
    """Text without case, accents or repeated spaces."""
    if not text.isascii():
        text = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return " ".join(text.casefold().split())


@memoised
def words(text: str) -> list[str]:
    """The words of the text, split at punctuation, digits and camelCase."""
    return re.findall(r"[^\W\d_]+|#", plain(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:200])))


@memoised
def code_of(cell: str) -> str:
    """One spelling for a code: 'Not-sent.' is 'not sent', and TRUE and 1.0 are '1'."""
    text = plain(cell)
    try:
        return f"{float(text.replace(',', '.')):.15g}"
    except ValueError:
        text = re.sub(r"(?<=\w)[-_](?=\w)", " ", text).rstrip(".") or text
    return _TRUTH.get(text, text) or BLANK_CODE
