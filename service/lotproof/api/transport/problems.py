"""Every error leaves as an RFC 9457 problem document."""

import logging
from collections.abc import Mapping, Sequence
from http import HTTPStatus
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from pydantic import Field
from starlette.exceptions import HTTPException

from lotproof.api.schemas.base import Schema
from lotproof.api.transport.validation import MAX_REPORTED_FAULTS, InvalidFields, describe_fault
from lotproof.errors import AmbiguousFile, LimitExceeded, LotproofError

PROBLEM_MEDIA_TYPE = "application/problem+json"


class BodyTooLarge(LimitExceeded):
    pass


class UrlTooLong(LimitExceeded):
    pass


class HeadersTooLarge(LimitExceeded):
    pass


class UnsupportedEncoding(LotproofError):
    code = "unsupported_encoding"


# Any other refusal is a 422.
_STATUS_BY_LIMIT: dict[type, int] = {BodyTooLarge: 413, UrlTooLong: 414, HeadersTooLarge: 431}
_STATUS_BY_CODE = {
    "malformed_request": 400,
    "unauthorized": 401,
    "unsupported_encoding": 415,
    "busy": 503,
    "timed_out": 503,
    "worker_lost": 503,
}
_HEADERS_BY_CODE = {
    "unauthorized": {"WWW-Authenticate": 'Bearer realm="lotproof"'},
    "unsupported_encoding": {"Accept-Encoding": "identity"},
    "busy": {"Retry-After": "1"},
    "worker_lost": {"Retry-After": "1"},
}


class Choice(Schema):
    value: str
    """What to send."""
    label: str
    """What it means, for people."""


class FieldError(Schema):
    pointer: str
    """A JSON pointer into the request body, or to a query parameter by its name."""
    message: str
    choices: list[Choice] = Field(default_factory=list, exclude_if=lambda choices: not choices)
    """With `ambiguous_file`: the values of this option that would settle it."""


class Problem(Schema):
    """An RFC 9457 problem document."""

    type: str = "about:blank"
    title: str
    status: int
    code: str
    """Stable, for programs. Later releases may add codes."""
    detail: str
    """What went wrong and what to change."""
    errors: list[FieldError] = Field(default_factory=list)


PROBLEM_RESPONSES: dict[int | str, dict[str, Any]] = {
    status: {
        "description": description,
        "content": {PROBLEM_MEDIA_TYPE: {"schema": {"$ref": "#/components/schemas/Problem"}}},
    }
    for status, description in {
        400: "The body is not JSON.",
        401: "API keys are configured, and the request has none that matches.",
        413: "The body is larger than the limit.",
        414: "The URL is longer than 64 KiB.",
        415: "The body has a Content-Encoding. Send it uncompressed.",
        422: "The request is refused; `code` and `detail` say why.",
        503: "The service is busy (see Retry-After), or the work was stopped at its deadline.",
    }.items()
}


def problem_response(
    status: int,
    code: str,
    detail: str,
    errors: Sequence[FieldError] = (),
    headers: Mapping[str, str] | None = None,
) -> Response:
    problem = Problem(title=HTTPStatus(status).phrase, status=status, code=code, detail=detail, errors=list(errors))
    return Response(problem.model_dump_json(), status, headers, PROBLEM_MEDIA_TYPE)


def refusal_response(error: LotproofError) -> Response:
    faults = [(error.pointer, error.message)] if error.pointer is not None else []
    if isinstance(error, InvalidFields):
        faults = list(error.faults)
    options = error.choices if isinstance(error, AmbiguousFile) else ()
    choices = [Choice(value=value, label=label) for value, label in options]
    errors = [FieldError(pointer=pointer, message=message, choices=choices) for pointer, message in faults]
    status = _STATUS_BY_LIMIT.get(type(error)) or _STATUS_BY_CODE.get(error.code, 422)
    return problem_response(status, error.code, error.message, errors, _HEADERS_BY_CODE.get(error.code))


def failure_response(error: Exception) -> Response:
    """The problem for any exception. What was not a refusal is logged, and its text kept from the caller."""
    if isinstance(error, LotproofError):
        return refusal_response(error)
    if isinstance(error, RequestValidationError):
        # The first step of each location is "query" or "path".
        faults = [{**fault, "loc": fault["loc"][1:]} for fault in error.errors()[:MAX_REPORTED_FAULTS]]
        return refusal_response(InvalidFields.listing([describe_fault(None, fault) for fault in faults]))
    if isinstance(error, HTTPException):
        detail, headers = error.detail, error.headers
        if error.status_code == 404:
            detail = "No route has this path. /docs lists the routes."
        elif error.status_code == 405:
            # A route takes either POST or GET, and whatever takes GET takes HEAD.
            headers = {"Allow": "POST" if (headers or {}).get("Allow") == "POST" else "GET, HEAD"}
            detail = f"This route does not take that method. Use {headers['Allow']}."
        return problem_response(error.status_code, HTTPStatus(error.status_code).name.lower(), detail, (), headers)
    logging.getLogger("lotproof").error("The request failed.", exc_info=error)
    return problem_response(500, "internal_error", "The service failed on this request. Its log has the cause.")


def install_problem_handlers(app: FastAPI) -> None:
    """Replace FastAPI's own handlers. The gate answers every other exception."""

    async def handle(request: Request, error: Exception) -> Response:
        return failure_response(error)

    app.add_exception_handler(RequestValidationError, handle)
    app.add_exception_handler(HTTPException, handle)
