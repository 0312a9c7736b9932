"""From data to a signed sheet, in Chromium."""

import json
import os
import shutil
import subprocess
import sys

from playwright.sync_api import expect

from tests.support.server import ROOT, running_server
from tests.support.tools import require_tool, unavailable
from tests.web.driver import PUMPS, opened

MARKUP = "<img src=x onerror=alert(1)> O'Neil $HOME `id`"


def run(command, directory, **environment):
    require_tool("curl")
    environment = os.environ | {"no_proxy": "*"} | environment
    shell = {"input": command, "cwd": directory, "env": environment, "capture_output": True, "text": True}
    return subprocess.run([require_tool("sh")], **shell, timeout=120, check=True).stdout


def expect_drawn(step):
    expect(step.locator("img")).to_have_js_property("naturalWidth", 720)


def test_a_censored_csv_leads_to_a_verdict_and_the_sheet(workbench, server, client, post):
    workbench.upload()
    expect(workbench.data).to_contain_text("20 units13 failed7 still running")
    expect(workbench.model.get_by_role("row").filter(has_text="Recommended").get_by_role("radio")).to_be_checked()
    expect_drawn(workbench.model)

    workbench.fill({"Unit of time": "h", "Specified life": "800", "Test time": "1200,5", "A good lot lasts": "2,5"})
    asked = {
        "data": client.post("/v1/data", content=PUMPS.read_bytes()).json()["data"],
        "life_test": {"measure": "percentile", "percent": 10, "specified_life": 800, "test_time": 1200.5},
        "consumer": {"risk": 0.1},
        "producer": {"risk": 0.05, "life_ratio": 2.5},
        "unit": "h",
    }
    plans = post("/v1/plans/from-data", asked)
    guarded, nominal = plans["guarded"]["plan"], plans["nominal"]["plan"]
    expect(workbench.plan.locator(".size strong")).to_have_text(
        [f"{plan['sample_size']} units" for plan in (guarded, nominal)]
    )
    expect_drawn(workbench.plan)

    workbench.choose("Nominal plan")
    expect(workbench.decide).to_contain_text(plans["nominal"]["statement"])
    workbench.choose("Guarded plan")
    expect(workbench.decide.locator(".warnings")).to_be_hidden()

    workbench.ask_verdict(str(guarded["acceptance_number"] + 1))
    expect(workbench.verdict).to_contain_text("Reject the lot")
    workbench.ask_verdict(str(guarded["acceptance_number"]))
    expect(workbench.verdict).to_contain_text("Accept the lot")

    workbench.fill({"Product": MARKUP, "Lot": "2291"})
    workbench.press("Open the sheet with the verdict")
    worst = f"{100 * plans['guarded']['consumer_risk_range']['upper']:.3g}%"
    for text in (MARKUP, "pumps.csv", f"Test {guarded['sample_size']} units", "1,200.5 h", worst):
        expect(workbench.sheet).to_contain_text(text)
    assert workbench.sent("/v1/sheets")[0].post_data_json["results"] == [{"failures": guarded["acceptance_number"]}]
    workbench.sheet.evaluate("() => { window.print = () => (document.body.dataset.printed = 'yes') }")
    workbench.press("Print")
    expect(workbench.sheet).to_have_attribute("data-printed", "yes")

    assert workbench.errors == []
    own = (f"{server.url}/", f"blob:{server.url}/", "data:")
    assert [request.url for request in workbench.requests if not request.url.startswith(own)] == []


def test_every_command_runs_under_a_prefix_with_a_key_that_it_never_shows(browser, tmp_path):
    file = shutil.copy(PUMPS, tmp_path / "-O'Neil's $pumps; `id`.csv")
    with (
        running_server(root_path="/qa", api_keys="open-sesame") as server,
        opened(browser, f"{server.url}/qa/", "life-test") as user,
    ):
        user.upload(file)
        for key, was_refused in (("wrong", False), ("open-sesame", True)):
            expect(user.page.get_by_text("did not accept")).to_be_visible(visible=was_refused)
            user.fill({"API key": key})
            user.press("Use this key")
        user.choose("Lognormal")
        user.fill({"Specified life": "800", "Test time": "800"})
        user.plan.get_by_text("Plan tables").click()
        user.field("Table").select_option("tlqw-oc")
        user.ask_verdict("0")
        user.fill({"Product": MARKUP})
        commands = [text for step in (user.data, user.model, user.plan, user.decide) for text in user.commands(step)]
        assert "open-sesame" not in user.page.content()
        assert not [r.url for r in user.requests if r.url.startswith(server.url) and "/qa/" not in r.url]
        answers = [run(command, tmp_path, LOTPROOF_API_KEY="open-sesame") for command in commands]

    reading, comparison, lives, plans, table, decision = (json.loads(answer) for answer in answers if answer)
    assert reading["counts"]["failures"] == 13
    assert comparison["recommended"]
    assert lives["uncertainty"]["b_lives"]
    assert (plans["fit"]["name"], plans["nominal"]["plan"]["sample_size"]) == ("lognormal", 22)
    assert table["distribution"]["family"] == "q_weibull"
    assert decision["decision"] == "accept"
    stem = "O-Neil-s-pumps-id-Lognormal"
    assert all("<svg" in (tmp_path / name).read_text() for name in (f"{stem}-probability.svg", f"{stem}-oc.svg"))
    assert "Neil $HOME `id`" in next(tmp_path.glob("*-test-sheet.html")).read_text()


def test_a_command_too_long_for_one_argument_is_saved_as_a_script(workbench, tmp_path):
    workbench.skip_fitting()
    workbench.paste("Hours,Note\n" + "".join(f"{hours},it's {'x' * 1000}\n" for hours in range(1, 151)))
    workbench.data.get_by_text("This step as a curl command").click()
    with workbench.page.expect_download() as download:
        workbench.press("Save as a script")
    assert json.loads(run(download.value.path().read_text(), tmp_path))["counts"]["failures"] == 150


def test_the_page_works_from_an_installed_wheel(browser, tmp_path):
    # pip builds a wheel and installs that.
    install = [sys.executable, "-m", "pip", "install", "--retries=1", "--no-deps", "--target", tmp_path / "site", ROOT]
    installed = subprocess.run(install, capture_output=True, text=True, timeout=600, check=False)
    if "No matching distribution found for hatchling" in installed.stderr:
        unavailable("no package index is within reach")
    assert installed.returncode == 0, installed.stderr
    # `python -m` looks in the working directory first.
    assert (tmp_path / "site/lotproof/__main__.py").exists()
    with running_server(directory=tmp_path / "site") as server, opened(browser, server.url) as user:
        user.follow("Electric carts")
        user.ask_verdict("0")
        user.press("Open the sheet with the verdict")
        expect(user.sheet).to_contain_text("2 months")
        assert user.errors == []


def test_the_keyboard_alone_reaches_the_sheet(user):
    workbench, page, keys, tab_to = user, user.page, user.page.keyboard, user.tab_to
    tab_to(page.get_by_role("link", name="I must show a life"))
    keys.press("Enter")
    expect(page.get_by_role("heading", level=1)).to_be_focused()
    tab_to(page.get_by_role("radio", name="File", exact=True))
    keys.press("ArrowLeft")
    for label, text in {"Shape": "2", "Specified life": "1000", "Test time": "1000", "Failures": "1\n"}.items():
        tab_to(workbench.field(label))
        keys.type(text)
    expect(page.get_by_role("status").filter(has_text="Reject the lot")).to_have_count(1)
    tab_to(opener := page.get_by_role("button", name="Open the sheet"))
    keys.press("Enter")
    expect(workbench.sheet).to_contain_text("Test 22 units")
    keys.press("Escape")
    expect(opener).to_be_focused()
