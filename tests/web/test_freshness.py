"""Nothing on the page outlives the inputs that it came from."""

import json

import pytest
from playwright.sync_api import expect

from tests.support.server import eventually

pytestmark = pytest.mark.usefixtures("shared_tab")


def hold(workbench, path):
    """Keeps requests to a path from the service, and gives the list in which they gather."""
    held = []
    workbench.page.route(f"**{path}", lambda route: held.append(route))
    return held


def next_held(workbench, held):
    # Playwright handles routes only while it is being waited on.
    eventually(lambda: workbench.page.wait_for_timeout(1) or held)
    return held.pop(0)


def test_any_change_withdraws_the_verdict_at_once_and_for_good(workbench):
    workbench.state_a_weibull()
    for change in ({"Failures": "1"}, {"Time run so far": "10"}, {"Test time": "900"}, {"Shape": "3"}):
        workbench.fill({"Time run so far": ""})
        workbench.ask_verdict("0")
        assert workbench.verdict.count() == 1
        workbench.fill(change)
        assert workbench.verdict.count() == 0
        workbench.settle()
        assert workbench.verdict.count() == 0
        assert "Accept" not in "".join(workbench.page.locator("nav, #announcer").all_text_contents())
    workbench.press("Open a blank sheet")
    expect(workbench.sheet).to_be_visible()
    assert "results" not in workbench.sent("/v1/sheets")[0].post_data_json


def test_a_plan_is_inert_until_replaced_and_a_late_answer_is_dropped(workbench):
    workbench.state_a_weibull()
    # Without its signal a request runs on, as one does whose answer is already on the way.
    workbench.page.evaluate("() => { const real = fetch; window.fetch = (url, o) => real(url, {...o, signal: null}) }")
    held = hold(workbench, "/v1/plans/single")
    workbench.fill({"Test time": "500"})
    early = next_held(workbench, held)
    assert (
        workbench.plan.locator(".size, img").evaluate_all("all => all.map(e => !!e.closest('[inert]'))") == [True] * 2
    )
    expect(workbench.field("Failures")).to_be_hidden()
    workbench.fill({"Test time": "2000"})
    next_held(workbench, held).continue_()
    expect(workbench.plan.locator(".size")).to_have_text("6 units for 2000")
    with workbench.page.expect_request_finished(lambda request: request == early.request):
        early.continue_()
    workbench.ask_verdict("0")
    assert workbench.plan.locator(".size").text_content() == "6 units for 2000"
    assert workbench.sent("/v1/decisions")[0].post_data_json["plan"]["sample_size"] == 6


def test_a_sheet_on_its_way_is_dropped_when_the_results_change(workbench):
    workbench.state_a_weibull()
    workbench.ask_verdict("0")
    held = hold(workbench, "/v1/sheets")
    workbench.press("Open the sheet with the verdict")
    next_held(workbench, held)
    with workbench.page.expect_event("requestfailed"):
        workbench.fill({"Failures": "1"})
    workbench.settle()
    expect(workbench.page.get_by_role("dialog")).to_have_count(0)


def test_slow_work_shows_its_progress_and_can_be_cancelled_and_run_again(workbench):
    stall = """() => {
      const real = fetch;
      window.fetch = (url, options) => {
        if (!url.endsWith("/compare")) return real(url, options);
        window.fetch = real;
        window.stalled = options.signal;
        const parts = ['{"progress":{"done":7,', '"total":20}}\\n'];
        const start = (stream) => parts.forEach((part) => stream.enqueue(new TextEncoder().encode(part)));
        return new Response(new ReadableStream({ start }), { headers: { "Content-Type": "application/x-ndjson" } });
      };
    }"""
    workbench.page.evaluate(stall)
    workbench.upload()
    expect(workbench.model.get_by_role("progressbar")).to_have_js_property("position", 7 / 20)
    workbench.model.get_by_role("button", name="Cancel").click()
    assert workbench.page.evaluate("stalled.aborted")
    workbench.page.keyboard.press("Enter")
    expect(workbench.model).to_contain_text("Recommended")


@pytest.mark.parametrize(
    ("last_line", "message"),
    [({"problem": {"status": 503, "detail": "Past the deadline."}}, "Past the deadline."), ({}, "cut short")],
)
def test_work_that_fails_midway_says_so(workbench, last_line, message):
    lines = "".join(json.dumps(line) + "\n" for line in ({"progress": {"done": 1, "total": 20}}, last_line))
    workbench.page.route(
        "**/v1/fits/compare", lambda route: route.fulfill(body=lines, content_type="application/x-ndjson")
    )
    workbench.upload()
    expect(workbench.model.locator(".problem")).to_contain_text(message)
    expect(workbench.model.get_by_role("button", name="Try again")).to_be_visible()
