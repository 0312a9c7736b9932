"""What users type, paste and drop."""

import csv

import pytest
from playwright.sync_api import expect

from tests.web.driver import PUMPS

pytestmark = pytest.mark.usefixtures("shared_tab")

# By reader: the text, and its value or None for a refusal.
NUMBERS = {
    "time": {"1500": 1500, "2,5": 2.5, "2.5": 2.5, "0,125": 0.125, "1234,567": 1234.567, "1e3": 1000, "1,1250": 1.125}
    | dict.fromkeys(["1,000", "1.000", "12,500", "1,000.5", "1.000,5", "1 000", "1,2,3", "0x10", "1e999", "5 h", ","]),
    "number": {"1.125": 1.125, "-0,5": -0.5, "1,125": None, "Infinity": None},
    "count": {"0": 0, "12": 12} | dict.fromkeys(["1,000", "1.000", "1.5", "-1", "1e2", "9007199254740993"]),
    "probability": {"10": 0.1, "7 %": 0.07, "2,5": 0.025, "1": 0.01, "0.1%": 0.001, "0,5": 0.005, "99.9": 0.999}
    | dict.fromkeys(["0", "100", "-5", "%"]),
    "assurance": {"95": 0.95, "0.9%": 0.009, "0.9": None},
    "counts": {"4, 17": [4, 17], "4 17;3,": [4, 17, 3]} | dict.fromkeys(["4.5", "4-6", "1,500 1,800"]),
    "timeOnEachLine": {"212\n\n431,5": [212, 431.5]} | dict.fromkeys(["212, 431", "212,431", "1 200", "212;431"]),
}
READ_ALL = """async (cases) => {
  const readers = await import("./web/parts/numbers.js");
  const read = (name, text) => {
    try { return readers[name](text); } catch (error) { return error instanceof readers.Unreadable ? null : "crash"; }
  };
  const each = (entries, value) => Object.fromEntries(Object.keys(entries).map((key) => [key, value(key)]));
  return each(cases, (name) => each(cases[name], (text) => read(name, text)));
}"""


def test_a_number_is_read_in_its_one_meaning_or_refused(workbench):
    assert workbench.page.evaluate(READ_ALL, NUMBERS) == NUMBERS


def test_faults_appear_beside_their_fields_and_leave_no_plan(workbench):
    workbench.state_a_weibull()
    for label, wrong, message, right in (
        ("Test time", "1,000", "could be 1000 or 1", "1000"),
        ("Consumer's risk", "110", "below 100", "10"),
        ("Specified life", "-5", "greater than 0", "1000"),
        ("A good lot lasts", "0,5", "life ratio", ""),
        ("Shape", "0", "greater than 0", "2"),
    ):
        workbench.fill({label: wrong})
        expect(workbench.fault(label)).to_contain_text(message)
        expect(workbench.field(label)).to_have_attribute("aria-invalid", "true")
        expect(workbench.plan.locator(".plan, img").locator("visible=true")).to_have_count(0)
        workbench.fill({label: right})
        expect(workbench.fault(label)).to_be_hidden()
        expect(workbench.plan.locator(".size")).to_have_text("22 units for 1000")


def test_warnings_of_the_service_are_shown(workbench):
    workbench.state_a_weibull()
    with workbench.page.expect_response("**/v1/plans/single") as response:
        workbench.fill({"Specified life": "1"})
    expect(workbench.plan.locator(".warnings li")).to_have_text(
        [w["message"] for w in response.value.json()["warnings"]]
    )
    expect(workbench.plan.locator(".warnings")).to_be_visible()


def test_an_ambiguity_is_settled_by_a_click_and_only_for_those_data(workbench):
    workbench.skip_fitting()
    workbench.paste("1,000\n2,500\n3,100+")
    workbench.press("1,000 is 1000")
    expect(workbench.data).to_contain_text("still running at 3100")
    workbench.paste("2,000\n2,500")
    workbench.press("2,000 is 2")
    expect(workbench.data).to_contain_text("failed at 2.5")


def test_a_dropped_file_can_be_filtered_and_its_columns_reassigned(workbench):
    workbench.skip_fitting()
    hold = "text => { const held = new DataTransfer(); held.items.add(new File([text], '<b>.csv')); return held; }"
    files = workbench.page.evaluate_handle(hold, PUMPS.read_text().replace("P-101", "<i>P</i>"))
    workbench.data.locator(".drop").dispatch_event("drop", {"dataTransfer": files})
    expect(workbench.data.get_by_role("cell", name="<i>P</i>")).to_be_visible()
    workbench.data.get_by_text("Filter rows").click()
    workbench.fill({"Value": "Supplier:Acme"})
    workbench.press("Apply")
    expect(workbench.data).to_contain_text("11 units6 failed5 still running")
    workbench.field("Role of Status").select_option("Not used")
    expect(workbench.data).to_contain_text("11 units11 failed")
    workbench.press("Remove Status column: none")
    expect(workbench.data).to_contain_text("11 units6 failed")


def test_an_empty_group_is_never_taken_for_no_failures(workbench):
    workbench.state_a_weibull()
    workbench.field("Kind of test").select_option("group")
    workbench.fill({"Tester size": "10"})
    expect(workbench.plan.locator(".size")).to_have_text("30 units in 3 groups of 10 for 1000")
    workbench.fill({"Group 2": "0"})
    workbench.press("Get the verdict")
    expect(workbench.decide).to_contain_text("Fill in “Group 1”")
    workbench.fill({"Group 1": "0"})
    workbench.press("Get the verdict")
    expect(workbench.verdict).to_contain_text("Continue the test")
    workbench.press("Set the empty groups to 0")
    workbench.press("Get the verdict")
    expect(workbench.verdict).to_contain_text("Accept the lot")
    workbench.field("Some units were withdrawn").check()
    workbench.fill({"Withdrawn 3": "1"})
    workbench.press("Get the verdict")
    expect(workbench.verdict).to_contain_text("Inconclusive")


def test_only_failure_times_within_the_test_count(workbench):
    workbench.state_a_weibull()
    workbench.choose("Failure times")
    for times, verdict in (("1000,5", "Accept"), ("1000,5\n999,5", "Reject")):
        workbench.fill({"Times of failure": times})
        workbench.press("Get the verdict")
        expect(workbench.verdict).to_contain_text(verdict)


def test_tables_are_laid_out_and_downloaded(workbench):
    workbench.state_a_weibull()
    workbench.plan.get_by_text("Plan tables").click()
    # The least n with 0.9 ** (n * ratio ** 2) <= 0.1.
    row = ["10%", "0", "350", "88", "39", "22", "10", "6", "3"]
    expect(workbench.plan.locator(".grid tbody tr").nth(6).locator("th, td")).to_have_text(row)
    with workbench.page.expect_download() as download:
        workbench.press("Download CSV")
    rows = csv.DictReader(download.value.path().read_text().splitlines())
    assert [r["sample_size"] for r in rows if (r["consumer_risk"], r["acceptance_number"]) == ("0.1", "0")] == row[2:]
    for name, caption in (("mob-oc", "chance of acceptance"), ("omw-group-table-4", "Groups to test")):
        workbench.field("Table").select_option(name)
        expect(workbench.plan.locator(".grid h3")).to_contain_text(caption)


def test_a_nominal_plan_is_chosen_only_by_hand_and_its_doubt_follows_it_to_the_verdict(workbench):
    workbench.paste("100\n250\n400\n900+")
    workbench.fill({"Specified life": "50", "Test time": "20", "A good lot lasts": "1.2"})
    expect(workbench.plan).to_contain_text("No plan is chosen")
    expect(workbench.plan.locator(".advice")).to_be_visible()
    expect(workbench.field("Failures")).to_be_hidden()
    workbench.choose("Nominal plan")
    expect(workbench.decide.locator(".warnings")).to_contain_text("consumer's risk may be as high as")
