"""Today's OpenAPI document must keep all that each release's had. To hold it to a new release, add that release's
document to tests/data, as openapi-VERSION.json.gz."""

import gzip
import json

import pytest

from tests.releases.compatibility import breaks
from tests.support.datasets import DATA

RELEASES = {path.name: gzip.decompress(path.read_bytes()) for path in sorted(DATA.glob("openapi-*.json.gz"))}
FIRST = RELEASES["openapi-0.1.0.json.gz"]
TODAY = json.loads((DATA.parents[1] / "openapi" / "openapi.json").read_text())

# Answers that have widened only for requests which a release refused, each with the request that it takes.
ONLY_FOR_NEW_REQUESTS: dict[str, str] = {
    "PlansFromData.nominal may now be null": "A test for which not even the nominal plan exists was refused.",
    "Weibayes.shape may now be null": "A range of shapes was refused.",
}


@pytest.mark.parametrize("release", RELEASES)
def test_nothing_that_a_release_had_is_lost_or_narrowed(release):
    assert [found for found in breaks(json.loads(RELEASES[release]), TODAY) if found not in ONLY_FOR_NEW_REQUESTS] == []


GONE = object()
NULL, TEXT = {"type": "null"}, {"type": "string"}


def mutated(place, value):
    """The breaks once `place` has this value. It begins with a route, a schema, or a schema's field: "Result.units"."""
    document = json.loads(FIRST)
    first, *keys = place.split()
    schema, _, field = first.partition(".")
    if first.startswith("/"):
        keys = ["paths", first, *keys]
    else:
        section = "securitySchemes" if schema == "ApiKey" else "schemas"
        keys = ["components", section, schema, *(["properties", field] if field else []), *keys]
    node = document
    for key in keys[:-1]:
        node = node[int(key) if isinstance(node, list) else key]
    if keys[-1] == "+":
        node.append(value)
    elif value is GONE:
        del node[int(keys[-1]) if isinstance(node, list) else keys[-1]]
    else:
        node[keys[-1]] = value
    return breaks(json.loads(FIRST), document)


DECIDE, TABLE, READ = "/v1/decisions post", "/v1/tables/single get", "/v1/data post"
NEW_PARAMETER = {"name": "unit", "in": "query", "schema": TEXT}


@pytest.mark.parametrize(
    ("place", "value", "found"),
    [
        ("/v1/decisions", GONE, "POST /v1/decisions is gone"),
        (TABLE, GONE, "GET /v1/tables/single is gone"),
        (f"{DECIDE} operationId", "judge_lot", "POST /v1/decisions has another operationId"),
        (f"{DECIDE} tags", ["Plans"], "POST /v1/decisions has another tags"),
        (f"{DECIDE} security 1", GONE, "POST /v1/decisions lost a way to authenticate"),
        ("/health get security", [{"ApiKey": []}], "GET /health lost a way to authenticate"),
        ("ApiKey scheme", "basic", "ApiKey is another kind of key"),
        (f"{DECIDE} requestBody", GONE, "POST /v1/decisions body is gone"),
        (f"{DECIDE} requestBody content application/json", GONE, "POST /v1/decisions body application/json is gone"),
        (f"{READ} parameters 0", GONE, "POST /v1/data query sheet is gone"),
        (f"{READ} parameters 0 in", "header", "POST /v1/data query sheet is gone"),
        (f"{READ} parameters 0 required", True, "POST /v1/data now requires query sheet"),
        (f"{READ} parameters +", {**NEW_PARAMETER, "required": True}, "POST /v1/data now requires query unit"),
        (f"{READ} parameters 0 schema maxLength", 499, "POST /v1/data query sheet has a tighter maxLength"),
        (f"{READ} parameters 0 schema pattern", "^a", "POST /v1/data query sheet has another pattern"),
        (f"{READ} parameters 0 schema enum", ["a"], "POST /v1/data query sheet now takes listed values only"),
        (f"{TABLE} parameters 1 explode", False, "GET /v1/tables/single query generator is written in another way"),
        (f"{TABLE} parameters 0 schema enum 0", GONE, "GET /v1/tables/single query family lost the value exponential"),
        ("Result", GONE, "Result is gone"),
        ("Result.units", GONE, "Result.units is gone"),
        ("Result required", ["failures"], "Result now requires failures"),
        ("Result.failures anyOf 1", GONE, "Result.failures is no longer null"),
        ("Result.withdrawn type", "string", "Result.withdrawn is no longer integer"),
        ("Result.withdrawn default", 1, "Result.withdrawn has another default"),
        ("Result.withdrawn default", GONE, "Result.withdrawn has another default"),
        ("Result.withdrawn minimum", 1, "Result.withdrawn has a tighter minimum"),
        ("Result.withdrawn exclusiveMinimum", 0, "Result.withdrawn has a tighter minimum"),
        ("Result.withdrawn maximum", 1000, "Result.withdrawn has a tighter maximum"),
        ("Result.withdrawn le", 1000, "Result.withdrawn has a tighter maximum"),
        ("Result.withdrawn format", "int32", "Result.withdrawn has another format"),
        ("Result.withdrawn multipleOf", 2, "Result.withdrawn has another multipleOf"),
        ("Result.failures maximum", 9, "Result.failures has a tighter maximum"),
        ("Result.failure_times anyOf 0 items maximum", 9, "Result.failure_times[] has a tighter maximum"),
        ("DecisionRequest.confidence type", "integer", "DecisionRequest.confidence is no longer number"),
        ("DecisionRequest.results minItems", 1, "DecisionRequest.results has a tighter minItems"),
        ("DecisionRequest.results maxItems", 9, "DecisionRequest.results has a tighter maxItems"),
        ("DecisionRequest.results uniqueItems", True, "DecisionRequest.results has another uniqueItems"),
        ("DecisionRequest.plan $ref", "#/components/schemas/SinglePlan", "DecisionRequest.plan is no longer Plan"),
        ("Plan oneOf 0", GONE, "Plan is no longer SinglePlan"),
        ("Plan discriminator mapping mtbf", GONE, "Plan tells its kinds apart in another way"),
        ("Plan discriminator propertyName", "type", "Plan tells its kinds apart in another way"),
        ("SinglePlan.kind const", "one", "SinglePlan.kind lost the value single"),
        ("SinglePlan.counts enum 1", GONE, "SinglePlan.counts lost the value poisson"),
        ("Distribution.family x-extensible-enum 1", GONE, "Distribution.family lost the value weibull"),
        ("Distribution.parameters additionalProperties", False, "Distribution.parameters.* allows less"),
        ("Distribution.parameters additionalProperties minimum", 0, "Distribution.parameters.* has a tighter minimum"),
    ],
)
@pytest.mark.slow
def test_each_loss_or_narrowing_in_a_request_is_caught(place, value, found):
    assert found in mutated(place, value)


@pytest.mark.parametrize(
    ("place", "value", "found"),
    [
        (f"{TABLE} responses 304", GONE, "GET /v1/tables/single 304 is gone"),
        (f"{DECIDE} responses 202", {}, "POST /v1/decisions can now answer 202"),
        (f"{TABLE} responses 200 headers ETag", GONE, "GET /v1/tables/single 200 header ETag is gone"),
        (f"{TABLE} responses 200 content text/csv", GONE, "GET /v1/tables/single 200 text/csv is gone"),
        (f"{DECIDE} responses 200 content application/json schema", TEXT, "POST /v1/decisions 200 may now be string"),
        ("Decision.reason", GONE, "Decision.reason is gone"),
        ("Problem.code", GONE, "Problem.code is gone"),
        ("Decision required 1", GONE, "Decision may now lack reason"),
        ("Decision.reason", {"anyOf": [TEXT, NULL]}, "Decision.reason may now be null"),
        ("Decision.no_bound_reason", NULL, "Decision.no_bound_reason is no longer string"),
        ("Decision.failures type", "number", "Decision.failures may now be number"),
        ("Decision.failures format", "int32", "Decision.failures has another format"),
        ("Decision.failures minimum", -1, "Decision.failures has a looser minimum"),
        ("Decision.decision enum +", "hold", "Decision.decision may now have the value hold"),
        ("Decision.decision enum", GONE, "Decision.decision may now have any value"),
        ("Decision.warnings items", TEXT, "Decision.warnings[] is no longer Caution"),
        ("Decision.warnings items", GONE, "Decision.warnings[] may now be anything"),
        ("ConfidenceBound.life anyOf +", TEXT, "ConfidenceBound.life may now be string"),
        ("SinglePlan required 1", GONE, "SinglePlan may now lack sample_size"),
        ("SinglePlan.lot_size anyOf +", TEXT, "SinglePlan.lot_size may now be string"),
    ],
)
def test_each_break_in_an_answer_is_caught(place, value, found):
    assert found in mutated(place, value)


@pytest.mark.parametrize(
    ("place", "value"),
    [
        ("/v1/new", {"get": {}}),
        (f"{READ} parameters +", NEW_PARAMETER),
        (f"{DECIDE} responses 415", {}),
        (f"{DECIDE} description", "Reworded."),
        ("Result.note", TEXT),
        ("Result.withdrawn minimum", -1),
        ("Result.withdrawn type", "number"),
        ("DecisionRequest required 1", GONE),
        ("Decision.note", TEXT),
        ("Decision required +", "note"),
        ("Decision additionalProperties", GONE),
        ("Decision.no_bound_reason", TEXT),
        ("SinglePlan.counts enum +", "other"),
        ("Plan oneOf +", {"$ref": "#/components/schemas/NewPlan"}),
    ],
)
def test_an_addition_is_no_break(place, value):
    assert mutated(place, value) == []
