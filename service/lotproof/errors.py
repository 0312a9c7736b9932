"""Refusals and warnings, each with a stable code."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from difflib import get_close_matches
from typing import ClassVar


class LotproofError(Exception):
    """A refusal. The message says what to change; `pointer` is a JSON pointer to the field at fault, if any."""

    code: ClassVar[str]

    def __init__(self, message: str, pointer: str | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.pointer = pointer


class MalformedRequest(LotproofError):
    code = "malformed_request"


class Unauthorized(LotproofError):
    code = "unauthorized"


class InvalidRequest(LotproofError):
    code = "invalid_request"


class LimitExceeded(LotproofError):
    code = "limit_exceeded"


class NoPlan(LotproofError):
    code = "no_plan"


class NoEstimate(LotproofError):
    code = "no_estimate"


class UnreadableFile(LotproofError):
    code = "unreadable_file"


class AmbiguousFile(LotproofError):
    """`choices` are the values of the option at `pointer` that would settle it, each with a label for people."""

    code = "ambiguous_file"

    def __init__(self, message: str, pointer: str | None = None, choices: Sequence[tuple[str, str]] = ()) -> None:
        super().__init__(message, pointer)
        self.choices = choices


class Busy(LotproofError):
    code = "busy"


class TimedOut(LotproofError):
    code = "timed_out"


@dataclass(frozen=True)
class Caution:
    """A warning that travels with an answer."""

    code: str
    message: str


@contextmanager
def within(prefix: str) -> Iterator[None]:
    """Make the pointers of errors raised inside relative to the object at `prefix`, such as "/life_test"."""
    try:
        yield
    except LotproofError as error:
        if error.pointer is not None:
            error.pointer = prefix + error.pointer
        raise


def pointer_to(*path: str | int) -> str:
    """The RFC 6901 pointer for a path whose keys may be the caller's own text."""
    return "".join("/" + str(key).replace("~", "~0").replace("/", "~1") for key in path)


def did_you_mean(given: str, names: Iterable[str]) -> str:
    """A sentence that suggests the valid name of which `given` is a likely misspelling, or nothing."""
    # Unrelated words of one length often share half their letters; a swapped pair in four letters keeps three.
    nearest = get_close_matches(given, list(names), n=1, cutoff=0.75)
    return f" Did you mean '{nearest[0]}'?" if nearest else ""
