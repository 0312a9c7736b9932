import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from lotproof.fitting.data.life_data import LifeData
from lotproof.fitting.estimators.rank_regression import RankConventions, regress_ranks
from lotproof.fitting.models.composed import Model
from lotproof.reports.charts.fit import probability_chart
from lotproof.reports.charts.fitted import CurveRequest
from lotproof.reports.text import Unit
from tests.fitting.checks.test_ranks import johnson_positions

whole_times = st.lists(st.integers(1, 12), max_size=25)
conventions = st.builds(
    RankConventions,
    st.sampled_from(["x_on_y", "y_on_x"]),
    st.sampled_from(["benard", "exact"]),
    st.sampled_from(["all", "highest"]),
)
PAPERS = {
    "weibull": stats.gumbel_l,
    "lognormal": stats.norm,
    "loglogistic": stats.logistic,
    "inverse_weibull": stats.gumbel_r,
}
BODY = {"data": {"failures": [16, 34, 53, 75, 93, 120]}, "model": {"family": "weibull"}, "method": "rank_regression"}


@given(whole_times, whole_times, conventions, st.sampled_from(list(PAPERS)))
def test_the_line_is_scipys_through_the_textbook_ranks(failures, suspensions, chosen, family):
    times = np.sort([3, 7, *failures])
    units = times.size + len(suspensions)
    ranks = (units + 1) * np.array(johnson_positions(times.tolist(), suspensions))
    kept = np.append(np.diff(times) > 0, True) | (chosen.ties == "all")
    medians = (
        (ranks - 0.3) / (units + 0.4) if chosen.positions == "benard" else stats.beta.median(ranks, units + 1 - ranks)
    )
    x, y = np.log(times[kept]), PAPERS[family].ppf(medians[kept])
    line = stats.linregress(y, x) if chosen.direction == "x_on_y" else stats.linregress(x, y)
    spread, centre = (
        (line.slope, line.intercept) if chosen.direction == "x_on_y" else (1 / line.slope, -line.intercept / line.slope)
    )
    fit = regress_ranks(Model.named(family), LifeData.from_times(times, suspensions), chosen)
    assert fit.distribution.cdf(np.array([2.0, 9.0])) == pytest.approx(
        PAPERS[family].cdf(np.log([2, 9]), centre, spread)
    )
    assert fit.r_squared == pytest.approx(line.rvalue**2)


def test_large_ranks_keep_their_exact_medians():
    data, ranks = LifeData.from_times(np.arange(1.0, 6001)), np.arange(1, 6001)
    positions = regress_ranks(Model.named("weibull"), data, RankConventions(positions="exact")).points[1]
    assert np.exp(positions.log_cdf) == pytest.approx(stats.beta.median(ranks, 6001 - ranks), rel=1e-8)


def test_the_answer_has_its_likelihood_and_its_own_positions(post):
    fit = post("/v1/fits", {**BODY, "diagnostics": {}})
    shape, scale = fit["distribution"]["parameters"].values()
    assert fit["log_likelihood"] == pytest.approx(
        stats.weibull_min.logpdf(BODY["data"]["failures"], shape, 0, scale).sum()
    )
    assert (fit["method"], fit["standard_errors"], 0.99 < fit["r_squared"] < 1) == ("rank_regression", {}, True)
    assert [point["probability"] for point in fit["diagnostics"]["probability_plot"]] == pytest.approx(
        (np.arange(1, 7) - 0.3) / 6.4
    )


def test_the_plot_draws_every_tied_failure_at_its_median_rank_on_the_familys_paper():
    data = LifeData.from_times([1, 2, 2, 5])
    request = CurveRequest([Model.named("lognormal")], [], conventions=RankConventions())
    chart = probability_chart(data, *request.fitted_to(data), Unit(None))
    assert chart.title == "Lognormal probability plot"
    assert chart.layers[0].y == pytest.approx(stats.norm.ppf((np.arange(1, 5) - 0.3) / 4.4))


@pytest.mark.parametrize(
    ("change", "code", "pointer"),
    [
        ({"data": {"failures": [5, 5], "suspensions": [9]}}, "no_estimate", "/data"),
        ({"model": {"family": "gamma"}}, "invalid_request", "/model"),
        ({"model": {"family": "weibull", "fixed": {"shape": 2}}}, "invalid_request", "/model"),
        ({"method": "least_squares", "rank_regression": {}}, "invalid_request", "/rank_regression"),
        ({"uncertainty": {}}, "invalid_request", "/uncertainty"),
        (
            {"data": {"failures": [1], "intervals": [{"lower": 2, "upper": 2, "count": 10**9}]}},
            "limit_exceeded",
            "/method",
        ),
    ],
)
def test_refusals(post, change, code, pointer):
    refusal = post("/v1/fits", BODY | change, 422)
    assert (refusal["code"], refusal["errors"][0]["pointer"]) == (code, pointer)
