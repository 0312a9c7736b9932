"""Demonstrations, rates, tests to failure and forecasts, each from its inputs to its sheet or report."""

import re
from math import ceil, exp, log

import numpy as np
import pytest
from playwright.sync_api import expect
from scipy import stats

pytestmark = pytest.mark.usefixtures("shared_tab")


def test_a_success_run_is_traded_for_time_and_signed(user):
    user.follow("I must show a reliability")
    user.fill({"Reliability": "90,000", "At a life of": "1000", "Unit of time": "h"})
    expect(user.plan.locator(".size")).to_have_text(f"{ceil(log(0.1) / log(0.9))} units for 1000 h")
    shown = f"the reliability at 1000 h is at least {100 * 0.1 ** (1 / 22):.1f}%"
    expect(user.judge({"Failures": "0"})).to_contain_text(shown)
    user.choose("My time")
    user.fill({"Test time": "2000", "Weibull shape": "2"})
    expect(user.plan.locator(".size")).to_have_text(f"{ceil(log(0.1) / (4 * log(0.9)))} units for 2000 h")
    expect(user.judge({"Failures": "1"})).to_contain_text("Reject the lot")
    user.press("Open the sheet with the verdict")
    expect(user.sheet).to_contain_text("The Weibull shape, 2, is assumed")
    user.download("Download")
    assert user.downloaded == "R90-C90-test-sheet.html"


def test_a_test_to_failure_waits_for_its_last_failure_and_gives_the_exact_bound(user):
    user.follow("I can run a few units")
    user.field("Lives follow a").select_option("lognormal")
    user.fill({"Specified life": "400", "Units at hand": "5"})
    times = [812, 1034, 1168, 1391, 1620]
    expect(user.judge({"Times of failure": "812\n1034"})).to_contain_text("Continue the test")
    # For complete lognormal lives, the bound is a one-sided tolerance limit of their logarithms.
    factor = stats.nct.ppf(0.9, 4, stats.norm.ppf(0.9) * 5**0.5) / 5**0.5
    bound = exp(np.log(times).mean() - factor * np.log(times).std(ddof=1))
    verdict = user.judge({"Times of failure": "\n".join(map(str, times))})
    expect(verdict).to_contain_text(re.compile(f"Accept the lot.*the B10 life is at least {bound:.1f}"))
    user.press("Open the sheet with the verdict")
    expect(user.sheet).to_contain_text("1,620")
    user.press("Close")

    user.field("Lives follow a").select_option("weibull")
    user.field("Stop").select_option("groups")
    user.fill({"Units at hand": "12", "Tester size": "4"})
    firsts = {f"First failure in group {place}": time for place, time in enumerate(("90", "150", "260"), 1)}
    expect(user.judge(firsts)).to_contain_text("Reject the lot")


def test_a_fit_rate_adds_up_tests_over_a_mission(user):
    def factor(test, use):
        return exp(0.7 / 8.617333e-5 * (1 / (use + 273.15) - 1 / (test + 273.15)))

    user.visit("failure-rate?example=regulators")
    user.press("Add a test")
    user.press("Add a phase")
    second = {"Devices": "100", "Hours each": "500", "Failures": "1", "Temperature on test": "150"}
    user.fill({f"{label} (test 2)": text for label, text in second.items()})
    user.fill({"Share of the time": "80", "Temperature in use (phase 2)": "85", "Share of the time (phase 2)": "20"})
    hours = sum(run / (0.8 / factor(test, 55) + 0.2 / factor(test, 85)) for run, test in ((231e3, 125), (50e3, 150)))
    rates = [1e9 * stats.chi2.ppf(0.6, 4) / (2 * hours), 1e9 / hours]
    assert user.figures("Failure rate") == pytest.approx(rates, rel=0.005)
    user.press("Open the report")
    expect(user.report).to_contain_text("Activation energy: 0.7 eV")


def test_a_nevada_chart_leads_to_a_forecast_and_its_report(user):
    user.follow("I have shipments and returns")
    user.paste("Month,Shipped,2025-02,2025-03,2025-04\n2025-01,1000,10,11,9\n2025-02,1000,,9,10\n2025-03,1000,,,11")
    expect(user.data).to_contain_text("3 shipments3000 units60 returned")
    user.field("Model").select_option("exponential")
    user.fill({"Look ahead by": "2", "Cost of a return": "10"})
    # With a constant hazard, each month takes the same share of the units at risk.
    share = 60 / (1000 + 990 + 979 + 1000 + 991 + 1000)
    estimate, lower, upper = user.figures("Returns in the next 2 months")
    assert lower < estimate == pytest.approx(2940 * (1 - (1 - share) ** 2), rel=0.002)
    assert user.figures("Their cost") == pytest.approx([10 * estimate, 10 * lower, 10 * upper], rel=0.002)
    user.press("Open the report")
    expect(user.report).to_contain_text(re.compile("Warranty forecast.*Returns in the next 2 months.*10, 11, 9"))
    expect(user.report.locator("img")).to_have_count(1)


def test_a_repair_log_leads_to_its_trend(user):
    ages = {name: [round(1000 * (n + shift) ** 0.5) for n in range(1, 13)] for name, shift in (("A", 0), ("B", 0.4))}
    user.follow("My machines are repaired")
    user.paste("Press,Hours\n" + "\n".join(f"{name},{age}" for name in ages for age in ages[name]))
    user.page.locator("#trend").get_by_role("button", name="Press").click()
    expect(user.verdict).to_contain_text("Repairs come ever faster")
    estimate, lower, upper = user.figures("Power-law shape")
    assert lower < 2 < upper
    assert estimate == pytest.approx(24 / sum(log(own[-1] / age) for own in ages.values() for age in own), rel=0.01)
    user.press("Open the report")
    expect(user.report).to_contain_text("2 systems24 repairs")
    user.press("Close")
    user.paste("\n".join(map(str, ages["A"])) + "\n3500+")
    user.page.get_by_label("one system's ages").check()
    assert user.figures("Power-law shape")[0] == pytest.approx(12 / sum(log(3500 / age) for age in ages["A"]), rel=0.01)


def test_a_model_that_the_data_contradict_leads_to_two_populations(user):
    user.visit("two-populations?example=relays")
    # The data were made with 21 weak relays in 150.
    assert user.figures("Short-lived units")[0] == pytest.approx(14, abs=0.5)
    data = user.page.request.get(user.sent("/relays.csv")[0].url).text()
    user.visit("life-data")
    user.paste(data)
    user.press("Try two populations")
    expect(user.page.locator("#steps")).to_contain_text("14% short-lived")
    user.press("Open the report")
    expect(user.report).to_contain_text("Long-lived")
