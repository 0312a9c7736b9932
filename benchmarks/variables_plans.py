"""Variables plans with two limits, on simulated lots: python -m benchmarks.variables_plans

Their stated risks are those of one limit, and their bound is the sum of two. This measures how far both are out, and
how often a skewed bad lot passes without a warning.
"""

from dataclasses import replace

import numpy as np
from scipy import stats

from lotproof.plans.decisions import decide
from lotproof.plans.design.requirement import Requirement
from lotproof.plans.design.variables import design_variables
from lotproof.plans.kinds.variables import VariablesPlan
from lotproof.plans.results import Evidence, Result, Tally
from lotproof.plans.risks import Fraction, RiskPoint

LOTS, BOUNDS, CHECKS = 200_000, 1500, 4000
QUALITIES = [(0.001, 0.2), (0.01, 0.15), (0.01, 0.05), (0.05, 0.15), (0.0001, 0.0006)]
# Of the nonconforming units, beyond the lower limit.
SHARES = (0.01, 0.2, 0.5)
SHAPE_WARNINGS = {"not_normal", "skewed_toward_limit", "coarse_gauge"}


def accepted(plan, rng):
    """The share of standard normal lots that pass, from the sampling distributions of their mean and deviation."""
    n, k = plan.units, plan.critical_distance
    mean = rng.normal(size=LOTS) / np.sqrt(n)
    deviation = plan.standard_deviation or np.sqrt(rng.chisquare(n - 1, LOTS) / (n - 1))
    distances = np.array([mean - plan.lower_limit, plan.upper_limit - mean]) / deviation

    def estimate(q):
        if plan.standard_deviation:
            return stats.norm.sf(q * np.sqrt(n / (n - 1)))
        return stats.beta.cdf(0.5 - q * np.sqrt(n) / (2 * n - 2), n / 2 - 1, n / 2 - 1)

    return np.mean((distances.min(axis=0) >= k) & (estimate(distances).sum(axis=0) <= estimate(k)))


def covered(plan, fraction, rng):
    lots = rng.normal(size=(BOUNDS, plan.units)).tolist()
    return np.mean([decide(plan, None, [Result(measurements=lot)]).bound.fraction >= fraction for lot in lots])


def two_limits(good, bad, known, rng):
    asked = Requirement(RiskPoint(0.1, Fraction.of(bad)), RiskPoint(0.05, Fraction.of(good)))
    design = design_variables(asked, None, 0.0, known, 10_000, 10**7).design
    n, k = design.plan.units, design.plan.critical_distance

    def plans(fraction):
        limits = [(stats.norm.ppf(share * fraction), stats.norm.isf((1 - share) * fraction)) for share in SHARES]
        return [VariablesPlan(n, k, *pair, known) for pair in limits]

    consumer = max(accepted(plan, rng) for plan in plans(bad))
    producer = max(1 - accepted(plan, rng) for plan in plans(good))
    coverage = min(covered(plan, bad, rng) for plan in plans(bad))
    print(
        f"{good:7.2%} {bad:7.2%} {'known' if known else 'unknown':8} n {n:4}   consumer {design.consumer.risk:6.2%}, "
        f"at worst {consumer:6.2%}   producer {design.producer.risk:6.2%}, at worst {producer:6.2%}   "
        f"90% bound covers {coverage:.1%}"
    )


def outcomes(plan, lots):
    """The shares that pass, pass with no warning of their shape, get one, and pass with no word of it."""
    findings = [plan.decide(Evidence([Result(measurements=lot)], [Tally(plan.units)])) for lot in lots.tolist()]
    passed = np.array([finding.verdict == "accept" for finding in findings])
    warned = np.array([any(warning.code in SHAPE_WARNINGS for warning in finding.warnings) for finding in findings])
    leans = np.array(["leans on normality" in finding.reason for finding in findings])
    return passed.mean(), (passed & ~warned).mean(), warned.mean(), (passed & ~warned & ~leans).mean()


def shapes(good, bad, rng):
    asked = Requirement(RiskPoint(0.1, Fraction.of(bad)), RiskPoint(0.05, Fraction.of(good)))
    plan = design_variables(asked, None, 0.0, None, 10_000, 10**7).plan
    normal, upper = rng.normal(size=(CHECKS, plan.units)), stats.norm.isf(good)
    warned = [outcomes(replace(plan, upper_limit=upper), lots)[2] for lots in (normal, np.round(2 * normal) / 2)]
    print(f"{good:.2%} and {bad:.2%}, n {plan.units}: good normal lots warned {warned[0]:.1%}, rounded {warned[1]:.1%}")
    for sigma in (0.2, 0.5):
        skewed = replace(plan, upper_limit=np.exp(sigma * stats.norm.isf(bad)))
        passed, unwarned, _, silently = outcomes(skewed, np.exp(sigma * normal))
        print(f"  bad lognormal, sigma {sigma}: pass {passed:.1%}, unwarned {unwarned:.1%}, in silence {silently:.1%}")


if __name__ == "__main__":
    random = np.random.default_rng(0)
    for deviation in (None, 1.0):
        for pair in QUALITIES:
            two_limits(*pair, deviation, random)
    for pair in QUALITIES[1:]:
        shapes(*pair, np.random.default_rng(0))
