"""The distributions that a plot of life data shows, and the confidence band around a fitted one."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lotproof.arrays import Array
from lotproof.distributions.distribution import Distribution
from lotproof.distributions.tails import Tails, from_log_cumulative_hazard
from lotproof.errors import InvalidRequest, LotproofError, NoEstimate
from lotproof.fitting.checks.nonparametric import Unwatched
from lotproof.fitting.data.life_data import LifeData
from lotproof.fitting.estimators.maximum_likelihood import Fitter
from lotproof.fitting.estimators.rank_regression import RankConventions, regress_ranks
from lotproof.fitting.fit import Fit
from lotproof.fitting.intervals.confidence import IntervalMethod, IntervalRequest, confidence_intervals
from lotproof.fitting.models.composed import Model
from lotproof.fitting.optimise.weibull import WEIBULL
from lotproof.reports.chart import SERIES_PENS, Pen
from lotproof.reports.rendering.axes import Axis
from lotproof.titles import title
from lotproof.words import percentage

_BAND_TIMES = 16
# Beyond this, one unit's share is lost in rounding.
_MOST_UNITS = 10**12
METHOD_NAMES = {"profile": "profile likelihood", "plain_profile": "profile likelihood", "wald": "Wald's method"}


class Series(NamedTuple):
    distribution: Distribution
    pen: Pen
    label: str
    fit: Fit | None = None


class CurveRequest(NamedTuple):
    """The curves that a plot is asked for: models to fit, distributions as they stand, and the first model's band."""

    models: Sequence[Model]
    distributions: Sequence[Distribution]
    confidence: float = 0.9
    interval_method: IntervalMethod = "profile"
    # For fits by rank regression, which have no band.
    conventions: RankConventions | None = None

    def fitted_to(self, data: LifeData | None) -> tuple[list[Series], "BandWanted | None"]:
        if self.distributions and not self.models:
            return all_series([], self.distributions), None
        if data is None:
            raise InvalidRequest("Add data to fit, or give only distributions.", "/data")
        fitter, fits = Fitter(data), []
        for index, model in enumerate(self.models or [WEIBULL]):
            try:
                fits.append(regress_ranks(model, data, self.conventions) if self.conventions else fitter.fit(model))
            except LotproofError as error:
                if error.pointer == "/model":
                    error.pointer = f"/models/{index}" if self.models else "/data"
                raise
        band = None if self.conventions else BandWanted(fits[0], self.confidence, self.interval_method)
        return all_series(fits, self.distributions), band


def plottable(data: LifeData) -> LifeData:
    """The data, unless no plot can show them."""
    if not data.failed_units:
        raise NoEstimate("No unit failed, so there is nothing to plot. Give data with a failure.", "/data")
    if data.units > _MOST_UNITS:
        raise InvalidRequest(f"A plot takes at most {_MOST_UNITS:,} units. Check the counts.", "/data/intervals")
    return data


def unwatched_note(data: LifeData, curve: str = "the first curve") -> str:
    unwatched = Unwatched.of(data)
    return f"No unit was watched {unwatched.words}: {curve} stands in for the data there." if unwatched.end.size else ""


def all_series(fits: Sequence[Fit], distributions: Sequence[Distribution]) -> list[Series]:
    """A series for each curve. Labels have the parameters where there is room, or where the names are the same."""
    shown = [*(fit.distribution for fit in fits), *distributions]
    names = [title(distribution.composition.name) for distribution in shown]
    series = []
    for index, (distribution, name) in enumerate(zip(shown, names, strict=True)):
        label = f"{name}: {parameter_list(distribution)}" if len(shown) <= 2 or names.count(name) > 1 else name
        fit = fits[index] if index < len(fits) else None
        series.append(Series(distribution, SERIES_PENS[index], label + doubt_about(fit), fit))
    return series


def doubt_about(fit: Fit | None) -> str:
    """What follows a curve's label."""
    if fit and not fit.is_regular:
        return " (unreliable fit)"
    return " (contradicted by the data)" if fit and fit.contradiction else ""


class Band(NamedTuple):
    """The least and the most that may have failed by each time. NaN where a bound was not found."""

    times: Array
    least: Tails
    most: Tails
    label: str
    note: str


class BandWanted(NamedTuple):
    fit: Fit
    confidence: float
    method: IntervalMethod

    @np.errstate(all="ignore")
    def across(self, x: Axis) -> Band:
        """Bounds are costly, so they are found at a few times and joined on Weibull paper, where they barely bend."""
        times = x.grid(200)
        times = times[times > 0]
        spread = np.geomspace(times[0], times[-1], _BAND_TIMES // 2)
        found_at = np.union1d(spread, times[np.linspace(0, times.size - 1, _BAND_TIMES).astype(int)])
        if 0 < (threshold := self.fit.distribution.threshold) < times[-1]:
            # Both bounds plunge near it.
            near = threshold + (times[-1] - threshold) * np.append(
                -np.geomspace(0.003, 0.3, 4), np.geomspace(0.001, 0.3, 10)
            )
            found_at = np.union1d(found_at, near[near > times[0]])
            times = np.union1d(times, found_at)
        found = confidence_intervals(self.fit, IntervalRequest(self.confidence, self.method, times=found_at))
        reliabilities = np.array([[interval.upper.value, interval.lower.value] for interval in found.reliabilities]).T
        heights = np.clip(np.log(-np.log(reliabilities)), -50, 7)
        least, most = (from_log_cumulative_hazard(np.interp(np.log(times), np.log(found_at), row)) for row in heights)
        name, missing = title(self.fit.model.name), np.isnan(reliabilities).any(axis=0)
        if missing.all() or not self.fit.model.free:
            return Band(times, least, most, "", f"No confidence band can be found for this fit of {name}.")
        method = METHOD_NAMES[self.method] + ", corrected for small samples" * found.is_corrected
        note = f"Band: {name}, pointwise, by {method}."
        if missing.any():
            note += " It has gaps where a bound was not found."
        if self.method == "wald" and self.fit.status == "boundary":
            note += " It holds a parameter at its limit, and so is too narrow."
        return Band(times, least, most, f"{percentage(self.confidence)} confidence band", note)


def parameter_list(distribution: Distribution) -> str:
    return ", ".join(f"{key} {_rounded(float(value))}" for key, value in distribution.parameters.items())


def _rounded(value: float) -> str:
    return f"{value:,.0f}" if 1000 <= value < 1e7 else f"{value:.4g}"
