"""How often each goodness-of-fit p-value is at most 0.1 when the model is right. It should be 10% of the time.

Usage: p_value_calibration.py [DATA_SETS]
"""

import sys

import numpy as np

from benchmarks.censoring import stopped
from lotproof.distributions.distribution import Distribution
from lotproof.distributions.sampling import sample
from lotproof.fitting.checks.bootstrap import bootstrap_p_values
from lotproof.fitting.checks.goodness import goodness_of_fit
from lotproof.fitting.estimators.maximum_likelihood import Fitter
from lotproof.fitting.models.composed import Model

UNITS, REPLICATIONS = 40, 99
SETTINGS = [
    ("weibull", {"shape": 1.5}, "none"),
    ("weibull", {"shape": 1.5}, "at the median"),
    ("weibull", {"shape": 1.5}, "at the 20th failure"),
    ("weibull", {"shape": 1.5}, "at random"),
    ("lognormal", {"sigma": 1.0}, "at random"),
]


def main(data_sets: int = 1000) -> None:
    print("| Model | Censoring | KS | Anderson-Darling | Cramér-von Mises | ASAE | KS ignoring estimation |")
    print("|---|---|---|---|---|---|---|")
    for setting, (name, parameters, censoring) in enumerate(SETTINGS):
        model, generator, p_values = Model.named(name), np.random.default_rng([1, setting]), []
        truth = Distribution.checked(model.composition, parameters)
        for seed, lives in enumerate(sample(truth, generator, (data_sets, UNITS))):
            ends = {
                "none": np.inf,
                "at the median": truth.quantile(0.5),
                "at the 20th failure": np.sort(lives)[19],
                "at random": generator.uniform(0, 2, UNITS),
            }[censoring]
            fit = Fitter(stopped(lives, ends)).fit(model)
            found = bootstrap_p_values(fit, REPLICATIONS, seed)
            naive = goodness_of_fit(fit.distribution, fit.data).ks_p_value_ignoring_estimation
            p_values.append([found.ks, found.anderson_darling, found.cramer_von_mises, found.asae, naive])
        shares = [
            "" if np.isnan(column).all() else f"{np.mean(column <= 0.1):.1%}" for column in np.transpose(p_values)
        ]
        print(f"| {name} | {censoring} | {' | '.join(shares)} |", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
