"""Schemathesis over every operation: no failure of the service, and every answer as the document describes it."""

import copy
import json
import os
from urllib.parse import parse_qs, urlsplit

import pytest
import schemathesis
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st
from schemathesis.checks import CHECKS, load_all_checks

from lotproof.api.app import create_app
from lotproof.distributions.composition import Composition
from lotproof.distributions.families import FAMILIES
from lotproof.distributions.generators import GENERATORS
from tests.support.datasets import STORED
from tests.support.examples import example_requests
from tests.support.server import running_server

pytestmark = pytest.mark.slow

DOCUMENT = create_app().openapi()
SCHEMA = schemathesis.openapi.from_dict(DOCUMENT)
EXAMPLES = {f"{method} {urlsplit(target).path}": (target, body) for method, target, body in example_requests(DOCUMENT)}
load_all_checks()
CONFORMANCE = CHECKS.get_by_names(
    [f"{part}_conformance" for part in ("status_code", "content_type", "response_headers", "response_schema")]
)
# So that valid work is short.
SMALL_LIMITS = {"max_simulation_work": 300_000, "max_plan_work": 500_000_000, "max_observations": 10_000}
EXTREMES = [0, -1, 1, 2, 5e-324, 1e-300, 1e-100, 1e-12, 0.5, 1 - 2**-53, 1000, 1e9, 2**53, 1e100, 1e300, 1.7e308]

fuzzing = settings(
    max_examples=int(os.environ.get("FUZZ_EXAMPLES", 20)),
    phases=[Phase.generate],
    suppress_health_check=list(HealthCheck),
)


@pytest.fixture(scope="module")
def send():
    with running_server(deadline_seconds=10, **SMALL_LIMITS) as server:

        def send(case):
            response = case.call(base_url=server.url, timeout=60, proxies={"http": ""})
            if response.status_code >= 500:
                # Valid work may be long, and the deadline here is short.
                assert response.json()["code"] == "timed_out", server.log.read_text()[-3000:]
            case.validate_response(response, checks=CONFORMANCE)
            return response.status_code

        yield send


@pytest.fixture(scope="module", params=EXAMPLES)
def operation(request):
    method, path = request.param.split()
    return SCHEMA[path][method]


@st.composite
def distributions(draw):
    family = draw(st.sampled_from(list(FAMILIES)))
    generators = draw(st.lists(st.sampled_from(list(GENERATORS)), max_size=2, unique=True))
    generators.sort(key=lambda name: name == "limited_failure")
    parameters = {
        parameter.name: draw(st.sampled_from([v for v in (0.01, 0.5, 0.9, 2, 40) if v < parameter.domain.upper]))
        for parameter in Composition(family, tuple(generators)).parameters
    }
    return {"family": family, "generators": generators, "parameters": parameters}


def places_in(value):
    """Every (container, key) below a JSON value."""
    for key in value if isinstance(value, dict) else range(min(len(value), 2)) if isinstance(value, list) else ():
        yield value, key
        yield from places_in(value[key])


def replacements_for(value):
    if isinstance(value, dict) and "family" in value:
        return distributions().map(lambda new: new if "parameters" in value else {**value, "family": new["family"]})
    if isinstance(value, list):
        return st.sampled_from([[], value[:1], value[:1] * 3, value[::-1]])
    if isinstance(value, int | float):
        return st.sampled_from(EXTREMES)
    return st.sampled_from([None, type(value)()])


@st.composite
def variations(draw, example):
    """The example with a value or two changed. What is drawn from the schema alone seldom gets past validation."""
    varied = copy.deepcopy(example)
    for _ in range(draw(st.integers(1, 2))):
        container, key = draw(st.sampled_from(list(places_in(varied))))
        container[key] = copy.deepcopy(draw(replacements_for(container[key])))
    return varied


def number_or_text(text):
    try:
        return json.loads(text)
    except ValueError:
        return text


def test_requests_drawn_from_the_schema(send, operation):
    @fuzzing
    @given(st.one_of([operation.as_strategy(generation_mode=mode) for mode in schemathesis.GenerationMode]))
    def check(case):
        send(case)

    check()


def test_the_example_and_variations_on_it(send, operation):
    target, body = EXAMPLES[operation.label]
    query = {name: list(map(number_or_text, values)) for name, values in parse_qs(urlsplit(target).query).items()}
    media_type = [None, *(payload.media_type for payload in operation.body)][-1]
    is_json = media_type == "application/json"

    def case_for(value):
        if is_json:
            return operation.Case(query=query, body=value, media_type=media_type)
        return operation.Case(query=value, **({"body": body, "media_type": media_type} if body else {}))

    example = json.loads(body) if is_json else query
    assert send(case_for(example)) == 200

    @settings(fuzzing, max_examples=2 * fuzzing.max_examples)
    @given(variations(example).map(case_for))
    def check(case):
        send(case)

    if example:
        check()


@pytest.mark.parametrize("stored", STORED, ids=lambda stored: stored["name"])
def test_variations_on_a_stored_object(send, stored):
    """These reach each kind of plan and of data, where an operation has just one example."""
    target = urlsplit(stored["path"])

    @settings(fuzzing, max_examples=fuzzing.max_examples // 2)
    @given(variations(stored["request"]))
    def check(body):
        send(SCHEMA[target.path]["POST"].Case(query=parse_qs(target.query), body=body, media_type="application/json"))

    check()
