"""The OpenAPI document: current, complete, and fit for generating clients."""

import re

import pytest

from tests.support.examples import committed_document, example_requests

DOCUMENT = committed_document()
OPERATIONS = [operation for methods in DOCUMENT["paths"].values() for operation in methods.values()]
EXAMPLES = list(example_requests(DOCUMENT))


def objects_in(node):
    if isinstance(node, dict):
        yield node
    for child in node.values() if isinstance(node, dict) else node if isinstance(node, list) else ():
        yield from objects_in(child)


def test_the_committed_document_is_current(client):
    assert client.get("/openapi.json").json() == DOCUMENT, "Run scripts/openapi."


def test_every_operation_has_its_own_verb_noun_id_and_a_description():
    ids = [operation["operationId"] for operation in OPERATIONS]
    assert len(set(ids)) == len(ids)
    assert [name for name in ids if not re.fullmatch(r"[a-z]+(_[a-z]+)+", name)] == []
    assert [operation["operationId"] for operation in OPERATIONS if not operation.get("description")] == []


@pytest.mark.parametrize(
    ("method", "target", "body"), EXAMPLES, ids=[target.split("?")[0] for _, target, _ in EXAMPLES]
)
def test_the_example_works_and_gives_the_same_answer_twice(client, method, target, body):
    first, second = (client.request(method, target, content=body) for _ in range(2))
    assert (first.status_code, second.status_code) == (200, 200), first.text
    assert first.content == second.content or target == "/metrics"


def test_every_number_is_a_double():
    numbers = [schema for schema in objects_in(DOCUMENT) if schema.get("type") == "number"]
    assert numbers
    assert [schema for schema in numbers if schema.get("format") != "double"] == []


def test_no_answer_is_closed_to_new_fields():
    schemas, unread, seen = DOCUMENT["components"]["schemas"], [each["responses"] for each in OPERATIONS], set()
    while unread:
        for node in objects_in(unread.pop()):
            assert node.get("additionalProperties") is not False, node.get("title")
            if (name := node.get("$ref", "").rpartition("/")[2]) in schemas.keys() - seen:
                seen.add(name)
                unread.append(schemas[name])
    assert {"Problem", "SinglePlan", "Interval"} <= seen


def test_requests_stay_closed_even_where_they_hold_an_answers_object(post):
    assert DOCUMENT["components"]["schemas"]["DecisionRequest"]["additionalProperties"] is False
    plan = {"kind": "single", "sample_size": 5, "acceptance_number": 0, "lotsize": 9}
    assert post("/v1/plans/oc", {"plan": plan}, 422)["errors"][0]["pointer"] == "/plan/lotsize"


def test_an_unknown_field_is_answered_with_the_nearest_name(post):
    problem = post("/v1/fits", {"data": {"failure": [1, 2]}, "model": {"family": "weibull"}}, 422)
    assert problem["errors"][0]["pointer"] == "/data/failure"
    assert "'failures'" in problem["errors"][0]["message"]


def test_a_flood_of_faults_is_counted_rather_than_listed(post):
    problem = post("/v1/fits", {f"field{index}": 0 for index in range(25_000)}, 422)
    assert "25,002 faults" in problem["detail"]


@pytest.mark.parametrize(
    ("path", "body", "pointer", "advice"),
    [
        ("plans/single", {"life_test": {}}, "/life_test/measure", "'mean', 'median', 'percentile', 'scale'"),
        ("plans/oc", {"plan": {}}, "/plan/kind", "'single', 'group', 'multiple'"),
        ("plans/single", {"counts": None}, "/counts", "Leave it out"),
        ("plans/single", {"consumer": {"risk": 10}}, "/consumer/risk", "give 0.1."),
        ("fits", {"data": {"intervals": [{"uper": 1}]}}, "/data/intervals/0/uper", "Did you mean 'upper'"),
        ("fits", {"data": {"intervals": [{"lower": 1}]}}, "/data/intervals/0/upper", "even if it is null"),
    ],
)
def test_a_field_error_says_what_to_change(post, path, body, pointer, advice):
    assert advice in {error["pointer"]: error["message"] for error in post(f"/v1/{path}", body, 422)["errors"]}[pointer]


@pytest.mark.parametrize("field", ["supplier", "customer_id", "operator"])
def test_an_unrelated_field_gets_no_guess(post, field):
    [error] = post("/v1/plans/single", {"consumer": {"risk": 0.1, "fraction": 0.1}, field: "a"}, 422)["errors"]
    assert error["message"].startswith("Unknown field. The fields here are")


def test_no_bound_is_too_large_for_a_generated_literal(post):
    bounds = [value for schema in objects_in(DOCUMENT) for key, value in schema.items() if key.endswith("imum")]
    assert 2**52 < max(abs(bound) for bound in bounds if not isinstance(bound, dict)) <= 2**53
    body = {"distribution": {"family": "exponential"}, "sample_size": 1, "seed": 2**63}
    assert post("/v1/distributions/sample", body, 422)["errors"][0]["pointer"] == "/seed"


def test_every_operation_takes_a_request_id():
    for operation in OPERATIONS:
        last = operation["parameters"][-1]
        assert (last["name"], last["in"], last["required"]) == ("X-Request-ID", "header", False)


def test_an_optional_list_may_be_empty_as_a_java_client_sends_it():
    needing_items = [
        f"{title}.{name}"
        for title, schema in DOCUMENT["components"]["schemas"].items()
        for name, field in schema.get("properties", {}).items()
        if name not in schema.get("required", ()) and not field.get("default")
        if any(each.get("minItems") for each in field.get("anyOf", [field]))
    ]
    assert needing_items == []
