"""What a verdict is about, and the record of it."""

from importlib.resources import files
from typing import Annotated

from pydantic import Field

from lotproof.api.schemas.base import Flag, Schema, example
from lotproof.records.document import digest_of
from lotproof.reports.sheet.heading import Heading, Provenance
from lotproof.reports.text import plain

_Name = Annotated[str, Field(max_length=200)]
_EXAMPLE = files("lotproof.records").joinpath("example.json").read_text(encoding="ascii").strip()


class Subject(Schema):
    """What was judged, by whom and when. Each is free text, kept and printed as it is given."""

    lot: _Name | None = None
    product: _Name | None = None
    supplier: _Name | None = None
    inspector: _Name | None = None
    date: _Name | None = None
    """The service has no clock, so a record has only the date that you give."""
    reference: _Name | None = None
    """Your own, such as a purchase order or a procedure."""

    def heading(self, record: Provenance | None = None) -> Heading:
        return Heading(**{name: plain(text) for name, text in self}, record=record)


class WithSubject(Schema):
    subject: Subject | None = None
    """With one, even an empty one, the answer has a `record`."""


class Record(Schema):
    """A request and its answer, to store. Any later release can verify it and print its sheet.

    The digest shows damage, not authorship: anyone can make a consistent record.
    """

    model_config = example({"text": _EXAMPLE, "sha256": digest_of(_EXAMPLE)})

    text: str
    """A JSON document with `format`, `version`, `operation`, `request` and `answer`. Store it exactly as it is."""
    sha256: Annotated[str, Field(max_length=200)]
    """The hex digest of the UTF-8 bytes of `text`."""


class RecordToPrint(Record):
    """A record as it was stored, and what has become of it since."""

    voided: Annotated[str, Field(min_length=1, max_length=1000)] | None = None
    """Why its verdict was voided, if it was. Every page is then marked void, with no lines to sign."""


class RecordDifference(Schema):
    pointer: str
    """A JSON pointer into the record's text, such as /answer/decision."""
    message: str


class Verification(Schema):
    """Trust a record only if it is both intact and reproduced."""

    intact: Flag
    """The digest matches the text."""
    reproduced: Flag
    """From the recorded request, this release reaches the same verdict and figures, to eight digits. Wording and
    warnings are not compared."""
    version: str | None
    """The release that the record says wrote it. Null if its text is damaged past reading."""
    differences: list[RecordDifference]
    """Why it is not reproduced: the first 50."""
