"""Inspecting one lot by AQL in a browser."""

import json
import subprocess

import pytest
from playwright.sync_api import expect

from tests.support.inspecting import MARKUP, RECORD, add_part, answer_dialog, history, lot_rows, standings
from tests.web.driver import opened

PHONE = {"viewport": {"width": 360, "height": 740}, "has_touch": True}


@pytest.fixture
def inspector(user):
    """Someone with a lot of 1200 and an AQL of 1.5: 80 units, and 3 may be defective."""
    user.visit("aql")
    user.fill({"Lot size": "1200", "AQL": "1.5"})
    user.settle()
    return user


def tally(user, name, times=1):
    """Quick presses, which do not wait for the answers between them."""
    button = user.page.get_by_role("button", name=name, exact=True)
    button.evaluate("(button, times) => { for (let i = 0; i < times; i++) button.click() }", times)
    user.settle()


def test_a_verdict_takes_three_values_and_two_clicks(user):
    user.follow("I have a lot size and an AQL")
    user.field("Lot size").click()
    user.page.keyboard.type("1200\n1.5\n3\n")
    expect(user.verdict).to_contain_text("Accept the lot")
    expect(user.plan).to_contain_text("80 units")
    expect(user.plan).to_contain_text("a lot that is 8.16% defective still passes one time in ten")
    user.fill({"Lot size": "100"})
    user.settle()
    expect(user.verdict).to_have_count(0)
    expect(user.judge({"Lot size": "5", "Defective units": "0"})).to_contain_text("the process is at most")


def test_by_keyboard_alone_a_lot_is_counted_judged_and_recorded(user):
    keys = user.page.keyboard
    user.visit("aql")
    user.tab_to(user.page.get_by_role("button", name="Add a part"))
    keys.press("Enter")
    keys.type("Acme")
    keys.press("Tab")
    keys.type("Bracket\n")
    expect(user.page.locator("dialog[open]")).to_have_count(0)
    for label, text in {"Lot size": "25", "AQL": "2.5"}.items():
        user.tab_to(user.field(label))
        keys.type(text)
    good = user.page.get_by_role("button", name="Good unit")
    user.tab_to(good)
    # The sixth press is past the sample of 5.
    for _ in range(6):
        keys.press("Space")
    expect(user.verdict).to_contain_text("Accept the lot")
    expect(user.field("Units inspected so far")).to_have_value("5")
    expect(good).to_be_focused()
    user.tab_to(user.page.get_by_role("button", name=RECORD))
    keys.press("Enter")
    expect(user.field("Lot number")).to_be_focused()
    keys.type("A1")
    user.tab_to(user.page.get_by_role("button", name=RECORD))
    keys.press("Enter")
    expect(user.field("Defective units")).to_be_focused()
    expect(standings(user)).to_contain_text("1 lot accepted in a row")


def test_a_running_tally_rejects_early_and_can_be_undone(inspector):
    tally(inspector, "Good unit", 10)
    tally(inspector, "Defective unit", 4)
    expect(inspector.verdict).to_contain_text("Reject the lot")
    tally(inspector, "Undo")
    expect(inspector.verdict).to_contain_text("67 of the 80 units")
    tally(inspector, "Good unit", 66)
    expect(inspector.verdict).to_contain_text("Go on inspecting")
    tally(inspector, "Good unit")
    expect(inspector.verdict).to_contain_text("Accept the lot")


def test_classes_with_their_own_samples_and_stages_share_one_tally(inspector):
    inspector.unfold("Level, sampling")
    inspector.field("Sampling").select_option("double")
    inspector.press("Add a class of defect")
    inspector.page.keyboard.type("Critical")
    inspector.field("AQL").nth(1).fill("0.15")
    inspector.settle()
    # 50 + 50 units, with 1/4 and 4/5; and a single sample of 80, with 0/1.
    tally(inspector, "Class 1 defect", 2)
    tally(inspector, "Good unit", 78)
    expect(inspector.verdict).to_contain_text("Critical, within its limit")
    expect(inspector.verdict).to_contain_text("Go on inspecting")
    tally(inspector, "Critical defect")
    tally(inspector, "Class 1 defect", 2)
    tally(inspector, "Good unit", 18)
    expect(inspector.verdict).to_contain_text("Accept the lot")
    expect(inspector.field("Class 1: defective units in stage 2")).to_have_value("2")
    expect(inspector.field("Critical: defective units")).to_have_value("0")

    inspector.page.get_by_role("button", name="Remove this class").first.click()
    answer_dialog(inspector, "Remove the class")
    expect(inspector.field("AQL")).to_have_count(1)
    expect(inspector.field("AQL")).to_have_value("0.15")
    inspector.judge({"Defective units": "1", "Units inspected so far": ""})
    expect(inspector.verdict).to_contain_text("Reject the lot")


def test_more_units_than_the_sample_has_are_refused(inspector):
    inspector.judge({"Defective units": "2", "Units inspected so far": "500"})
    expect(inspector.fault("Units inspected so far")).to_contain_text("only 80 units")
    expect(inspector.verdict).to_have_count(0)
    inspector.judge({"Units inspected so far": "80"})
    expect(inspector.verdict).to_contain_text("Accept the lot")


def test_the_main_buttons_try_again_after_the_service_has_failed(user):
    user.visit("aql")
    add_part(user, "Acme", "Bracket")
    user.fill({"AQL": "1.5", "Lot number": "A1", "Defective units": "1"})
    user.fail_once("/v1/lots")
    user.fill({"Lot size": "1200"})
    expect(user.plan.locator(".problem")).to_be_visible()
    user.press("Get the verdict")
    expect(user.verdict).to_contain_text("Accept the lot")
    user.fail_once("/v1/lots")
    user.judge({"Defective units": "4"})
    expect(user.decide.locator(".problem")).to_be_visible()
    user.press("Get the verdict")
    expect(user.verdict).to_contain_text("Reject the lot")
    user.fail_once("/v1/lots")
    user.press(RECORD)
    expect(user.page.locator("#next .problem")).to_contain_text("The lot is not recorded.")
    user.page.get_by_role("button", name=RECORD).dblclick()
    expect(standings(user)).to_contain_text("Normal. Another rejection")
    expect(lot_rows(user)).to_have_count(1)


def test_the_example_is_rejected_for_one_class_on_one_sheet_and_fits_a_phone(browser, server):
    with opened(browser, server.url, "aql?example=housings", **PHONE) as user:
        expect(user.verdict).to_contain_text("Reject the lot")
        user.field("Class of defect").last.fill(MARKUP)
        expect(user.verdict).to_contain_text(f"{MARKUP}, within its limit")
        expect(standings(user)).to_contain_text("Major: Tightened from the next lot")
        user.unfold("The chance of acceptance at each quality")
        expect(user.plan.locator(".plot img")).to_be_visible()
        assert user.obstacles() == []
        for step, decision in (("plan", "continue"), ("decide", "reject"), ("next", "reject")):
            command = user.commands(user.page.locator(f"#{step}"))[0].replace("curl ", "curl --noproxy '*' ", 1)
            assert json.loads(subprocess.check_output(["sh", "-c", command], timeout=60))["decision"] == decision
        user.press("Open the sheet with the verdict")
        expect(user.sheet.locator(".stamp")).to_have_text("reject")
        expect(user.sheet).to_contain_text("Example Castings")
        user.download("Download")
        assert user.downloaded == "Housing-H-20-2412-inspection-sheet.html"
        user.press("Close")

        user.press(RECORD)
        expect(lot_rows(user)).to_have_count(2)
        user.press("Reset the example")
        expect(lot_rows(user)).to_have_count(1)
        user.follow("your own work")
        expect(history(user)).to_contain_text("Choose or add a part")
        expect(user.field("Supplier")).to_have_count(0)
        assert user.errors == []


def test_zero_acceptance_shows_its_cost_beside_the_standard_plan(user):
    user.visit("aql?example=implants")
    expect(user.verdict).to_contain_text("Accept the lot")
    expect(user.plan).to_contain_text("35 units")
    expect(user.plan).to_contain_text("Computed, not from a published table")
    expect(user.plan).to_contain_text("29.7% of lots are rejected; under the standard plan, 4.66%")
    user.judge({"Defective units": "1"})
    expect(user.verdict).to_contain_text("Reject the lot")


def test_faults_are_shown_at_their_fields(inspector):
    inspector.judge({"Defective units": "81"})
    expect(inspector.fault("Defective units")).to_contain_text("80")
    inspector.fill({"AQL": "0.0065"})
    expect(inspector.fault("AQL")).to_contain_text("give 0.65")
    assert inspector.obstacles() == []
    inspector.fill({"AQL": "40%"})
    inspector.judge({"Defects": "25"})
    expect(inspector.verdict).to_contain_text("defects per hundred units")
