"""What the OpenAPI document needs beyond what FastAPI finds in the routes."""

import json
import re
from typing import Any, get_type_hints

from fastapi import FastAPI
from fastapi.routing import APIRoute

from lotproof.api.schemas.encoded_file import EncodedFile
from lotproof.api.transport.gate import GUARDED_PATHS
from lotproof.api.transport.problems import Problem
from lotproof.api.transport.recorder import REQUEST_ID_HEADER, VERSION_HEADER

DESCRIPTION = """Fit lifetime data, design the acceptance test that holds the consumer's and the producer's risk, and
decide each lot. Probabilities are fractions of 1, and times are in your own unit. A returned `distribution`, `data`,
`plan` or `life_test` is valid input elsewhere, unchanged. Answers may gain fields in later releases. A request with a
field that the service does not know is refused.

With `Accept: application/x-ndjson`, a fit or a simulation answers with lines of `{"progress": {"done", "total"}}`, and
then one line of `{"result": …}` or `{"problem": …}`."""

_HEADERS = {
    VERSION_HEADER: "The version of the service that computed this answer.",
    REQUEST_ID_HEADER: "The request's id in the log: the caller's own, if it sent one.",
}
_BYTES = {"schema": {"type": "string", "format": "binary"}}
_REQUEST_ID = {
    "name": REQUEST_ID_HEADER,
    "in": "header",
    "required": False,
    "description": "Your id for this request, for the log: up to 128 ASCII letters, digits and `_.:=/+-`. Any other is "
    "replaced.",
    "schema": {"type": "string"},
}
_BOUNDS = ("minimum", "maximum", "exclusiveMinimum", "exclusiveMaximum")
_API_KEY = {"type": "http", "scheme": "bearer", "description": "Needed only where LOTPROOF_API_KEYS is set."}


def complete_document(app: FastAPI) -> None:
    generate = app.openapi

    def openapi() -> dict[str, Any]:
        if app.openapi_schema:
            return app.openapi_schema
        document = generate()
        components = document["components"]
        # Added by hand, because FastAPI would list problems under application/json, and does not see a file's body.
        problem = Problem.model_json_schema(ref_template="#/components/schemas/{model}")
        components["schemas"].update(problem.pop("$defs"), Problem=problem, EncodedFile=EncodedFile.model_json_schema())
        components["securitySchemes"] = {"ApiKey": _API_KEY}
        components["headers"] = {
            name: {"description": description, "schema": {"type": "string"}} for name, description in _HEADERS.items()
        }
        for path, operations in document["paths"].items():
            for operation in operations.values():
                _complete_answer(operation["responses"]["200"])
                # Last, so that generated methods keep the order of their other arguments.
                operation.setdefault("parameters", []).append(_REQUEST_ID)
                if path.startswith(GUARDED_PATHS):
                    operation["security"] = [{"ApiKey": []}, {}]
        _restore_examples(app, components["schemas"])
        for name in _schemas_in_answers(document):
            _allow_new_fields(components["schemas"][name])
        _drop_huge_bounds(document)
        return document

    app.openapi = openapi  # type: ignore[method-assign]


def _complete_answer(answer: dict[str, Any]) -> None:
    answer.setdefault("headers", {}).update({name: {"$ref": f"#/components/headers/{name}"} for name in _HEADERS})
    if not answer["content"].keys() & {"application/json", "text/plain"}:
        # Generators go by the first type. Python's knows no images, and Java's would parse HTML as JSON.
        answer["content"] = {"application/octet-stream": _BYTES, **answer["content"]}


def _restore_examples(app: FastAPI, schemas: dict[str, Any]) -> None:
    """FastAPI drops every null from the document, even the `upper` that an example's interval needs."""
    for route in app.routes:
        if isinstance(route, APIRoute) and (body := get_type_hints(route.endpoint).get("body")):
            schemas[body.__name__].update(body.model_config.get("json_schema_extra", {}))


def _schemas_in_answers(document: dict[str, Any]) -> set[str]:
    """The names of the schemas that an answer can hold, at any depth."""
    unread = [operation["responses"] for operations in document["paths"].values() for operation in operations.values()]
    found: set[str] = set()
    while unread:
        names = set(re.findall(r'"#/components/schemas/([^"]+)"', json.dumps(unread.pop()))) - found
        found |= names
        unread += [document["components"]["schemas"][name] for name in names]
    return found


def _allow_new_fields(schema: dict[str, Any]) -> None:
    """Change the document only: an object that is sent back in is still refused if it has an unknown field."""
    if schema.get("additionalProperties") is False:
        del schema["additionalProperties"]


def _drop_huge_bounds(node: Any) -> None:
    """Generators write a bound as an integer literal, which C# cannot compile past 64 bits. It is still enforced."""
    if isinstance(node, dict):
        for key in _BOUNDS:
            if isinstance(node.get(key), int | float) and abs(node[key]) > 2**53:
                del node[key]
    for child in node.values() if isinstance(node, dict) else node if isinstance(node, list) else ():
        _drop_huge_bounds(child)
