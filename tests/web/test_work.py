"""Addresses, and work that outlasts a reload, a closed tab and the machine."""

import json
import re

import pytest
from playwright.sync_api import expect

from tests.support.server import ROOT, running_server
from tests.web.driver import Workbench, opened

SAVED = ROOT / "tests/data/workbench"
KEY = "open-sesame"


def open_work(user, content, name="work.json"):
    file = {"name": name, "mimeType": "application/json", "buffer": content}
    user.page.get_by_label("Saved work").set_input_files(file)


def sealed(content):
    """The file with its checksum made as the manual describes it."""
    content = {name: value for name, value in content.items() if name != "checksum"}
    checksum = 0x811C9DC5
    for byte in json.dumps(content, sort_keys=True, separators=(",", ":"), ensure_ascii=False).encode():
        checksum = (checksum ^ byte) * 0x01000193 % 2**32
    return json.dumps(content | {"checksum": f"{checksum:08x}"}).encode()


def test_each_screen_and_step_has_an_address_and_back_works(user):
    heading = user.page.get_by_role("heading", level=1)
    user.follow("I must show an MTBF")
    user.fill({"Specified MTBF": "2000"})
    user.follow("Decide")
    expect(user.decide).to_be_focused()
    assert user.page.url.endswith("#/mtbf?step=decide")
    user.follow("Power supplies")
    expect(user.verdict).to_contain_text("Accept the lot")
    user.fill({"Specified MTBF": "7"})
    user.page.go_back()
    expect(user.field("Specified MTBF")).to_have_value("2000")
    user.page.go_back()
    user.page.go_back()
    expect(heading).to_have_text("What do you want to do?")
    user.page.go_forward()
    expect(heading).to_have_text("Demonstrate an MTBF")
    user.page.evaluate("location.hash = '/no-such-job'")
    expect(user.page.locator("#notice")).to_contain_text("no screen at that address")


def test_work_survives_a_reload_and_goes_to_another_machine_without_the_key(browser):
    with (
        running_server(api_keys=KEY) as server,
        opened(browser, server.url, "life-test") as user,
        opened(browser, server.url) as colleague,
    ):
        user.upload()
        user.fill({"API key": KEY})
        user.press("Use this key")
        user.unfold("Filter rows")
        user.fill({"Value": "Supplier:Acme"})
        user.press("Apply")
        expect(user.data).to_contain_text("11 units")
        user.choose("Lognormal")
        user.fill({"Unit of time": "µs", "Specified life": "800", "Test time": "800"})
        user.choose("Nominal plan")
        user.ask_verdict("1")
        user.fill({"Lot": "2291"})
        expect(user.verdict).to_contain_text("Reject the lot")
        summaries = user.page.locator("#steps").text_content()

        user.reload()
        saved = user.download("Save to a file").read_bytes()
        assert KEY.encode() not in saved
        assert KEY not in user.page.evaluate("JSON.stringify(localStorage)")
        assert json.loads(sealed(json.loads(saved))) == json.loads(saved)
        open_work(colleague, saved)
        colleague.fill({"API key": KEY})
        colleague.press("Use this key")
        for each in (user, colleague):
            expect(each.page.locator("#steps")).to_have_text(summaries)
            expect(each.field("Lot")).to_have_value("2291")
            expect(each.page.get_by_role("radio", name="Nominal plan")).to_be_checked()
            expect(each.decide).not_to_contain_text("has changed")


def test_a_new_tab_starts_from_the_latest_work_and_no_tab_overwrites_another(workbench):
    workbench.state_a_weibull()
    second = Workbench(workbench.page.context.new_page())
    second.page.goto(workbench.page.url)
    expect(second.plan.locator(".size")).to_contain_text("22 units")
    second.fill({"Test time": "2000"})
    workbench.reload()
    expect(workbench.plan.locator(".size")).to_contain_text("22 units")
    second.reload()
    expect(second.plan.locator(".size")).to_contain_text("6 units")

    # A tab that is only reloaded leaves the latest work alone, and one that is changed sets it aside.
    latest = "JSON.stringify(localStorage)"
    before = workbench.page.evaluate(latest)
    workbench.reload()
    assert workbench.page.evaluate(latest) == before
    second.page.close()
    workbench.fill({"Test time": "500"})
    for units in ("6 units", "88 units"):
        workbench.press("Switch to it")
        expect(workbench.plan.locator(".size")).to_contain_text(units)
    workbench.press("Discard")
    workbench.press("Discard it")
    expect(workbench.page.get_by_text("another tab (")).to_have_count(0)
    third = Workbench(workbench.page.context.new_page())
    third.page.goto(workbench.page.url)
    expect(third.plan.locator(".size")).to_contain_text("88 units")


def test_work_that_an_earlier_release_kept_in_the_browser_opens_whole(user):
    kept = {"values": json.loads((SAVED / "1-two-risks.json").read_text())["values"], "files": {}}
    user.page.evaluate("kept => localStorage.setItem('lotproof-work / #/two-risks', JSON.stringify(kept))", kept)
    user.visit("two-risks")
    expect(user.verdict).to_contain_text("Accept the lot")
    user.fill({"Lot": "2291"})
    expect(user.page.locator("#screen")).not_to_contain_text(re.compile("another tab|has changed"))


def test_a_model_picked_in_an_earlier_release_stays_picked(user):
    content = json.loads((SAVED / "1-life-test.json").read_text())
    origin = "11 units, 5 of them still running (pumps.csv, with filter Supplier:Acme)"
    content["values"] |= {
        "data.options": [["filter", "Supplier:Acme"]],
        "model.picked": {"name": "gamma", "origin": origin},
        "plan.specified_life": "",
    }
    open_work(user, sealed(content))
    expect(user.model.locator(".fitted h3")).to_have_text("Gamma")


def test_data_from_another_screen_or_a_file_replace_work_only_when_confirmed(workbench):
    workbench.state_a_weibull()
    open_work(workbench, (SAVED / "1-life-test.json").read_bytes())
    workbench.page.get_by_role("dialog").get_by_role("button", name="Cancel").click()
    workbench.visit("life-data")
    workbench.paste("100\n250\n400\n900+")
    workbench.press("Design a life test from these data")
    workbench.page.keyboard.press("Enter")
    workbench.visit("life-test")
    expect(workbench.plan.locator(".size")).to_contain_text("22 units")
    workbench.visit("life-data")
    workbench.press("Design a life test from these data")
    workbench.press("Replace it")
    expect(workbench.page.get_by_role("heading", level=1)).to_have_text("Design a life test")
    expect(workbench.data).to_contain_text("4 units")


def test_starting_again_can_be_undone(workbench):
    workbench.state_a_weibull()
    workbench.press("Start again")
    expect(workbench.plan.locator(".size")).to_have_count(0)
    workbench.press("Undo")
    expect(workbench.plan.locator(".size")).to_contain_text("22 units")


def test_a_browser_without_room_says_so_and_still_works(workbench):
    workbench.page.evaluate("() => { Storage.prototype.setItem = () => { throw new Error('No room') } }")
    workbench.state_a_weibull()
    expect(workbench.page.locator("#notice")).to_contain_text("Save it to a file")
    expect(workbench.plan.locator(".size")).to_contain_text("22 units")


@pytest.mark.parametrize("name", sorted(json.loads((SAVED / "shown.json").read_text())))
def test_the_files_of_every_release_open(user, name):
    """Add files, and never edit one."""
    open_work(user, (SAVED / name).read_bytes())
    for text in json.loads((SAVED / "shown.json").read_text())[name]:
        expect(user.page.locator("#screen")).to_contain_text(text)


def test_a_damaged_file_is_refused_and_the_work_is_untouched(workbench):
    workbench.state_a_weibull()
    whole = (SAVED / "1-life-test.json").read_bytes()
    content = json.loads(whole)
    before = workbench.page.evaluate("JSON.stringify([localStorage, location.hash])")
    for name, damaged, reason in (
        ("empty", b"", "not work saved by this page"),
        ("data", b"Hours\n120\n", "not work saved by this page"),
        ("cut", whole[: len(whole) // 2], "damaged"),
        ("digit", whole.replace(b'"800"', b'"300"'), "damaged"),
        ("null", b'"lotproof-workbench"', "damaged"),
        ("no-files", sealed(content | {"files": None}), "damaged"),
        ("no-values", sealed(content | {"values": 3}), "damaged"),
        ("bytes", sealed(content | {"files": {"data.file": {"name": "a", "base64": "*"}}}), "damaged"),
        ("shape", sealed(content | {"values": {"data.options": {"a": 1}}}), "damaged"),
        ("later", sealed(content | {"version": 999}), "later release"),
        ("job", sealed(content | {"screen": "<b>"}), "does not have"),
    ):
        open_work(workbench, damaged, name)
        expect(workbench.page.locator("#notice")).to_contain_text(f"{name} was not opened")
        assert reason in workbench.page.locator("#notice").text_content()
    assert workbench.page.evaluate("JSON.stringify([localStorage, location.hash])") == before
    expect(workbench.plan.locator(".size")).to_contain_text("22 units")


def test_a_saved_count_is_not_judged_by_a_plan_that_has_changed(user):
    content = json.loads((SAVED / "1-mtbf.json").read_text())
    # As if another release designed another plan from the same inputs.
    content["values"]["plan.consumer_risk"] = "20"
    open_work(user, sealed(content))
    expect(user.decide).to_contain_text("The plan has changed since this work was saved. It was: Run units")
    expect(user.decide).to_contain_text("Ready for the verdict")
