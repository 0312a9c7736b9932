"""From bytes to a schema, with each fault turned into a pointer and a message that says what to change."""

import codecs
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Literal, TypeAlias, TypeVar, get_args, get_origin

from pydantic import BaseModel, ValidationError
from pydantic.fields import FieldInfo

from lotproof.errors import InvalidRequest, MalformedRequest, did_you_mean, pointer_to

Body = TypeVar("Body", bound=BaseModel)
_Fields: TypeAlias = Mapping[str, FieldInfo]
MAX_REPORTED_FAULTS = 20
# Listing faults takes about a kilobyte each.
_MAX_EXAMINED_FAULTS = 20_000

_BOUNDS = "less_than", "less_than_equal", "greater_than", "greater_than_equal"
_LONG_NUMBER = re.compile(r"\b(10{12,}|0\.0{11,}1)\b")


class InvalidFields(InvalidRequest):
    """Several faults at once, as (pointer, message)."""

    def __init__(self, message: str, faults: Sequence[tuple[str, str]] = ()) -> None:
        super().__init__(message)
        self.faults = faults

    @classmethod
    def listing(cls, faults: Sequence[tuple[str, str]]) -> "InvalidFields":
        return cls(" ".join(f"{pointer or 'The body'}: {message}" for pointer, message in faults[:3]), faults)


def parse_body(schema: type[Body], body: bytes) -> Body:
    try:
        # Windows tools put a byte-order mark before UTF-8.
        return schema.model_validate_json(body.removeprefix(codecs.BOM_UTF8))
    except ValidationError as error:
        if (count := error.error_count()) > _MAX_EXAMINED_FAULTS:
            message = f"The body has {count:,} faults. Send a short one first, to see what they are."
            raise InvalidRequest(message) from None
        faults = error.errors(include_url=False)[:MAX_REPORTED_FAULTS]
    if faults[0]["type"] == "json_invalid":
        raise MalformedRequest(f"The body is not JSON: {faults[0]['ctx']['error']}.")
    raise InvalidFields.listing([describe_fault(schema, fault) for fault in faults])


def describe_fault(schema: type[BaseModel] | None, fault: Mapping[str, Any]) -> tuple[str, str]:
    path, fields = _locate(schema, fault["loc"])
    kind, given, context = fault["type"], fault["input"], fault.get("ctx", {})
    field = fields.get(path[-1]) if fields and isinstance(path[-1], str) else None
    message = fault["msg"].removeprefix("Value error, ").replace(" after validation", "").rstrip(".")[:400] + "."
    # Pydantic writes a bound such as 1e100 with all its zeros.
    message = _LONG_NUMBER.sub(lambda found: f"{float(found[0]):g}", message) if kind in _BOUNDS else message
    if kind in ("extra_forbidden", "unexpected_keyword_argument") and fields:
        guess = did_you_mean(str(path[-1]).lower(), fields)
        message = f"Unknown field.{guess} The fields here are: {', '.join(fields)}."
    elif kind == "missing":
        message = _required(field.annotation if field else None)
    elif kind in ("union_tag_not_found", "union_tag_invalid"):
        path.append(tag := context["discriminator"].strip("'"))
        if kind == "union_tag_not_found":
            members = _schemas_in(field.annotation if field else None)
            message = _required(*(member[tag].annotation for member in members))
    elif given is None and field and not field.is_required():
        # Never taken as the default: JavaScript writes NaN as null.
        message = "This field cannot be null. Leave it out for its default."
    elif isinstance(given, int | float) and _may_be_percentage(given, context):
        message += f" If this is a percentage, give {given / 100:.12g}."
    return pointer_to(*path), message


def _may_be_percentage(given: float, bounds: Mapping[str, Any]) -> bool:
    """Whether the field is a probability, which may stop just short of 1, and a hundredth of the value would fit."""
    most = bounds.get("lt", bounds.get("le"))
    return isinstance(most, int | float) and most >= 0.99 and most <= 1 < given < 100 and given / 100 <= most + 1e-12


def _required(*annotations: object) -> str:
    if choices := [repr(value) for each in annotations if get_origin(each) is Literal for value in get_args(each)]:
        return f"This field is required. Add it, as one of {', '.join(choices)}."
    nullable = any(type(None) in get_args(each) for each in annotations)
    return f"This field is required. Add it{', even if it is null' * nullable}."


def _schemas_in(annotation: object) -> Iterator[_Fields]:
    if (fields := getattr(annotation, "__pydantic_fields__", None)) is not None:
        yield fields
    elif hasattr(annotation, "__value__"):
        yield from _schemas_in(annotation.__value__)
    for argument in get_args(annotation):
        yield from _schemas_in(argument)


def _locate(schema: type[BaseModel] | None, location: Sequence[str | int]) -> tuple[list[str | int], _Fields]:
    """The path in the caller's JSON, without the tags that pydantic adds for unions, and the fields beside it."""
    path: list[str | int] = []
    candidates = list(_schemas_in(schema))
    fields: _Fields = {}
    for key in location:
        if isinstance(key, int):
            path.append(key)
        elif len(candidates) > 1:
            candidates = [c for c in candidates if key in get_args(c["kind"].annotation)]
        else:
            path.append(key[:80])
            fields = candidates[0] if candidates else {}
            field = fields.get(key)
            candidates = list(_schemas_in(field.annotation)) if field else []
    return path, fields
