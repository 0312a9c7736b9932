import math
from fractions import Fraction as Exact

import numpy as np
import pytest
from hypothesis import assume, example, given
from hypothesis import strategies as st
from scipy import special, stats

from lotproof.errors import NoPlan
from lotproof.plans.counts import BINOMIAL, POISSON
from lotproof.plans.design.answer import assess
from lotproof.plans.design.grid import least_group_plans, least_sample_sizes
from lotproof.plans.design.requirement import Requirement
from lotproof.plans.design.two_risks import least_plan, sample_size_expansion
from lotproof.plans.kinds.group import design_group, least_group_plan
from lotproof.plans.kinds.single import SinglePlan, design_shortest_test, design_single
from lotproof.plans.risks import Fraction, RiskPoint
from tests.plans import reference
from tests.plans.reference import MAX_UNITS, TIE, counts_named, law, point, weibull_test

risks = st.sampled_from([0.001, 0.01, 0.05, 0.1, 0.125, 0.25, 0.5, 0.7])
hundredths = st.lists(st.integers(0, 100), min_size=2, max_size=2, unique=True).map(sorted)


@pytest.mark.parametrize("name", ["binomial", "poisson", "hypergeometric"])
@given(beta=risks, alpha=risks, defectives=hundredths, step=st.sampled_from([1, 1, 3, 7]))
def test_two_risk_design_equals_brute_force(name, beta, alpha, defectives, step):
    good, bad = (count / 100 for count in defectives)
    most = 20 if name == "hypergeometric" else 100
    if name == "hypergeometric":
        good, bad = math.floor(good * 20) / 20, math.ceil(bad * 20) / 20
    found = least_plan(counts_named(name, 20), point(beta, bad), point(alpha, good), most, step)
    assert found == reference.least_single(name, (beta, bad), (alpha, good), range(step, most + 1, step), 20)


@pytest.mark.parametrize(
    ("counts", "good", "bad"),
    [
        (BINOMIAL, 0.492, 0.508),
        (BINOMIAL, 0.48, 0.5),
        (BINOMIAL, 0.3265, 0.34),
        (BINOMIAL, 0.1, 0.107),
        (BINOMIAL, 0.75, 0.763),
        (BINOMIAL, 0.9995, 0.9999),
        (POISSON, 0.49, 0.51),
        (POISSON, 0.97, 1.0),
    ],
)
def test_large_designs_equal_a_scan_of_every_sample_size(counts, good, bad):
    n, c = least_plan(counts, point(0.1, bad), point(0.05, good), MAX_UNITS)
    sizes = np.arange(int(0.75 * n), n + 1)
    needed = law("ppf", counts.name, 0.95, sizes, good)
    holding = law("cdf", counts.name, needed, sizes, bad) <= 0.1
    assert (n, c) == (sizes[holding][0], needed[holding][0])


@pytest.mark.parametrize("counts", [BINOMIAL, POISSON])
@given(p=st.floats(1e-4, 0.95), z=st.floats(-7, 7), size=st.floats(1, 1000))
@example(p=0.5, z=7.0, size=1.0)
@example(p=1e-4, z=-7.0, size=1.0)
def test_the_sieve_bounds_its_own_error(counts, p, z, size):
    c = math.ceil(size * 25 * max(z * z, 9) / counts.dispersion(Fraction.of(p)))
    n, error = sample_size_expansion(counts, np.array([float(c)]), Fraction.of(p), z)
    ends = np.array([n[0] - error[0], n[0] + error[0]])
    low, high = special.betainc(c + 1, ends - c, p) if counts is BINOMIAL else special.gammainc(c + 1, ends * p)
    assert low < special.ndtr(z) < high


@pytest.mark.parametrize("counts", [BINOMIAL, POISSON])
@given(c=st.integers(0, 3000), p=st.floats(1e-3, 0.9), risk=st.floats(1e-12, 0.4))
def test_one_risk_designs_are_at_the_edge(counts, c, p, risk):
    consumer = point(risk, p)
    n = design_single(consumer, point(0.05), MAX_UNITS, acceptance_number=c, counts=counts).sample_size
    assert law("cdf", counts.name, c, n, p) <= risk * (1 + 1e-9)
    assert law("cdf", counts.name, c, n - 1, p) > risk
    assert least_sample_sizes(counts, np.array([c]), consumer.fraction, risk, MAX_UNITS) == [n]
    assert design_single(consumer, point(0.05), MAX_UNITS, sample_size=n, counts=counts).acceptance_number == c


@pytest.mark.parametrize("shape", [0.3, 1.7, 40.0])
@pytest.mark.parametrize(("n", "c"), [(2, 0), (5, 1), (10, 2), (30, 11), (1001, 500)])
def test_exact_ties_at_the_median_hold(shape, n, c):
    risk = float(sum(Exact(math.comb(n, k), 2**n) for k in range(c + 1)))
    test = weibull_test(shape, test_time=0.1, specified_life=0.3, acceleration_factor=3.0)
    asked = Requirement.resolved(RiskPoint(risk), RiskPoint(0.05), test)
    assert asked.consumer.fraction == (0.5, 0.5)
    assert design_single(asked.consumer, asked.producer, MAX_UNITS, acceptance_number=c).sample_size == n


@given(shape=st.floats(0.2, 20), n=st.integers(1, 10**6), share=st.floats(0, 0.99), risk=st.floats(1e-6, 0.5))
def test_solved_times_and_life_ratios_hold_when_sent_back(shape, n, share, risk):
    plan = SinglePlan(n, int(share * n))
    design = design_shortest_test(plan, weibull_test(shape, "mean", None), RiskPoint(risk), RiskPoint(0.05), MAX_UNITS)
    scale = 1000 / math.gamma(1 + 1 / shape)
    for ratio, chance in ((1, risk), (design.producer.life_ratio, 0.95)):
        p = stats.weibull_min.cdf(design.life_test.test_time, shape, scale=scale * ratio)
        assert stats.binom.cdf(plan.acceptance_number, n, p) == pytest.approx(chance, rel=1e-6)
    again = Requirement.resolved(RiskPoint(risk), RiskPoint(0.05, None, design.producer.life_ratio), design.life_test)
    assert not [warning for warning in assess(plan, again).warnings if warning.code.endswith("missed")]


@given(beta=risks, alpha=risks, defectives=hundredths, size=st.integers(1, 40))
def test_per_group_design_equals_brute_force(beta, alpha, defectives, size):
    good, bad = (count / 100 for count in defectives)
    groups, c = np.arange(1, 301)[:, None], np.arange(size)
    holding = stats.binom.cdf(c, size, bad) ** groups <= beta * TIE
    holding &= 1 - stats.binom.cdf(c, size, good) ** groups <= alpha * TIE
    expected = next(((row + 1, column) for row, column in np.argwhere(holding)), None)
    plan = least_group_plan(point(beta, bad), point(alpha, good), 300 * size, size, "per_group")
    assert (plan and (plan.groups, plan.acceptance_number)) == expected
    in_grid = least_group_plans(np.array([size]), Fraction.of(bad), beta, Fraction.of(good), alpha, 300 * size)
    assert (tuple(np.ravel(in_grid)) if in_grid[0] else None) == expected


@given(c=st.integers(0, 4), p=st.floats(0.2, 0.9), rule=st.sampled_from(["per_group", "total"]))
def test_a_given_acceptance_number_gets_the_least_groups(c, p, rule):
    def accepted(groups, p):
        return stats.binom.cdf(c, 5, p) ** groups if rule == "per_group" else stats.binom.cdf(c, 5 * groups, p)

    plan = design_group(point(0.1, p), point(0.05), MAX_UNITS, group_size=5, rule=rule, acceptance_number=c)
    assert accepted(plan.groups, p) <= 0.1 * TIE < accepted(plan.groups - 1, p)
    poorest = assess(plan, Requirement(point(0.1, p), point(0.05))).producer.fraction.failing
    assert accepted(plan.groups, poorest) == pytest.approx(0.95, rel=1e-9)


@given(beta=risks, alpha=risks, defectives=hundredths, c=st.integers(0, 10))
def test_a_given_number_is_kept_or_there_is_no_plan(beta, alpha, defectives, c):
    good, bad = (count / 100 for count in defectives)
    assume(bad > 0.05)
    n = np.arange(c + 1, 1000)
    holding = n[(stats.binom.cdf(c, n, bad) <= beta * TIE) & (stats.binom.sf(c, n, good) <= alpha * TIE)]
    if holding.size:
        assert design_single(point(beta, bad), point(alpha, good), MAX_UNITS, acceptance_number=c).units == holding[0]
    else:
        with pytest.raises(NoPlan):
            design_single(point(beta, bad), point(alpha, good), MAX_UNITS, acceptance_number=c)
