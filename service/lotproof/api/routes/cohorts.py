"""Shipments and their returns from the caller's own file."""

import base64
import copy
from typing import Any

from fastapi import Request, Response

from lotproof.api.execution.offload import offload
from lotproof.api.schemas.cohort_files import CohortQuery, FileCohorts
from lotproof.api.schemas.uploads import FILE_BODY
from lotproof.api.transport.query import describe_query, parse_query
from lotproof.api.transport.routing import heavy_router
from lotproof.api.transport.uploads import file_content, file_limits
from lotproof.guessing.cohorts.reader import read_cohorts

router = heavy_router("Data")

_EXAMPLE = "Month,Shipped,2024-02,2024-03,2024-04\n2024-01,1200,3,8,2\n2024-02,1350,,5,4\n2024-03,980,,,3\n"
_BODY: dict[str, Any] = copy.deepcopy(FILE_BODY)
_BODY["content"]["application/json"]["example"] = {"content_base64": base64.b64encode(_EXAMPLE.encode()).decode()}


def _answer(body: bytes, query: CohortQuery) -> Response:
    reading = read_cohorts(file_content(body), query.table_options(), query.choices(), query.mapping, file_limits())
    return Response(FileCohorts.from_core(reading).model_dump_json(), media_type="application/json")


@router.post(
    "/v1/data/cohorts",
    response_model=FileCohorts,
    openapi_extra={"requestBody": _BODY, "parameters": describe_query(CohortQuery)},
)
async def read_warranty_returns(request: Request) -> Response:
    """Read a warranty chart (a Nevada chart, by calendar period or by age) or lists of shipments and returns. Where a
    guess could change the data, the answer is `ambiguous_file`, which names the option that settles it."""
    return await offload(
        request, _answer, await request.body(), parse_query(CohortQuery, request.scope["query_string"])
    )
