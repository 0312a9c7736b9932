"""Measurements or counts from the caller's own file."""

from fastapi import Request, Response
from pydantic_core import to_json

from lotproof.api.execution.offload import offload
from lotproof.api.schemas.measurements_file import MeasurementsFile, MeasurementsQuery, answer_fields
from lotproof.api.schemas.uploads import FILE_BODY
from lotproof.api.transport.query import describe_query, parse_query
from lotproof.api.transport.routing import heavy_router
from lotproof.api.transport.uploads import file_content, file_limits
from lotproof.guessing.measurements import read_measurements

router = heavy_router("Data")


def _answer(body: bytes, query: MeasurementsQuery) -> Response:
    reading = read_measurements(
        file_content(body), query.table_options(), query.choices(), query.mapping, file_limits()
    )
    return Response(to_json(answer_fields(reading)), media_type="application/json")


@router.post(
    "/v1/data/measurements",
    response_model=MeasurementsFile,
    openapi_extra={"requestBody": FILE_BODY, "parameters": describe_query(MeasurementsQuery)},
)
async def read_measurement_data(request: Request) -> Response:
    """Read measurements, subgroups or counts of defects from a spreadsheet or text file. Each guess is listed in
    `assumptions`. A real doubt is answered with `ambiguous_file`, and the choices that settle it."""
    return await offload(
        request, _answer, await request.body(), parse_query(MeasurementsQuery, request.scope["query_string"])
    )
