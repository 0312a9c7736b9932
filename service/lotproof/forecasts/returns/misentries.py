"""Signs that the cohorts' lists are not each period's own returns: running totals, or a triangle padded with zeros."""

import math
from dataclasses import replace

import numpy as np
from scipy.special import gammaln, xlogy

from lotproof.errors import Caution, NoEstimate
from lotproof.fitting.estimators.maximum_likelihood import Fitter
from lotproof.fitting.models.composed import Model
from lotproof.forecasts.returns.cohorts import Cohorts

# The other reading must make the lists so many times as likely. Padding has four corners to try.
_PADDING_LOG_ODDS, _TOTALS_LOG_ODDS = math.log(200), math.log(20)


def padding_warnings(cohorts: Cohorts) -> list[Caution]:
    """Equal lists with a corner of zeros, where the same places in the other lists have many returns."""
    size, width = len(cohorts), int(cohorts.recorded[0])
    if (cohorts.recorded != width).any() or (cohorts.ages != width).any():
        return []
    returns, staircase = cohorts.returns.reshape(size, width), np.arange(width) < np.arange(size)[:, None]
    for corner, side in ((staircase[:, ::-1], "end"), (staircase, "begin")):
        for padded in (corner, corner[::-1]):
            # Given a column's total, its returns fall among the shipments by their sizes.
            shares = (cohorts.shipped @ ~padded / cohorts.shipped.sum()).clip(1e-300)
            if not returns[padded].any() and -returns.sum(axis=0) @ np.log(shares) > _PADDING_LOG_ODDS:
                message = (
                    f"The lists of returns are equally long, and {side} in a staircase of zeros. Each zero was read "
                    "as a period of service with no return. If they only pad a triangle, the forecast is wrong: list "
                    "each shipment's returns from its own first period of service up to the present."
                )
                return [Caution("padding_suspected", message)]
    return []


def running_total_warnings(cohorts: Cohorts) -> list[Caution]:
    """Lists that never fall. So do the returns of a product that wears out, but those scatter more than totals do."""
    earlier = np.where(cohorts.periods > 1, np.roll(cohorts.returns, 1), 0.0)
    if (cohorts.returns < earlier).any() or not earlier.any():
        return []
    differenced = replace(cohorts, returns=cohorts.returns - earlier)
    if not _log_chance(differenced) - _log_chance(cohorts) > _TOTALS_LOG_ODDS:
        return []
    message = (
        "The returns never fall from one period to the next, and look like running totals. They were read as each "
        f"period's own: {cohorts.returns.sum():,.0f} in all, where as totals they are {differenced.returns.sum():,.0f}"
        ". If they are totals, the forecast is far too high: give the differences."
    )
    return [Caution("running_totals_suspected", message)]


def _log_chance(cohorts: Cohorts) -> float:
    """Of these very counts, which are multinomial, under the Weibull that suits them best."""
    try:
        log_likelihood = Fitter(cohorts.life_data()).fit(Model.named("weibull")).log_likelihood
    except NoEstimate:
        # The counts lie within two periods, and a limiting Weibull matches them.
        log_likelihood = _saturated(cohorts)
    orders = gammaln(cohorts.shipped + 1) - gammaln(cohorts.shipped - cohorts.totals + 1)
    return float(log_likelihood + orders.sum() - gammaln(cohorts.returns + 1).sum())


def _saturated(cohorts: Cohorts) -> float:
    """The log-likelihood with a free hazard in each period of service."""
    failed = np.bincount(cohorts.periods, cohorts.returns)
    left = failed + np.bincount(cohorts.recorded, cohorts.shipped - cohorts.totals, failed.size)
    at_risk = left[::-1].cumsum()[::-1]
    hazards = failed / at_risk.clip(1)
    return float((xlogy(failed, hazards) + xlogy(at_risk - failed, 1 - hazards)).sum())
