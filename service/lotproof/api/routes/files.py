"""Life data from the caller's own file."""

from fastapi import Request, Response
from pydantic_core import to_json

from lotproof.api.execution.offload import offload
from lotproof.api.schemas.base import cautions
from lotproof.api.schemas.files import FileData, FileOptions, FileReading, life_data_json
from lotproof.api.schemas.life_data import UnitCounts
from lotproof.api.settings import current_settings
from lotproof.api.transport.query import describe_query, parse_query
from lotproof.api.transport.routing import heavy_router
from lotproof.files.options import FileLimits, ReadOptions
from lotproof.files.reader import read_file
from lotproof.fitting.data.rows import LONGEST_TIME, SHORTEST_TIME

router = heavy_router("Data")

_FILE_BODY = {
    "description": "The file's bytes: CSV, TSV, plain text, xlsx, xls or ods. The content type is not consulted.",
    "required": True,
    "content": {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}},
}


def _answer(content: bytes, options: ReadOptions) -> Response:
    settings = current_settings()
    limits = FileLimits(settings.max_unpacked_bytes, settings.max_observations, SHORTEST_TIME, LONGEST_TIME)
    reading = read_file(content, options, limits)
    answer = {
        "data": life_data_json(reading.observations),
        "counts": UnitCounts.from_core(reading.observations.units_by_kind()),
        "reading": FileReading.from_core(reading),
        "warnings": cautions(reading.table.notices),
    }
    return Response(to_json(answer), media_type="application/json")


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
