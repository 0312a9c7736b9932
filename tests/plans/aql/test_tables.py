"""The tables of MIL-STD-105E, and their route."""

import csv
from hashlib import sha256
from itertools import pairwise, product
from typing import get_args

import pytest

from lotproof.plans.aql.tables import AQLS, LETTERS, Level, Severity, code_letter, tabulated

# Digests of the 1,248 plans of each kind in an independent cell-by-cell transcription (see docs/methods/inspection.md).
DIGESTS = {"single": "5ba46c745c4f09d4", "double": "6c7df0e9ee427acd", "multiple": "7388a26c2ad9e0c0"}


@pytest.mark.parametrize("sampling", DIGESTS)
def test_every_cell_is_that_of_the_transcription(sampling):
    cells = (tabulated(*place, sampling) for place in product(get_args(Severity), LETTERS, AQLS))
    text = "\n".join(repr([list(stage) for stage in cell.stages]) for cell in cells)
    assert sha256(text.encode()).hexdigest()[:16] == DIGESTS[sampling]


@pytest.mark.parametrize(
    ("place", "letter", "stages"),
    [
        (("normal", "J", 1.5), "J", [(80, 3, 4)]),
        (("normal", "J", 0.25), "H", [(50, 0, 1)]),
        (("normal", "J", 0.4), "K", [(125, 1, 2)]),
        (("normal", "R", 1000), "B", [(3, 44, 45)]),
        (("tightened", "R", 0.025), "S", [(3150, 1, 2)]),
        (("reduced", "L", 2.5), "L", [(80, 5, 8)]),
        (("normal", "K", 1.0, "double"), "K", [(80, 1, 4), (80, 4, 5)]),
        (("normal", "C", 10, "multiple"), "C", [(3, 0, 2), (3, 1, 2)]),
    ],
)
def test_arrows_lead_to_the_plan_and_its_sample_size(place, letter, stages):
    assert tabulated(*place) == (letter, tuple(stages))


@pytest.mark.parametrize(
    ("lot_size", "letters"),
    [(2, "AAAAAAB"), (8, "AAAAAAB"), (9, "AAAAABC"), (1200, "CCEFGJK"), (1201, "CDEGHKL"), (500_001, "DEHKNQR")],
)
def test_a_row_of_code_letters_includes_both_its_ends(lot_size, letters):
    assert "".join(code_letter(lot_size, level) for level in get_args(Level)) == letters


def test_code_letters_never_fall_with_the_lot_or_the_level():
    table = [[code_letter(int(2 * 1.2**power), level) for level in get_args(Level)] for power in range(75)]
    assert all(a <= b for line in (*table, *zip(*table, strict=True)) for a, b in pairwise(line))


def test_the_master_table_is_cached_as_json_and_as_csv(client):
    answer = client.get("/v1/tables/aql?severity=reduced")
    rows = answer.json()["rows"]
    assert len(rows) == 16 * 26
    numbers = {"sample_size": 80, "acceptance_number": 5, "rejection_number": 8}
    assert {"code_letter": "L", "aql_percent": 2.5, **numbers, "plan_letter": "L"} in rows
    lines = csv.DictReader(client.get("/v1/tables/aql?severity=reduced&format=csv").text.splitlines())
    assert list(lines) == [{name: str(value) for name, value in row.items()} for row in rows]
    held = {"If-None-Match": answer.headers["ETag"]}
    assert client.get("/v1/tables/aql?severity=reduced", headers=held).status_code == 304
    assert client.get("/v1/tables/aql", headers=held).json()["severity"] == "normal"
    assert client.get("/v1/tables/aql?severity=strict").json()["errors"][0]["pointer"] == "/severity"
