"""The distribution of the r-th failure among n units."""

from dataclasses import dataclass

import numpy as np

from lotproof.distributions.distribution import Distribution
from lotproof.distributions.incomplete import BetaPrime
from lotproof.distributions.law import Law
from lotproof.distributions.transforms import OnOdds


@dataclass(frozen=True)
class OrderStatistic(Distribution):
    """F = I(G; rank, sample_size − rank + 1), where G is the parent with this composition and these parameters."""

    rank: int
    sample_size: int

    def reshape(self, law: Law) -> Law:
        return OnOdds(
            super().reshape(law), BetaPrime(np.float64(self.rank), np.float64(self.sample_size - self.rank + 1))
        )
