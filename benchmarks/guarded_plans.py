"""How often the nominal and the guarded plan hold their true consumer's risk, over simulated data sets.

python -m benchmarks.guarded_plans [named|larger|unnamed] [data sets a setting]

Each plan is for B10 life at a consumer's risk of 10%, with no failures allowed, at confidence 0.9. "Half censored" data
stop at the true median. The true risk comes from the distribution that made the data.
"""

import sys
import time
from itertools import product

import numpy as np

from lotproof.distributions.distribution import Distribution
from lotproof.distributions.sampling import sample
from lotproof.errors import LotproofError
from lotproof.fitting.data.life_data import LifeData
from lotproof.fitting.estimators.maximum_likelihood import Fitter
from lotproof.fitting.models.composed import Model
from lotproof.plans.guarded.from_data import plans_from_data
from lotproof.plans.guarded.guard import Candidate, Guard, PlanRequest
from lotproof.plans.life_test import LifeTest
from lotproof.plans.risks import RiskPoint, holds

RISK, TIME_RATIOS = 0.1, (0.5, 2.0)
REQUEST = PlanRequest(RiskPoint(RISK, None, 1.0), RiskPoint(0.05), 10_000_000, confidence=0.9)
TWO_PARAMETERS = {"weibull": {"shape": 2.0}, "lognormal": {"sigma": 0.5}, "bilal+marshall_olkin": {"tilt": 1.75}}
THREE_PARAMETERS = {"weibull+exponentiated": {"shape": 2.0, "power": 0.6}, "weibull+mit": {"shape": 2, "mit_alpha": 3}}
# The truths, the units with whether they are censored, and the data sets a row.
STUDIES = {
    "named": (TWO_PARAMETERS, [(20, False), (20, True), (100, False), (100, True)], 1000),
    "larger": (THREE_PARAMETERS, [(20, False), (100, True)], 200),
    "unnamed": (TWO_PARAMETERS, [(20, False), (100, True)], 100),
}
LABELS = {"bilal+marshall_olkin": "MOB", "weibull+exponentiated": "EW", "weibull+mit": "MITW"}


def b10_test(time_ratio):
    return lambda distribution: LifeTest(distribution, "percentile", time_ratio, percent=10)


def plans(data, model, time_ratio):
    """The nominal and the guarded plan, each None where the service would refuse."""
    terms, nominal = b10_test(time_ratio), None
    try:
        if model is None:
            answer = plans_from_data(data, None, terms, REQUEST)
            return answer.guard.nominal.design.plan, answer.guarded and answer.guarded.design.plan
        # The route also fits rivals to a named model, which change neither plan.
        fit = Fitter(data).fit(model)
        guard = Guard(REQUEST, Candidate(fit, terms(fit.distribution)))
        nominal = guard.nominal.design.plan
        return nominal, guard.guarded().design.plan
    except LotproofError:
        return nominal, None


def measure(truth, model, units, censored, time_ratio, count, seed=0):
    times = sample(truth, np.random.default_rng(seed), (count, units))
    limit = truth.quantile(0.5) if censored else np.inf
    data_sets = (LifeData.from_times(row[row <= limit], np.full((row > limit).sum(), limit)) for row in times)
    pairs = [plans(data, model, time_ratio) for data in data_sets]
    fraction = b10_test(time_ratio)(truth).fraction(1.0)
    nominal, guarded = ([plan for plan in column if plan] for column in zip(*pairs, strict=True))
    return {
        "nominal": np.mean([holds(plan.acceptance(fraction), RISK) for plan in nominal]),
        "guarded": np.mean([holds(plan.acceptance(fraction), RISK) for plan in guarded]),
        "refused": 1 - len(guarded) / count,
        "nominal_units": np.median([plan.units for plan in nominal]),
        "guarded_units": np.median([plan.units for plan in guarded]),
    }


def main(study="named", count=None):
    truths, designs, default_count = STUDIES[study]
    print("| Truth | Units | Censored | Test time | Nominal holds | Guarded holds | None | Nominal n | Guarded n |")
    print("|---|---|---|---|---|---|---|---|---|")
    for seed, (name, (units, censored), ratio) in enumerate(product(truths, designs, TIME_RATIOS)):
        model = Model.named(name)
        truth, named = Distribution.checked(model.composition, truths[name]), None if study == "unnamed" else model
        row = measure(truth, named, units, censored, ratio, int(count or default_count), seed)
        print(
            f"| {LABELS.get(name, name.title())} | {units} | {'half' if censored else 'no'} | {ratio:g} | "
            f"{row['nominal']:.1%} | "
            f"{row['guarded']:.1%} | {row['refused']:.1%} | {row['nominal_units']:,.0f} | "
            f"{row['guarded_units']:,.0f} |",
            flush=True,
        )
    print(f"\n{time.process_time():.0f} s of processor time")


if __name__ == "__main__":
    main(*sys.argv[1:])
