"""How data are read, and what stays as they change."""

import shutil
from math import log

import pytest
from playwright.sync_api import expect

from tests.web.driver import PUMPS

pytestmark = pytest.mark.usefixtures("shared_tab")

DATED = "Installed,Failed on\n" + "\n".join(f"2021-01-01,2021-0{month}-15" for month in range(2, 9))


def keep_only_acme(user):
    user.unfold("Filter rows")
    user.fill({"Value": "Supplier:Acme"})
    user.press("Apply")
    expect(user.data).to_contain_text("11 units")


def test_options_outlast_an_edit_and_a_change_of_source_and_are_never_dropped_unannounced(workbench):
    workbench.skip_fitting()
    tallies = workbench.data.locator(".tallies")
    workbench.upload()
    keep_only_acme(workbench)
    workbench.paste(PUMPS.read_text())
    expect(tallies).to_contain_text("20 units")
    workbench.fill({"Value": "Supplier:Acme"})
    workbench.press("Apply")
    workbench.field("Times").press("Control+End")
    workbench.field("Times").press("Enter")
    workbench.choose("File")
    workbench.page.reload()
    expect(tallies).to_contain_text("11 units")
    workbench.choose("Paste")
    expect(workbench.data.get_by_role("button", name="Remove Keep only rows with")).to_be_visible()

    workbench.fill({"Times": PUMPS.read_text().replace("P-", "Q-")})
    expect(workbench.data).to_contain_text("read without “Keep only rows with: Supplier:Acme”")
    expect(tallies).to_contain_text("20 units")
    workbench.press("Apply to these data too")
    expect(tallies).to_contain_text("11 units")


def test_the_unit_follows_the_dates_or_the_header(workbench):
    workbench.skip_fitting()
    unit = workbench.field("Unit of time")
    unit.fill("h")
    workbench.paste(DATED)
    expect(unit).to_have_value("days")
    expect(unit).not_to_be_editable()
    expect(workbench.data).to_contain_text("Changed from “h”")
    for text, expected in (("Hours\n5\n7", "hours"), ("5\n7\n9", "")):
        workbench.paste(text)
        expect(unit).to_have_value(expected)
    unit.fill("h")
    workbench.paste("Hours\n5\n7\n9\n11")
    expect(workbench.data).to_contain_text("4 units")
    expect(unit).to_have_value("h")


def test_modes_are_analysed_whether_survivors_are_blank_or_suspended(user):
    user.visit("life-data")
    for survivor in ("", "Suspended"):
        modes = ["Seal", "Gear", survivor] * 4
        user.paste(
            "Hours,Failure mode\n" + "\n".join(f"{len(survivor) + 97 * n},{mode}" for n, mode in enumerate(modes, 1))
        )
        user.settle()
        while user.data.locator(".question").count():
            user.data.locator(".question button").first.click()
            user.settle()
        user.page.locator("#modes").get_by_role("button", name="Analyse by failure mode").click()
        expect(user.page.locator("#steps")).to_contain_text("2 modes")
        expect(user.data).to_contain_text("8 failed4 still running")


def test_work_is_saved_from_the_kept_copy_of_a_file_that_has_moved(workbench, tmp_path):
    workbench.skip_fitting()
    original = shutil.copy(PUMPS, tmp_path / "rig 7.csv")
    workbench.upload(original)
    expect(workbench.data).to_contain_text("20 units")
    original.unlink()
    keep_only_acme(workbench)
    assert b'"rig 7.csv"' in workbench.download("Save to a file").read_bytes()
    assert workbench.downloaded.startswith("rig-7-lotproof-life-test-")


def test_an_assumption_is_shown_beside_the_counts_and_overruled_by_a_click(user):
    user.visit("weibayes")
    user.paste("400\n500\n600\n3500")
    user.fill({"Weibull shape": "1"})
    assumptions = user.data.locator(".assumptions")
    expect(assumptions).to_contain_text("failures")
    assumptions.get_by_role("button", name="They were all still working").click()
    expect(user.data).to_contain_text("4 units4 still running")
    user.paste("Hours,State\n400,OK\n500,OK\n600,OK\n3500,X")
    user.press("None of these failed")
    expect(user.data).to_contain_text("4 units4 still running")
    # With no failure in 5000 hours, the mean life is at least 5000 / ln 10 at 90%.
    assert user.figures("Mean life") == [round(5000 / log(10))]
    user.fill({"Or as high as": "3"})
    expect(user.page.locator("#lives")).to_contain_text("of shape 1 to 3")


def test_rows_that_cannot_be_read_are_left_out_by_a_click(workbench):
    workbench.skip_fitting()
    workbench.paste("Hours\n120\n340\nlost\n560\n610")
    workbench.press("Leave out the rows that cannot be read")
    expect(workbench.data).to_contain_text("4 units")
