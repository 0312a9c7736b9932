"""Bounds corrected for small samples, against those that are exact."""

import numpy as np
import pytest
from scipy import integrate, special, stats

from lotproof.fitting.data.life_data import LifeData
from lotproof.fitting.estimators.maximum_likelihood import Fitter
from lotproof.fitting.intervals.confidence import IntervalRequest, confidence_intervals
from lotproof.fitting.models.composed import Model

LIVES = np.array([412.0, 655, 731, 902, 1040, 1188, 1350, 1610])


def bounds(family, failures, suspensions=(), method="profile", **asked):
    fit = Fitter(LifeData.from_times(failures, suspensions)).fit(Model.named(family))
    return confidence_intervals(fit, IntervalRequest(0.9, method, **asked))


def ends(interval):
    return interval.lower.value, interval.upper.value


@pytest.mark.parametrize("units", [5, 8])
def test_lognormal_bounds_miss_as_often_as_the_noncentral_t_says_they_should(units):
    logs, found = np.log(LIVES[:units]), bounds("lognormal", LIVES[:units], fractions=[0.1], times=[500])
    mean, deviation, root = logs.mean(), logs.std(ddof=1), np.sqrt(units)

    def chance_of_less(life, reliability):
        return stats.nct.sf(root * (mean - np.log(life)) / deviation, units - 1, root * stats.norm.ppf(reliability))

    assert [chance_of_less(life, 0.9) for life in ends(found.lives[0])] == pytest.approx([0.05, 0.95], abs=0.007)
    assert [chance_of_less(500, r) for r in ends(found.reliabilities[0])] == pytest.approx([0.05, 0.95], abs=0.007)
    squares = ((logs - mean) ** 2).sum() / np.array(ends(found.parameters["sigma"])) ** 2
    assert stats.chi2.sf(squares, units - 1) == pytest.approx([0.05, 0.95], abs=0.007)


@pytest.mark.parametrize("survivors", [0, 30])
def test_weibull_bounds_are_those_of_lawless_conditional_method(survivors):
    failures = LIVES[:6] / 1000
    ages = np.append(failures, [failures[-1]] * survivors)

    def weight(shape):
        return shape**4 * np.prod(failures**shape) / np.sum(ages**shape) ** 6

    def chance_of_less(life):
        def part(shape):
            return weight(shape) * special.gammaincc(6, -np.log(0.9) * np.sum((ages / life) ** shape))

        return integrate.quad(part, 0, 25)[0] / integrate.quad(weight, 0, 25)[0]

    corrected, plain = (bounds("weibull", failures, ages[6:], m, fractions=[0.1]) for m in ("profile", "plain_profile"))
    assert [chance_of_less(life) for life in ends(corrected.lives[0])] == pytest.approx([0.05, 0.95], abs=0.007)
    assert abs(chance_of_less(plain.lives[0].lower.value) - 0.05) > 0.015


@pytest.mark.slow
def test_each_side_holds_in_a_test_stopped_by_the_clock():
    """Wider samples are in `benchmarks.interval_coverage`. Here the plain lower bound misses twice as often."""
    truth, misses = np.sqrt(-np.log(0.9)), np.zeros(2)
    for lives in np.random.default_rng(0).weibull(2, (400, 16)):
        lower, upper = ends(
            bounds("weibull", lives[lives < 0.8], [0.8] * (lives >= 0.8).sum(), fractions=[0.1]).lives[0]
        )
        misses += lower > truth, upper < truth
    assert stats.binom.ppf(0.005, 400, 0.05) <= misses.min() <= misses.max() <= stats.binom.ppf(0.995, 400, 0.05)


def test_under_three_failures_no_bound_is_narrower_than_the_plain_one():
    corrected, plain = (
        ends(bounds("weibull", [300, 700], [800, 900, 1000], method, fractions=[0.1]).lives[0])
        for method in ("profile", "plain_profile")
    )
    assert corrected[0] < plain[0]
    assert corrected[1] >= plain[1] * (1 - 1e-5)


@pytest.mark.parametrize(
    ("data", "family", "options", "expected"),
    [
        ({"failures": LIVES.tolist()}, "gamma", {}, ("profile", "modified_root")),
        ({"failures": LIVES.tolist()}, "weibull", {"method": "plain_profile"}, ("plain_profile", None)),
        ({"failures": LIVES.tolist()}, "weibull", {"method": "wald"}, ("wald", None)),
        ({"failures": LIVES.tolist()}, "exponential", {}, ("profile", None)),
        ({"failures": [300], "suspensions": [900] * 9}, "weibull", {}, ("profile", None)),
    ],
)
def test_the_answer_names_its_correction(post, data, family, options, expected):
    found = post("/v1/fits", {"data": data, "model": {"family": family}, "uncertainty": options})["uncertainty"]
    assert (found["method"], found["correction"]) == expected


def test_many_quantities_have_the_bounds_that_each_has_alone():
    lives, fractions = np.random.default_rng(1).weibull(2, 150), np.linspace(0.02, 0.9, 30)
    together = bounds("weibull+exponentiated", lives, fractions=fractions).lives
    alone = bounds("weibull+exponentiated", lives, fractions=fractions[[2, 17]]).lives
    assert [*ends(together[2]), *ends(together[17])] == pytest.approx([*ends(alone[0]), *ends(alone[1])], rel=1e-4)
