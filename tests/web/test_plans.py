"""Each kind of life test from its requirement to its verdict, and the choice among plans."""

import re
from math import log

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.usefixtures("shared_tab")

SPARSE = "\n".join(map(str, [312, 455, 540, 618, 702, 771, 849, 915, 990, 1062, 1140, 1233, 1345, 1490, 1710]))
FORGET_THE_CHOICE = """() => {
  const [[key, text]] = Object.entries(sessionStorage).filter(([key]) => key.startsWith("lotproof-work"));
  const stored = JSON.parse(text);
  delete stored.values["plan.choice"];
  sessionStorage.setItem(key, JSON.stringify(stored));
}"""


def two_risks(user, kind):
    user.state_a_weibull()
    user.field("Kind of test").select_option(kind)
    expect(user.plan).to_contain_text("Fill in “A good lot lasts”")
    user.fill({"A good lot lasts": "2"})
    return user.answer(f"/v1/plans/{kind}")["plan"]


def test_a_double_plan_is_decided_stage_by_stage(workbench):
    first, second = two_risks(workbench, "double")["stages"]
    undecided = first["acceptance_number"] + 1
    expect(workbench.judge({"Failures in stage 1": str(undecided)})).to_contain_text("Continue the test")
    room = second["acceptance_number"] - undecided
    expect(workbench.judge({"Failures in stage 2": str(room)})).to_contain_text("Accept the lot")
    expect(workbench.judge({"Failures in stage 2": str(room + 1)})).to_contain_text("Reject the lot")


def test_a_sequential_plan_is_decided_from_the_places_of_its_failures(workbench):
    steps = two_risks(workbench, "sequential")["steps"]
    enough = next(step["last_unit"] for step in steps if step["acceptance_number"] == 1)
    results = {"Units tested": str(enough - 1), "Which of them failed": "3"}
    expect(workbench.judge(results)).to_contain_text("Continue the test")
    expect(workbench.judge({"Units tested": str(enough)})).to_contain_text("Accept the lot")
    sent = workbench.sent("/v1/decisions")[-1].post_data_json["results"]
    assert sent == [{"failures": 0, "units": 2}, {"failures": 1}, {"failures": 0, "units": enough - 3}]
    workbench.fill({"Which of them failed": f"3, {enough + 1}"})
    expect(workbench.decide).to_contain_text("Name each failed unit once")
    workbench.fill({"Units tested": "5000", "Which of them failed": ""})
    expect(workbench.decide).to_contain_text(f"tests at most {steps[-1]['last_unit']} units")


def test_an_mtbf_is_demonstrated_by_the_time_shown(user):
    user.follow("I must show an MTBF")
    user.fill({"Specified MTBF": "2000", "Unit of time": "h"})
    shown = user.plan.locator(".size strong").text_content().removesuffix(" h")
    assert float(shown) == pytest.approx(2000 * log(10), abs=0.01)
    expect(user.judge({"Total time run": "4600", "Failures": "0"})).to_contain_text("Continue the test")
    expect(user.judge({"Total time run": shown})).to_contain_text("the MTBF is at least 2000 h")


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


def test_a_sequential_option_that_was_cut_to_a_limit_becomes_that_plan(workbench):
    workbench.state_a_weibull()
    workbench.unfold("Compare options")
    workbench.fill({"A good lot lasts": "2", "Most units": "20"})
    workbench.settle()
    workbench.plan.get_by_role("button", name="Use the sequential plan of 20 units").first.click()
    workbench.settle()
    expect(workbench.plan.locator(".size")).to_contain_text("Up to 20 units")
    expect(workbench.field("Units tested")).to_be_visible()


def test_an_impractical_or_a_longer_plan_is_never_preselected_and_a_click_chooses_another(workbench):
    workbench.paste(SPARSE)
    workbench.choose("Lognormal")
    workbench.field("Life measure").select_option("median")
    workbench.fill({"Specified life": "1000", "A good lot lasts": "2", "Test time": "400"})
    answer = workbench.answer("/v1/plans/from-data")
    assert "impractical_plan" in [warning["code"] for warning in answer["warnings"]]
    designs = {each["life_test"]["test_time"]: each for each in answer["alternatives"]}
    assert answer["recommended_test_time"] > 400
    assert chosen_units(workbench) == 0
    expect(workbench.plan).to_contain_text("longer than you allowed")
    expect(workbench.plan).to_contain_text("not the test time that you gave")
    workbench.choose("Guarded plan")
    expect(workbench.decide).to_contain_text(designs[answer["recommended_test_time"]]["statement"])
    # As an earlier release kept it, having made that choice itself.
    workbench.page.evaluate(FORGET_THE_CHOICE)
    workbench.reload()
    expect(workbench.decide).to_contain_text(designs[answer["recommended_test_time"]]["statement"])

    workbench.plan.locator(".point circle").last.click()
    longest = designs[max(designs)]
    expect(workbench.decide).to_contain_text(longest["statement"])
    workbench.reload()
    expect(workbench.judge({"Failures": "0"})).to_contain_text("Accept the lot")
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
    expect(user.judge({"Failures in stage 1": "0"})).to_contain_text("allowing for the doubt about the model")
    asked = user.sent("/v1/decisions")[-1].post_data_json
    assert len(asked["plan"]["stages"]) == 2
    assert asked["life_test"]["worst_cases"]


def test_a_double_plan_without_a_guard_is_chosen_only_by_hand_and_with_its_worst_risk(workbench):
    workbench.paste("100\n250\n400\n900+")
    workbench.field("Kind of test").select_option("double")
    workbench.fill({"Specified life": "50", "Test time": "25", "A good lot lasts": "1.6"})
    assert workbench.answer("/v1/plans/from-data")["guarded"] is None
    assert chosen_units(workbench) == 0
    expect(workbench.page.get_by_role("radio", name="Nominal plan")).not_to_be_checked()
    workbench.choose("Nominal plan")
    expect(workbench.decide.locator(".warnings")).to_contain_text("consumer's risk may be as high as")
    workbench.press("Open a blank sheet")
    consumer = workbench.sheet.get_by_role("row", name="Consumer's")
    expect(consumer).to_be_visible()
    assert "yes" not in consumer.inner_text()
    assert workbench.sent("/v1/sheets")[0].post_data_json["risk_ranges"]["consumer"]["upper"] > 0.1


def chosen_units(user):
    """The most units of the plan that the page has chosen, or 0."""
    user.settle()
    sizes = user.plan.locator(".plan:has(:checked) .size").all_text_contents()
    return int(re.search(r"(\d+)( units)?( one at a time)? for", sizes[0])[1]) if sizes else 0


def use(user, option):
    """Presses an option's button, and returns the nominal design that follows."""
    kind, time = option["plan"]["kind"], option["life_test"]["test_time"]
    user.plan.get_by_role("button", name=f"Use the {kind} plan of {option['units']} units for {time:.0f} h").click()
    nominal = user.answer("/v1/plans/from-data")["nominal"]
    assert (nominal["plan"]["kind"], nominal["life_test"]["test_time"]) == (kind, time)
    return nominal


def test_no_plan_is_chosen_that_is_larger_than_the_units_at_hand_or_the_option_used(user):
    user.visit("life-test?example=pumps")
    assert chosen_units(user) > 20
    user.choose("I have this many units")
    user.fill({"Units at hand": "12"})
    assert chosen_units(user) <= 12
    user.unfold("Compare options")
    user.fill({"Units at hand": "40"})
    assert 20 < chosen_units(user) <= 40
    user.fill({"Most units": "20"})
    assert chosen_units(user) <= 20
    user.choose("I have this long")
    assert chosen_units(user) <= 20

    options = user.answer("/v1/plans/options")
    single = next(each for each in options["options"] if each["plan"]["kind"] == "single" and each["within_caps"])
    sequential = options["cheapest"]
    nominal = use(user, single)
    assert chosen_units(user) <= single["units"]
    user.choose("Nominal plan")
    assert nominal["plan"] == single["plan"]
    assert chosen_units(user) == single["units"]
    # From data, a sequential plan is designed afresh, and may hold the same risks with an earlier end.
    nominal = use(user, sequential)
    assert nominal["consumer"]["risk"] <= 0.1
    assert nominal["producer"]["risk"] <= 0.05
    units = nominal["plan"]["steps"][-1]["last_unit"]
    assert chosen_units(user) == units <= sequential["units"]
    # Its units run one after another.
    user.fill({"Longest test": f"{(units - 1) * nominal['life_test']['test_time']:.0f}"})
    assert chosen_units(user) == 0


def test_a_guarded_plan_without_a_good_lot_has_one_good_lot_on_card_plot_and_sheet(user, client):
    user.visit("life-test?example=pumps")
    user.fill({"A good lot lasts": ""})
    ratio = user.answer("/v1/plans/from-data")["guarded"]["producer"]["life_ratio"]
    expect(user.plan.locator(".plan:has(:checked)")).to_contain_text(f"{ratio:.3g} times the specified")
    user.decide.get_by_role("button", name="sheet").click()
    expect(user.sheet).to_contain_text("Producer")
    plot = client.post("/v1/plots/oc", json=user.sent("/v1/plots/oc")[-1].post_data_json).text
    for text in (user.sheet.text_content(), plot):
        lives = [float(each.replace(",", "")) for each in re.findall(r"([\d,.]+) h\b", text)]
        assert pytest.approx(800 * ratio, rel=0.002) in lives


def test_an_mtbf_test_that_overran_is_judged_at_its_end_and_bounded_at_the_risk_asked(user):
    user.visit("mtbf")
    user.fill({"Specified MTBF": "2000", "Unit of time": "h"})
    overran = {"Total time run": "5000", "Total time at each failure": "4900"}
    expect(user.judge(overran)).to_contain_text("Accept the lot")
    expect(user.judge({"Total time at each failure": "4500"})).to_contain_text("Reject the lot")
    user.fill({"Consumer's risk": "20", "Total time at each failure": "", "Failures": "0"})
    # With no failure in 5000 hours, the MTBF is at least 5000 / ln 5 at 80%.
    expect(user.judge({})).to_contain_text(f"With 80% confidence, the MTBF is at least {5000 / log(5):.0f} h")


def test_no_failure_times_are_no_failures(workbench):
    workbench.state_a_weibull()
    workbench.choose("Failure times")
    expect(workbench.judge({})).to_contain_text("Accept the lot")


def test_two_risks_lead_to_a_verdict_with_each_kind_of_plan(user):
    user.visit("two-risks?example=connectors")
    expect(user.plan).to_contain_text("132 units")
    expect(user.verdict).to_contain_text("Accept the lot")
    user.fill({"Lot size": "200"})
    expect(user.plan).to_contain_text("of its 200 units")
    user.field("Kind of plan").select_option("double")
    user.judge({"Failures in stage 1": "9"})
    expect(user.verdict).to_contain_text("Reject the lot")
    user.field("Kind of plan").select_option("sequential")
    expect(user.plan).to_contain_text("On average a good lot takes")
    user.field("Kind of plan").select_option("chain")
    expect(user.plan).to_contain_text("55.9%")
    for earlier, verdict in (("", "Reject"), ("3 1", "Accept"), ("1 3", "Reject")):
        user.judge({"Failures": "3", "Failures in earlier lots": earlier})
        expect(user.verdict).to_contain_text(f"{verdict} the lot")
    assert user.obstacles() == []


def test_a_life_test_can_be_a_chain(workbench):
    workbench.state_a_weibull()
    workbench.fill({"A good lot lasts": "2"})
    workbench.field("Kind of test").select_option("chain")
    expect(workbench.plan).to_contain_text("from each lot")
    workbench.ask_verdict("0")
    expect(workbench.verdict).to_contain_text("Accept the lot")
