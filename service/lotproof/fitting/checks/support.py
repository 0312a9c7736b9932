"""Signs of a failure-free time, or of units that never fail, which no model of the default slate can describe."""

from collections.abc import Iterator

import numpy as np

from lotproof.errors import Caution, NoEstimate
from lotproof.fitting.estimators.maximum_likelihood import Fitter
from lotproof.fitting.fit import Fit
from lotproof.fitting.models.composed import Model
from lotproof.fitting.optimise.weibull import WEIBULL

_THRESHOLD, _LIMITED = Model.named("weibull+threshold"), Model.named("weibull+limited_failure")
# In the information criterion.
_CLEARLY_BETTER = 6.0


def suspected_generators(fitter: Fitter, recommended: Fit, criterion: str, label: str) -> Iterator[Caution]:
    """Try each generator over the Weibull, and warn if it beats the recommended fit. `label` names the criterion."""
    best, composition = getattr(recommended, criterion), recommended.model.composition
    fit = None if composition.has_threshold else _threshold_fit(fitter)
    if fit and (lead := best - getattr(fit, criterion)) > _CLEARLY_BETTER:
        message = (
            f"No unit seems to fail before an age of about {fit.distribution.threshold:.4g}: a Weibull with that "
            f"threshold beats the recommended model by {lead:.1f} in {label}, and its early lives may be very "
            'different. If such an age makes physical sense, fit weibull with the generator "threshold". If '
            "earlier failures went unrecorded, give the units an entry."
        )
        yield Caution("threshold_suspected", message)
    fit = None if composition.has_limited_failure else _limited_fit(fitter)
    if fit is None:
        return
    lead, share = best - getattr(fit, criterion), fit.distribution.failing_fraction
    rival = f"a Weibull in which only {100 * share:.3g}% of the units can fail"
    advice = 'Fit weibull with the generator "limited_failure".'
    if lead > _CLEARLY_BETTER:
        message = (
            f"The failures seem to die out: {rival} beats the recommended model by {lead:.1f} in {label}. The "
            f"recommended model's later lives, and plans built on it, are not to be trusted. {advice}"
        )
        yield Caution("limited_failure_suspected", message)
    # A very heavy tail can mimic failures that die out, and then gives absurd lives.
    elif lead > 0 and share < 0.5 and _beats_weibull(fitter, fit, criterion):
        message = (
            f"The failures may be dying out: {rival} fits a little better than the recommended model, by {lead:.1f} "
            f"in {label}. The two disagree completely on later lives, and the data cannot choose. {advice}"
        )
        yield Caution("limited_failure_possible", message)


def _beats_weibull(fitter: Fitter, fit: Fit, criterion: str) -> bool:
    plain = _fit(fitter, WEIBULL)
    return plain is None or bool(getattr(plain, criterion) - getattr(fit, criterion) > _CLEARLY_BETTER)


def _limited_fit(fitter: Fitter) -> Fit | None:
    fit = _fit(fitter, _LIMITED) if fitter.data.right_censored.times.size else None
    return fit if fit and fit.is_regular and fit.distribution.failing_fraction < 1 else None


def _fit(fitter: Fitter, model: Model) -> Fit | None:
    try:
        return fitter.fit(model)
    except NoEstimate:
        return None


def _threshold_fit(fitter: Fitter) -> Fit | None:
    """Without a regular maximum, the threshold is put as far before the first failure as the second is after it."""
    fit = _fit(fitter, _THRESHOLD)
    if fit and not fit.is_regular:
        first, ends = fitter.data.first_failure, fitter.data.bounds()[1]
        threshold = 2 * first - ends[ends > first].min(initial=np.inf)
        held = _fit(fitter, _THRESHOLD.holding({"threshold": threshold})) if threshold > 0 else None
        # The threshold came from the data, and so counts as a parameter.
        fit = Fit(_THRESHOLD, held.data, held.estimates) if held and held.is_regular else None
    return fit if fit and fit.distribution.threshold > 0 else None
