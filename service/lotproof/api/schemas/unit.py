"""The name of the unit of time, for requests whose answers have words."""

from typing import Annotated

from pydantic import Field

from lotproof.api.schemas.base import Schema
from lotproof.reports.text import Unit, plain


class WithUnit(Schema):
    unit: Annotated[str, Field(max_length=24)] | None = None
    """The name of the request's unit of time, such as "h" or "cycles". Nothing is converted."""

    @property
    def time_unit(self) -> Unit:
        return Unit(plain(self.unit))
