"""Zero-acceptance plans beside the standard's, at level II on normal: python -m benchmarks.zero_acceptance"""

import numpy as np
from scipy import stats

from lotproof.plans.aql.lookup import AqlTerms
from lotproof.plans.aql.tables import AQLS

# The largest lot of each row of the table of code letters.
LOTS = (8, 15, 25, 50, 90, 150, 280, 500, 1200, 3200, 10_000, 35_000, 150_000, 500_000)


def compared(lot_size, aql):
    """The sample's share, both producer's risks, and the greatest excess acceptance of lots past the limiting one."""
    design = AqlTerms.checked(lot_size, aql, "II", "zero_acceptance", None).design("normal")
    (zero,), (standard,) = design.plan.stages, design.standard.plan.stages
    if zero == standard:
        return None
    limiting = round(design.consumer.quality.failing * lot_size)
    worse = np.unique(np.linspace(limiting, min(3 * limiting, lot_size), 40).round())
    zero_passes, standard_passes = (
        stats.hypergeom.cdf(each.rejection_number - 1, lot_size, worse, each.sample_size) for each in (zero, standard)
    )
    excess = (zero_passes - standard_passes).max()
    return zero.sample_size / standard.sample_size, design.producer.risk, design.standard.producer.risk, excess


if __name__ == "__main__":
    found = np.array([row for lot in LOTS for aql in AQLS if aql <= 10 and (row := compared(lot, aql))])
    print(len(found), "plans differ from the standard's. Least, median and greatest:")
    names = "sample, of the standard's", "producer's risk", "the standard's", "excess acceptance of worse lots"
    for name, column in zip(names, found.T, strict=True):
        print(f"{name:35}", *(f"{value:7.1%}" for value in np.quantile(column, [0, 0.5, 1])))
