"""How often the default comparison recommends the true model, or a needlessly large one, on simulated samples.

python -m benchmarks.model_choice [samples a setting]
"""

import sys

import numpy as np

from benchmarks.censoring import stopped
from lotproof.distributions.distribution import Distribution
from lotproof.distributions.sampling import sample
from lotproof.fitting.comparison import DEFAULT_SLATE, INDISTINGUISHABLE, compare
from lotproof.fitting.estimators.maximum_likelihood import Fitter
from lotproof.fitting.models.composed import Model

# The true model, its parameters, the units, and the fraction that fails before the test stops.
SETTINGS = [
    ("weibull", {"shape": 0.7}, 50, 1.0),
    ("weibull", {"shape": 1.5}, 50, 1.0),
    ("weibull", {"shape": 3.5}, 50, 1.0),
    ("weibull", {"shape": 10.0}, 50, 1.0),
    ("weibull", {"shape": 1.5}, 50, 0.5),
    ("lognormal", {"sigma": 1.0}, 200, 1.0),
    ("modified_weibull", {"shape": 6.0, "linear": 0.5}, 200, 1.0),
    ("lognormal", {"sigma": 1.0}, 20, 1.0),
    ("lognormal", {"sigma": 1.0}, 50, 0.5),
]


def main(replications: int = 200) -> None:
    print("| True model | Units | Failed | True model recommended | Plausible | Within 6 | 3 or more parameters |")
    print("|---|---|---|---|---|---|---|")
    for seed, (name, parameters, units, failed) in enumerate(SETTINGS):
        model, generator = Model.named(name), np.random.default_rng(seed)
        truth = Distribution.checked(model.composition, parameters)
        end, outcomes = float(truth.quantile(failed)), []
        for times in sample(truth, generator, (replications, units)):
            data = stopped(times, end)
            comparison = compare(Fitter(data), DEFAULT_SLATE)
            chosen = comparison.recommended.fit.model
            kept = [
                model in [entry.fit.model for entry in comparison.plausible(margin)]
                for margin in (INDISTINGUISHABLE, 6)
            ]
            outcomes.append([chosen == model, *kept, len(chosen.free) >= 3])
        shares = " | ".join(f"{share:.1%}" for share in np.mean(outcomes, axis=0))
        print(f"| {model.holding(parameters).name} | {units} | {failed:.0%} | {shares} |", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
