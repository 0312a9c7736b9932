"""The building blocks of every schema: finite, strict numbers, and no unknown fields."""

import math
from collections.abc import Iterable
from typing import Annotated, Any, SupportsFloat

import numpy as np
from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, GetJsonSchemaHandler
from pydantic_core import CoreSchema

from lotproof import errors
from lotproof.api.schemas.descriptions import description_of


class Schema(BaseModel):
    model_config = ConfigDict(extra="forbid")

    @classmethod
    def __get_pydantic_json_schema__(cls, core_schema: CoreSchema, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        schema = handler(core_schema)
        for name, field in handler.resolve_ref_schema(schema)["properties"].items():
            if description := description_of(cls, name):
                field.setdefault("description", description)
        return schema


# For a schema that is a dataclass.
ROW_CONFIG = ConfigDict(extra="forbid", use_attribute_docstrings=True)


def example(body: dict[str, Any]) -> ConfigDict:
    """The `model_config` of a request: its example appears in /docs, and a test sends it."""
    return ConfigDict(json_schema_extra={"examples": [body]})


def _as_int(value: object) -> object:
    """JSON has one kind of number, so 5.0 is the integer 5."""
    whole = isinstance(value, np.integer) or (isinstance(value, float) and value.is_integer())
    return int(value) if whole else value  # type: ignore[call-overload]


# Without a format, OpenAPI Generator maps a number to C#'s `decimal`, which cannot hold a tail probability.
Number = Annotated[float, Field(strict=True, allow_inf_nan=False, json_schema_extra={"format": "double"})]
Positive = Annotated[Number, Field(gt=0)]
NonNegative = Annotated[Number, Field(ge=0)]
Probability = Annotated[Number, Field(ge=0, le=1)]
OpenProbability = Annotated[Number, Field(gt=0, lt=1)]

_INT64 = Field(strict=True, json_schema_extra={"format": "int64"})
# Counts stop where a double no longer holds every integer.
Count = Annotated[int, _INT64, Field(ge=0, le=2**53), BeforeValidator(_as_int)]
PositiveCount = Annotated[int, _INT64, Field(ge=1, le=2**53), BeforeValidator(_as_int)]
Seed = Annotated[int, _INT64, Field(ge=0, lt=2**63), BeforeValidator(_as_int)]
Flag = Annotated[bool, Field(strict=True)]


def finite(value: SupportsFloat | None) -> float | None:
    """A result for a nullable field: null when it is infinite or undefined."""
    return float(value) if value is not None and math.isfinite(value) else None


class Caution(Schema):
    """A warning: the answer stands, but read this before relying on it."""

    code: str
    """Stable, for programs. Later releases may add codes."""
    message: str


def cautions(warnings: Iterable[errors.Caution]) -> list[Caution]:
    return [Caution(code=warning.code, message=warning.message) for warning in warnings]
