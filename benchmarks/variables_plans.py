"""Variables plans with two limits, on simulated lots: python -m benchmarks.variables_plans

Their stated risks are those of one limit, and their bound is the sum of two. This measures how far both are out, and
how often the check of normality speaks.
"""

import numpy as np
from scipy import stats

from lotproof.plans.decisions import decide
from lotproof.plans.design.requirement import Requirement
from lotproof.plans.design.variables import design_variables
from lotproof.plans.kinds.shared.measurements import Sample, doubts
from lotproof.plans.kinds.variables import VariablesPlan
from lotproof.plans.results import Result
from lotproof.plans.risks import Fraction, RiskPoint

LOTS, BOUNDS, CHECKS = 200_000, 1500, 4000
QUALITIES = [(0.001, 0.2), (0.01, 0.15), (0.01, 0.05), (0.05, 0.15), (0.0001, 0.0006)]
# Of the nonconforming units, beyond the lower limit.
SHARES = (0.01, 0.2, 0.5)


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


def normality(n, rng):
    lots = {"normal": rng.normal(size=(CHECKS, n)), "lognormal, sigma 0.5": rng.lognormal(0, 0.5, (CHECKS, n))}
    shares = (f"{name} {np.mean([any(doubts(Sample.of(x), None)) for x in rows]):.1%}" for name, rows in lots.items())
    print(f"doubted among samples of {n}:", "; ".join(shares))


if __name__ == "__main__":
    random = np.random.default_rng(0)
    for deviation in (None, 1.0):
        for pair in QUALITIES:
            two_limits(*pair, deviation, random)
    for size in (5, 10, 20, 50, 200):
        normality(size, random)
