"""Query parameters as a schema, more quickly than FastAPI's own parsing, and refusing unknown or repeated names."""

from collections.abc import Mapping
from typing import Any, TypeVar, get_origin
from urllib.parse import parse_qs

from pydantic import BaseModel, ValidationError

from lotproof.api.transport.validation import MAX_REPORTED_FAULTS, InvalidFields, describe_fault
from lotproof.errors import InvalidRequest, pointer_to

Query = TypeVar("Query", bound=BaseModel)


def parse_query(schema: type[Query], query_string: bytes) -> Query:
    """A list is a parameter that repeats."""
    given: dict[str, str | list[str]] = {}
    for name, values in parse_qs(query_string.decode(errors="replace"), keep_blank_values=True).items():
        field = schema.model_fields.get(name)
        if not schema.model_fields:
            raise InvalidRequest("This route takes no query parameters.", pointer_to(name[:80]))
        if field is None or get_origin(field.annotation) is list:
            given[name] = values
        elif len(values) > 1:
            raise InvalidRequest(f"{name} takes one value. Give it once.", pointer_to(name))
        else:
            given[name] = values[0]
    try:
        return schema.model_validate(given)
    except ValidationError as error:
        faults = error.errors(include_url=False)
    # A misspelt name is the likely cause of a missing one, so it comes first.
    faults.sort(key=lambda fault: fault["type"] != "extra_forbidden")
    raise InvalidFields.listing([_describe(schema, fault) for fault in faults[:MAX_REPORTED_FAULTS]])


def _describe(schema: type[BaseModel], fault: Mapping[str, Any]) -> tuple[str, str]:
    if fault["type"] in ("float_parsing", "int_parsing") and "," in fault["input"]:
        name = fault["loc"][0]
        message = f"Write decimals with a point, and give a list by repeating the name: {name}=…&{name}=…."
        return pointer_to(name), message
    return describe_fault(schema, fault)


def describe_query(schema: type[BaseModel]) -> list[dict[str, Any]]:
    """The operation's `parameters` in the OpenAPI document."""
    parameters = []
    for name, found in schema.model_json_schema()["properties"].items():
        # A query has no null: an optional parameter is left out.
        described = {**found, **found.get("anyOf", [{}])[0]}
        described = {key: value for key, value in described.items() if key != "anyOf" and value not in (None, [])}
        parameter = {"name": name, "in": "query", "required": schema.model_fields[name].is_required()}
        if description := described.pop("description", None):
            parameter["description"] = description
        parameters.append({**parameter, "schema": described})
    return parameters
