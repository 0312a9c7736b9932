"""Each kind of life test from its requirement to its verdict, and the choice among plans."""

from math import log

import pytest
from playwright.sync_api import expect

SPARSE = "\n".join(map(str, [312, 455, 540, 618, 702, 771, 849, 915, 990, 1062, 1140, 1233, 1345, 1490, 1710]))


def verdict_on(user, results):
    user.settle()
    user.fill(results)
    user.press("Get the verdict")
    return user.verdict


def two_risks(user, kind):
    user.state_a_weibull()
    user.field("Kind of test").select_option(kind)
    expect(user.plan).to_contain_text("Fill in “A good lot lasts”")
    user.fill({"A good lot lasts": "2"})
    return user.answer(f"/v1/plans/{kind}")["plan"]


def test_a_double_plan_is_decided_stage_by_stage(workbench):
    first, second = two_risks(workbench, "double")["stages"]
    undecided = first["acceptance_number"] + 1
    expect(verdict_on(workbench, {"Failures in stage 1": str(undecided)})).to_contain_text("Continue the test")
    room = second["acceptance_number"] - undecided
    expect(verdict_on(workbench, {"Failures in stage 2": str(room)})).to_contain_text("Accept the lot")
    expect(verdict_on(workbench, {"Failures in stage 2": str(room + 1)})).to_contain_text("Reject the lot")


def test_a_sequential_plan_is_decided_from_the_places_of_its_failures(workbench):
    steps = two_risks(workbench, "sequential")["steps"]
    enough = next(step["last_unit"] for step in steps if step["acceptance_number"] == 1)
    results = {"Units tested": str(enough - 1), "Which of them failed": "3"}
    expect(verdict_on(workbench, results)).to_contain_text("Continue the test")
    expect(verdict_on(workbench, {"Units tested": str(enough)})).to_contain_text("Accept the lot")
    sent = workbench.sent("/v1/decisions")[-1].post_data_json["results"]
    assert sent == [{"failures": 0, "units": 2}, {"failures": 1}, {"failures": 0, "units": enough - 3}]
    workbench.fill({"Which of them failed": f"3, {enough + 1}"})
    expect(workbench.decide).to_contain_text("Name each failed unit once")


def test_an_mtbf_is_demonstrated_by_the_time_shown(user):
    user.follow("I must show an MTBF")
    user.fill({"Specified MTBF": "2000", "Unit of time": "h"})
    shown = user.plan.locator(".size strong").text_content().removesuffix(" h")
    assert float(shown) == pytest.approx(2000 * log(10), abs=0.01)
    expect(verdict_on(user, {"Total time run": "4600", "Failures": "0"})).to_contain_text("Continue the test")
    expect(verdict_on(user, {"Total time run": shown})).to_contain_text("the MTBF is at least 2000 h")


def test_the_cheapest_option_becomes_the_plan(workbench):
    workbench.state_a_weibull()
    workbench.unfold("Compare options")
    workbench.fill({"A good lot lasts": "2", "Cost of a unit": "50", "Cost of test time": "1"})
    cheapest = workbench.answer("/v1/plans/options")["cheapest"]
    workbench.plan.get_by_role("row").filter(has_text="Cheapest").get_by_role("button").click()
    workbench.press("Open a blank sheet")
    expect(workbench.sheet).to_be_visible()
    asked = workbench.sent("/v1/sheets")[0].post_data_json
    assert asked["plan"] == cheapest["plan"]
    assert 1 <= asked["life_test"]["test_time"] / cheapest["life_test"]["test_time"] < 1.0001


def test_an_impractical_plan_is_never_preselected_and_a_click_chooses_another(workbench):
    workbench.paste(SPARSE)
    workbench.choose("Lognormal")
    workbench.field("Life measure").select_option("median")
    workbench.fill({"Specified life": "1000", "A good lot lasts": "2", "Test time": "400"})
    answer = workbench.answer("/v1/plans/from-data")
    assert "impractical_plan" in [warning["code"] for warning in answer["warnings"]]
    designs = {each["life_test"]["test_time"]: each for each in answer["alternatives"]}
    expect(workbench.decide).to_contain_text(designs[answer["recommended_test_time"]]["statement"])
    expect(workbench.plan).to_contain_text("not the test time that you gave")

    workbench.plan.locator(".point circle").last.click()
    longest = designs[max(designs)]
    expect(workbench.decide).to_contain_text(longest["statement"])
    workbench.reload()
    expect(verdict_on(workbench, {"Failures": "0"})).to_contain_text("Accept the lot")
    assert workbench.sent("/v1/decisions")[0].post_data_json["life_test"] == longest["life_test"]

    workbench.choose("I have this many units")
    workbench.fill({"Units at hand": "40"})
    expect(workbench.plan.locator(".plan:has(:checked) .size")).to_contain_text("40 units for")


def test_a_vast_plan_from_a_stated_model_must_be_picked_by_hand(workbench):
    workbench.state_a_weibull()
    workbench.fill({"Test time": "20"})
    expect(workbench.page.get_by_role("radio", name="Use this plan anyway")).not_to_be_checked()
    expect(workbench.field("Failures")).to_be_hidden()
    workbench.choose("Use this plan anyway")
    expect(workbench.field("Failures")).to_be_visible()


def test_a_plan_in_stages_from_data_is_designed_for_the_worst_cases(user):
    user.follow("Coolant pumps")
    user.field("Kind of test").select_option("double")
    guarded = user.answer("/v1/plans/from-data")["guarded"]["life_test"]
    assert guarded["worst_cases"]
    assert user.sent("/v1/plans/double")[-1].post_data_json["life_test"] == guarded
    expect(verdict_on(user, {"Failures in stage 1": "0"})).to_contain_text("allowing for the doubt about the model")
