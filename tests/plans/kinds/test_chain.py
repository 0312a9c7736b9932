"""How the lots before settle a chain plan's verdict. The battery covers what it shares with other kinds."""

import mpmath
import pytest

from lotproof.plans.kinds.chain import ChainPlan
from lotproof.plans.risks import Fraction

PLAN = {"kind": "chain", "sample_size": 20, "acceptance_number": 1, "conditional_number": 3, "previous_lots": 2}


@pytest.mark.parametrize(
    ("result", "previous", "verdict", "words"),
    [
        ({"failures": 1}, [9, 9], "accept", "within the 1 allowed."),
        ({"failures": 3}, [9, 1, 0], "accept", "each of the 2 lots before had at most 1"),
        ({"failures": 2}, [0, 2, 0], "reject", "an earlier lot in the chain had 2 nonconforming units"),
        ({"failures": 2}, [0], "reject", "results of 1 earlier lot"),
        ({"failures": 4}, [0, 0], "reject", "more than the 3 allowed"),
        ({"failures": 1, "withdrawn": 2}, [0, 0], "accept", "even if"),
        ({"failures": 1, "withdrawn": 1}, [], "inconclusive", "results of 0 earlier lots"),
        ({"failures": 2, "inspected": 5}, [0, 0], "continue", "within the 3 allowed"),
        ({"failures": 2, "inspected": 5}, [0, 3], "reject", "had 3 nonconforming units"),
    ],
)
def test_a_doubtful_count_is_settled_by_the_latest_lots(post, client, result, previous, verdict, words):
    body = {"plan": PLAN, "results": [result], "previous_failures": previous}
    answer = post("/v1/decisions", body)
    assert answer["decision"] == verdict
    assert words in answer["reason"]


def test_the_sheet_takes_the_lots_before_and_gives_the_risk_of_an_isolated_lot(client):
    body = {"plan": PLAN, "consumer": {"risk": 0.1, "fraction": 0.2}, "results": [{"failures": 2}]}
    sheet = client.post("/v1/sheets", json=body | {"previous_failures": [0, 1]}).text
    assert "That many are allowed because" in sheet
    # P(at most 3 of 20) at 20%.
    assert "41.1%" in sheet


@pytest.mark.parametrize("fraction", [1e-9, 0.05, 0.999])
def test_both_tails_keep_their_digits(fraction):
    with mpmath.workdps(120):
        outright, conditional = (mpmath.betainc(20 - c, c + 1, 0, 1 - mpmath.mpf(fraction), True) for c in (1, 3))
        acceptance = outright + (conditional - outright) * outright**2
        expected = float(acceptance), float(1 - acceptance)
    assert ChainPlan(20, 1, 3, 2).outcomes(Fraction.of(fraction))[:2] == pytest.approx(expected, rel=1e-10, abs=0)


@pytest.mark.parametrize("conditional", [1, 20])
def test_the_conditional_number_lies_between_the_other_two(post, conditional):
    problem = post("/v1/plans/oc", {"plan": PLAN | {"conditional_number": conditional}}, 422)
    assert problem["errors"][0]["pointer"] == "/plan/conditional_number"
