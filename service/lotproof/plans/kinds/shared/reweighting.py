"""A small staged plan's chance of acceptance at any quality, from one pass through its stages.

Every path that accepts with d failures in n units changes its chance with the quality by the same likelihood ratio. A
root then costs one pass and a dozen short sums, which keeps a decision on a double or multiple plan under 1 ms.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np

from lotproof.plans.counts import Counts, Hypergeometric, Poisson
from lotproof.plans.results import Stage
from lotproof.plans.risks import Fraction

# Within these, no chance of the one pass underflows, and the pass is cheaper than the recursion's.
_MOST_STAGES, _MOST_FAILURES = 10, 100


def can_reweight(stages: Sequence[Stage], counts: Counts) -> bool:
    is_small = len(stages) <= _MOST_STAGES and stages[-1].rejection_number <= _MOST_FAILURES
    return is_small and not isinstance(counts, Hypergeometric)


def reweighted_acceptance(stages: Sequence[Stage], counts: Counts, centre: float) -> Callable[[Fraction], float]:
    """`centre` is a quality on the fall of the curve, at which the pass is made."""
    reference = Fraction.of(centre if isinstance(counts, Poisson) else min(centre, 0.99))
    sizes, most = {stage.sample_size for stage in stages}, stages[-1].rejection_number - 1
    chances = {size: counts.table(most, size, reference)[0] for size in sizes}
    exits: list[tuple[float, int, int]] = []
    undecided, units = np.ones(1), 0
    for size, acceptance_number, rejection_number in stages:
        undecided, units = np.convolve(undecided, chances[size])[:rejection_number], units + size
        accepted = undecided[: acceptance_number + 1].tolist()
        exits += [(math.log(chance), failures, units) for failures, chance in enumerate(accepted) if chance]
        undecided[: acceptance_number + 1] = 0
    log_chances, failures, tested = np.array(exits).reshape(-1, 3).T

    def acceptance(fraction: Fraction) -> float:
        per_failure = math.log(max(fraction.failing, 5e-324)) - math.log(reference.failing)
        if isinstance(counts, Poisson):
            per_unit = reference.failing - fraction.failing
        else:
            per_unit = _log_surviving(fraction) - _log_surviving(reference)
            per_failure -= per_unit
        return float(np.exp(log_chances + failures * per_failure + tested * per_unit).sum())

    return acceptance


def _log_surviving(fraction: Fraction) -> float:
    return math.log1p(-fraction.failing) if fraction.failing < 0.5 else math.log(max(fraction.surviving, 5e-324))
