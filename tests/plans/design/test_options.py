import math

import numpy as np
import pytest
from scipy import stats

from lotproof.plans.design.options import Caps, Costs, OptionSearch
from lotproof.plans.design.savings import DesignLimits
from lotproof.plans.risks import RiskPoint
from tests.plans.reference import MAX_UNITS, point, weibull_test

LIMITS = DesignLimits(MAX_UNITS, 1e10, 10_000)
NO_CAPS = Caps()


def study(kinds, costs, caps=NO_CAPS, shape=2.0, limits=LIMITS):
    risks = RiskPoint(0.1), RiskPoint(0.05, None, 2.0)
    return OptionSearch(*risks, weibull_test(shape, test_time=None), limits, frozenset(kinds), (), 5, costs, caps)


def cheapest_single(shape, costs, caps):
    """Over every n and c, each at its shortest test."""
    n, c = np.arange(1, 301)[:, None], np.arange(40)
    life = stats.weibull_min(shape, scale=1000 / math.log(2) ** (1 / shape))
    time = life.ppf(stats.beta.isf(0.1, c + 1, n - c))
    testers = np.ceil(n / 5)
    allowed = (stats.binom.sf(c, n, life.cdf(time / 2)) <= 0.05) & (time <= (caps.duration or 3000))
    allowed &= (n <= (caps.units or np.inf)) & (testers <= (caps.testers or np.inf))
    return (costs.per_unit * n + costs.per_tester * testers + costs.per_hour * time)[allowed].min()


@pytest.mark.parametrize("shape", [1.0, 2.5])
@pytest.mark.parametrize(
    ("costs", "caps"),
    [
        (Costs(40, 100, 1), Caps()),
        (Costs(1, 0, 1), Caps(duration=700.0)),
        (Costs(1, 0, 0), Caps(duration=1500.0)),
        (Costs(0, 0, 1), Caps(units=47)),
        (Costs(2, 300, 5), Caps(testers=9)),
    ],
)
def test_the_cheapest_single_plan_equals_brute_force(shape, costs, caps):
    cheapest = study({"single"}, costs, caps, shape).run().cheapest
    assert cheapest.cost == pytest.approx(cheapest_single(shape, costs, caps), rel=1e-4)
    assert cheapest.within_caps
    assert not [warning for warning in cheapest.design.warnings if warning.code.endswith("missed")]


def test_stages_follow_one_another():
    double, sequential = study({"double", "sequential"}, Costs(1, 10, 0.01)).run([500.0]).options
    first, second = double.design.plan.stages
    p = 1 - 0.5 ** (0.25**2)
    again = np.diff(stats.binom.cdf([first.acceptance_number, first.rejection_number - 1], first.sample_size, p))[0]
    testers = math.ceil(first.sample_size / 5)
    assert (double.usage.duration, double.usage.testers) == (1000, testers)
    assert double.cost == pytest.approx(first.sample_size + again * second.sample_size + 10 * testers + 5 * (1 + again))
    assert (sequential.usage.duration, sequential.usage.testers) == (500 * sequential.usage.units, 1)


def test_options_outside_the_caps_are_shown_but_never_chosen():
    answer = study({"single", "group"}, Costs(1), Caps(units=3)).run()
    assert answer.options
    assert not any(option.within_caps for option in answer.options)
    assert (answer.cheapest, [warning.code for warning in answer.warnings]) == (None, ["nothing_within_caps"])


def test_designs_past_the_limit_on_work_are_left_out_with_a_warning():
    answer = study({"single", "double"}, Costs(1), limits=DesignLimits(MAX_UNITS, 1000, 10_000)).run([1000.0])
    assert len(answer.options) == 1
    assert [warning.code for warning in answer.warnings] == ["options_left_out"]


def test_allowing_failures_trades_units_for_the_producers_safety():
    risks = point(0.05, 0.05), point(0.05)
    options = (
        OptionSearch(*risks, None, LIMITS, frozenset({"single"}), (0, 1, 2), None, Costs(1), NO_CAPS).run().options
    )
    # The sample sizes that show 95% reliability with 95% confidence (Wilks 1941).
    assert [option.usage.units for option in options] == [59, 93, 124]
    poorest = [option.design.producer.fraction.failing for option in options]
    assert poorest == sorted(poorest)
