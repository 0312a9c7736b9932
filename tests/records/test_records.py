"""Records: writing, verifying and reprinting them."""

import json
from hashlib import sha256

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lotproof import __version__
from tests.reports.cases import AWKWARD_TEXT, RISKS, in_use
from tests.reports.sheet.reading import fields, prose, section, stamps, table, words
from tests.support.datasets import STORED

VERIFY, SHEET = "/v1/records/verify", "/v1/records/sheet"
SUBJECT = {
    "lot": "2291",
    "product": "Bracket",
    "supplier": "Example Castings",
    "inspector": "QA 4",
    "date": "2026-03-02",
    "reference": "PO 17",
}
LOT = {
    "lot_size": 2000,
    "subject": SUBJECT,
    "classes": [
        {"name": "major", "aql_percent": 1, "results": [{"failures": 4}]},
        {"name": "minor", "aql_percent": 2.5, "results": [{"failures": 2}]},
    ],
}
DECISION = in_use("single") | RISKS | {"subject": SUBJECT, "results": [{"failure_times": [212, 431]}], "unit": "h"}
ONE_OF_EACH_KIND = {
    each["request"]["plan"]["kind"]: each["request"] for each in STORED if each["path"] == "/v1/decisions"
}
GONE = object()


@pytest.fixture(scope="module")
def records(post):
    return {"lot": post("/v1/lots", LOT)["record"], "decision": post("/v1/decisions", DECISION)["record"]}


@pytest.fixture(scope="module")
def reprint(client):
    return lambda record: client.post(SHEET, json=record).raise_for_status().text


def sealed(text):
    return {"text": text, "sha256": sha256(text.encode()).hexdigest()}


def rewritten(record, changes):
    """A consistent record, with the values at these JSON pointers changed."""
    document = json.loads(record["text"])
    for pointer, value in changes.items():
        *path, last = (int(key) if key.isdigit() else key for key in pointer.split("/")[1:])
        holder = document
        for key in path:
            holder = holder[key]
        holder[last] = value
        if value is GONE:
            del holder[last]
    return sealed(json.dumps(document))


def pointers_in(value, pointer=""):
    for key in value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ():
        yield f"{pointer}/{key}"
        yield from pointers_in(value[key], f"{pointer}/{key}")


@pytest.mark.parametrize(("path", "body"), [("/v1/lots", LOT), ("/v1/decisions", DECISION)])
def test_a_record_holds_the_request_and_the_answer_under_their_digest(post, path, body):
    answer = post(path, body | {"subject": {"lot": AWKWARD_TEXT}})
    record = answer.pop("record")
    document = json.loads(record["text"])
    assert record == sealed(record["text"])
    assert record["text"].isascii()
    assert (document["version"], document["answer"]) == (__version__, answer)
    assert document["request"] == body | {"subject": {"lot": AWKWARD_TEXT}}
    assert post(path, body | {"subject": None})["record"] is None
    assert post(VERIFY, record) == {"intact": True, "reproduced": True, "version": __version__, "differences": []}


@pytest.mark.parametrize("kind", ONE_OF_EACH_KIND)
def test_a_decision_on_every_kind_of_plan_verifies_and_reprints(post, reprint, kind):
    answer = post("/v1/decisions", ONE_OF_EACH_KIND[kind] | {"subject": SUBJECT})
    assert post(VERIFY, answer["record"])["reproduced"]
    page = reprint(answer["record"])
    assert stamps(page) == [answer["decision"]] * 2
    assert answer["reason"] in prose(page)
    assert answer["record"]["sha256"] in page


@pytest.mark.parametrize("stored", [each for each in STORED if each["path"] == VERIFY], ids=lambda each: each["name"])
def test_a_stored_record_still_prints(reprint, stored):
    document, page = json.loads(stored["request"]["text"]), reprint(stored["request"])
    assert stamps(page)[0] == document["answer"]["decision"]
    assert document["answer"]["reason"] in prose(page)


def test_a_lots_sheet_has_one_verdict_its_subject_and_each_class(records, reprint):
    page = reprint(records["lot"])
    assert stamps(page) == ["reject"]
    assert {name: fields(page)[name.capitalize()] for name in SUBJECT} == SUBJECT
    assert f"Record {records['lot']['sha256'][:16]}" in page
    assert [list(table(page, f"class-{n}")[0].values()) for n in (1, 2)] == [
        ["1", "125", "≤ 3", "≥ 4", "125", "4"],
        ["1", "125", "≤ 7", "≥ 8", "125", "2"],
    ]
    assert "Over its limit" in section(page, "class-1")
    assert "reject the lot" in section(page, "signatures")
    assert "accepted" not in words(section(page, "class-2")).lower()


@pytest.mark.parametrize("name", ["lot", "decision"])
@pytest.mark.parametrize("reason", [AWKWARD_TEXT, " "])
def test_a_voided_verdict_is_stamped_void_under_the_same_digest(records, reprint, name, reason):
    page = reprint(records[name] | {"voided": reason})
    assert stamps(page)[0] == "void"
    assert "VOID" in page[page.index('class="running"') : page.index("<main>")]
    assert "neither releases nor rejects" in section(page, "voided")
    assert records[name]["sha256"] in page
    assert "<script" not in page
    assert "void" not in prose(reprint(records[name])).lower()


def test_a_rejected_lots_sheet_says_which_class_does_not_count(post, reprint):
    page = reprint(
        post("/v1/lots", LOT | {"classes": [LOT["classes"][0], {"name": "minor", "aql_percent": 4}]})["record"]
    )
    assert ["does not count" in section(page, f"class-{n}") for n in (1, 2)] == [False, True]


@pytest.mark.parametrize(("lot_size", "whose"), [(5, "process"), (9, "lot")])
def test_the_chances_of_a_lot_inspected_whole_are_those_of_its_process(post, reprint, lot_size, whose):
    classes = [{"name": "major", "aql_percent": 1.5, "results": [{"failures": 0}]}]
    text = prose(reprint(post("/v1/lots", LOT | {"lot_size": lot_size, "classes": classes})["record"]))
    assert f"the {whose} is at most" in text
    assert f"A {whose} that is" in text


def test_a_zero_acceptance_lot_cites_no_standard_and_its_text_stays_text(post, reprint):
    classes = [{"name": AWKWARD_TEXT, "aql_percent": 1, "results": [{"failures": 1}]}]
    subject = dict.fromkeys(SUBJECT, AWKWARD_TEXT)
    page = reprint(
        post("/v1/lots", LOT | {"sampling": "zero_acceptance", "classes": classes, "subject": subject})["record"]
    )
    assert "105E" not in page
    assert "<script" not in page


def test_a_decisions_sheet_has_its_requirement(records, reprint):
    assert [row["Required"] for row in table(reprint(records["decision"]), "risks")] == ["≤ 10%", "≤ 5%"]


@pytest.mark.parametrize("path", ["/v1/decisions", "/v1/sheets"])
def test_a_risk_of_0_that_is_sent_back_is_told_the_way_out(client, post, path):
    design = post("/v1/plans/aql", {"lot_size": 8, "aql_percent": 0.1, "sampling": "zero_acceptance"})
    body = {"plan": design["plan"], "results": [{"failures": 0}]}
    (fault,) = client.post(path, json=body | {"consumer": design["consumer"]}).json()["errors"]
    assert fault["pointer"] == "/consumer/risk"
    assert "leave it out" in fault["message"]
    assert client.post(path, json=body).is_success


def test_a_requirement_that_its_sheet_could_not_show_gets_no_record(post):
    problem = post("/v1/decisions", DECISION | {"consumer": {"risk": 0.1, "fraction": 0.05}}, 422)
    assert problem["errors"][0]["pointer"] == "/consumer/fraction"


@pytest.mark.parametrize(
    ("damage", "reproduced", "version"),
    [
        (lambda text: text.replace("2291", "2292"), True, __version__),
        (lambda text: text.replace('"decision":"reject"', '"decision":"accept"', 1), False, __version__),
        (lambda text: text[:500], False, None),
    ],
)
def test_a_damaged_record_is_not_intact_and_does_not_print(post, records, damage, reproduced, version):
    record = records["lot"] | {"text": damage(records["lot"]["text"])}
    answer = post(VERIFY, record)
    assert (answer["intact"], answer["reproduced"], answer["version"]) == (False, reproduced, version)
    assert post(SHEET, record, 422)["errors"][0]["pointer"] == "/sha256"


@pytest.mark.parametrize(
    ("changes", "pointers"),
    [
        ({"/answer/reason": "Other words.", "/answer/warnings": [{"code": "x", "message": "y"}]}, []),
        ({"/answer/classes/0/design/producer/risk": 0.03744906216}, []),
        ({"/answer/classes/0/design/producer/risk": 0.03745}, None),
        ({"/answer/decision": "accept"}, None),
        ({"/answer/classes/1/state/accepted_in_a_row": True}, None),
        ({"/answer/classes/0/verdict/failures": GONE}, None),
        ({"/answer/classes": []}, None),
        ({"/request/classes/1/aql_percent": 1.2}, None),
        ({"/version": "0.2.9", "/answer/classes/0/verdict/in_gap": GONE}, []),
        ({"/version": "0.2.9", "/answer/decision": GONE}, ["/answer/decision"]),
    ],
)
def test_verdicts_and_figures_are_compared_and_wording_is_not(post, records, changes, pointers):
    answer = post(VERIFY, rewritten(records["lot"], changes))
    expected = list(changes) if pointers is None else pointers
    assert [each["pointer"] for each in answer["differences"]] == expected
    assert (answer["intact"], answer["reproduced"]) == (True, not expected)


@pytest.mark.parametrize("name", ["lot", "decision"])
def test_only_an_earlier_releases_record_prints_under_its_differences(post, records, reprint, name):
    changes = {"/answer/decision": "inconclusive", "/answer/reason": "As it was then."}
    for version in (__version__, "10.0.0"):
        assert post(SHEET, rewritten(records[name], changes | {"/version": version}), 422)["code"] == "invalid_request"
    page = reprint(rewritten(records[name], changes | {"/version": "0.2.10"}))
    assert set(stamps(page)) == {"inconclusive"}
    assert "As it was then." in page
    assert "Decision: the record has inconclusive, and this release gives" in section(page, "differences")
    assert page.index('id="differences"') < page.index('class="stamp')


def test_an_earlier_verdict_prints_even_if_its_request_is_now_refused(records, reprint):
    page = reprint(rewritten(records["decision"], {"/version": "0.2.0", "/request/plan/acceptance_number": 57}))
    assert stamps(page) == ["accept"]
    assert "This release refuses the request" in section(page, "differences")


@pytest.mark.parametrize(
    ("make", "code"),
    [
        (lambda record: sealed("[]"), "invalid_request"),
        (lambda record: sealed("[" * 5000 + "]" * 5000), "limit_exceeded"),
        (lambda record: sealed(record["text"].replace("2000", "1e999", 1)), "invalid_request"),
        (lambda record: sealed(record["text"].replace("2291", r"\ud800")), "invalid_request"),
        (
            lambda record: sealed(record["text"].replace('"answer":{', '"answer":{"decision":"accept",')),
            "invalid_request",
        ),
        (lambda record: rewritten(record, {"/operation": "fit_model"}), "invalid_request"),
        (lambda record: rewritten(record, {"/format": "lotproof-record-2"}), "invalid_request"),
        (lambda record: rewritten(record, {"/version": "<b>"}), "invalid_request"),
    ],
)
def test_a_text_that_is_no_record_is_refused(post, records, make, code):
    assert [post(path, make(records["lot"]), 422)["code"] for path in (VERIFY, SHEET)] == [code] * 2


def test_a_recorded_request_is_held_to_the_usual_limits(post, records):
    record = rewritten(records["decision"], {"/request/plan/sample_size": 10**9})
    assert post(VERIFY, record, 422)["code"] == "limit_exceeded"


@pytest.mark.slow
@pytest.mark.parametrize(("name", "examples"), [("lot", 150), ("decision", 15)])
def test_no_value_in_an_earlier_releases_record_fails_the_service(client, records, name, examples):
    pointers = list(pointers_in(json.loads(records[name]["text"])))
    values = [GONE, None, True, -1, 0, 1e-320, 0.5, 1e308, 10**400, "", "<script>", [], {}, [{}]]

    @settings(max_examples=examples)
    @given(st.sampled_from(pointers), st.sampled_from(values))
    def check(pointer, value):
        record = rewritten(records[name], {"/version": "0.2.0", pointer: value})
        verified, printed = (client.post(path, json=record) for path in (VERIFY, SHEET))
        assert {verified.status_code, printed.status_code} <= {200, 422}
        assert printed.status_code == 422 or "<script" not in printed.text

    check()
