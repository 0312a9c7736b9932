import numpy as np
import pytest
from scipy import special, stats

from benchmarks.field_data import SCHEDULES
from lotproof.fitting.data.life_data import LifeData
from lotproof.fitting.estimators.maximum_likelihood import Fitter
from lotproof.fitting.models.composed import Model

WEIBULL = Model.named("weibull")


def grouped(ages, counts):
    ends = [*ages, None]
    return {
        "intervals": [{"lower": a, "upper": b, "count": n} for a, b, n in zip([0, *ages], ends, counts, strict=True)]
    }


@pytest.mark.parametrize("counts", [[12, 30, 41, 25, 18, 40], [40, 9, 0, 44, 60, 13]])
def test_shared_inspections_give_the_usual_g_squared(post, counts):
    ages = [1, 2, 3, 4, 5]
    fit = post("/v1/fits", {"data": grouped(ages, counts), "model": {"family": "weibull"}})
    shape, scale = fit["distribution"]["parameters"].values()
    expected = sum(counts) * np.diff(stats.weibull_min.cdf([0, *ages, np.inf], shape, 0, scale))
    statistic = 2 * special.rel_entr(counts, expected).sum()
    wanted = {"statistic": statistic, "degrees_of_freedom": 3, "p_value": stats.chi2.sf(statistic, 3)}
    assert fit["goodness_of_fit"]["counts_test"] == pytest.approx(wanted, rel=1e-6)


def test_single_inspections_give_the_binomial_deviance():
    ages, failed = np.array([1.0, 2, 3, 4]), np.array([50.0, 190, 260, 420])
    data = LifeData.from_bounds(
        np.append(np.zeros(4), ages), np.append(ages, [np.inf] * 4), np.append(failed, 500 - failed)
    )
    fit = Fitter(data).fit(WEIBULL)
    gain = stats.binom.logpmf(failed, 500, failed / 500) - stats.binom.logpmf(failed, 500, fit.distribution.cdf(ages))
    assert fit.counts_test == pytest.approx((2 * gain.sum(), 2))


@pytest.mark.parametrize(
    "data", [grouped([1, 2], [30, 40, 50]), grouped([1, 2, 3, 4], [1, 2, 1, 2, 500]), {"failures": list(range(1, 99))}]
)
def test_there_is_none_without_bins_to_spare_or_for_exact_data(post, data):
    assert post("/v1/fits", {"data": data, "model": {"family": "weibull"}})["goodness_of_fit"]["counts_test"] is None


@pytest.mark.slow
@pytest.mark.parametrize(("name", "units", "observe"), [SCHEDULES[i] for i in (0, 4, 6)])
def test_p_values_are_uniform_when_the_model_is_right(name, units, observe):
    rng = np.random.default_rng(0)
    p_values = [
        Fitter(observe(lives, rng)).fit(WEIBULL).counts_test.p_value for lives in rng.weibull(1.5, (150, units))
    ]
    assert stats.kstest(p_values, "uniform").pvalue > 0.01
