"""The back-test: the forecast that the same models would have made of the latest periods, beside what happened."""

import math
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from lotproof.errors import Caution, NoEstimate
from lotproof.fitting.estimators.maximum_likelihood import Fitter
from lotproof.fitting.models.composed import Model
from lotproof.forecasts.prediction import Prediction, predictions, predictive_distributions
from lotproof.forecasts.returns.cohorts import Cohorts
from lotproof.forecasts.returns.fleet import ExpectedReturns

_MISSED_OUTSIDE = 0.99


class BackTest(NamedTuple):
    periods: int
    observed: float
    returns: Prediction


def back_test(
    cohorts: Cohorts, models: Sequence[Model], periods: int, warranty: float, at_period_end: bool, confidence: float
) -> tuple[BackTest | None, list[Caution]]:
    """For cohorts that have no returns past the warranty. The first model gives the estimate."""
    then, fleet = cohorts.rewound(periods, warranty)
    fitter, fits = Fitter(then.life_data(warranty, at_period_end)), []
    for model in models:
        with suppress(NoEstimate):
            fits.append(fitter.fit(model))
    span = "the last period" if periods == 1 else f"the last {periods} periods"
    counts = ExpectedReturns(fleet, np.zeros(1), np.array([float(periods)]))
    distributions = [predictive_distributions(fit, counts, max(confidence, _MISSED_OUTSIDE)) for fit in fits]
    bounded = [each for each in distributions if not np.isnan(each.means).any()]
    if not (bounded and fits[0].model == models[0] and bounded[0] is distributions[0]):
        message = f"Without {span} the returns are too few to fit, so the forecast could not be tried on them."
        return None, [Caution("no_back_test", message)]

    observed = float(cohorts.returns.sum() - then.returns.sum())
    tested = BackTest(periods, observed, predictions(bounded, confidence)[0])
    estimate, lower, upper = predictions(bounded, _MISSED_OUTSIDE)[0]
    if lower <= observed <= upper:
        return tested, []
    within = f"{lower:,.0f} to {upper:,.0f}" if math.isfinite(upper) else f"{lower:,.0f} or more"
    message = (
        f"Made without {span}, this forecast would have missed: it expects {estimate:,.0f} returns ({within} at 99%), "
        f"and {observed:,.0f} came. Something has changed, or the model is wrong, or the latest returns are not all "
        "in yet. Do not rely on the bounds."
    )
    return tested, [Caution("back_test_missed", message)]
