"""CPU time of an estimator study, 1000 replications at n = 100: python -m benchmarks.estimator_study"""

import resource
import time
from typing import get_args

from lotproof.distributions.distribution import Distribution
from lotproof.fitting.estimators.methods import Method
from lotproof.fitting.models.composed import Model
from lotproof.simulation.estimators import MonteCarloStudy

TRUTHS = {
    "weibull": {"shape": 2},
    "lognormal": {"sigma": 1},
    "gamma": {"shape": 2},
    "bilal+marshall_olkin": {"tilt": 1.41},
    "weibull+mit": {"shape": 3, "mit_alpha": 1.5},
}

if __name__ == "__main__":
    print(f"{'seconds':22}", *(f"{method:>23}" for method in get_args(Method)))
    for name, parameters in TRUTHS.items():
        study, seconds = MonteCarloStudy(Distribution.checked(Model.named(name).composition, parameters)), []
        for method in get_args(Method):
            started = time.process_time()
            study.run([100], [method], 1000, seed=0)
            seconds.append(time.process_time() - started)
        print(f"{name:22}", *(f"{each:23.2f}" for each in seconds))
    print(f"Peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MiB")
