"""Zero-acceptance plans against exact counting, and plans against their labels."""

from fractions import Fraction
from itertools import count, product
from math import comb
from typing import get_args

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lotproof.plans.aql.lookup import AnySampling, AqlTerms
from lotproof.plans.aql.tables import AQLS, Level, Severity
from tests.reports.cases import LIFE_TEST, rows
from tests.support.answers import codes

PATH = "/v1/plans/aql"
LOT = {"lot_size": 1200, "aql_percent": 1, "sampling": "zero_acceptance"}
PERCENTS = [aql for aql in AQLS if aql <= 10]
LEVELS, SEVERITIES = st.sampled_from(get_args(Level)), st.sampled_from(get_args(Severity))


def at_most(allowed, sample, defectives, lot):
    ways = sum(comb(defectives, k) * comb(lot - defectives, sample - k) for k in range(min(allowed, sample) + 1))
    return Fraction(ways, comb(lot, sample))


@given(st.integers(2, 400), st.sampled_from(PERCENTS), LEVELS, SEVERITIES)
def test_the_sample_is_the_least_that_protects_as_well_as_the_standards(lot, aql, level, severity):
    ((size, _, rejecting),) = AqlTerms.checked(lot, aql, level, "single", None).plan(severity).stages
    bad = next(d for d in count() if at_most(rejecting - 1, size, d, lot) <= Fraction(1, 10))
    risk = at_most(rejecting - 1, size, bad, lot)
    least = next(n for n in count(1) if at_most(0, n, bad, lot) <= risk)
    design = AqlTerms.checked(lot, aql, level, "zero_acceptance", None).design(severity)
    assert design.plan.stages == ((least, 0, 1),)
    assert design.consumer.quality.failing == design.standard.consumer.quality.failing == bad / lot
    assert design.consumer.risk == pytest.approx(float(at_most(0, least, bad, lot)))
    assert design.standard.consumer.risk == pytest.approx(float(risk))
    assert design.producer.risk == pytest.approx(1 - (1 - aql / 100) ** least)
    is_raised = design.producer.risk > design.standard.producer.risk * (1 + 1e-9)
    assert ("producer_risk_raised" in [warning.code for warning in design.warnings]) == is_raised
    assert rejecting > 1 or least == size


def test_the_answer_has_the_standard_plan_beside_it_and_claims_no_table(post):
    answer = post(PATH, LOT)
    assert answer["plan"]["stages"] == rows("sample_size", (35, 0, 1))
    assert answer["standard"]["plan"] == post(PATH, LOT | {"sampling": "single"})["plan"]
    assert "is no published table's" in answer["statement"]
    assert codes(answer) == ["producer_risk_raised"]
    assert post(PATH, LOT | {"sampling": "double"})["standard"] is None


def test_the_largest_lot_is_as_an_endless_one(post):
    answer = post(PATH, LOT | {"lot_size": 2**53})
    size, fraction = answer["plan"]["stages"][0]["sample_size"], answer["consumer"]["fraction"]
    assert (1 - fraction) ** size <= 0.1 < (1 - fraction) ** (size - 1)


@pytest.mark.parametrize(
    ("path", "more", "pointer"),
    [
        (PATH, {"aql_percent": 25}, "/aql_percent"),
        (PATH, {"counts": "nonconformities"}, "/counts"),
        (PATH, {"life_test": LIFE_TEST}, "/life_test"),
        ("/v1/switching/oc", {}, "/sampling"),
    ],
)
def test_what_zero_acceptance_does_not_cover_is_refused(post, path, more, pointer):
    assert post(path, LOT | more, 422)["errors"][0]["pointer"] == pointer


def test_no_plan_that_was_looked_up_is_said_to_differ():
    for lot, aql, sampling in product((2, 9, 26, 100, 1200, 600_000), AQLS, get_args(AnySampling)):
        if aql <= 10 or sampling != "zero_acceptance":
            for level, severity in product(("S-1", "II", "III"), get_args(Severity)):
                assert AqlTerms.checked(lot, aql, level, sampling, None).plan(severity).warnings() == []


@pytest.mark.parametrize(
    ("sampling", "edit", "differs"),
    [
        ("single", {"stages": rows("sample_size", (80, 30, 31))}, True),
        ("single", {"severity": "tightened"}, True),
        ("single", {"lot_size": 5000}, True),
        ("single", {"aql_percent": 1.1}, True),
        ("double", {"stages": rows("sample_size", (50, 0, 3), (50, 4, 5))}, True),
        ("zero_acceptance", {"stages": rows("sample_size", (34, 0, 1))}, True),
        ("zero_acceptance", {"counts": "binomial"}, True),
        ("zero_acceptance", {"level": None, "severity": None}, False),
        ("single", {"lot_size": None, "level": None, "severity": None}, False),
        ("single", {"lot_size": None, "level": None, "stages": rows("sample_size", (80, 3, 4))}, True),
        ("single", {"aql_percent": None, "stages": rows("sample_size", (80, 30, 31))}, False),
    ],
)
def test_numbers_that_are_not_their_labels_warn_in_decisions_and_curves(post, sampling, edit, differs):
    plan = post(PATH, LOT | {"sampling": sampling})["plan"] | edit
    for path, more in (("/v1/decisions", {"results": [{"failures": 0}]}), ("/v1/plans/oc", {"fractions": [0.02]})):
        assert codes(post(path, {"plan": plan, **more})) == ["plan_differs_from_standard"] * differs
