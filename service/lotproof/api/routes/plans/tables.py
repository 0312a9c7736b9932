"""Plan tables, computed once and then served from a cache."""

from functools import partial
from hashlib import sha256
from typing import Any, TypeAlias

from fastapi import Request, Response

from lotproof.api.execution.offload import expect_work, on_loop_or_in
from lotproof.api.ready_tables import ready_tables
from lotproof.api.schemas.inspection import AqlTable, AqlTableQuery
from lotproof.api.schemas.plan_kinds import core_counts
from lotproof.api.schemas.table_queries import GroupTableQuery, NoQuery, SingleTableQuery
from lotproof.api.schemas.tables import GroupTable, SingleTable, TableList, as_csv, table_fields
from lotproof.api.settings import current_settings, enforce_limit
from lotproof.api.transport.caching import Resource, ResourceCache
from lotproof.api.transport.query import describe_query, parse_query
from lotproof.api.transport.routing import quick_router
from lotproof.plans.aql.tables import master_table

router = quick_router("Tables")

_Query: TypeAlias = NoQuery | SingleTableQuery | GroupTableQuery | AqlTableQuery
_JSON = {"content-type": "application/json"}
_CSV = {"content-type": "text/csv; charset=utf-8", "content-disposition": 'attachment; filename="plan-table.csv"'}
_ETAG = {"ETag": {"description": "Send it in If-None-Match to be given a 304.", "schema": {"type": "string"}}}
_LIST_ANSWERS: dict[int | str, dict[str, Any]] = {
    200: {"headers": _ETAG},
    304: {"description": "The answer still has an ETag in If-None-Match."},
}
_TABLE_ANSWERS = _LIST_ANSWERS | {200: {"headers": _ETAG, "content": {"text/csv": {"schema": {"type": "string"}}}}}


@router.get("/v1/tables", response_model=TableList, responses=_LIST_ANSWERS)
async def list_tables(request: Request) -> Response:
    """Ready-made tables: Weibull demonstration tests, and every plan table of the source papers."""
    return await _serve(request, NoQuery)


@router.get(
    "/v1/tables/single",
    response_model=SingleTable,
    responses=_TABLE_ANSWERS,
    openapi_extra={"parameters": describe_query(SingleTableQuery)},
)
async def tabulate_single_plans(request: Request) -> Response:
    """The least sample size for every consumer's risk, acceptance number and time ratio, with each plan's least life
    ratio and operating characteristic. Repeat a parameter to give a list."""
    return await _serve(request, SingleTableQuery)


@router.get(
    "/v1/tables/group",
    response_model=GroupTable,
    responses=_TABLE_ANSWERS,
    openapi_extra={"parameters": describe_query(GroupTableQuery)},
)
async def tabulate_group_plans(request: Request) -> Response:
    """The least number of groups, then the least acceptance number, for every consumer's risk, life ratio, group size
    and time ratio. Repeat a parameter to give a list."""
    return await _serve(request, GroupTableQuery)


@router.get(
    "/v1/tables/aql",
    response_model=AqlTable,
    responses=_TABLE_ANSWERS,
    openapi_extra={"parameters": describe_query(AqlTableQuery)},
)
async def tabulate_aql_plans(request: Request) -> Response:
    """The single-sampling master table of MIL-STD-105E for one severity, with its arrows followed."""
    return await _serve(request, AqlTableQuery)


def _add_download(table: str, operation: str, schema: type[_Query]) -> None:
    """Serve a table's CSV at a path of its own too, since a generated client reads one type of answer per operation."""

    async def download(request: Request) -> Response:
        request.scope["query_string"] += b"&format=csv"
        return await _serve(request, schema)

    router.get(
        f"/v1/tables/{table}.csv",
        name=operation,
        description=f"`/v1/tables/{table}` as a CSV file. From a generated client, use this in place of `format=csv`.",
        response_class=Response,
        responses=_TABLE_ANSWERS,
        openapi_extra={"parameters": [each for each in describe_query(schema) if each["name"] != "format"]},
    )(download)


_add_download("single", "download_single_plans", SingleTableQuery)
_add_download("group", "download_group_plans", GroupTableQuery)
_add_download("aql", "download_aql_plans", AqlTableQuery)


async def _serve(request: Request, schema: type[_Query]) -> Response:
    scope, cache = request.scope, _cache_of(request)
    spelling = scope["path"].encode() + b"?" + scope["query_string"]
    if (resource := cache.find_spelling(spelling)) is None:
        query = parse_query(schema, scope["query_string"])
        key = sha256(query.model_dump_json().encode()).digest()
        resource = cache.find(key) or await _build(request, query)
        cache.keep(spelling, key, resource)
    return resource.respond(scope["headers"])


def _cache_of(request: Request) -> ResourceCache:
    state = request.app.state
    if (cache := getattr(state, "table_cache", None)) is None:
        cache = state.table_cache = ResourceCache(current_settings().table_cache_bytes)
    return cache


async def _build(request: Request, query: _Query) -> Resource:
    if isinstance(query, NoQuery):
        listing = TableList(tables=ready_tables(request.scope.get("root_path", "")))
        return Resource.of(listing.model_dump_json().encode(), _JSON, current_settings())
    if isinstance(query, AqlTableQuery):
        return _resource(AqlTable.from_core(query.severity, master_table(query.severity)), query.format)
    enforce_limit("max_table_cells", query.cells, "table cells")
    return await on_loop_or_in(request.app.state.pool, request, partial(_tabulate, query))


def _tabulate(query: SingleTableQuery | GroupTableQuery) -> Resource:
    tabulation = query.tabulation(current_settings().max_sample_size)
    table: SingleTable | GroupTable
    if isinstance(query, SingleTableQuery):
        enforce_limit("max_sample_size", max(query.acceptance_number), "failures", "/acceptance_number")
        expect_work(tabulation.single_work(query.acceptance_number))
        found = tabulation.single(query.acceptance_number, core_counts(query.counts, None))
        table = SingleTable(**table_fields(tabulation, found), counts=query.counts, life_ratios=query.life_ratio)
    else:
        enforce_limit("max_sample_size", max(query.group_size), "units", "/group_size")
        expect_work(tabulation.group_work(query.group_size, query.rule))
        table = GroupTable(**table_fields(tabulation, tabulation.group(query.group_size, query.rule)), rule=query.rule)
    return _resource(table, query.format)


def _resource(table: SingleTable | GroupTable | AqlTable, file_format: str) -> Resource:
    text, headers = (as_csv(table.lines()), _CSV) if file_format == "csv" else (table.model_dump_json(), _JSON)
    return Resource.of(text.encode(), headers, current_settings())
