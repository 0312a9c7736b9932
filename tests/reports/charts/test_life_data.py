"""What the charts of life data show, against SciPy, NumPy and sums by hand."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from lotproof.distributions.composition import Composition
from lotproof.distributions.distribution import Distribution
from lotproof.fitting.data.life_data import LifeData
from lotproof.fitting.estimators.maximum_likelihood import Fitter
from lotproof.fitting.optimise.weibull import WEIBULL
from lotproof.reports.charts.fit import pp_chart, probability_chart, qq_chart, total_time_chart
from lotproof.reports.charts.fitted import BandWanted, all_series
from lotproof.reports.charts.observed import Observed
from lotproof.reports.charts.over_time import hazard_chart, histogram_chart, survival_chart
from lotproof.reports.text import Unit
from tests.reports.cases import FAILURES, layer

HOURS = Unit("h")
DISTRIBUTION = Distribution.checked(Composition("weibull"), {"shape": 2, "scale": 600})
PEER = stats.weibull_min(2, scale=600)
SERIES = all_series([], [DISTRIBUTION])
CENSORED = LifeData.from_times(FAILURES, [500] * 10)
whole_times = st.lists(st.integers(1, 60).map(float), min_size=1, max_size=40)


def test_the_straight_line_plots_pair_plotting_positions_with_the_model():
    positions = np.arange(1, 11) / 21
    pp, qq = (layer(chart, "Weibull") for chart in (pp_chart(CENSORED, SERIES), qq_chart(CENSORED, SERIES, HOURS)))
    assert [pp.x, pp.y] == [pytest.approx(PEER.cdf(FAILURES)), pytest.approx(positions)]
    assert [qq.x, qq.y] == [pytest.approx(PEER.ppf(positions)), pytest.approx(FAILURES)]
    chart = probability_chart(CENSORED, SERIES, None, HOURS)
    assert layer(chart, "Failures").y == pytest.approx(np.log(-np.log(1 - positions)))
    assert layer(chart, "Weibull").y == pytest.approx(2 * np.log(layer(chart, "Weibull").x / 600))
    for height, label in chart.y.ticks:
        assert 100 * (1 - np.exp(-np.exp(height))) == pytest.approx(float(label.rstrip("%")))


def test_the_band_is_where_the_profile_likelihood_falls_by_the_chi_squared_quantile():
    fit = Fitter(CENSORED).fit(WEIBULL)
    band = layer(survival_chart(CENSORED, all_series([fit], []), BandWanted(fit, 0.9, "plain_profile"), HOURS), "90%")

    def deviance(time, survival):
        def misfit(shape):
            peer = stats.weibull_min, shape, 0, time / (-np.log(survival)) ** (1 / shape)
            return -peer[0].logpdf(FAILURES, *peer[1:]).sum() - 10 * peer[0].logsf(500, *peer[1:])

        return 2 * (fit.log_likelihood + optimize.minimize_scalar(misfit, bounds=(0.3, 8)).fun)

    for index in (7, 45, 111, 190):
        for side in (band.lower, band.upper):
            assert deviance(band.x[index], side[index]) == pytest.approx(stats.chi2.ppf(0.9, 1), rel=0.01)


@given(whole_times, whole_times)
def test_the_steps_are_kaplan_meiers(failures, suspensions):
    steps = layer(survival_chart(LifeData.from_times(failures, suspensions), SERIES, None, HOURS), "Kaplan")
    times = np.arange(0.5, 61)
    expected = stats.ecdf(stats.CensoredData(failures, right=suspensions)).sf.evaluate(times)
    assert np.interp(times, steps.x, steps.y) == pytest.approx(expected)


@given(whole_times, st.sampled_from([1e-9, 0.1, 1, 1e12]))
def test_complete_data_give_the_usual_histogram_and_box(times, scale):
    times = np.array([float(f"{time * scale:.3g}") for time in times])
    chart = histogram_chart(LifeData.from_times(times), SERIES, HOURS)
    bars, box = layer(chart, "Data"), chart.box
    widths = np.diff(np.log10(bars.edges) if chart.x.logarithmic else bars.edges)
    counts = np.histogram(-times, -bars.edges[::-1])[0][::-1]
    # NumPy's bins include their lower edge, so the times are mirrored.
    assert bars.heights * widths * times.size == pytest.approx(counts)
    assert counts.sum() == times.size
    lower, _, upper = quartiles = np.quantile(times, [0.25, 0.5, 0.75], method="averaged_inverted_cdf")
    assert box.quartiles == pytest.approx(quartiles, rel=1e-9, abs=0)
    reach = 1.5 * (upper - lower)
    assert set(box.outliers) == set(times[(times < lower - reach) | (times > upper + reach)])


def test_censoring_leaves_the_histogram_short_of_one_and_the_box_open():
    chart = histogram_chart(LifeData.from_times(FAILURES, [500] * 15), SERIES, HOURS)
    bars = layer(chart, "Data")
    assert bars.heights @ np.diff(bars.edges) == pytest.approx(10 / 25)
    assert (bars.edges[-1], chart.box.quartiles, chart.box.last) == (500, (361, None, None), None)
    assert "60% of units outlive" in chart.note


def test_inspections_are_their_own_bins():
    data = LifeData.from_bounds(np.array([0.0, 100, 400]), np.array([100, 400, np.inf]), np.array([2.0, 6, 2]))
    edges, shares = Observed(data, DISTRIBUTION).histogram(logarithmic=False)
    assert (edges.tolist(), shares.tolist()) == ([0, 100, 400], pytest.approx([0.2, 0.6]))


def test_a_density_on_a_logarithmic_axis_is_per_tenfold():
    chart = histogram_chart(LifeData.from_times(np.geomspace(1, 1e5, 50)), SERIES, HOURS)
    curve, peer = layer(chart, "Weibull"), stats.gumbel_l(np.log10(600), 1 / (2 * np.log(10)))
    assert curve.y == pytest.approx(peer.pdf(np.log10(curve.x)))


def test_the_hazards_bars_are_failures_over_time_at_risk():
    times = PEER.rvs(300, random_state=1)
    chart = hazard_chart(LifeData.from_times(times), SERIES, HOURS)
    bars, curve = layer(chart, "Data"), layer(chart, "Weibull")
    failures = np.diff((times[:, None] <= bars.edges).sum(axis=0))
    assert failures.min() >= 4
    assert bars.heights == pytest.approx(failures / np.diff(np.minimum(times[:, None], bars.edges).sum(axis=0)))
    assert curve.y == pytest.approx(PEER.pdf(curve.x) / PEER.sf(curve.x))


def test_the_total_time_on_test():
    curve = layer(total_time_chart(LifeData.from_times([1, 2, 7])), "Data")
    assert [curve.x, curve.y] == [pytest.approx([0, 1 / 3, 2 / 3, 1]), pytest.approx([0, 0.3, 0.5, 1])]


def test_large_data_are_drawn_with_few_points():
    times = PEER.rvs(100_000, random_state=1)
    data = LifeData.from_times(times[::2], times[1::2])
    for chart in (survival_chart(data, SERIES, None, HOURS), qq_chart(data, SERIES, HOURS), total_time_chart(data)):
        assert max(each.x.size for each in chart.layers) < 2100


def test_a_hazard_that_soars_after_its_units_have_failed_does_not_flatten_the_others():
    muth = Composition("weibull", ("odd_muth",))
    both = [Distribution.checked(muth, {"shape": shape, "muth_a": 0.5}) for shape in (0.3, 1.5)]
    chart = hazard_chart(None, all_series([], both), HOURS)
    assert chart.layers[1].y.max() > 1e10
    assert chart.y.position(np.median(chart.layers[0].y)) > 0.01
