"""The forecast of returns, from cohorts or from a fleet's life data."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from lotproof.arrays import Array
from lotproof.errors import Caution, NoEstimate
from lotproof.fitting.checks.pooled_modes import pooled_modes_warnings
from lotproof.fitting.data.life_data import LifeData
from lotproof.fitting.data.rows import Rows
from lotproof.fitting.fit import Fit
from lotproof.fitting.models.composed import Model
from lotproof.forecasts.homogeneity import difference_warnings
from lotproof.forecasts.prediction import Prediction, prediction_warnings, predictions, predictive_distributions
from lotproof.forecasts.returns.back_test import BackTest, back_test
from lotproof.forecasts.returns.cohorts import Cohorts
from lotproof.forecasts.returns.fleet import ExpectedReturns, Fleet
from lotproof.forecasts.returns.misentries import padding_warnings, running_total_warnings
from lotproof.forecasts.returns.models import choose_fits

_MOST_BACK_TEST_PERIODS = 3


@dataclass(frozen=True)
class ForecastRequest:
    # None to let the data choose.
    model: Model | None = None
    periods: int = 12
    period_length: float = 1.0
    future_shipments: Sequence[int] = ()
    warranty: float = np.inf
    confidence: float = 0.9

    def shipments(self, first_period: float) -> Fleet:
        """The j-th serves its first period in period j."""
        counts = np.array(self.future_shipments[: self.periods], dtype=float)
        return Fleet.of(counts, (first_period - 1 - np.arange(counts.size)) * self.period_length, self.warranty)

    def spans(self) -> tuple[Array, Array]:
        """The starts and ends of each period, and then of the time up to the end of each but the first."""
        edges = np.arange(self.periods + 1) * self.period_length
        return np.concatenate([edges[:-1], np.zeros(self.periods - 1)]), np.concatenate([edges[1:], edges[2:]])


@dataclass(frozen=True)
class Forecast:
    fit: Fit
    # The other fits whose bounds are included.
    rivals: Sequence[Fit]
    units_at_risk: float
    returns: Sequence[Prediction]
    cumulative: Sequence[Prediction]
    # Of the total, the share expected at ages that no unit in the data has reached. NaN if the total is 0.
    extrapolated_share: float
    warnings: list[Caution] = field(default_factory=list)
    back_test: BackTest | None = None


def forecast_fleet(rows: Rows, request: ForecastRequest) -> Forecast:
    """The survivors are the fleet, new ones too. The data are fitted as they are, past any warranty too."""
    survivors = Fleet.of(np.where(np.isinf(rows.upper), rows.counts, 0.0), rows.lower, request.warranty)
    found = _forecast(rows.life_data(), survivors, request.shipments(1.0), request, "/data")
    return replace(found, warnings=found.warnings + pooled_modes_warnings(rows))


def forecast_cohorts(
    cohorts: Cohorts, request: ForecastRequest, at_period_end: bool = False, back_test_periods: int | None = None
) -> Forecast:
    warranty, covered = request.warranty, cohorts.within(request.warranty)
    data, shipments = covered.life_data(warranty, at_period_end), request.shipments(cohorts.first_periods[-1])
    found = _forecast(data, covered.survivors(warranty), shipments, request, "/cohorts")
    padded = padding_warnings(cohorts)
    warnings = [*padded, *running_total_warnings(cohorts), *_record_warnings(cohorts, warranty, at_period_end)]
    warnings += found.warnings

    chances = found.fit.distribution.cdf(covered.watched_to(warranty))
    expected = covered.shipped * chances
    # Padding alone makes the shipments differ.
    if not padded:
        warnings += difference_warnings(
            "cohorts_differ", "shipments", covered.label, covered.totals, expected, expected * (1 - chances)
        )
    if back_test_periods is None:
        back_test_periods = min(int(cohorts.ages.max()) // 3, _MOST_BACK_TEST_PERIODS)
    if not back_test_periods:
        return replace(found, warnings=warnings)
    models = [fit.model for fit in (found.fit, *found.rivals)]
    tested, more = back_test(covered, models, back_test_periods, warranty, at_period_end, request.confidence)
    return replace(found, warnings=warnings + more, back_test=tested)


@np.errstate(all="ignore")
def _forecast(data: LifeData, survivors: Fleet, shipments: Fleet, request: ForecastRequest, pointer: str) -> Forecast:
    if not data.failed_units:
        message = (
            "Nothing has been returned under warranty, so there is no rate of returns to carry forward. For the life "
            "that this service demonstrates, use /v1/fits/weibayes with a known shape."
        )
        raise NoEstimate(message, pointer)
    fits, warnings = choose_fits(data, request.model, pointer)
    counts = ExpectedReturns(survivors.joined(shipments), *request.spans())
    distributions = [predictive_distributions(fit, counts, request.confidence) for fit in fits]
    found = predictions(distributions, request.confidence)
    returns, cumulative = found[: request.periods], found[:1] + found[request.periods :]

    lower, upper, _ = data.bounds()
    seen = replace(counts, fleet=counts.fleet.up_to(np.where(np.isinf(upper), lower, upper).max()))
    interpolated = seen.moments(fits[0].parameter_batch(1), np.array([len(counts) - 1]))[0][0, 0, 0]
    extrapolated = float(np.maximum(1 - interpolated / cumulative[-1].estimate, 0.0))
    warnings += prediction_warnings(distributions)
    if not counts.fleet.counts.size:
        message = (
            "No working unit is under warranty, and none is to be shipped, so no returns are forecast. Check that "
            "the units still working are listed, and that the warranty's length is in the unit of their ages."
        )
        warnings.append(Caution("no_units_at_risk", message))
    return Forecast(fits[0], fits[1:], float(survivors.counts.sum()), returns, cumulative, extrapolated, warnings)


def _record_warnings(cohorts: Cohorts, warranty: float, at_period_end: bool) -> Iterator[Caution]:
    if at_period_end:
        message = (
            "Each return was taken to have failed at the very end of its period. That biases the shape and the "
            "forecast upward, so the bounds do not hold. Use it only to match another program's figures."
        )
        yield Caution("ages_rounded_up", message)
    if late := cohorts.returns.sum() - cohorts.within(warranty).returns.sum():
        message = f"{late:,.0f} of the returns came after the warranty's {warranty:g} periods, and were left out."
        yield Caution("returns_past_warranty", message)
    if closed := cohorts.closed_survivors(warranty):
        remedy = "They are still under warranty" if warranty < np.inf else "If their warranty is over, give its length"
        message = (
            f"The record of {closed:,.0f} working units stops before the present, so their returns are not in the "
            f"forecast. {remedy}."
        )
        yield Caution("records_closed", message)
