"""Each list in each operation's example, made far longer than the limits allow, is refused."""

import copy
import json
from functools import reduce
from operator import getitem

import pytest

from tests.support.examples import committed_document, example_requests
from tests.support.server import running_server

LIMIT, LENGTH = 300, 1500
LISTS = [
    f"max_{name}"
    for name in ["list_length", "observations", "models", "levels", "confidence_intervals", "integrals", "table_cells"]
]

pytestmark = pytest.mark.slow


def lists_in(value, place=()):
    if isinstance(value, list) and value:
        yield place
        yield from lists_in(value[0], (*place, 0))
    for key in value if isinstance(value, dict) else ():
        yield from lists_in(value[key], (*place, key))


CASES = [
    pytest.param(path, example, place, id=f"{path} {'/'.join(map(str, place))}")
    for _, path, body in example_requests(committed_document())
    if body and body.startswith(b"{")
    for example in [json.loads(body)]
    for place in lists_in(example)
]


@pytest.fixture(scope="module")
def limited():
    with running_server(deadline_seconds=20, **dict.fromkeys(LISTS, LIMIT)) as server, server.client() as client:
        yield client


@pytest.mark.parametrize(("path", "example", "place"), CASES)
def test_a_list_far_too_long_is_refused(limited, path, example, place):
    body = copy.deepcopy(example)
    entries = reduce(getitem, place, body)
    entries *= LENGTH // len(entries)
    assert limited.post(path, json=body).status_code == 422
