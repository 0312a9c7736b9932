"""Zero-acceptance (c = 0) samples, computed to protect one lot as well as a standard single plan does."""

from functools import lru_cache

from lotproof.plans.aql.tables import LIMITING_RISK
from lotproof.plans.counts import Hypergeometric
from lotproof.plans.results import Stage
from lotproof.plans.risks import RiskPoint, holds
from lotproof.roots import least


@lru_cache(1024)
def limiting_lot(standard: Stage, lot_size: int) -> RiskPoint:
    """The lot with the fewest defectives that a single plan accepts at most one time in ten, and that chance."""
    lot, allowed = Hypergeometric(lot_size), standard.rejection_number - 1
    quality = lot.fraction_accepted(allowed, standard.sample_size, LIMITING_RISK)
    return RiskPoint(float(lot.at_most(allowed, standard.sample_size, quality)), quality)


@lru_cache(1024)
def zero_acceptance_stage(standard: Stage, lot_size: int) -> Stage:
    """The least sample that finds none of the limiting lot's defectives as seldom as the standard plan accepts it."""
    lot, limit = Hypergeometric(lot_size), limiting_lot(standard, lot_size)
    guess = float(lot.guess_sample_size(0, limit.quality, LIMITING_RISK))
    size = least(lambda n: holds(lot.at_most(0, n, limit.quality), limit.risk), guess, 1, standard.sample_size - 1)
    return Stage(size, 0, 1)
