"""Life data from the caller's own file."""

from fastapi import Request, Response
from pydantic_core import to_json

from lotproof.api.execution.offload import offload
from lotproof.api.schemas.base import cautions
from lotproof.api.schemas.file_options import FileOptions
from lotproof.api.schemas.files import FileData, FileReading, histories_json, levels_json, life_data_json, unit_counts
from lotproof.api.schemas.uploads import FILE_BODY, assumptions, remedies
from lotproof.api.settings import current_settings
from lotproof.api.transport.query import describe_query, parse_query
from lotproof.api.transport.routing import heavy_router
from lotproof.api.transport.uploads import file_content, file_limits
from lotproof.datasets.lives.mapping import LifeOptions
from lotproof.errors import LimitExceeded
from lotproof.guessing.lives.reader import read_file

router = heavy_router("Data")

# Generated clients take the options by position, so those released first stay first.
_FIRST_OPTIONS = """sheet time_column lower_column upper_column status_column count_column suspension_time_column
    suspension_count_column start_date_column end_date_column suspension_date_column as_of
    date_order age_unit entry_column mode_column asset_column split_by failure_code censored_code
    left_censored_code decimal_mark filter separator encoding header_row skip_rows summary_rows""".split()  # noqa: SIM905
_PARAMETERS = {parameter["name"]: parameter for parameter in describe_query(FileOptions)}
_PARAMETERS = {name: _PARAMETERS[name] for name in [*_FIRST_OPTIONS, *_PARAMETERS]}

# Room for the other fields of the request that the data go into.
_SPARE_SHARE, _MOST_SPARE = 0.1, 2**16


def _for_reuse(value: object) -> bytes:
    """The JSON of `data`, `levels` or `histories`, which is refused if no other route would take it back."""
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


def _answer(content: bytes, options: LifeOptions) -> Response:
    reading = read_file(file_content(content), options, file_limits())
    lives, table = reading.lives, reading.table
    data = _for_reuse(life_data_json(lives.observations, lives.modes))
    parts = data, _for_reuse(levels_json(lives)), _for_reuse(histories_json(lives))
    rest = {
        "counts": unit_counts(lives.observations),
        "reading": FileReading.from_core(reading),
        "mapping": str(reading.roles.stored()),
        "assumptions": assumptions(table.assumptions),
        "warnings": cautions(table.warnings),
        "remedies": remedies(table),
    }
    body = b'{"data":%b,"levels":%b,"histories":%b,%b' % (*parts, to_json(rest)[1:])
    return Response(body, media_type="application/json")


@router.post(
    "/v1/data",
    response_model=FileData,
    openapi_extra={"requestBody": FILE_BODY, "parameters": list(_PARAMETERS.values())},
)
async def read_data(request: Request) -> Response:
    """Read life data from a spreadsheet or text file. Each guess is listed in `assumptions`, and the `mapping` reads
    later files with none. Where no guess is safe, the answer is `ambiguous_file`, which points to the option that
    settles it and lists its choices."""
    options = parse_query(FileOptions, request.scope["query_string"])
    return await offload(request, _answer, await request.body(), options.to_core())
