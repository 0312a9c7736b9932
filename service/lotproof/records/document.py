"""The text of a record: a request and its answer as one JSON document, with a digest."""

import json
import re
from dataclasses import dataclass
from hashlib import sha256
from typing import Any

from lotproof import __version__
from lotproof.errors import InvalidRequest

FORMAT = "lotproof-record-1"
_VERSION = re.compile(r"([0-9]{1,9})\.([0-9]{1,9})\.([0-9]{1,9})[!-~]{0,40}")


@dataclass(frozen=True)
class Document:
    """`operation` is an operation id of the OpenAPI document, and `version` the product's."""

    operation: str
    request: dict[str, Any]
    answer: dict[str, Any]
    version: str = __version__

    @property
    def text(self) -> str:
        fields = {"format": FORMAT, "version": self.version, "operation": self.operation}
        whole = {**fields, "request": self.request, "answer": self.answer}
        # In ASCII, so that the digest survives a database column or a file in any encoding.
        return json.dumps(whole, separators=(",", ":"), allow_nan=False)

    @property
    def is_earlier(self) -> bool:
        """Whether an earlier release than this one wrote it."""
        return _numbers(self.version) < _numbers(__version__)

    @classmethod
    def read(cls, text: str) -> "Document":
        """The caller first holds the text to the limits on JSON."""
        try:
            fields = json.loads(text, object_pairs_hook=_without_repeats)
            # Python reads infinities and lone surrogates, which no answer may hold.
            json.dumps(fields, ensure_ascii=False, allow_nan=False).encode()
        except (ValueError, RecursionError):
            raise not_a_record("it is not valid JSON") from None
        if not isinstance(fields, dict) or fields.get("format") != FORMAT:
            raise not_a_record(f"its format is not {FORMAT}")
        for name, kind in (("operation", str), ("request", dict), ("answer", dict), ("version", str)):
            if not isinstance(fields.get(name), kind):
                raise not_a_record(f"it has no {name}")
        if not _VERSION.fullmatch(fields["version"]):
            raise not_a_record("it has no version")
        return cls(fields["operation"], fields["request"], fields["answer"], fields["version"])


def digest_of(text: str) -> str:
    return sha256(text.encode()).hexdigest()


def not_a_record(cause: str) -> InvalidRequest:
    return InvalidRequest(f"The text is not a record that this release can read: {cause}.", "/text")


def _without_repeats(members: list[tuple[str, Any]]) -> dict[str, Any]:
    """Readers disagree on which of two members with one name counts, so such a text could show two verdicts."""
    if len(found := dict(members)) < len(members):
        raise ValueError("A name is repeated.")
    return found


def _numbers(version: str) -> tuple[int, ...]:
    found = _VERSION.fullmatch(version)
    return tuple(map(int, found.groups())) if found else ()
