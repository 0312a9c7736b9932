"""Inspecting an incoming lot in a browser: by AQL, by measurements, and from two risks."""

import json
import statistics
import subprocess

import pytest
from playwright.sync_api import expect

from tests.web.driver import opened

TABLET = {"viewport": {"width": 768, "height": 1024}, "has_touch": True}
RECORD = "Record this lot, and start the next"
MARKUP = "<img src=x onerror=alert(1)>"


@pytest.fixture
def inspector(user):
    """Someone with a lot of 1200 and an AQL of 1.5: 80 units, and 3 may be defective."""
    user.visit("aql")
    user.fill({"Lot size": "1200", "AQL": "1.5"})
    user.settle()
    return user


def judge(user, counts):
    user.settle()
    user.fill(counts)
    user.press("Get the verdict")
    user.settle()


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


def test_by_keyboard_alone_a_lot_is_counted_judged_and_recorded(user):
    keys = user.page.keyboard
    user.tab_to(user.page.get_by_role("link", name="I have a lot size and an AQL"))
    keys.press("Enter")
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
    expect(user.field("Defective units")).to_be_focused()
    expect(user.page.locator(".standings")).to_contain_text("1 lot accepted in a row")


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
    inspector.unfold("Level and sampling")
    inspector.field("Sampling").select_option("double")
    inspector.press("Add a class of defect")
    inspector.page.keyboard.type("Critical")
    inspector.field("AQL").nth(1).fill("0.15")
    inspector.settle()
    # 50 + 50 units, with 1/4 and 4/5; and a single sample of 80, with 0/1.
    tally(inspector, "Class 1 defect", 2)
    tally(inspector, "Good unit", 78)
    expect(inspector.verdict).to_contain_text("Critical, accept")
    expect(inspector.verdict).to_contain_text("Go on inspecting")
    tally(inspector, "Critical defect")
    tally(inspector, "Class 1 defect", 2)
    tally(inspector, "Good unit", 18)
    expect(inspector.verdict).to_contain_text("Accept the lot")
    expect(inspector.field("Class 1: defective units in stage 2")).to_have_value("2")
    expect(inspector.field("Critical: defective units")).to_have_value("0")

    inspector.page.get_by_role("button", name="Remove this class").first.click()
    judge(inspector, {"Defective units": "1"})
    expect(inspector.verdict).to_contain_text("Reject the lot")


def test_the_state_goes_from_lot_to_lot_through_a_reload_a_file_a_stop_and_a_restart(inspector):
    def reject(lots):
        for _ in range(lots):
            judge(inspector, {"Defective units": "4"})
            inspector.press(RECORD)

    reject(1)
    inspector.reload()
    reject(1)
    inspector.press("Take back the last lot")
    expect(inspector.page.locator(".standings")).to_contain_text("Another rejection within 4 lots")
    reject(2)
    expect(inspector.plan).to_contain_text("Ac 2, Re 3")
    saved = inspector.download("Save to a file")
    inspector.press("Start again")
    expect(inspector.field("Inspection")).to_have_value("normal")
    inspector.page.locator("#work-file").set_input_files(saved)
    expect(inspector.page.locator(".standings")).to_contain_text("1 of the 5 rejections")
    reject(4)
    expect(inspector.plan).to_contain_text("Inspection is stopped")
    expect(inspector.page.locator(".record tbody tr")).to_have_count(7)
    inspector.settle()
    inspector.press("The supplier has acted: restart on tightened inspection")
    expect(inspector.page.locator(".standings")).to_contain_text("0 of the 5 rejections")


def test_a_count_in_the_gap_accepts_the_lot_and_ends_reduced_inspection(inspector):
    inspector.field("Inspection").select_option("reduced")
    inspector.page.get_by_label("Reduced inspection is approved").check()
    judge(inspector, {"Defective units": "1"})
    expect(inspector.page.locator(".standings")).to_contain_text("Stays reduced")
    judge(inspector, {"Defective units": "2"})
    expect(inspector.verdict).to_contain_text("Accept the lot")
    expect(inspector.page.locator(".standings")).to_contain_text("Normal from the next lot")


def test_the_example_is_rejected_for_one_class_and_no_sheet_hides_that(browser, server):
    with opened(browser, server.url, "aql?example=housings", **TABLET) as user:
        user.field("Class of defect").last.fill(MARKUP)
        expect(user.verdict).to_contain_text("Reject the lot")
        expect(user.verdict).to_contain_text(f"{MARKUP}, accept")
        expect(user.page.locator(".standings")).to_contain_text("Major: Tightened from the next lot")
        user.unfold("The chance of acceptance at each quality")
        expect(user.plan.locator(".plot img")).to_be_visible()
        assert user.obstacles() == []
        for step, field, value in (
            ("plan", "code_letter", "J"),
            ("decide", "decision", "reject"),
            ("next", "severity", "tightened"),
        ):
            command = user.commands(user.page.locator(f"#{step}"))[0].replace("curl ", "curl --noproxy '*' ", 1)
            assert json.loads(subprocess.check_output(["sh", "-c", command], timeout=60))[field] == value
        user.press(f"Sheet for {MARKUP}")
        expect(user.sheet).to_contain_text("The lot as a whole is rejected")
        assert user.errors == []


def test_faults_are_shown_at_their_fields(inspector):
    judge(inspector, {"Defective units": "81"})
    expect(inspector.fault("Defective units")).to_contain_text("80")
    inspector.fill({"AQL": "0.0065"})
    expect(inspector.fault("AQL")).to_contain_text("give 0.65")
    assert inspector.obstacles() == []
    inspector.fill({"AQL": "40%"})
    judge(inspector, {"Defects": "25"})
    expect(inspector.verdict).to_contain_text("defects per hundred units")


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
        judge(user, {"Measurements": "1"})
        expect(user.verdict).to_contain_text("Continue")
        judge(user, {"Measurements": pasted})
        assert user.sent("/v1/decisions")[-1].post_data_json["results"] == [{"measurements": values}]
    expect(user.verdict).to_contain_text("Accept the lot")
    expect(user.verdict).to_contain_text(f"{statistics.mean(values):.3f}")
    assert user.obstacles() == []
    for pasted, words in (
        ("Diameter\n9.98", "Leave out headings"),
        ("9,985\n9,990", "two ways"),
        ("1,234.5", "two ways"),
    ):
        user.fill({"Measurements": pasted})
        expect(user.fault("Measurements")).to_contain_text(words)
    judge(user, {"Measurements": "1 2 3 4 5 6"})
    expect(user.fault("Measurements")).to_contain_text("6")


def test_two_risks_lead_to_a_verdict_with_each_kind_of_plan(user):
    user.visit("two-risks?example=connectors")
    expect(user.plan).to_contain_text("132 units")
    expect(user.verdict).to_contain_text("Accept the lot")
    user.fill({"Lot size": "200"})
    expect(user.plan).to_contain_text("of its 200 units")
    user.field("Kind of plan").select_option("double")
    judge(user, {"Failures in stage 1": "9"})
    expect(user.verdict).to_contain_text("Reject the lot")
    user.field("Kind of plan").select_option("sequential")
    expect(user.plan).to_contain_text("On average a good lot takes")
    user.field("Kind of plan").select_option("chain")
    expect(user.plan).to_contain_text("55.9%")
    for earlier, verdict in (("", "Reject"), ("3 1", "Accept"), ("1 3", "Reject")):
        judge(user, {"Failures": "3", "Failures in earlier lots": earlier})
        expect(user.verdict).to_contain_text(f"{verdict} the lot")
    assert user.obstacles() == []


def test_a_life_test_can_be_a_chain(workbench):
    workbench.state_a_weibull()
    workbench.fill({"A good lot lasts": "2"})
    workbench.field("Kind of test").select_option("chain")
    expect(workbench.plan).to_contain_text("from each lot")
    workbench.ask_verdict("0")
    expect(workbench.verdict).to_contain_text("Accept the lot")
