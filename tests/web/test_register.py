"""The register of incoming lots in a browser: parts, their histories, and corrections to them."""

import csv

import pytest
from playwright.sync_api import expect

from tests.support.inspecting import (
    MARKUP,
    RECORD,
    add_part,
    answer_dialog,
    backup,
    choose,
    history,
    lot_rows,
    record,
    second_tab,
    standings,
)

NORMAL, TIGHTENED, REDUCED = "Ac 3, Re 4", "Ac 2, Re 3", "Ac 1, Re 4"
APPROVAL = "Reduced inspection is approved"


@pytest.fixture
def dock(user):
    """Someone with a part in the register, and a lot of 1200 at an AQL of 1.5: 80 units, and 3 may be defective."""
    user.visit("aql")
    add_part(user, "Acme", "Bracket")
    user.fill({"Lot size": "1200", "AQL": "1.5"})
    return user


def void(user, lot, reason="Counted twice"):
    user.press(f"Void lot {lot}")
    answer_dialog(user, "Void the lot", {"Reason": reason})


def set_severity(user, severity):
    user.field("Inspection").select_option(severity)
    answer_dialog(user, f"Set to {severity}", {"Reason": "From the paper log"})


def test_each_part_has_its_own_state_terms_and_lot_in_hand(dock):
    record(dock, "A1", 4)
    record(dock, "A2", 4)
    expect(dock.plan).to_contain_text(TIGHTENED)
    dock.fill({"Lot number": "A3", "Defective units": "2"})

    add_part(dock, "Acme", "Hinge")
    expect(dock.field("Defective units")).to_have_value("")
    dock.fill({"Lot size": "1200", "AQL": "4"})
    expect(dock.field("Inspection")).to_have_value("normal")
    record(dock, "B1", 0)
    add_part(dock, "Other", "Bracket")
    expect(standings(dock)).to_contain_text("No lots counted")

    choose(dock, "Acme")
    expect(dock.plan).to_contain_text("Choose the part")
    choose(dock, "Acme", "Bracket")
    dock.reload()
    expect(dock.plan).to_contain_text(TIGHTENED)
    expect(standings(dock)).to_contain_text("0 of the 5 acceptances")
    expect(dock.field("Defective units")).to_have_value("2")
    expect(lot_rows(dock)).to_have_count(2)
    choose(dock, "Acme", "Hinge")
    expect(dock.field("AQL")).to_have_value("4")

    dock.press("Add a part")
    dock.fill({"Supplier's name": " ACME", "Part's name or number": "hinge"})
    dock.press("Add to the register")
    expect(dock.page.locator("dialog[open]")).to_contain_text("already has this part")


def test_voiding_a_lot_changes_the_present_state_and_no_later_record(dock):
    for lot, found in (("A1", 4), ("A2", 4), ("A3", 1)):
        record(dock, lot, found)
    before = backup(dock)["parts"][0]["entries"]
    dock.press("Void lot A1")
    dock.press("Void the lot")
    expect(dock.page.locator("dialog[open]")).to_contain_text("Fill in “Reason”")
    answer_dialog(dock, "Void the lot", {"Reason": MARKUP})
    expect(dock.plan).to_contain_text(NORMAL)
    expect(standings(dock)).to_contain_text("Another rejection within 3 lots")
    expect(history(dock)).to_contain_text(f"Lot A1 was voided: {MARKUP}")
    assert backup(dock)["parts"][0]["entries"][:-1] == before
    for _ in range(2):
        dock.press("Sheet of lot A3")
        expect(dock.sheet).to_contain_text("tightened inspection")
        dock.press("Close")
    assert dock.obstacles() == []


def test_a_voided_lots_sheet_is_void_as_shown_and_as_saved(dock):
    record(dock, "A1", 0)
    void(dock, "A1", MARKUP)
    dock.press("Sheet of lot A1")
    expect(dock.sheet.locator(".stamp")).to_have_text("void")
    expect(dock.sheet).to_contain_text(f"Reason: {MARKUP}")
    expect(dock.sheet.get_by_text("Verdict approved by")).to_be_hidden()
    assert "This verdict was voided" in dock.download("Download").read_text(encoding="utf-8")


def test_a_half_typed_date_is_not_taken_for_today(dock):
    dock.judge({"Lot number": "A1", "Defective units": "0"})
    dock.field("Date").press_sequentially("0302")
    for year in ("26", "2026"):
        dock.press(RECORD)
        expect(dock.page.locator("#next .problem")).to_contain_text("Complete “Date”")
        dock.field("Date").press_sequentially(f"0302{year}")
    dock.press(RECORD)
    expect(lot_rows(dock)).to_contain_text("2026-03-02")
    expect(dock.page.locator("#next")).to_contain_text("size: it is still 1200")


def test_a_repeated_lot_number_asks_and_a_resubmission_does_not_count(dock):
    record(dock, "A1", 4)
    dock.judge({"Lot number": "a1 ", "Defective units": "5"})
    dock.press(RECORD)
    question = dock.field("Is this a resubmission?")
    expect(question).to_be_focused()
    expect(lot_rows(dock)).to_have_count(1)
    question.select_option("another")
    expect(standings(dock)).to_contain_text("Tightened from the next lot")
    question.select_option("resubmitted")
    expect(standings(dock)).to_contain_text("Stays normal")
    dock.press(RECORD)
    expect(lot_rows(dock).first).to_contain_text("rejected, resubmitted")
    expect(standings(dock)).to_contain_text("Normal. Another rejection within 4 lots")


def test_a_stop_lasts_until_a_restart_and_voiding_can_bring_it_forward(dock):
    set_severity(dock, "tightened")
    for lot in range(5):
        record(dock, f"A{lot}", 3)
    expect(dock.plan).to_contain_text("Inspection is stopped")
    dock.press("The supplier has acted: restart on tightened inspection")
    answer_dialog(dock, "Restart")
    expect(standings(dock)).to_contain_text("0 of the 5 rejections")
    record(dock, "A5", 3)
    void(dock, "A0")
    expect(dock.plan).to_contain_text("Inspection is stopped")


def test_withdrawing_approval_ends_reduced_inspection_at_once(dock):
    for lot, found in (("A1", 2), ("A2", 1)):
        record(dock, lot, found)
    expect(dock.page.locator("#next tbody tr")).to_have_text("All defects2, 13160")
    dock.field("Inspection").select_option("reduced")
    expect(dock.fault("Inspection")).to_contain_text("must first be approved")
    dock.page.get_by_label("limit numbers are met or waived").check()
    expect(history(dock)).to_contain_text("Reduced inspection was approved")
    set_severity(dock, "reduced")
    expect(dock.plan).to_contain_text(REDUCED)
    dock.judge({"Defective units": "2"})
    expect(dock.verdict).to_contain_text("Accept the lot")
    expect(standings(dock)).to_contain_text("Normal from the next lot")
    dock.page.get_by_label(APPROVAL).uncheck()
    expect(dock.plan).to_contain_text(NORMAL)
    expect(dock.verdict).to_have_count(0)
    dock.page.get_by_label(APPROVAL).check()
    expect(history(dock).locator("tbody tr").first).to_contain_text("was approved")
    dock.settle()
    expect(dock.plan).to_contain_text(NORMAL)


def test_removing_a_class_or_a_part_asks_first(dock):
    dock.press("Add a class of defect")
    dock.field("AQL").last.fill("4")
    dock.press("Keep them now")
    expect(history(dock)).to_contain_text("Terms: AQL 1.5, AQL 4")
    dock.field("Inspection").first.select_option("tightened")
    answer_dialog(dock, "Set to tightened", {"Reason": "Audit"})
    for answer, classes in (("Cancel", 2), ("Remove the class", 1)):
        dock.page.get_by_role("button", name="Remove this class").first.click()
        answer_dialog(dock, answer)
        expect(dock.field("AQL")).to_have_count(classes)
    expect(dock.plan).to_contain_text("Ac 7, Re 8")
    dock.fill({"AQL": "1.5"})
    dock.press("Put them back")
    expect(dock.field("AQL")).to_have_value("4")

    record(dock, "A1", 0)
    dock.press("Remove this part")
    expect(dock.page.locator("dialog[open]")).to_contain_text("No backup has any of them")
    answer_dialog(dock, "Cancel")
    expect(lot_rows(dock)).to_have_count(1)
    dock.press("Remove this part")
    answer_dialog(dock, "Remove the part")
    dock.reload()
    expect(dock.field("Supplier")).to_have_count(0)


def test_tabs_follow_each_other_and_a_stale_one_overwrites_nothing(dock):
    record(dock, "A1", 4)
    idle = second_tab(dock)
    expect(idle.plan).to_contain_text(NORMAL)
    record(dock, "A2", 4)
    expect(idle.plan).to_contain_text(TIGHTENED)
    idle.reload()
    dock.reload()
    for tab in (dock, idle):
        expect(tab.plan).to_contain_text(TIGHTENED)

    # This one hears nothing from the other, as when the browser has frozen it.
    idle.page.add_init_script("window.BroadcastChannel = class { postMessage() {} }")
    idle.reload()
    idle.judge({"Lot number": "B1", "Defective units": "0"})
    expect(idle.verdict).to_contain_text("Accept the lot")
    record(dock, "A3", 3)
    idle.press(RECORD)
    expect(idle.page.locator("#next .problem")).to_contain_text("Another tab has just changed this part")
    expect(lot_rows(idle)).to_have_count(3)
    record(idle, "B1", 0)
    expect(standings(idle)).to_contain_text("1 of the 5 acceptances in a row that bring back normal; 1 of the 5")


def test_a_full_store_loses_no_lot_and_a_refusal_to_last_is_told(dock):
    record(dock, "A1", 0)
    expect(history(dock)).to_contain_text("has not granted lasting storage")
    dock.page.evaluate("""() => {
      const add = IDBObjectStore.prototype.add;
      IDBObjectStore.prototype.add = function (...given) {
        if (this.name !== "records") return add.apply(this, given);
        IDBObjectStore.prototype.add = add;
        throw new DOMException("", "QuotaExceededError");
      };
    }""")
    dock.judge({"Lot number": "A2", "Defective units": "1"})
    dock.press(RECORD)
    expect(dock.page.locator("#next .problem")).to_contain_text("storage is full")
    expect(lot_rows(dock)).to_have_count(1)
    dock.press(RECORD)
    expect(history(dock)).to_contain_text("2 lots are not yet in a backup")

    dock.page.add_init_script(
        "navigator.storage.persist = async () => (navigator.storage.persisted = async () => true)()"
    )
    dock.reload()
    backup(dock)
    expect(history(dock)).to_contain_text("All of it is in a backup")
    expect(history(dock)).not_to_contain_text("lasting storage")


def test_without_a_database_a_lot_on_its_own_is_still_judged(user):
    user.page.add_init_script("IDBFactory.prototype.open = () => { throw new DOMException('', 'SecurityError') }")
    user.reload()
    user.visit("aql")
    expect(user.page.locator("#part .problem")).to_contain_text("would not let this page use the register")
    user.judge({"Lot size": "1200", "AQL": "1.5", "Defective units": "3"})
    expect(user.verdict).to_contain_text("Accept the lot")


def test_the_history_exports_as_csv_in_which_text_stays_text(dock):
    dock.fill({"Inspector": 'Ü "4", nights', "Date": "2026-03-02"})
    record(dock, "=1+1", 4)
    void(dock, "=1+1", "@typo")
    with dock.download("Export the history as CSV").open(encoding="utf-8-sig", newline="") as file:
        terms, lot, voiding = csv.DictReader(file)
    expected = {"Supplier": "Acme", "Lot": "'=1+1", "Date": "2026-03-02", "Verdict": "rejected", "Voided": "yes"}
    expected |= {"Note": "'@typo", "Inspector": 'Ü "4", nights', "Units inspected": "80", "Found": "4", "AQL": "1.5"}
    assert {name: lot[name] for name in expected} == expected
    assert (terms["Note"][:14], voiding["Note"]) == ("Terms: AQL 1.5", "Lot =1+1 was voided: @typo")
