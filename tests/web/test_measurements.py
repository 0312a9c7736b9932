"""Measurements, from a paste or a file to a verdict."""

import numpy as np
from playwright.sync_api import expect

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
