"""The workbench's register with 200 parts and 20,000 lots, in Chromium: python -m benchmarks.register

Each job is timed by the clock, and by the processor time of the browser's processes.
"""

import json
import time
from contextlib import contextmanager

import psutil
from playwright.sync_api import expect

from tests.support.datasets import DATA
from tests.support.inspecting import RECORD, choose, history, lot_rows, restore, standings
from tests.support.server import running_server
from tests.support.tools import chromium
from tests.web.driver import opened

PARTS, LOTS = 200, 100
# Copies of one recorded lot, with its two classes of defect.
FILL = """async ({ terms, lot, parts, lots }) => {
  const { registerFor } = await import("./web/register/register.js");
  const part = (number) => ({
    id: `p${number}`, supplier: `Supplier ${number % 20}`, name: `Part ${number}`,
    entries: [terms, ...Array.from({ length: lots }, (_, i) => ({ ...lot, id: `e${i}`, lot: `L${i}` }))],
  });
  await registerFor().change((database) => database.replace(Array.from({ length: parts }, (_, i) => part(i))));
}"""


def browser_seconds():
    processes = [each for each in psutil.Process().children(recursive=True) if "chrom" in each.name()]
    return sum(sum(each.cpu_times()[:2]) for each in processes)


@contextmanager
def timed(name):
    clock, processor = time.perf_counter(), browser_seconds()
    yield
    print(f"{name:30} {time.perf_counter() - clock:6.2f} s {browser_seconds() - processor:6.2f} s", flush=True)


def main():
    parts = json.loads((DATA / "register/1-backup.json").read_text(encoding="utf-8"))["parts"]
    last = {entry["kind"]: entry for entry in parts[-1]["entries"]}
    expect.set_options(timeout=600_000)
    with running_server() as server, chromium() as browser, opened(browser, server.url, "aql") as user:
        user.page.set_default_timeout(600_000)
        user.page.evaluate(FILL, {"terms": last["terms"], "lot": last["lot"], "parts": PARTS, "lots": LOTS})
        with timed("open the screen"):
            user.reload()
            expect(history(user)).to_contain_text(f"{PARTS} parts")
        with timed("choose a part"):
            choose(user, "Supplier 3", "Part 143")
            expect(standings(user)).to_contain_text("Major")
        user.judge({"Lot size": "1200", "Lot number": "new", "Major: defective units": "0"})
        expect(user.judge({"Minor: defective units": "0"})).to_contain_text("Accept")
        with timed("record a lot"):
            user.press(RECORD)
            expect(lot_rows(user).first).to_contain_text("new")
        with timed("export the history"):
            user.download("Export the history as CSV")
        with timed("save a backup"):
            file = user.download("Save a backup")
        print(f"The backup has {file.stat().st_size / 1e6:.0f} MB.")
        with opened(browser, server.url, "aql") as other, timed("restore it"):
            restore(other, file)
            expect(history(other)).to_contain_text("Restored")


if __name__ == "__main__":
    main()
