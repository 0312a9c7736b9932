"""What a browser or a file has kept of inspections must open whole in every later release.

data/register/ has a backup of each version, with every kind of entry. Add to it; never edit a file.
"""

import json

import pytest
from playwright.sync_api import expect

from tests.support.datasets import DATA
from tests.support.inspecting import answer_dialog, backup, choose, history, lot_rows, record, restore, standings

BACKUP = DATA / "register/1-backup.json"
# The first version of the database, written here apart from the page's code.
WRITE_DATABASE = """async (parts) => {
  const opening = indexedDB.open("lotproof-register /", 1);
  opening.onupgradeneeded = () => {
    opening.result.createObjectStore("parts", { keyPath: "id" }).createIndex("key", "key", { unique: true });
    for (const name of ["entries", "records"]) opening.result.createObjectStore(name);
  };
  await new Promise((resolve) => (opening.onsuccess = resolve));
  const writing = opening.result.transaction(["parts", "entries", "records"], "readwrite");
  for (const { id, supplier, name, entries } of parts) {
    const key = JSON.stringify([supplier, name]).toLowerCase();
    const lots = entries.filter(({ kind }) => kind === "lot").length;
    const row = { id, supplier, name, key, head: entries.at(-1).id, length: entries.length, lots, saved: null };
    writing.objectStore("parts").put(row);
    for (const [place, { record, ...entry }] of entries.entries()) {
      writing.objectStore("entries").put(entry, [id, place]);
      if (record) writing.objectStore("records").put(record, [id, place]);
    }
  }
  opening.result.close();
  await new Promise((resolve) => (writing.oncomplete = resolve));
}"""
# What release 0.2 kept in web storage: one part, tightened and then three lots accepted.
EARLIER = {
    "lot.size": "2000",
    "lot.product": "Bracket",
    "classes": [1],
    "class.1.aql": "1",
    "class.1.severity": "tightened",
    "class.1.state": {"severity": "tightened", "accepted_in_a_row": 3, "rejections": 1},
    "allow_reduced": True,
    "history": [
        {"lot": lot, "size": 2000, "decision": "accept", "classes": [found]}
        for lot in ("A6", "A7")
        for found in [{"name": "", "severity": "tightened", "found": 1, "decision": "accept"}]
    ],
}


def kept_parts():
    return json.loads(BACKUP.read_text(encoding="utf-8"))["parts"]


def keep_earlier_work(user, address, values):
    kept = json.dumps({"values": values, "files": {}})
    user.page.evaluate("([key, text]) => localStorage.setItem(key, text)", [f"lotproof-work / #/{address}", kept])


@pytest.mark.parametrize("source", ["backup", "database"])
def test_the_first_version_opens_whole(user, source):
    if source == "database":
        user.page.evaluate(WRITE_DATABASE, kept_parts())
    else:
        user.page.locator("#work-file").set_input_files(BACKUP)
        expect(user.page.locator("#notice")).to_contain_text("Restored 2 parts and 6 lots")
    user.visit("aql")
    choose(user, "Acme")
    user.fill({"Lot size": "1200"})
    expect(standings(user)).to_contain_text("Major: Tightened. 1 of the 5 acceptances in a row")
    expect(standings(user)).to_contain_text("Minor: Normal. 2 lots accepted in a row")
    expect(user.plan).to_contain_text("Ac 1, Re 2")
    expect(lot_rows(user)).to_have_count(4)
    user.press("Sheet of lot A4")
    expect(user.sheet.locator(".stamp")).to_have_text("accept")
    user.press("Close")
    assert backup(user)["parts"] == kept_parts()


def test_restoring_adds_what_is_missing_and_replaces_nothing(user, tmp_path):
    user.visit("aql")
    restore(user, BACKUP)
    choose(user, "No supplier named")
    user.fill({"Lot size": "2000"})
    record(user, "Here", 0)
    longer = tmp_path / "longer.json"
    longer.write_bytes(user.download("Save a backup").read_bytes())
    restore(user, BACKUP)
    expect(history(user)).to_contain_text("already has every lot")

    user.press("Remove this part")
    answer_dialog(user, "Remove the part")
    restore(user, BACKUP)
    choose(user, "No supplier named")
    user.fill({"Lot size": "2000"})
    record(user, "There", 0)
    for words in ("both are kept: see “Bracket (2)”", "already has every lot"):
        restore(user, longer)
        expect(history(user)).to_contain_text(words)
    expect(lot_rows(user).first).to_contain_text("There")
    choose(user, "No supplier named", "Bracket (2)")
    expect(lot_rows(user).first).to_contain_text("Here")


def test_a_file_that_is_no_sound_backup_changes_nothing(user):
    text, first = BACKUP.read_text(encoding="utf-8"), json.loads(BACKUP.read_text(encoding="utf-8"))
    user.visit("aql")
    for damaged, words in (
        (text.replace('"found":3', '"found":0'), "damaged"),
        (text.replace('"version":1', '"version":99', 1), "later release"),
        (text[:-500], "damaged"),
        ("lot,verdict", "not a backup"),
        (json.dumps(first | {"parts": first["parts"][:1]}), "damaged"),
    ):
        restore(user, {"name": "b.json", "mimeType": "application/json", "buffer": damaged.encode()})
        expect(history(user).locator(".problem")).to_contain_text(words)
    expect(user.field("Supplier")).to_have_count(0)


def test_the_last_releases_work_joins_the_register_once_and_its_state_stands(user):
    keep_earlier_work(user, "aql", EARLIER)
    keep_earlier_work(user, "aql?example=housings", EARLIER | {"lot.product": "Practice"})
    user.visit("aql?example=housings")
    expect(lot_rows(user)).to_have_count(2)
    user.visit("aql")
    expect(user.page.locator("#part")).to_contain_text("with its state and 2 lots")
    expect(standings(user)).to_contain_text("3 of the 5 acceptances in a row that bring back normal; 1 of the 5")
    expect(user.page.get_by_label("Reduced inspection is approved")).to_be_checked()
    expect(lot_rows(user).first).to_contain_text("No sheet")
    record(user, "A8", 0)
    user.reload()
    expect(standings(user)).to_contain_text("4 of the 5 acceptances")

    for _ in range(2):
        user.page.locator("#work-file").set_input_files(DATA / "workbench/1-aql.json")
        answer_dialog(user, "Replace it")
        expect(standings(user)).to_contain_text("Major: Tightened from the next lot")
        expect(history(user)).to_contain_text("It has 2 parts and 4 lots")


def test_opening_another_parts_file_loses_no_lot_that_the_last_release_kept(user):
    keep_earlier_work(user, "aql", EARLIER)
    user.page.locator("#work-file").set_input_files(DATA / "workbench/1-aql.json")
    answer_dialog(user, "Replace it")
    expect(history(user)).to_contain_text("It has 2 parts and 3 lots")
    choose(user, "No supplier named", "Bracket")
    expect(standings(user)).to_contain_text("3 of the 5 acceptances")


def test_a_history_longer_than_one_request_takes_is_replayed_whole(user):
    classes = [{"id": "c", "name": "", "aql": "1"}]
    terms = {
        "kind": "terms",
        "terms": {"level": "II", "sampling": "single", "counts_defects": False, "classes": classes},
    }
    found = [{"id": "c", "name": "", "severity": "reduced", "found": 0, "decision": "accept"}]
    lots = [{"kind": "lot", "lot": f"L{number}", "decision": "accept", "classes": found} for number in range(5003)]
    entries = [
        each | {"id": f"e{place}", "at": "2026-03-02"} for place, each in enumerate([terms, {"kind": "approve"}, *lots])
    ]
    user.page.evaluate(
        f"text => ({WRITE_DATABASE})(JSON.parse(text))",
        json.dumps([{"id": "p", "supplier": "Acme", "name": "Pin", "entries": entries}]),
    )
    user.visit("aql")
    choose(user, "Acme")
    expect(standings(user)).to_contain_text("Reduced.")
    expect(lot_rows(user)).to_have_count(15)
    user.fill({"Find a lot by its number or date": "l4321"})
    expect(lot_rows(user)).to_have_count(1)
