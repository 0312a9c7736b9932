"""Life data from the caller's own file."""

import re

from fastapi import Request, Response
from pydantic_core import to_json

from lotproof.api.execution.offload import offload
from lotproof.api.schemas.base import cautions
from lotproof.api.schemas.encoded_file import EncodedFile
from lotproof.api.schemas.files import (
    FileData,
    FileOptions,
    FileReading,
    levels_json,
    life_data_json,
    remedies,
    unit_counts,
)
from lotproof.api.settings import current_settings
from lotproof.api.transport.json_limits import enforce_json_limits
from lotproof.api.transport.query import describe_query, parse_query
from lotproof.api.transport.routing import heavy_router
from lotproof.api.transport.validation import parse_body
from lotproof.errors import LimitExceeded
from lotproof.files.options import FileLimits, ReadOptions
from lotproof.files.reader import read_file
from lotproof.fitting.data.rows import LONGEST_TIME, SHORTEST_TIME

router = heavy_router("Data")

_FILE_BODY = {
    "description": "A CSV, TSV, text, xlsx, xls or ods file: its bytes or an EncodedFile, whatever the content type.",
    "required": True,
    "content": {
        # First, because Java's generator takes the first type, and cannot send the other.
        "application/json": {"schema": {"$ref": "#/components/schemas/EncodedFile"}},
        "application/octet-stream": {"schema": {"type": "string", "format": "binary"}},
    },
}
_ENCODED_FILE = re.compile(rb'(?:\xef\xbb\xbf)?\s*\{\s*"content_base64"')


# Room for the other fields of the request that the data go into.
_SPARE_SHARE, _MOST_SPARE = 0.1, 2**16


def _for_reuse(value: object) -> bytes:
    """The JSON of `data` or `levels`, which is refused if no other route would take it back."""
    text, settings = to_json(value), current_settings()
    values = text.count(b",")
    # Many clients write a space after each comma and colon.
    for setting, amount in (("max_json_values", values), ("max_body_bytes", len(text) + values + text.count(b":"))):
        limit = getattr(settings, setting)
        if amount > limit - min(_SPARE_SHARE * limit, _MOST_SPARE):
            raise LimitExceeded(
                f"The data would take {amount:,} of the {limit:,} that a request may have "
                f"(LOTPROOF_{setting.upper()}), so they could not be fitted. Filter the rows, or round the times."
            )
    return text


def _answer(content: bytes, options: ReadOptions) -> Response:
    settings = current_settings()
    limits = FileLimits(
        settings.max_unpacked_bytes, settings.max_observations, SHORTEST_TIME, LONGEST_TIME, settings.max_levels
    )
    if _ENCODED_FILE.match(content):
        enforce_json_limits(content)
        content = parse_body(EncodedFile, content).content_base64
    reading = read_file(content, options, limits)
    data, levels = _for_reuse(life_data_json(reading.observations, reading.modes)), _for_reuse(levels_json(reading))
    rest = {
        "counts": unit_counts(reading.observations),
        "reading": FileReading.from_core(reading),
        "warnings": cautions(reading.table.warnings),
        "remedies": remedies(reading),
    }
    return Response(b'{"data":%b,"levels":%b,%b' % (data, levels, to_json(rest)[1:]), media_type="application/json")


@router.post(
    "/v1/data",
    response_model=FileData,
    openapi_extra={"requestBody": _FILE_BODY, "parameters": describe_query(FileOptions)},
)
async def read_data(request: Request) -> Response:
    """Read life data from a spreadsheet or text file. Where a guess could change the data, the answer is
    `ambiguous_file`, which names the option that settles it and lists its choices."""
    options = parse_query(FileOptions, request.scope["query_string"])
    return await offload(request, _answer, await request.body(), options.to_core())
