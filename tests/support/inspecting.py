"""What an inspector does on the screen for inspection by AQL."""

import json

from playwright.sync_api import expect

from tests.web.driver import Workbench

RECORD = "Record this lot, and start the next"
MARKUP = "<img src=x onerror=alert(1)>"


def answer_dialog(user, action, values=None):
    dialog = user.page.locator("dialog[open]")
    for label, text in (values or {}).items():
        dialog.get_by_label(label).fill(text)
    dialog.get_by_role("button", name=action, exact=True).click()
    expect(dialog).to_have_count(0)
    user.settle()


def add_part(user, supplier, name):
    user.press("Add a part")
    answer_dialog(user, "Add to the register", {"Supplier's name": supplier, "Part's name or number": name})


def choose(user, supplier, part=None):
    user.field("Supplier").select_option(label=supplier)
    if part:
        user.field("Part").select_option(label=part)


def record(user, lot, found):
    user.judge({"Lot number": lot, "Defective units": str(found)})
    expect(user.verdict).to_be_visible()
    user.press(RECORD)
    expect(user.page.locator("#next")).to_contain_text(f"Lot {lot} is recorded")


def standings(user):
    return user.page.locator(".standings")


def history(user):
    return user.page.locator("#history")


def lot_rows(user):
    return user.page.locator("#history tbody tr:has(.actions)")


def backup(user):
    return json.loads(user.download("Save a backup").read_text(encoding="utf-8"))


def restore(user, file):
    user.page.get_by_label("Backup file").set_input_files(file)


def second_tab(user):
    other = Workbench(user.page.context.new_page())
    other.page.goto(user.page.url)
    return other
