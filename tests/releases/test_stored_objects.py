"""Objects that an MES has kept from a release must mean the same in every later one.

An entry in data/stored/ is a `request` to a `path` that holds stored objects, and parts of the `answer` that their
release gave, by JSON pointer. `tolerance` is relative, and is given only for the result of a search. A new kind of
stored object joins with one entry. Add to the files; never edit an entry.
"""

import json
from functools import reduce

import pytest

from tests.support.datasets import DATA, STORED

SCHEMAS = json.loads((DATA.parents[1] / "openapi" / "openapi.json").read_text())["components"]["schemas"]


def at(document, pointer):
    return reduce(lambda node, key: node[int(key) if isinstance(node, list) else key], pointer.split("/")[1:], document)


@pytest.mark.parametrize("entry", STORED, ids=lambda entry: entry["name"])
def test_a_stored_object_keeps_its_meaning(post, entry):
    answer = post(entry["path"], entry["request"])
    assert entry["answer"]
    for pointer, recorded in entry["answer"].items():
        expected = pytest.approx(recorded, rel=entry.get("tolerance", 1e-9)) if type(recorded) is float else recorded
        assert at(answer, pointer) == expected, pointer


@pytest.mark.parametrize("path", ["/v1/plans/oc", "/v1/decisions"])
def test_every_kind_of_plan_is_stored_with_a_risk_and_with_a_decision(path):
    stored = {entry["request"]["plan"]["kind"] for entry in STORED if entry["path"] == path}
    assert stored == SCHEMAS["Plan"]["discriminator"]["mapping"].keys()
