import asyncio

import httpx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lotproof.api.app import create_app
from lotproof.api.settings import Settings
from lotproof.api.transport.caching import Resource, ResourceCache
from tests.support.server import running_server

URL = (
    "/v1/tables/single?family=weibull&parameter=shape:2&measure=median"
    "&consumer_risk=0.1&acceptance_number=0&time_ratio=1"
)
RESPELLED = (
    "/v1/tables/single?time_ratio=1.0&acceptance_number=0&consumer_risk=1e-1&measure=median&parameter=scale%3A1"
    "&parameter=shape:2.00&family=weibull&counts=binomial&producer_risk=0.05&format=json"
)
PLAIN = {"Accept-Encoding": "identity"}


@pytest.fixture(scope="module")
def replica():
    """Behind a prefix, with keys, and with no room for any table."""
    with (
        running_server(root_path="/qc", api_keys="k", table_cache_bytes=1) as server,
        server.client(headers={"Authorization": "Bearer k"}) as client,
    ):
        yield client


def test_a_table_is_computed_once_however_it_is_spelt(monkeypatch):
    calls, build = [], Resource.of
    monkeypatch.setattr(Resource, "of", lambda *arguments: calls.append(1) or build(*arguments))

    async def fetch(*urls):
        transport = httpx.ASGITransport(create_app(Settings(log_level="error")))
        async with httpx.AsyncClient(transport=transport, base_url="http://test") as client:
            return [(await client.get(url)).headers["etag"] for url in urls]

    first, again, respelled, other = asyncio.run(fetch(URL, URL, RESPELLED, URL + "&time_ratio=2"))
    assert first == again == respelled != other
    assert len(calls) == 2


@pytest.mark.parametrize("url", [URL, URL + "&format=csv", "/v1/tables"])
@pytest.mark.parametrize("field", ["{}", "W/{}", '"a,b" , {}', "*"])
def test_a_matching_etag_gives_304_with_the_caching_headers(client, url, field):
    full = client.get(url)
    unchanged = client.get(url, headers={"If-None-Match": field.format(full.headers["etag"])})
    assert (unchanged.status_code, unchanged.content) == (304, b"")
    assert all(unchanged.headers[name] == full.headers[name] for name in ("etag", "cache-control", "vary"))


def test_if_none_match_may_take_several_lines(client):
    etag = client.get(URL).headers["etag"]
    assert client.get(URL, headers=[("If-None-Match", etag), ("If-None-Match", '"a"')]).status_code == 304


def test_the_etag_of_another_coding_does_not_match(client):
    plain = client.get(URL, headers=PLAIN)
    zipped = client.get(URL, headers={"Accept-Encoding": "gzip", "If-None-Match": plain.headers["etag"]})
    assert (zipped.status_code, zipped.content, zipped.headers["vary"]) == (200, plain.content, "Accept-Encoding")


@pytest.mark.parametrize(("field", "status"), [("{}", 200), ("*", 200), ("W/{}", 412), ('"other"', 412)])
def test_if_match_compares_strongly(client, field, status):
    etag = client.get(URL).headers["etag"]
    assert client.get(URL, headers={"If-Match": field.format(etag)}).status_code == status


@pytest.mark.parametrize(
    ("accepted", "coding"),
    [
        ("br, GZIP;q=0.5", "gzip"),
        ("x-gzip", "gzip"),
        ("*", "gzip"),
        ("", None),
        ("br", None),
        ("gzip;q=0", None),
        ("*, gzip; q=0.0", None),
        ("identity, gzip;q=0.5", None),
        ("gzip;q=much", None),
    ],
)
def test_gzip_follows_accept_encoding(client, accepted, coding):
    assert client.get(URL, headers={"Accept-Encoding": accepted}).headers.get("content-encoding") == coding


def test_head_has_the_headers_of_get(client):
    head, get = client.head(URL), client.get(URL)
    assert head.content == b""
    assert all(head.headers[name] == get.headers[name] for name in ("etag", "content-length", "content-type"))


def test_the_csv_path_gives_what_the_csv_format_gives(client):
    by_path, by_format = client.get(URL.replace("single?", "single.csv?")), client.get(URL + "&format=csv")
    assert (by_path.text, by_path.headers["content-type"]) == (by_format.text, "text/csv; charset=utf-8")


def test_a_refusal_is_never_a_304(client):
    assert client.get("/v1/tables?format=csv", headers={"If-None-Match": "*"}).status_code == 422


@pytest.mark.parametrize("headers", [PLAIN, {"Accept-Encoding": "gzip"}])
@pytest.mark.slow
def test_replicas_agree_on_the_etag(client, replica, headers):
    assert replica.get("/qc" + URL, headers=headers).headers["etag"] == client.get(URL, headers=headers).headers["etag"]


@pytest.mark.slow
def test_keys_keep_tables_out_of_shared_caches(client, replica):
    assert client.get(URL).headers["cache-control"] == "public, max-age=3600"
    assert replica.get(URL).headers["cache-control"] == "private, max-age=3600"
    assert replica.get(URL, headers={"Authorization": "", "If-None-Match": "*"}).status_code == 401


@pytest.mark.slow
def test_listed_urls_carry_the_prefix(replica):
    url = replica.get("/qc/v1/tables").json()["tables"][0]["url"]
    assert url.startswith("/qc/v1/tables/single?")
    assert replica.get(url).status_code == 200


def test_the_query_parameters_are_documented(client):
    parameters = client.get("/openapi.json").json()["paths"]["/v1/tables/group"]["get"]["parameters"]
    required = {parameter["name"] for parameter in parameters if parameter["required"]}
    assert required == {"family", "measure", "consumer_risk", "time_ratio", "life_ratio", "group_size"}


@given(st.lists(st.integers(0, 60_000), min_size=1, max_size=30))
def test_the_cache_stays_within_its_bytes_and_keeps_the_latest(sizes):
    cache, keys = ResourceCache(50_000), [b"%d" % index for index in range(len(sizes))]
    for key, size in zip(keys, sizes, strict=True):
        cache.keep(key, key, Resource.of(bytes(size), {}, Settings.model_construct()))
        assert size > 30_000 or len(cache.find_spelling(key).plain.body) == size
    assert sum(found.size for key in keys if (found := cache.find(key))) <= 50_000
