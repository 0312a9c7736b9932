"""The workbench as a user works it, and what the browser saw meanwhile."""

import re
import subprocess
from contextlib import contextmanager
from functools import cache

from playwright.sync_api import expect

from tests.support.server import ROOT
from tests.support.tools import require_tool, unavailable

PUMPS = ROOT / "examples/pumps.csv"
# Generous: it is there to end a failing test.
PATIENCE = 60_000
expect.set_options(timeout=PATIENCE)
# In the page, since Playwright's own checks come ever further apart.
SETTLED = """async (patience) => {
  for (const end = Date.now() + patience; Date.now() < end; await new Promise((resolve) => setTimeout(resolve, 15)))
    if (!document.querySelector("[data-state=working]")) return true;
}"""
FORGET = """async () => {
  localStorage.clear();
  sessionStorage.clear();
  for (const { name } of await indexedDB.databases())
    await new Promise((onsuccess, onerror) => Object.assign(indexedDB.deleteDatabase(name), { onsuccess, onerror }));
}"""
# Every text that is ever shown, on the page or on a sheet, but for commands and what stands in quotation marks.
API_NAME_WATCH = r"""new MutationObserver((changes) => {
  for (const node of changes.flatMap((change) => [...change.addedNodes])) {
    const walk = document.createTreeWalker(node, NodeFilter.SHOW_TEXT);
    for (let text = node; text; text = walk.nextNode()) {
      if (text.nodeType !== Node.TEXT_NODE || text.parentElement?.closest("pre, code, style")) continue;
      if (/\b[a-z]+_[a-z_]+\b|LOTPROOF_|(^|\s)\/[a-z]/.test(text.data.replace(/“.*?”/g, "")))
        console.error(`An API name is shown: ${text.data}`);
    }
  }
}).observe(document, { childList: true, subtree: true })"""


@cache
def axe_source():
    require_tool("npm")
    if subprocess.run([ROOT / "scripts/node-tools"], capture_output=True, timeout=600, check=False).returncode:
        unavailable("axe-core could not be installed")
    return (ROOT / "node_modules/axe-core/axe.min.js").read_text()


class Workbench:
    def __init__(self, page):
        self.page = page
        self.data, self.model, self.plan, self.decide = (
            page.locator(f"#{s}") for s in ("data", "model", "plan", "decide")
        )
        self.verdict = page.locator(".verdict")
        self.sheet = self.report = page.frame_locator("dialog iframe").locator("body")
        self.errors, self.requests, self.downloaded = [], [], ""
        page.on("console", lambda message: message.type in ("error", "warning") and self.errors.append(message.text))
        page.on("pageerror", lambda error: self.errors.append(str(error)))
        page.context.on("request", lambda request: self.requests.append(request))

    def visit(self, address):
        """Goes to a screen, such as "life-test" or "life-test?example=pumps"."""
        self.page.evaluate("address => { location.hash = `/${address}` }", address)
        expect(self.page.locator(f'#steps a[href^="#/{address}"]').first).to_be_attached()

    def follow(self, name):
        self.page.get_by_role("link", name=name).first.click()

    def reload(self):
        self.page.reload()
        expect(self.page.locator("#heading")).not_to_be_empty()
        self.settle()

    def start_afresh(self, url):
        """As on a first visit. It takes half the work of opening a tab."""
        self.page.unroute_all(behavior="ignoreErrors")
        # Away from the page, which might yet store something.
        self.page.goto(f"{url}/web/icon.svg")
        self.page.evaluate(FORGET)
        self.errors, self.requests, self.downloaded = [], [], ""
        self.page.goto(url)

    def unfold(self, title):
        self.page.locator("summary", has_text=title).locator("visible=true").click()

    def download(self, button):
        with self.page.expect_download() as download:
            self.press(button)
        self.downloaded = download.value.suggested_filename
        return download.value.path()

    def fail_once(self, path, detail="The service is busy (LOTPROOF_MAX_QUEUE).", when=lambda request: True):
        """The next request to this path for which `when` holds is refused, as by a busy service."""
        problem = {"status": 503, "code": "busy", "detail": detail}
        refused = []

        def answer(route):
            if refused or not when(route.request):
                return route.fallback()
            refused.append(route)
            return route.fulfill(status=503, json=problem, content_type="application/problem+json")

        self.page.route(f"**{path}", answer)

    def skip_fitting(self):
        """For tests of the reading alone."""
        self.page.route("**/v1/fits/compare", lambda route: None)

    def field(self, label):
        return self.page.get_by_label(label, exact=True).locator("visible=true")

    def fill(self, values):
        for label, text in values.items():
            self.field(label).fill(text)

    def fault(self, label):
        return self.field(label).locator("../..").locator(".fault")

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()

    def choose(self, name):
        self.page.get_by_role("radio", name=name).first.check()

    def settle(self):
        assert self.page.evaluate(SETTLED, PATIENCE), "the page is still working"

    def sent(self, path):
        return [request for request in self.requests if request.url.split("?")[0].endswith(path)]

    def answer(self, path):
        """What the service answers to the page's latest request to this path."""
        self.settle()
        request = self.sent(path)[-1]
        return self.page.request.post(request.url, data=request.post_data_json).json()

    def upload(self, file=PUMPS):
        self.page.get_by_label("Data file").set_input_files(file)

    def paste(self, text):
        self.choose("Paste")
        self.data.locator("textarea").fill(text)

    def state_a_weibull(self):
        """The B10 life of 1000, tested for 1000, for which 22 units with no failure are the textbook plan."""
        self.choose("No data")
        self.fill({"Shape": "2", "Specified life": "1000", "Test time": "1000"})
        self.settle()

    def judge(self, results):
        self.settle()
        self.fill(results)
        self.press("Get the verdict")
        self.settle()
        return self.verdict

    def ask_verdict(self, failures):
        self.judge({"Failures": failures})

    def figures(self, name):
        """The numbers on a tile: the estimate, then its bounds."""
        self.settle()
        text = self.page.locator(".lives li", has_text=name).first.text_content().removeprefix(name)
        return [float(number) for number in re.findall(r"\d[\d.]*", text.replace("\u202f", ""))]

    def tab_to(self, target):
        self.settle()
        for _ in range(60):
            self.page.keyboard.press("Tab")
            if target.evaluate("element => element === document.activeElement"):
                return
        raise AssertionError(f"Tab never reaches {target}")

    def obstacles(self):
        """What axe-core finds serious or critical, and whether the page scrolls sideways."""
        self.settle()
        if not self.page.evaluate("'axe' in window"):
            self.page.evaluate(axe_source())
        found = self.page.evaluate("axe.run({resultTypes: ['violations'], preload: false, iframes: false})")
        serious = [each for each in found["violations"] if each["impact"] in ("serious", "critical")]
        is_wide = self.page.evaluate("document.documentElement.scrollWidth > innerWidth")
        return [f"{each['id']}: {each['nodes'][0]['html']}" for each in serious] + ["scrolls sideways"] * is_wide

    def commands(self, step):
        self.settle()
        step.get_by_text("This step as a curl command").click()
        expect(step.locator("pre").first).to_be_visible()
        return step.locator("pre").all_text_contents()


@contextmanager
def opened(browser, url, address=None, **options):
    with browser.new_context(**{"viewport": {"width": 1280, "height": 900}, **options}) as context:
        context.set_default_timeout(PATIENCE)
        context.add_init_script(API_NAME_WATCH)
        workbench = Workbench(context.new_page())
        workbench.page.goto(url)
        if address:
            workbench.visit(address)
        yield workbench
