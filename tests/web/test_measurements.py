"""Measurements, from a paste or a file to a verdict."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect
from scipy import stats

pytestmark = pytest.mark.usefixtures("shared_tab")

BORES = np.round(10 + 0.012 * np.sin(np.arange(1, 26)), 3)


def ask_for_a_plan(user, lower, upper):
    user.visit("measurements")
    user.fill({"Lower limit": lower, "Upper limit": upper, "A good lot": "1", "A bad lot": "10"})
    expect(user.plan.locator(".size")).to_have_text("21 units to measure")


def with_commas(values):
    return "\n".join(f"{value:.3f}".replace(".", ",") for value in values)


def test_the_limits_settle_the_decimal_mark_or_else_one_click_does(user):
    ask_for_a_plan(user, "9,95", "10,05")
    user.fill({"Measurements": with_commas(BORES[:21])})
    user.press("Get the verdict")
    expect(user.verdict).to_contain_text(f"standard deviation {BORES[:21].std(ddof=1):.4g}")
    user.fill({"Lower limit": "9.95", "Upper limit": "10.05"})
    user.press("10,010 is 10.01")
    user.press("Get the verdict")
    expect(user.verdict).to_contain_text("Accept the lot")
    assert user.sent("/v1/decisions")[-1].post_data_json["results"] == [{"measurements": list(BORES[:21])}]


def test_more_measurements_than_the_plan_takes_lead_to_a_plan_for_them_all(user):
    ask_for_a_plan(user, "9,95", "10,05")
    user.fill({"Measurements": with_commas(BORES)})
    user.press("Use a plan for 25 units")
    expect(user.plan.locator(".size")).to_have_text("25 units to measure")
    user.press("Get the verdict")
    expect(user.verdict).to_contain_text("Accept the lot")


def test_half_a_percent_is_typed_as_it_is_printed(user):
    user.visit("measurements")
    user.fill({"Upper limit": "10", "A good lot": "0.5", "A bad lot": "5"})
    expect(user.plan).to_contain_text("at 0.5% nonconforming")
    expect(user.plan).to_contain_text("Read as 0.5%.")


def test_measurements_are_read_as_pasted_and_never_guessed(user):
    user.visit("measurements")
    user.fill({"Upper limit": "10,5", "A good lot": "1", "A bad lot": "35"})
    expect(user.plan).to_contain_text("5 units to measure")
    values = [9.98, 10.125, 9.7, 10.02, 9.91]
    for pasted in (
        "9.98\t10.125\r\n9.7\t10.02\r\n9.91\r\n",
        "9,98; 10,125; 9,7; 10,02; 9,91",
        "9.98,10.125, 9.7,10.02,9.91",
    ):
        user.judge({"Measurements": "1"})
        expect(user.verdict).to_contain_text("Continue")
        user.judge({"Measurements": pasted})
        assert user.sent("/v1/decisions")[-1].post_data_json["results"] == [{"measurements": values}]
    expect(user.verdict).to_contain_text("Accept the lot")
    expect(user.verdict).to_contain_text(f"{np.mean(values):.3f}")
    for pasted, words in (
        ("Diameter\n9.98", "Leave out headings"),
        ("9,985\n9.990", "could be 9985 or 9.985"),
        ("1,234.5", "thousands separators"),
    ):
        user.fill({"Measurements": pasted})
        expect(user.fault("Measurements")).to_contain_text(words)


def test_measurements_come_from_a_file_whose_mark_the_limits_settle(user):
    ask_for_a_plan(user, "9,95", "10,05")
    user.choose("File")
    user.upload({"name": "bores.txt", "mimeType": "text/plain", "buffer": with_commas(BORES[:21]).encode()})
    expect(user.decide).to_contain_text("21 entered")
    expect(user.judge({})).to_contain_text("Accept the lot")
    assert user.sent("/v1/decisions")[-1].post_data_json["results"] == [{"measurements": list(BORES[:21])}]


def test_a_warning_on_a_file_of_measurements_is_on_its_sheet(user):
    ask_for_a_plan(user, "9.95", "10.05")
    user.choose("File")
    lines = ["Bore", *(f"{value:.4f}" for value in BORES[:21]), f"{BORES[:21].mean():.4f}"]
    rows = zip(["Part", *range(1, 22), "Mean"], lines, strict=True)
    user.upload(
        {"name": "bores.csv", "mimeType": "text/csv", "buffer": "".join(f"{a},{b}\n" for a, b in rows).encode()}
    )
    warning = user.decide.locator("form .warnings li").first.text_content()
    user.judge({})
    user.press("Open the sheet with the verdict")
    expect(user.sheet.locator(".warning", has_text="In bores.csv")).to_contain_text(warning[:40])


def test_capability_and_tolerance_limits_are_filed_in_one_report(user):
    values = np.random.default_rng(1).permutation(stats.norm(50, 1).ppf(np.arange(0.5, 40) / 40)).round(2)
    user.follow("I need Cpk")
    user.paste("\n".join(map(str, values)))
    expect(user.page.locator("#report")).to_contain_text("Capability: Give a limit, or both.")
    user.fill({"Upper limit": "54", "Confidence": "50"})
    expect(user.fault("Confidence")).to_contain_text("75%")
    user.fill({"Confidence": "95"})
    assert user.figures("Ppk")[0] == pytest.approx((54 - values.mean()) / (3 * values.std(ddof=1)), abs=0.005)
    factor = stats.nct.ppf(0.95, 39, stats.norm.ppf(0.95) * 40**0.5) / 40**0.5
    assert user.figures("Upper tolerance limit") == [
        pytest.approx(values.mean() + factor * values.std(ddof=1), abs=1e-4)
    ]
    user.press("Open the report")
    expect(user.report.locator(".verdict h3")).to_have_text(["Capability is not shown", "Conforms"])


def test_a_control_chart_takes_further_points_and_keeps_them(user):
    user.follow("I want a control chart")
    user.paste("Defective,Inspected\n" + "\n".join(f"{count},100" for count in [4, 6, 5, 3, 7, 5] * 3))
    upper = 0.05 + 3 * (0.05 * 0.95 / 100) ** 0.5
    assert user.figures("Control limits") == pytest.approx([0, upper, 0.05], rel=1e-5)
    for point, finding in (("11", "No signal"), ("12 200", "No signal"), ("12", "Point 3 signals")):
        user.fill({"Next point": point})
        user.page.keyboard.press("Enter")
        user.settle()
        expect(user.verdict).to_contain_text(finding)
    user.reload()
    user.press("Open the report")
    expect(user.report).to_contain_text(re.compile("11; 12 200; 12.*Point 3 signals"))
