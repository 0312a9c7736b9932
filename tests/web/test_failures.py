"""When the service fails, the page says what is missing, and tries again."""

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.usefixtures("shared_tab")


def test_the_main_button_tries_again(workbench):
    workbench.state_a_weibull()
    workbench.fill({"Failures": "0", "Product": "Pump P/7", "Lot": "2291"})
    for path, button, answer in (
        ("/v1/decisions", "Get the verdict", workbench.verdict),
        ("/v1/sheets", "Open the sheet with the verdict", workbench.sheet),
    ):
        workbench.fail_once(path)
        workbench.press(button)
        expect(workbench.decide.locator(".problem")).to_contain_text("The service is busy.")
        workbench.press(button)
        expect(answer).to_be_visible()
    workbench.download("Download")
    assert workbench.downloaded == "Pump-P-7-2291-test-sheet.html"


def test_a_report_says_which_steps_and_plots_are_missing(user):
    for path in ("/v1/fits", "/v1/fits/modes"):
        user.fail_once(path, when=lambda request: "uncertainty" in request.post_data_json)
    user.visit("life-data?example=gearboxes")
    expect(user.page.locator("#steps")).to_contain_text("Incomplete")
    user.settle()
    user.fail_once("/v1/plots/survival")
    user.press("Open the report")
    for part in ("The lives and their bounds", "The failure modes", "A plot"):
        expect(user.report).to_contain_text(f"{part}: The service is busy.")
    expect(user.report).to_contain_text("still running (gearboxes.csv; Still working as of: 2025-12-31")
    user.download("Download")
    assert user.downloaded == "gearboxes-Weibull-life-data-analysis.html"


def test_a_rival_that_fails_is_reported_and_does_not_weaken_the_guard(user):
    user.fail_once("/v1/fits/accelerated", when=lambda request: request.post_data_json["model"]["family"] != "weibull")
    user.visit("accelerated?example=capacitors")
    expect(user.page.locator("#report")).to_contain_text("The comparison with the Lognormal: The service is busy.")
    expect(user.plan).to_contain_text("rival model")
    user.model.get_by_role("button", name="Try again").click()
    expect(user.page.locator("#steps")).to_contain_text("Ready")
    assert len(user.sent("/v1/plans/from-data")) == 1
