"""The workbench as a user works it, and what the browser saw meanwhile."""

from contextlib import contextmanager

from playwright.sync_api import expect

from tests.support.server import ROOT

PUMPS = ROOT / "examples/pumps.csv"
# Generous: it is there to end a failing test.
PATIENCE = 60_000
expect.set_options(timeout=PATIENCE)


class Workbench:
    def __init__(self, page):
        self.page = page
        self.data, self.model, self.plan, self.decide = (
            page.locator(f"#{s}") for s in ("data", "model", "plan", "decide")
        )
        self.verdict = page.locator(".verdict")
        self.sheet = page.frame_locator("dialog iframe").locator("body")
        self.errors, self.requests = [], []
        page.on("console", lambda message: message.type in ("error", "warning") and self.errors.append(message.text))
        page.on("pageerror", lambda error: self.errors.append(str(error)))
        page.context.on("request", lambda request: self.requests.append(request))

    def field(self, label):
        return self.page.get_by_label(label, exact=True)

    def fill(self, values):
        for label, text in values.items():
            self.field(label).fill(text)

    def fault(self, label):
        return self.page.locator(".field", has=self.field(label)).locator(".fault")

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()

    def choose(self, name):
        self.page.get_by_role("radio", name=name).first.check()

    def settle(self):
        expect(self.page.locator("[data-state=working]")).to_have_count(0)

    def sent(self, path):
        return [request for request in self.requests if request.url.split("?")[0].endswith(path)]

    def upload(self, file=PUMPS):
        self.field("Data file").set_input_files(file)

    def paste(self, text):
        self.choose("Paste")
        self.fill({"Times": text})

    def state_a_weibull(self):
        """The B10 life of 1000, tested for 1000, for which 22 units with no failure are the textbook plan."""
        self.choose("No data")
        self.fill({"Shape": "2", "Specified life": "1000", "Test time": "1000"})
        self.settle()

    def ask_verdict(self, failures):
        self.settle()
        self.fill({"Failures": failures})
        self.press("Get the verdict")
        self.settle()

    def commands(self, step):
        self.settle()
        step.get_by_text("This step as a curl command").click()
        expect(step.locator("pre").first).to_be_visible()
        return step.locator("pre").all_text_contents()


@contextmanager
def opened(browser, url, **options):
    with browser.new_context(**{"viewport": {"width": 1280, "height": 900}, **options}) as context:
        context.set_default_timeout(PATIENCE)
        workbench = Workbench(context.new_page())
        workbench.page.goto(url)
        yield workbench
