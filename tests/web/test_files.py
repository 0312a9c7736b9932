"""How the page and its files are served."""

import json

import pytest

from tests.support.server import ROOT


def test_the_page_has_a_policy_that_allows_nothing_inline_or_from_outside(client):
    directives = client.get("/").headers["content-security-policy"].split("; ")
    sources = {source for directive in directives for source in directive.split()[1:] if "sha256-" not in source}
    assert {"default-src 'none'", "script-src 'self'", "require-trusted-types-for 'script'"} <= set(directives)
    assert sources == {"'none'", "'self'", "'script'", "blob:", "data:"}


def test_a_file_is_revalidated_on_every_use(client):
    first = client.get("/web/main.js")
    assert first.headers["cache-control"] == "no-cache"
    assert client.get("/web/main.js", headers={"If-None-Match": first.headers["etag"]}).status_code == 304
    assert client.get("/web/icon.svg", headers={"If-None-Match": first.headers["etag"]}).status_code == 200


@pytest.mark.parametrize("name", ["missing.js", "parts", "index.html", "..%2Fcli.py", "..%2Freports%2Fsheet.css"])
def test_only_the_files_that_the_page_loads_are_served(client, name):
    assert client.get(f"/web/{name}").json()["code"] == "not_found"


def test_the_examples_are_the_ones_published(client):
    for name in ("pumps.csv", "inspections.csv"):
        assert client.get(f"/web/examples/{name}").content == (ROOT / "examples" / name).read_bytes()
    carts = json.loads((ROOT / "tests/data/datasets.json").read_text())["electric_carts"]["values"]
    assert [float(line) for line in client.get("/web/examples/carts.csv").text.split()[1:]] == carts
