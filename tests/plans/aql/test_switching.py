"""The switching rules, against the standard's wording applied to a whole history."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lotproof.errors import InvalidRequest
from lotproof.plans.aql.switching import Event, InspectionState, LotOutcome, follow, replay

PATH = "/v1/switching"
# A history is a string: accepted, rejected, or accepted in the gap.
OUTCOMES = {"a": LotOutcome(True), "r": LotOutcome(False), "g": LotOutcome(True, True)}
histories = st.lists(st.sampled_from(["a", "r", "g", "aaa", "aaaaaaaa"]), max_size=25).map("".join)


def by_the_book(history, allow_reduced):
    """The severity after each lot, up to any stop."""
    severity, spell, found = "normal", "", []
    for lot in history:
        spell, before = spell + lot, severity
        if before == "normal" and spell[-5:].count("r") == 2:
            severity = "tightened"
        elif before == "normal" and allow_reduced and len(spell) >= 10 and "r" not in spell[-10:]:
            severity = "reduced"
        elif before == "tightened" and spell.count("r") == 5:
            return [*found, "stopped"]
        elif (before == "tightened" and len(spell) >= 5 and "r" not in spell[-5:]) or (
            before == "reduced" and lot != "a"
        ):
            severity = "normal"
        spell = spell if severity == before else ""
        found.append(severity)
    return found


@settings(max_examples=300)
@given(histories, st.booleans())
def test_lots_follow_the_rules_whether_sent_one_at_a_time_or_all_at_once(history, allow_reduced):
    expected = by_the_book(history, allow_reduced)
    lots, state = [OUTCOMES[lot] for lot in history], InspectionState()
    for lot, severity in zip(lots, expected, strict=False):
        state = follow(state, [lot], allow_reduced).state
        state.check()
        assert state.severity == severity
    at_once = follow(InspectionState(), lots[: len(expected)], allow_reduced)
    assert at_once.state == state == follow(state, [], allow_reduced).state
    changes = enumerate(zip(["normal", *expected], expected, strict=False), start=1)
    assert [switch[:2] for switch in at_once.switches] == [(lot, now) for lot, (was, now) in changes if was != now]
    if len(expected) < len(lots):
        with pytest.raises(InvalidRequest) as refusal:
            follow(InspectionState(), lots, allow_reduced)
        assert refusal.value.pointer == f"/lots/{len(expected)}"


@given(histories, st.booleans())
def test_a_replay_follows_the_same_rules_and_passes_over_lots_during_a_stop(history, allow_reduced):
    events = [Event("reject" if lot == "r" else "accept", lot == "g") for lot in history]
    expected, replayed = (
        ["normal", *by_the_book(history, allow_reduced)],
        replay(InspectionState(), events, allow_reduced),
    )
    assert replayed.state.severity == expected[-1]
    assert [warning.code for warning in replayed.warnings] == ["lots_while_stopped"] * (len(history) >= len(expected))


@pytest.mark.parametrize(
    ("history", "changes"),
    [
        ("aaaaaaaaaa+", [(11, "reduced")]),
        ("+aaaaaaaaaa-+aaaaaaaaa", [(11, "reduced"), (12, "normal")]),
        ("+-aaaaaaaaaa", []),
        ("!rrrrrrra!aaaaa", [(3, "tightened"), (8, "stopped"), (10, "tightened"), (15, "normal")]),
    ],
)
def test_approvals_and_restarts_take_effect_at_once_in_a_replay(post, history, changes):
    kinds = {"a": "accept", "r": "reject", "+": "approve", "-": "withdraw", "!": "restart"}
    answer = post(f"{PATH}/replay", {"events": [{"kind": kinds[each]} for each in history]})
    assert [(change["after_lot"], change["severity"]) for change in answer["changes"]] == changes


@pytest.fixture
def switch(post):
    def send(history, status=200, **fields):
        lots = [{"decision": "reject" if lot == "r" else "accept", "in_gap": lot == "g"} for lot in history]
        return post(PATH, {"lots": lots, **fields}, status)

    return send


def changes(answer):
    return [(change["after_lot"], change["severity"]) for change in answer["changes"]]


def test_a_stop_holds_until_a_restart(switch):
    state = switch("r" * 7)["state"]
    assert state == {"severity": "stopped", "accepted_in_a_row": 0, "rejections": 0}
    assert switch("", state=state)["severity"] == "stopped"
    assert "restart" in switch("a", 422, state=state)["detail"]
    assert changes(switch("aaaaa", state=state, restart=True)) == [(0, "tightened"), (5, "normal")]
    assert switch("rrrrra", 422, state=state, restart=True)["errors"][0]["pointer"] == "/lots/5"


def test_reduced_inspection_lasts_only_while_it_is_allowed(switch):
    earned = switch("a" * 25)["state"]
    assert changes(switch("a", state=earned, allow_reduced=True)) == [(1, "reduced")]
    reduced = switch("", state=earned, allow_reduced=True)["state"]
    assert changes(switch("aa", state=reduced)) == [(1, "normal")]
    assert changes(switch("", state=reduced)) == [(0, "normal")]


def test_what_cannot_apply_is_named(switch):
    answer = switch("g", restart=True)
    assert [warning["code"] for warning in answer["warnings"]] == ["nothing_to_restart", "gap_without_reduced"]
    assert answer["state"] == switch("a")["state"]


@pytest.mark.parametrize(
    ("body", "pointer"),
    [
        ({"state": {"severity": "tightened", "rejections": 5}}, "/state/rejections"),
        ({"state": {"severity": "normal", "rejections": 1, "accepted_in_a_row": 4}}, "/state/accepted_in_a_row"),
        ({"lots": [{"decision": "continue"}]}, "/lots/0/decision"),
        ({"lots": [{"decision": "accept"}] * 10_001}, "/lots"),
    ],
)
def test_a_refusal_names_the_field(post, body, pointer):
    assert post(PATH, body, 422)["errors"][0]["pointer"] == pointer
