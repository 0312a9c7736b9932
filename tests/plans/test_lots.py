"""A whole lot in one call, against the three calls for each class that it stands for."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support.answers import codes

PATH = "/v1/lots"
# For a lot of 2,000, an AQL of 1 allows 3 in 125 units.
MAJOR = {"name": "major", "aql_percent": 1}
PASSES, FAILS, OPEN, DOUBTFUL = (
    [{"failures": 3}],
    [{"failures": 4}],
    [{"failures": 0, "inspected": 30}],
    [{"failures": 3, "withdrawn": 1}],
)
ONE_REJECTION = {"severity": "normal", "accepted_in_a_row": 2, "rejections": 1}


def lot(*classes, **more):
    return {"lot_size": 2000, "classes": [MAJOR | {"name": f"c{i}"} | each for i, each in enumerate(classes)], **more}


@pytest.mark.parametrize(
    ("first", "second", "verdict"),
    [
        ([], [], "continue"),
        (PASSES, [], "continue"),
        (PASSES, OPEN, "continue"),
        (PASSES, PASSES, "accept"),
        (PASSES, FAILS, "reject"),
        (FAILS, [], "reject"),
        (DOUBTFUL, FAILS, "reject"),
        (DOUBTFUL, OPEN, "continue"),
        (DOUBTFUL, PASSES, "inconclusive"),
    ],
)
def test_the_verdict_over_the_classes(post, first, second, verdict):
    for order in ((first, second), (second, first)):
        assert post(PATH, lot(*({"results": results} for results in order)))["decision"] == verdict


def test_the_reason_names_only_the_classes_that_reject(post):
    answer = post(PATH, lot({"results": PASSES}, {"name": "minor", "results": FAILS}))
    assert answer["reason"] == "The lot is rejected. minor: 4 nonconforming units, more than the 3 allowed."


@given(
    found=st.lists(st.tuples(st.integers(0, 5), st.integers(0, 9)), min_size=1, max_size=4),
    severity=st.sampled_from(["normal", "tightened", "reduced"]),
    sampling=st.sampled_from(["single", "zero_acceptance"]),
    allow_reduced=st.booleans(),
)
def test_each_class_is_planned_decided_and_switched_as_it_is_alone(post, found, severity, sampling, allow_reduced):
    terms, approval = {"lot_size": 2000, "sampling": sampling}, {"allow_reduced": allow_reduced}
    classes = [{"name": f"{aql}", "aql_percent": aql, "state": {"severity": severity}} for aql in (1, 2.5)]
    for counts in found:
        sent = [each | {"results": [{"failures": count}]} for each, count in zip(classes, counts, strict=True)]
        answer = post(PATH, {**terms, **approval, "classes": sent})
        for each, asked, given_ in zip(classes, sent, answer["classes"], strict=True):
            before = post("/v1/switching", {"state": each["state"], **approval})
            design = post(
                "/v1/plans/aql", {**terms, "aql_percent": each["aql_percent"], "severity": before["severity"]}
            )
            verdict = post("/v1/decisions", {"plan": design["plan"], "results": asked["results"]})
            outcome = {name: verdict[name] for name in ("decision", "in_gap")}
            after = post("/v1/switching", {"state": before["state"], "lots": [outcome], **approval})
            assert (given_["design"], given_["verdict"], given_["state"]) == (design, verdict, after["state"])
            assert given_["changes"] == before["changes"] + after["changes"]
            each["state"] = after["state"]


def test_a_running_tally_rejects_early_and_moves_no_state_until_then(post):
    tallies = [{"state": ONE_REJECTION, "results": [{"failures": found, "inspected": 40}]} for found in (3, 4)]
    going, stopped = post(PATH, lot(*tallies))["classes"]
    assert (going["verdict"]["next_sample_size"], going["state"]) == (85, ONE_REJECTION)
    assert (stopped["verdict"]["decision"], stopped["state"]["severity"]) == ("reject", "tightened")


def test_a_resubmitted_lot_is_judged_but_does_not_count(post):
    answer = post(PATH, lot({"state": ONE_REJECTION, "results": FAILS}, resubmitted=True))
    assert (answer["decision"], answer["classes"][0]["state"]) == ("reject", ONE_REJECTION)


def test_a_restart_resumes_only_the_stopped_classes_and_warns_only_if_there_is_none(post):
    answer = post(PATH, lot({"state": {"severity": "stopped"}}, {}, restart=True))
    assert ([each["state"]["severity"] for each in answer["classes"]], codes(answer)) == (["tightened", "normal"], [])
    assert codes(post(PATH, lot({}, restart=True))) == ["nothing_to_restart"]


def test_an_aql_of_0_is_told_its_ways_out(post):
    detail = post(PATH, lot({"aql_percent": 0}), 422)["detail"]
    assert "inspecting every unit" in detail
    assert "zero acceptance" in detail


def test_a_classs_warning_is_the_lots_too(post):
    (warning,) = post(PATH, lot({}, {"name": "critical", "aql_percent": 0.015}))["warnings"]
    assert (warning["code"], warning["message"][:10]) == ("aql_may_be_fraction", "critical: ")


@pytest.mark.parametrize(
    ("body", "pointer"),
    [
        (lot(), "/classes"),
        (lot(*[{}] * 101), "/classes"),
        (lot({}, lot_size=1), "/lot_size"),
        (lot({"name": "a b"}, {"name": " a  b"}), "/classes/1/name"),
        (lot({"name": "major"}, {"name": "Major "}), "/classes/1/name"),
        (lot({"name": " "}), "/classes/0/name"),
        (lot({}, {"aql_percent": 1.2}), "/classes/1/aql_percent"),
        (lot({}, {"aql_percent": 25}, sampling="zero_acceptance"), "/classes/1/aql_percent"),
        (lot({}, {"state": {"severity": "stopped"}}), "/classes/1/state"),
        (lot({"state": {"severity": "normal", "rejections": 2}}), "/classes/0/state/rejections"),
        (lot({}, {"results": [{"failures": 0, "inspected": 500}]}), "/classes/1/results/0/inspected"),
        (lot({"results": [{"failures": 126}]}), "/classes/0/results/0/failures"),
    ],
)
def test_a_refusal_points_into_its_class(post, body, pointer):
    assert post(PATH, body, 422)["errors"][0]["pointer"] == pointer
