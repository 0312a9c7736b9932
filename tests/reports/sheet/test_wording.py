"""What a sheet requires, claims and shows of its results, and in whose words."""

import math
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from lotproof.plans.counts import BINOMIAL
from lotproof.plans.decisions import ConfidenceBound
from lotproof.reports.sheet.claims import fraction_claim
from tests.reports.cases import LIFE_TEST, PLANS, RISKS, failing_by, in_use
from tests.reports.sheet.reading import fields, prose, section, table, words

LOT = {"lot_size": 2000, "aql_percent": 1}
CHAIN = {"kind": "chain", "sample_size": 87, "acceptance_number": 1, "conditional_number": 3, "previous_lots": 2}


def copied(design):
    return {name: design[name] for name in ("plan", "life_test", "consumer", "producer")}


@pytest.mark.parametrize("with_points", [False, True])
def test_an_aql_plan_has_what_it_achieves_and_no_requirement(post, sheet, with_points):
    design = post("/v1/plans/aql", LOT)
    page = sheet(copied(design) if with_points else {"plan": design["plan"]})
    assert [list(row.values())[1:] for row in table(page, "risks")] == [
        [f"{100 * stats.beta.ppf(0.9, 4, 122):.3g}% nonconforming the limiting quality", "10%"],
        ["1% nonconforming the AQL", f"{100 * stats.binom.sf(3, 125, 0.01):.3g}%"],
    ]
    assert "equire" not in prose(page)
    assert fields(page)["MIL-STD-105E"] == "AQL 1, level II, normal"


def test_an_aql_plan_that_misses_a_callers_own_point_says_so(post, sheet):
    page = sheet({"plan": post("/v1/plans/aql", LOT)["plan"], "consumer": {"risk": 0.1, "fraction": 0.03}})
    assert f"risk is {100 * stats.binom.cdf(3, 125, 0.03):.3g}%, above the 10% asked for" in prose(page)


def test_an_aql_life_test_has_its_two_qualities_as_lives(post, sheet):
    consumer, producer = table(sheet(copied(post("/v1/plans/aql", LOT | {"life_test": LIFE_TEST}))), "risks")
    life = 500 / math.sqrt(-math.log2(0.99))
    assert producer["Quality of the lot"] == f"Median life {life:,.0f} the AQL"
    assert (consumer["Achieved"], producer["Units expected to fail"]) == ("10%", "1%")


@pytest.mark.parametrize("with_points", [False, True])
def test_a_zero_acceptance_sheet_agrees_with_its_design_and_cites_no_standard(post, sheet, with_points):
    design = post("/v1/plans/aql", {**LOT, "aql_percent": 2.5, "sampling": "zero_acceptance", "severity": "tightened"})
    page = sheet(copied(design) if with_points else {"plan": design["plan"]})
    achieved = [f"{100 * design[party]['risk']:.3g}%" for party in ("consumer", "producer")]
    assert [row["Achieved"] for row in table(page, "risks")] == achieved
    assert "105E" not in page
    assert "Warning" not in page
    assert "no published table" in prose(page)


@pytest.mark.parametrize("edit", [{"aql_percent": 0.65}, {"aql_percent": 40}, {"aql_percent": 1000}])
def test_a_plan_that_is_not_its_labels_cites_no_standard(post, sheet, edit):
    page = sheet({"plan": post("/v1/plans/aql", LOT)["plan"] | edit})
    assert "105E" not in page
    assert prose(page).count("its numbers are not that plan's") == 1


def test_without_a_requirement_a_life_test_has_its_risk_at_the_specified_life(sheet):
    page = sheet(in_use("single"))
    consumer, producer = table(page, "risks")
    assert list(consumer) == ["Risk", "Quality of the lot", "Achieved", "Units expected to fail"]
    assert consumer["Achieved"] == f"{100 * stats.binom.cdf(5, 57, failing_by(1000)):.3g}%"
    assert re.fullmatch(r"Median life 1,\d{3} derived, not specified", producer["Quality of the lot"])
    assert "Warning" not in page


@pytest.mark.parametrize("kind", ["single", "group", "multiple", "sequential"])
def test_an_inspection_speaks_of_nonconforming_units(sheet, kind):
    text = prose(sheet({"plan": PLANS[kind], "results": [{"failures": 1}]}))
    assert "nonconforming unit" in text
    assert re.findall(r"(?i)\w*(?:fail|withdr)\w*", text) == []


def test_an_mtbf_sheet_has_its_hours_and_the_claim_at_the_requirements_confidence(post, sheet):
    asked = {"consumer": {"risk": 0.2}, "unit": "h"}
    plan = post("/v1/plans/mtbf", {"specified_mtbf": 2000, **asked})["plan"]
    page = sheet({"plan": plan, **asked, "results": [{"failure_times": [3300]}], "elapsed_time": 3456.5})
    shown = fields(section(page, "record"))
    assert (shown["Total time on test (h)"], shown["Failures in all"]) == ("3,456.5", "0")
    assert shown["Failures after the plan's end, which do not count (h)"] == "3,300"
    page = sheet({"plan": plan, **asked, "results": [{"failures": 0}]})
    assert fields(section(page, "record"))["Total time on test (h)"] == "3,218.88"
    claims = re.findall(r"With (\d+)% confidence.*?at least ([\d,]+) h", words(section(page, "verdict")))
    assert claims == [("80", "2,000"), ("90", f"{math.floor(2000 * math.log(0.2) / math.log(0.1)):,}")]


def test_95_95_is_signed_at_95(sheet):
    plan = {"kind": "single", "sample_size": 59, "acceptance_number": 0}
    page = sheet({"plan": plan, "consumer": {"risk": 0.05, "fraction": 0.05}, "results": [{"failures": 0}]})
    # 1 − 0.05^(1/59) = 0.049508
    assert "With 95% confidence, the required level, the lot is at most 4.96% nonconforming." in prose(page)


def test_a_chain_plan_has_its_earlier_lots(sheet):
    page = sheet({"plan": CHAIN, "results": [{"failures": 2}], "previous_failures": [7, 1, 0]})
    assert fields(page)["Nonconforming units in the 2 lots before, latest first"] == "0; 1"
    assert "One such lot that follows good ones" in prose(page)


def test_a_risk_is_not_signed_as_held_under_a_contradicted_model(sheet):
    page = sheet({"plan": PLANS["single"], "life_test": LIFE_TEST | {"model_contradicted": True}, **RISKS})
    assert [row["Held"] for row in table(page, "risks")] == ["not assured"] * 2
    assert prose(page).count("The life data contradict") == 1


@given(st.floats(1e-8, 1), st.floats(0.999, 1.001))
def test_a_printed_bound_is_on_the_safe_side_and_on_its_own_side_of_the_limit(fraction, ratio):
    limit = float(f"{fraction * ratio:.5g}")
    claim = fraction_claim(ConfidenceBound(0.9, fraction, None, None, None), BINOMIAL, limit)
    shown = float(re.search(r"([\d.]+)%", claim)[1]) / 100
    assert fraction * (1 - 1e-9) <= shown <= fraction * 1.01
    assert fraction > limit or shown <= limit * (1 + 1e-9)


def test_a_demonstration_with_no_shape_is_a_life_test(post, sheet):
    plan = post("/v1/plans/demonstration", {"reliability": 0.9, "confidence": 0.9, "life": 1000})["plan"]
    page = sheet({"plan": plan, "results": [{"failures": 0}], "unit": "h"})
    assert fields(section(page, "record"))["Time run (h)"] == "1,000"
    # 0.1^(1/22) = 0.9006
    assert "With 90% confidence, at least 90% of the lot's units last 1,000 h" in prose(page)


def test_a_test_to_failure_has_its_times_and_no_curve_without_a_planning_shape(sheet):
    plan = {"kind": "to_failure", "family": "weibull", "percent": 10, "specified_life": 1000, "confidence": 0.95}
    results = [{"failure_times": [2900, 2100, 2500, 3900], "withdrawal_times": [2700]}]
    page = sheet({"plan": plan | {"sample_size": 8, "failures": 3}, "results": results})
    assert [row["Time on test"] for row in table(page, "record")] == ["2,100", "2,500", "2,900"]
    assert (fields(page)["Times of withdrawals"], 'id="curve"' in page) == ("2,700", False)
    assert [row["Achieved"] for row in table(page, "risks")] == ["5%"]
