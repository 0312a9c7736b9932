"""A reference case: a request, and what an outside source says that its answer must hold.

Each file in `cases/` is a JSON list of objects with the fields of `Case`.
"""

import json
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from importlib.resources import files
from typing import Any

MISSING = "(missing)"


@dataclass(frozen=True)
class Check:
    """One expected value beside the actual one."""

    what: str
    expected: Any
    actual: Any
    tolerance: str
    holds: bool


@dataclass(frozen=True)
class Case:
    name: str
    source: str
    """Where the expected values come from: a publication, a closed form or an independent calculation."""
    path: str
    """With its query. The method is POST if there is a `request` or a `file`."""
    request: Any = None
    """A JSON body. In it, {"$previous": pointer} stands for that part of the answer to the case before."""
    file: str | None = None
    status: int = 200
    expected: Mapping[str, Any] = field(default_factory=dict)
    """Values by JSON pointer. A final `/#` is a list's length, and `/*` takes the rest from each of its items."""
    contains: tuple[str, ...] = ()
    """Phrases, for an answer that is a plot, a sheet or CSV."""
    tolerance: float = 1e-9
    """Relative, for expected numbers that are written with a decimal point or an exponent. Integers are exact."""
    absolute_tolerance: float = 0.0

    @property
    def method(self) -> str:
        return "GET" if self.request is None and self.file is None else "POST"

    @property
    def operation(self) -> str:
        return f"{self.method} {self.path.partition('?')[0]}"

    def body(self, previous_answer: Any) -> bytes | None:
        if self.file is not None:
            return self.file.encode()
        return None if self.request is None else json.dumps(_filled_in(self.request, previous_answer)).encode()

    def checks(self, status: int, text: str) -> Iterator[Check]:
        answer = parsed(text)
        if status != self.status or self.status != 200:
            cause = f": {answer['detail']}" if isinstance(answer, dict) and "detail" in answer else ""
            yield Check("HTTP status", self.status, f"{status}{cause}", "exact", status == self.status)
        for pointer, expected in self.expected.items():
            actual = value_at(answer, pointer)
            yield Check(pointer, expected, actual, self._tolerance_for(expected), self._agrees(expected, actual))
        for phrase in self.contains:
            found = status == self.status and phrase in text
            yield Check("text", phrase, phrase if found else MISSING, "exact", found)

    def _agrees(self, expected: Any, actual: Any) -> bool:
        if isinstance(expected, list):
            same_length = isinstance(actual, list) and len(actual) == len(expected)
            return same_length and all(map(self._agrees, expected, actual))
        if isinstance(expected, float) and type(actual) in (int, float):
            return math.isclose(actual, expected, rel_tol=self.tolerance, abs_tol=self.absolute_tolerance)
        return isinstance(expected, bool) == isinstance(actual, bool) and bool(expected == actual)

    def _tolerance_for(self, expected: Any) -> str:
        if not any(isinstance(each, float) for each in (expected if isinstance(expected, list) else [expected])):
            return "exact"
        return f"± {self.absolute_tolerance:g}" if self.absolute_tolerance else f"{self.tolerance:g} relative"


def reference_cases() -> list[Case]:
    folder = files(__package__).joinpath("cases")
    listed = sorted((file for file in folder.iterdir() if file.name.endswith(".json")), key=lambda file: file.name)
    return [Case(**fields) for file in listed for fields in json.loads(file.read_text(encoding="utf-8"))]


def parsed(text: str) -> Any:
    """The JSON in an answer, or None."""
    try:
        return json.loads(text)
    except ValueError:
        return None


def value_at(node: Any, pointer: str) -> Any:
    if not pointer:
        return node
    key, slash, rest = pointer[1:].partition("/")
    if isinstance(node, dict) and key in node:
        return value_at(node[key], slash + rest)
    if isinstance(node, list):
        if key == "#":
            return len(node)
        if key == "*":
            return [value_at(item, slash + rest) for item in node]
        if key.isdigit() and int(key) < len(node):
            return value_at(node[int(key)], slash + rest)
    return MISSING


def _filled_in(node: Any, previous_answer: Any) -> Any:
    if isinstance(node, list):
        return [_filled_in(item, previous_answer) for item in node]
    if not isinstance(node, dict):
        return node
    if "$previous" in node:
        return value_at(previous_answer, node["$previous"])
    return {key: _filled_in(value, previous_answer) for key, value in node.items()}
