"""The gap of an AQL plan. The battery covers what it shares with other kinds."""

import pytest

from tests.reports.cases import rows

SINGLE = {"kind": "aql", "stages": rows("sample_size", (80, 5, 8))}
DOUBLE = {"kind": "aql", "stages": rows("sample_size", (50, 2, 7), (50, 6, 9))}


@pytest.mark.parametrize(
    ("plan", "results", "verdict", "in_gap"),
    [
        (SINGLE, [{"failures": 5}], "accept", False),
        (SINGLE, [{"failures": 6}], "accept", True),
        (SINGLE, [{"failures": 7}], "accept", True),
        (SINGLE, [{"failures": 8}], "reject", False),
        (SINGLE, [{"failures": 5, "withdrawn": 1}], "accept", True),
        (SINGLE, [{"failures": 6, "withdrawn": 2}], "inconclusive", False),
        (SINGLE, [{"failures": 6, "inspected": 40}], "continue", False),
        (DOUBLE, [{"failures": 6}], "continue", False),
        (DOUBLE, [{"failures": 7}], "reject", False),
        (DOUBLE, [{"failures": 3}, {"failures": 3}], "accept", False),
        (DOUBLE, [{"failures": 3}, {"failures": 5}], "accept", True),
    ],
)
def test_a_count_between_the_last_two_numbers_accepts_in_the_gap(post, plan, results, verdict, in_gap):
    answer = post("/v1/decisions", {"plan": plan, "results": results})
    assert (answer["decision"], answer["in_gap"]) == (verdict, in_gap)
    assert ("normal inspection" in answer["reason"]) == in_gap


@pytest.mark.parametrize(
    ("stages", "pointer"),
    [
        ([(80, None, 3)], "/plan/stages/0/acceptance_number"),
        ([(80, 3, 3)], "/plan/stages/0/rejection_number"),
        ([(5, 1, 9)], "/plan/stages/0/rejection_number"),
        ([(50, 2, 7), (50, 1, 9)], "/plan/stages/1/acceptance_number"),
        ([(50, 2, 7), (50, 3, 6)], "/plan/stages/1"),
    ],
)
def test_numbers_that_make_no_plan_are_refused(post, stages, pointer):
    problem = post("/v1/plans/oc", {"plan": {"kind": "aql", "stages": rows("sample_size", *stages)}}, 422)
    assert problem["errors"][0]["pointer"] == pointer
