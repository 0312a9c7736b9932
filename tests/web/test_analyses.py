"""Life data and accelerated tests, from a file to lives, a report and a verdict."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect
from scipy import stats

from tests.support.server import ROOT

pytestmark = pytest.mark.usefixtures("shared_tab")

EXAMPLES = ROOT / "service/lotproof/web/examples"
MARKUP = "<img src=x onerror=alert(1)></style></title>"
TIMES = [312, 455, 540, 618, 702, 771, 849, 915, 990, 1062, 1140, 1233, 1345, 1490, 1710]


def test_lives_are_shown_with_bounds_and_filed_in_a_report(user, client):
    user.follow("I have times to failure")
    user.paste("\n".join(map(str, TIMES)))
    user.choose("Lognormal")
    user.fill({"Reliability at": "500", "Unit of time": "h"})
    fitted = stats.lognorm(np.std(np.log(TIMES)), scale=stats.gmean(TIMES))
    expected = {
        "B10 life": fitted.ppf(0.1),
        "Median life": fitted.median(),
        "Mean life": fitted.mean(),
        "Reliability at 500 h": 100 * fitted.sf(500),
    }
    for name, value in expected.items():
        estimate, lower, upper = user.figures(name)
        assert estimate == pytest.approx(value, rel=1e-3)
        assert lower < estimate < upper
    request = user.sent("/v1/plots/probability")[-1]
    assert "Lognormal probability plot" in client.post("/v1/plots/probability", json=request.post_data_json).text

    user.fill({"Subject": MARKUP})
    user.press("Open the report")
    version = client.get("/health").json()["version"]
    for text in (MARKUP, "Failed at: 312; 455", "chosen by hand", f"{fitted.median():.1f} h", f"lotproof {version}"):
        expect(user.report).to_contain_text(text)
    assert user.report.locator("img").evaluate_all("all => all.map(image => image.naturalWidth)") == [720, 720]
    expect(user.report.locator(".lives")).to_have_css("display", "flex")
    filed = user.download("Download").read_text()
    assert "<img src=x" not in filed
    assert {source[:5] for source in re.findall(r'<[^<>]* (?:src|href)="([^"]*)"', filed)} == {"data:"}

    user.press("Close")
    user.choose("Weibull")
    user.unfold("rank regression")
    user.field("Method").select_option("rank_regression")
    heights = np.log(-np.log1p(-(np.arange(1, 16) - 0.3) / 15.4))
    line = stats.linregress(heights, np.log(TIMES))
    median = np.exp(line.intercept + line.slope * np.log(np.log(2)))
    assert user.figures("Median life") == [pytest.approx(median, rel=1e-3)]


def test_a_warning_of_a_threshold_has_a_button_that_fits_one(user):
    user.visit("life-data")
    user.paste("\n".join(f"{1000 + 300 * each:.2f}" for each in stats.weibull_min(1.3).ppf(np.arange(0.5, 200) / 200)))
    user.press("Fit a failure-free period")
    expect(user.model.locator(".fitted")).to_contain_text(re.compile(r"Threshold Weibull.*threshold 10[01]\d"))


def test_pooled_suppliers_are_warned_of_as_far_as_the_sheet_and_split_by_a_click(workbench):
    workbench.upload(EXAMPLES / "springs.csv")
    workbench.fill({"Specified life": "15000", "Test time": "15000"})
    workbench.ask_verdict("0")
    workbench.press("Open the sheet with the verdict")
    for place in (workbench.data, workbench.plan, workbench.decide, workbench.sheet):
        expect(place).to_contain_text("were read as one sample")
    workbench.press("Close")
    workbench.plan.get_by_role("button", name="Split by Supplier").click()
    expect(workbench.model).to_contain_text("lasts longest: about")
    expect(workbench.model.get_by_role("row", name="Borealis")).to_contain_text("16 of 16")
    workbench.ask_verdict("0")
    expect(workbench.verdict).to_contain_text("Accept the lot")
    expect(workbench.page.locator("#screen")).not_to_contain_text("were read as one sample")
    assert len(workbench.sent("/v1/plans/from-data")[-1].post_data_json["levels"]) == 3


def test_questions_on_dates_are_answered_in_place_and_modes_are_offered(user):
    user.visit("life-data")
    ends = ["03/02/2021,seal", "04/05/2021,seal", "06/07/2021,gear", "08/09/2021,gear", "10/11/2021,seal", ","]
    user.paste("Installed,Failed on,Failure mode\n" + "\n".join(f"01/01/2021,{end}" for end in ends))
    user.data.get_by_role("button", name=re.compile("day|February", re.IGNORECASE)).first.click()
    user.fill({"Or another date": "2022-01-01"})
    user.press("Use this date")
    expect(user.data).to_contain_text("failed at 33")
    expect(user.data).to_contain_text("still running at 365")
    expect(user.field("Unit of time")).to_have_value("days")
    user.press("Analyse by failure mode")
    expect(user.page.locator("#modes")).to_contain_text("Removing “seal” gains most")


def test_a_repair_history_is_read_as_gaps_by_a_click(user):
    user.skip_fitting()
    user.visit("life-data")
    user.paste(
        "Machine,Hours\n" + "\n".join(f"M{m},{n * (900 + 37 * m) + n * n}" for m in range(4) for n in (1, 2, 3, 4))
    )
    user.data.locator(".warnings").get_by_role("button").first.click()
    expect(user.data).to_contain_text("Repaired unit column: Machine")
    expect(user.data).to_contain_text("failed at 903")


def test_data_without_failures_lead_to_weibayes(user):
    user.visit("life-data")
    user.paste("500+\n" * 10)
    user.press("See what these hours demonstrate")
    user.fill({"Weibull shape": "1"})
    # With no failure in 5000 hours, the mean life is at least 5000 / ln 10 at 90%.
    assert user.figures("Mean life") == [round(5000 / np.log(10))]
    user.page.go_back()
    expect(user.model.locator(".problem")).to_be_visible()


def test_an_accelerated_test_goes_on_to_a_guarded_plan_and_its_verdict(user):
    user.follow("I ran units at several temperatures")
    user.upload(EXAMPLES / "capacitors.csv")
    user.model.get_by_role("button", name="Temperature").click()
    user.fill({"Temperature in use": "-300"})
    expect(user.fault("Temperature in use")).to_contain_text("absolute zero")
    user.fill({"Temperature in use": "55"})
    # The data were made with 0.65 eV.
    estimate, lower, upper = user.figures("Activation energy in eV")
    assert lower < 0.65 < upper
    factor = np.exp(estimate / 8.617333e-5 * (1 / 328.15 - 1 / 398.15))
    assert user.figures("Acceleration factor, test against use")[0] == pytest.approx(factor, rel=0.01)

    user.fill({"Specified life": "8000", "Test time": "300"})
    user.ask_verdict("0")
    expect(user.verdict).to_contain_text("Accept the lot")
    user.press("Open the sheet with the verdict")
    expect(user.sheet).to_contain_text("Temperature 125")
    assert user.sent("/v1/sheets")[0].post_data_json["life_test"]["worst_cases"]
    user.press("Close")
    user.press("Open the report")
    expect(user.report).to_contain_text("Arrhenius in Temperature")
    expect(user.report.locator("img")).to_have_count(2)


def test_bounds_and_the_plots_band_follow_the_confidence(user, client):
    user.visit("life-data")
    user.paste("\n".join(map(str, TIMES)))
    narrow = user.figures("B10 life")
    user.fill({"Confidence": "0,95"})
    user.press("Use 95%")
    assert user.figures("B10 life")[1] < narrow[1]
    assert (
        "95%" in client.post("/v1/plots/probability", json=user.sent("/v1/plots/probability")[-1].post_data_json).text
    )
    expect(user.model.get_by_role("link", name="Download SVG")).to_have_attribute("download", "Weibull-probability.svg")


def test_a_known_activation_energy_is_marked_as_assumed(user):
    user.visit("accelerated?example=capacitors")
    user.fill({"Specified life": "", "Known coefficient for Temperature": "0.7"})
    factor = np.exp(0.7 / 8.617333e-5 * (1 / 328.15 - 1 / 398.15))
    assert user.figures("Acceleration factor, test against use") == [pytest.approx(factor, rel=0.005)]
    expect(user.model.locator(".lives li", has_text="assumed")).to_have_count(2)
    user.press("Open the report")
    expect(user.report).to_contain_text("the activation energy in eV, 0.7, is assumed")


def test_suppliers_whose_shapes_differ_have_their_own_fits(user):
    user.visit("life-data")
    ranks = np.arange(0.5, 25) / 25
    lives = {"Wide": stats.weibull_min(1, scale=1500).ppf(ranks), "Tight": stats.weibull_min(6, scale=1000).ppf(ranks)}
    user.paste("Hours,Supplier\n" + "\n".join(f"{each:.1f},{name}" for name in lives for each in lives[name]))
    user.field("Supplier").check()
    expect(user.model.locator(".lead")).to_contain_text(re.compile("each is fitted alone.*Tight"))
    for name, times in lives.items():
        b10 = stats.weibull_min(*stats.weibull_min.fit(times.round(1), floc=0)).ppf(0.1)
        shown = user.model.get_by_role("row", name=name).locator("td.number strong").first.text_content()
        assert float(shown.split()[0]) == pytest.approx(b10, rel=1e-3)
