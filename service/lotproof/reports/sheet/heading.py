"""What heads a sheet: its subject and, for a reprint, the record that it comes from."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Provenance:
    """`differences` say where this release no longer agrees with the record. `voided` is why it was, if it was."""

    digest: str
    version: str
    differences: Sequence[str] = ()
    voided: str | None = None


@dataclass(frozen=True)
class Heading:
    """The text is already plain. A name that is empty leaves a line to write on."""

    lot: str = ""
    product: str = ""
    supplier: str = ""
    inspector: str = ""
    date: str = ""
    reference: str = ""
    record: Provenance | None = None

    @property
    def has_details(self) -> bool:
        return any((self.supplier, self.inspector, self.date, self.reference))
