"""The likelihood of two levels among many, with the others' part tabulated against the one shape that they share.

Each level's bounds then read two levels and not all, so their work grows with the number of levels, not its square.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import Chebyshev, chebyshev

from lotproof.arrays import Array, Integers
from lotproof.distributions.law import Law
from lotproof.distributions.tails import Tails
from lotproof.fitting.data.batch import Samples
from lotproof.fitting.intervals.peak import Peak
from lotproof.fitting.levels.own_scales import OwnScalesLikelihood
from lotproof.fitting.likelihood import Likelihood

_NODES, _DEGREE = chebyshev.chebpts2(21), 14
# In the log-likelihood, at the nodes.
_TOLERANCE = 1e-5


@dataclass(frozen=True)
class PairLikelihood(Likelihood):
    # The law's spread is half the distance between its log quantiles at these.
    tails: Tails
    # Of ln(spread).
    others: Chebyshev

    def __call__(self, law: Law, log_scale: Array, rows: Integers) -> Array:
        log_spread, (least, most) = np.log(np.diff(law.log_quantile(self.tails))[..., 0] / 2), self.others.domain
        inside = (log_spread >= least) & (log_spread <= most)
        return np.where(inside, super().__call__(law, log_scale, rows) + self.others(log_spread), -np.inf)


def pair_likelihoods(
    likelihood: OwnScalesLikelihood, peak: Peak, root: float
) -> Callable[[Samples, int], PairLikelihood] | None:
    """Makes the likelihood of the first level and a numbered one from their samples.

    None unless there is one shape, and a table can hold the whole region within the root of the peak.
    """
    if not (peak.is_convex and peak.position.size == 2):
        return None
    reach = (1.5 * root + 1) * float(np.linalg.norm(peak.deviations[:, 0]))
    parameters = peak.parameters((peak.position + np.outer(_NODES, [reach, 0.0]))[None])
    best = likelihood.maxima(parameters.law, parameters.observed_log_scale)
    each, log_spread = best.value[0], np.log(best.spread[0, :, 0])
    total = each.sum(axis=1) + likelihood.correction(best)[0]
    if not (np.isfinite(total + log_spread).all() and total[[0, -1]].max() < peak.value - root * root / 2 - 0.1):
        return None
    domain, others = [log_spread.min(), log_spread.max()], (total - each[:, 0])[:, None] - each
    scaled = (2 * log_spread - sum(domain)) / np.ptp(domain)
    coefficients = chebyshev.chebfit(scaled, others, _DEGREE)
    if np.abs(chebyshev.chebvander(scaled, _DEGREE) @ coefficients - others).max() > _TOLERANCE:
        return None
    tails = likelihood.anchor.tails
    return lambda samples, level: PairLikelihood(samples, tails, Chebyshev(coefficients[:, level], domain))
