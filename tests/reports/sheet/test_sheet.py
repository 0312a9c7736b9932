import html
import json
import math
import re
from hashlib import sha256

import pytest
from scipy import stats

from lotproof import __version__
from tests.reports.cases import AWKWARD_TEXT, DATA, FRACTION_RISKS, LIFE_TEST, PLANS, RISKS, failing_by, in_use, rows
from tests.reports.sheet.reading import section, table, words
from tests.support.tools import chromium

SINGLE = in_use("single") | RISKS
MILLION = {"plan": {"kind": "single", "sample_size": 10**6, "acceptance_number": 59_000}, **FRACTION_RISKS}
MANY_GROUPS = SINGLE | {"plan": PLANS["group"] | {"groups": 200_000}}


@pytest.fixture(scope="module")
def from_data(post):
    terms = {"measure": "median", "specified_life": 1000, "test_time": 800}
    return post("/v1/plans/from-data", {"data": DATA, "model": {"family": "weibull"}, "life_test": terms, **RISKS})


def fitted_request(design):
    ranges = {"confidence": 0.9, "consumer": design["consumer_risk_range"], "producer": design["producer_risk_range"]}
    return {"plan": design["plan"], "life_test": design["life_test"], **RISKS, "risk_ranges": ranges}


def printed_request(page):
    return html.unescape(re.search("<pre>(.*?)</pre>", page, re.DOTALL)[1])


def two_stages(p):
    second = sum(stats.binom.pmf(k, 34, p) * stats.binom.cdf(5 - k, 34, p) for k in (3, 4, 5))
    return stats.binom.cdf(2, 34, p) + second


@pytest.mark.parametrize(
    ("kind", "acceptance"),
    [
        ("single", lambda life: stats.binom.cdf(5, 57, failing_by(life))),
        ("group", lambda life: stats.binom.cdf(2, 5, failing_by(life)) ** 172),
        ("multiple", lambda life: two_stages(failing_by(life))),
        ("mtbf", lambda life: stats.poisson.cdf(9, 14206 / life)),
    ],
)
def test_the_risks_are_the_plans_own_and_a_missed_one_is_flagged(sheet, kind, acceptance):
    page = sheet(in_use(kind) | RISKS | {"unit": "h"})
    expected = (acceptance(1000), 0.1, "1,000 h"), (1 - acceptance(2000), 0.05, "2,000 h")
    for row, (risk, limit, life) in zip(table(page, "risks"), expected, strict=True):
        shown = float(row["Achieved"].rstrip("%")) / 100
        assert shown == pytest.approx(risk, rel=5e-3)
        assert row["Quality of the lot"].endswith(life)
        assert (row["Held"], shown <= limit) == (("yes", True) if risk <= limit else ("NO", False))


def test_a_risk_that_is_barely_missed_does_not_round_to_its_limit(sheet):
    body = {"plan": PLANS["single"] | {"sample_size": 1, "acceptance_number": 0}}
    consumer, producer = table(sheet(body | {"consumer": {"risk": 0.1, "fraction": 0.89999}}), "risks")
    assert (consumer["Achieved"], consumer["Held"]) == ("10.001%", "NO")
    assert (producer["Required"], producer["Held"]) == ("none stated", "–")


@pytest.mark.parametrize(
    ("body", "phrases"),
    [
        (SINGLE, ["Test 57 units", "for 500 h", "at most 5 failures;", "there are 6."]),
        (in_use("group"), ["172 groups of 5", "2 failures in each group", "3 in any one group"]),
        (SINGLE | {"plan": PLANS["group"] | {"rule": "total"}}, ["2 failures in all", "3 in all"]),
        (in_use("multiple"), ["Stage 1, 34 units", "reject with 6 failures in all"]),
        (
            SINGLE | {"plan": {"kind": "multiple", "stages": rows("sample_size", (5, None, 2), (6, 0, 3), (7, 2, 3))}},
            ["after 5 units, not yet / ≥ 2; after 11 units, ≤ 0 / ≥ 3; after 18 units, ≤ 2 / ≥ 3."],
        ),
        (in_use("sequential"), ["one at a time", "step's rejection number"]),
        (in_use("mtbf"), ["add up to 14,206 h", "at most 9 failures", "there are 10."]),
        (
            SINGLE | {"life_test": LIFE_TEST | {"test_time": 100.0000001, "acceleration_factor": 5}},
            ["100.001 h", "of 5"],
        ),
    ],
)
def test_the_instructions(sheet, body, phrases):
    instructions = words(section(sheet(body | RISKS | {"unit": "h"}), "instructions"))
    assert [phrase for phrase in phrases if phrase not in instructions] == []


@pytest.mark.parametrize("kind", PLANS)
def test_the_printed_request_reproduces_the_sheet(sheet, kind):
    page = sheet(in_use(kind) | RISKS | {"product": AWKWARD_TEXT + "\x00", "results": [{"failure_times": [0.1 + 0.2]}]})
    request = printed_request(page)
    assert sheet(json.loads(request)) == page
    assert f"Sheet {sha256(request.encode()).hexdigest()[:12]} · lotproof {__version__}" in page
    assert "'" not in request


@pytest.mark.parametrize(
    ("extra", "verdict"),
    [
        ({"results": [{"failures": 5}]}, "accept"),
        ({"results": [{"failures": 6}]}, "reject"),
        ({"results": [{"failures": 5, "withdrawn": 1}]}, "inconclusive"),
        ({"results": [{"failures": 0}], "elapsed_time": 499}, "continue"),
        ({}, None),
    ],
)
def test_the_verdict_is_printed_only_with_results_and_left_to_tick_until_final(sheet, extra, verdict):
    page = sheet(SINGLE | extra)
    assert re.findall(r'class="stamp \w+">(\w+)<', page) == ([verdict] * 2 if verdict else [])
    assert ('class="choices"' in page) == (verdict in ("continue", None))


def test_the_bound_on_life_is_clopper_and_pearsons_rounded_down(sheet):
    verdict = words(section(sheet(SINGLE | {"results": [{"failures": 2}], "confidence": 0.95}), "verdict"))
    life = float(re.search(r"95% confidence, the lot's median life is at least ([\d,.]+)", verdict)[1].replace(",", ""))
    assert failing_by(life + 1) < stats.beta.ppf(0.95, 3, 55) <= failing_by(life)


def test_the_record_has_the_failures_that_count(sheet):
    rows = table(sheet(SINGLE | {"results": [{"failure_times": [499.9999999, 700, 212]}]}), "record")
    assert [row["Time on test"] for row in rows] == ["212", "499.9999999", "", "", "", ""]
    assert rows[-1]["Failure"] == "6: reject"


def test_the_record_of_a_sequential_plan_has_its_steps(sheet):
    results = [{"failures": 0, "units": 4}, {"failures": 1}, {"failures": 0, "withdrawn": 1}, {"failures": 1}]
    rows = table(sheet(in_use("sequential") | RISKS | {"results": results}), "record")
    assert [list(row.values()) for row in rows] == [
        ["1–5", "5", "1", "not yet", "≥ 2"],
        ["6–16", "6w; 7", "2", "≤ 0", "≥ 3"],
        ["17–28", "", "", "≤ 1", "≥ 4"],
        ["29–40", "", "", "≤ 3", "≥ 4"],
    ]


def test_each_of_172_groups_has_a_box_and_of_very_many_the_worst_have_rows(sheet):
    results = [{"failures": 1}] * 99 + [{"failures": 2, "withdrawn": 1}]
    boxes = re.findall(r"<li><small>(\d+)</small>(.*?)</li>", sheet(in_use("group") | RISKS | {"results": results}))
    assert (len(boxes), boxes[99], boxes[100]) == (172, ("100", "2 +1w"), ("101", ""))
    rows = table(sheet(MANY_GROUPS | {"results": results}), "record")
    assert (len(rows), rows[-1]["Group"], rows[-1]["Failures"]) == (30, "100", "2")


def test_a_fitted_plan_is_assured_only_if_its_worst_case_holds(sheet, from_data):
    for name, held in (("guarded", "yes"), ("nominal", "not assured")):
        page = sheet(fitted_request(design := from_data[name]))
        for row, party in zip(table(page, "risks"), ("consumer", "producer"), strict=True):
            risk, worst = design[party]["risk"], design[f"{party}_risk_range"]["upper"]
            assert row["At the stated shape"] == (f"{100 * risk:.3g}%" if risk >= 1e-6 else "< 0.0001%")
            assert row["Worst case"] == f"{100 * worst:.3g}%"
            assert row["Held"] == held
        assert "no allowance" not in page
    assert "no allowance" in sheet(SINGLE)


@pytest.mark.parametrize(
    ("body", "pointer"),
    [
        (
            SINGLE | {"risk_ranges": {"confidence": 0.9, "consumer": {"lower": 0, "upper": 0.05}}},
            "/risk_ranges/consumer",
        ),
        (MILLION | {"risk_ranges": {"confidence": 0.9, "consumer": {"lower": 0, "upper": 1}}}, "/risk_ranges"),
        (SINGLE | {"elapsed_time": 100}, "/results"),
        (SINGLE | {"results": [{"failures": 58}]}, "/results/0/failures"),
        (SINGLE | {"product": "x" * 201}, "/product"),
    ],
)
def test_a_refusal_names_the_field(post, body, pointer):
    assert post("/v1/sheets", body, 422)["errors"][0]["pointer"] == pointer


@pytest.mark.slow
def test_warnings_about_the_data_are_printed_as_text(sheet):
    risks = section(sheet(SINGLE | {"data_warnings": ["<b>Temperature</b> explains the lives.", " "]}), "risks")
    assert risks.count("Warning about the data") == 1
    assert "&lt;b&gt;Temperature&lt;/b&gt; explains the lives." in risks


def test_a_consumer_without_a_quality_gets_a_derived_one(sheet):
    consumer, _ = table(sheet({"plan": PLANS["single"], "consumer": {"risk": 0.1}}), "risks")
    share = 100 * stats.beta.ppf(0.9, 6, 52)
    assert consumer["Quality of the lot"] == f"{share:.3g}% nonconforming derived, not specified"


def test_a_risk_copied_from_an_answer_is_shown_rounded_unless_that_would_hide_a_miss(sheet):
    risk = stats.binom.cdf(5, 57, 0.16)
    for limit, required, held in ((risk, f"≤ {math.ceil(1e5 * risk) / 1e3}%", "yes"), (risk - 1e-9, None, "NO")):
        row, _ = table(sheet({"plan": PLANS["single"], "consumer": {"risk": limit, "fraction": 0.16}}), "risks")
        assert (row["Required"], row["Held"]) == (required or f"≤ {100 * limit:.10g}%", held)


def test_a_finite_lot_shows_its_defectives_and_no_chance_for_a_flawless_lot(sheet):
    plan = {"kind": "single", "sample_size": 21, "acceptance_number": 0, "counts": "hypergeometric", "lot_size": 40}
    page = sheet({"plan": plan, "life_test": LIFE_TEST | {"test_time": 300}, "consumer": {"risk": 0.1}})
    consumer, producer = table(page, "risks")
    assert (consumer["Quality of the lot"].count("3 of its 40 units"), producer["Achieved"]) == (1, "never")
    assert "with 2 it is 21.9%" in page


def test_the_record_of_a_variables_plan_has_its_measurements(sheet):
    plan = {"kind": "variables", "sample_size": 7, "critical_distance": 1.0, "upper_limit": 10_000_010}
    results = [{"measurements": [10_000_009.25 + step / 4 for step in range(6)]}]
    rows = table(sheet({"plan": plan, **FRACTION_RISKS, "results": results}), "record")
    assert [rows[0][column] for column in ("1", "4", "5")] == ["10,000,009.25", "10,000,010", "10,000,010.25 *"]
    assert list(rows[1].values()) == ["6–7", "10,000,010.5 *", "", "–", "–", "–"]


def test_the_record_of_a_chain_plan_marks_where_earlier_lots_decide(sheet):
    plan = {"kind": "chain", "sample_size": 87, "acceptance_number": 1, "conditional_number": 3, "previous_lots": 1}
    rows = table(sheet({"plan": plan, **FRACTION_RISKS}), "record")
    assert [row["Nonconforming unit"] for row in rows[:4]] == ["1", "2: see earlier lots", "3", "4: reject"]


@pytest.mark.slow
def test_in_a_browser_text_stays_text_and_every_kind_prints_on_two_pages(sheet, from_data):
    names = {"product": AWKWARD_TEXT, "lot": AWKWARD_TEXT, "unit": "<i>h"}
    explained = fitted_request(from_data["guarded"]) | dict.fromkeys(["notes", "model_basis"], AWKWARD_TEXT)
    bodies = [*(in_use(kind) | RISKS for kind in PLANS), MILLION, MANY_GROUPS, explained]
    with chromium() as browser:
        for body in bodies:
            page, faults = browser.new_page(), []
            page.on("console", faults.append)
            page.on("request", lambda request, faults=faults: request.url.startswith("data:") or faults.append(request))
            page.set_content(sheet(body | names))
            assert [text.strip("\u200e") for text in page.locator("dd bdi").all_text_contents()] == [AWKWARD_TEXT] * 2
            assert page.locator("script, i").count() == 0
            assert page.evaluate("document.images[0].naturalWidth") == 720
            for paper in ("A4", "Letter"):
                assert len(re.findall(rb"/Type /Page\b", page.pdf(format=paper))) == 2, (body["plan"], paper)
            assert faults == []
