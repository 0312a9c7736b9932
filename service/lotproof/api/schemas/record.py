"""What a verdict is about, and the record of it."""

from typing import Annotated

from pydantic import Field

from lotproof.api.schemas.base import Schema

_Name = Annotated[str, Field(max_length=200)]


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


class WithSubject(Schema):
    subject: Subject | None = None
    """With one, even an empty one, the answer has a `record`."""


class Record(Schema):
    """A request and its answer, to store. Any later release can verify it and print its sheet.

    The digest shows damage, not authorship: anyone can make a consistent record.
    """

    text: str
    """A JSON document with `format`, `version`, `operation`, `request` and `answer`. Store it exactly as it is."""
    sha256: Annotated[str, Field(max_length=200)]
    """The hex digest of the UTF-8 bytes of `text`."""
