"""Where a recorded answer differs from the one that this release gives."""

import json
import math
from collections.abc import Iterator
from itertools import islice
from typing import Any, NamedTuple

from lotproof.errors import pointer_to

MOST_DIFFERENCES = 50
# Relative. Another processor or another SciPy changes the last few digits of a root.
TOLERANCE = 1e-8
_WORDING = frozenset({"reason", "no_bound_reason", "statement", "warnings"})
# Answers gain fields, so an earlier release's may lack any but these.
_ESSENTIAL = frozenset({"decision", "classes", "design", "plan", "verdict", "state"})
_LONGEST_VALUE = 60

_Path = tuple[str | int, ...]


class Difference(NamedTuple):
    """`pointer` is a JSON pointer into the record's document."""

    pointer: str
    message: str


def differences(recorded: dict[str, Any], current: dict[str, Any], is_earlier: bool) -> list[Difference]:
    """The first of them, in the answer's order. Wording is not compared."""
    found = islice(_unequal(recorded, current, (), is_earlier), MOST_DIFFERENCES)
    return [
        Difference(
            pointer_to("answer", *path),
            f"{_in_words(path, current)}: the record has {_shown(was)}, and this release gives {_shown(now)}.",
        )
        for path, was, now in found
    ]


def _unequal(was: Any, now: Any, path: _Path, is_earlier: bool) -> Iterator[tuple[_Path, Any, Any]]:
    if isinstance(was, dict) and isinstance(now, dict):
        for name in {**now, **was}:
            if name not in _WORDING and (name in was or name in _ESSENTIAL or not is_earlier):
                yield from _unequal(was.get(name), now.get(name), (*path, name), is_earlier)
    elif isinstance(was, list) and isinstance(now, list) and len(was) == len(now):
        for index, pair in enumerate(zip(was, now, strict=True)):
            yield from _unequal(pair[0], pair[1], (*path, index), is_earlier)
    elif not _agrees(was, now):
        yield path, was, now


def _agrees(was: Any, now: Any) -> bool:
    if type(now) is float and type(was) in (int, float):
        return (abs(was) < 1e308 and math.isclose(was, now, rel_tol=TOLERANCE, abs_tol=1e-300)) or bool(was == now)
    return isinstance(was, bool) == isinstance(now, bool) and bool(was == now)


def _in_words(path: _Path, answer: dict[str, Any]) -> str:
    words = [str(step + 1) if isinstance(step, int) else step[:_LONGEST_VALUE].replace("_", " ") for step in path]
    if path[0] == "classes" and len(path) > 1:
        words[:2] = [f"class {answer['classes'][path[1]]['name']},"]
    phrase = " ".join(words).rstrip(",")
    return phrase[:1].upper() + phrase[1:]


def _shown(value: Any) -> str:
    if value is None:
        return "none"
    text = f"{value:.10g}" if type(value) is float else value if isinstance(value, str) else json.dumps(value)
    return text if len(text) <= _LONGEST_VALUE else f"{text[:_LONGEST_VALUE]}…"
