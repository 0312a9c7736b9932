"""The manual's requests are sent, and its answers and links checked."""

import json
import re
import subprocess
from decimal import Decimal
from pathlib import Path

import pytest

from tests.support.tools import require_tool

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
REQUEST = re.compile(r"```sh\n(curl [^`]*?localhost:8000[^`]*?)```(?:\s*```json\n(.*?)```)?", re.DOTALL)
REQUESTS = [
    pytest.param(*found.groups(), id=f"{page.relative_to(ROOT)}-{number}")
    for page in PAGES
    for number, found in enumerate(REQUEST.finditer(page.read_text()), start=1)
]


def differences(shown, actual, path=""):
    """A page may leave fields and the ends of lists out, round numbers, and shorten text with an ellipsis."""
    if isinstance(shown, dict) and isinstance(actual, dict):
        for key, value in shown.items():
            yield from differences(value, actual.get(key, "(missing)"), f"{path}/{key}")
    elif isinstance(shown, list) and isinstance(actual, list) and 0 < len(shown) <= len(actual):
        for index, value in enumerate(shown):
            yield from differences(value, actual[index], f"{path}/{index}")
    elif not agrees(shown, actual):
        yield path, shown, actual


def agrees(shown, actual):
    if isinstance(shown, Decimal) and isinstance(actual, int | float):
        last_digit = 10.0 ** shown.as_tuple().exponent
        return abs(float(shown) - actual) <= max(0.51 * last_digit, 1e-7 * abs(actual))
    if isinstance(shown, int) and isinstance(actual, float):
        return abs(shown - actual) <= 0.51
    if isinstance(shown, str) and isinstance(actual, str):
        return bool(re.fullmatch(".*".join(re.escape(part.strip()) for part in shown.split("…")), actual, re.DOTALL))
    return shown == actual


@pytest.mark.parametrize(("command", "shown"), REQUESTS)
def test_a_request_gives_the_answer_shown(server, tmp_path, command, shown):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    if "jq " in command:
        require_tool("jq")
    expects_refusal = shown is not None and "code" in json.loads(shown)
    curl = f'curl() {{ {require_tool("curl")} --noproxy "*" {"" if expects_refusal else "--fail-with-body"} "$@"; }}\n'
    script = curl + re.sub(r"(http://)?localhost:8000", server.url, command)
    result = subprocess.run(["bash", "-euo", "pipefail", "-c", script], cwd=tmp_path, capture_output=True, timeout=120)
    assert result.returncode == 0, result.stdout + result.stderr
    if shown:
        assert list(differences(json.loads(shown, parse_float=Decimal), json.loads(result.stdout))) == []


def test_the_comparison_notices_a_wrong_answer():
    shown = json.loads('{"a": [0.12, 3], "b": "Test … units", "c": []}', parse_float=Decimal)
    assert list(differences(shown, {"a": [0.1234, 3, 4], "b": "Test 5 units", "c": []})) == []
    wrong = differences(shown, {"a": [0.126, 4], "b": "Test 5 groups", "c": [1]})
    assert [path for path, *_ in wrong] == ["/a/0", "/a/1", "/b", "/c"]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, heading in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", page.read_text()):
        target = page.parent / file if file else page
        assert target.exists(), file
        if heading:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert heading in [re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-") for title in headings]


def test_the_manual_is_short():
    assert sum(len(page.read_text().split()) for page in PAGES) <= 30_000


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text()
    assert [page.name for page in PAGES[1:] if f"({page.relative_to(ROOT)})" not in readme] == []


def test_the_table_of_assumptions_names_only_real_warnings():
    source = "".join(file.read_text() for file in (ROOT / "service").rglob("*.py"))
    checks = [row.split("|")[3] for row in (ROOT / "docs/assumptions.md").read_text().splitlines() if row[:2] == "| "]
    codes = re.findall(r"`(\w+_\w+)`", " ".join(checks))
    assert len(codes) > 40
    assert [code for code in codes if f'"{code}"' not in source] == []
