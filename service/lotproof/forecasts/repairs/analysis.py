"""All that repair histories show: their mean, their trend, the power law, and the repairs ahead."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lotproof.errors import Caution, NoEstimate
from lotproof.fitting.checks.fit_check import p_value_words
from lotproof.forecasts.homogeneity import difference_warnings
from lotproof.forecasts.prediction import (
    Prediction,
    PredictiveDistributions,
    prediction_warnings,
    predictions,
    predictive_distributions,
)
from lotproof.forecasts.repairs.histories import Histories
from lotproof.forecasts.repairs.mean_cumulative import MeanCumulative, mean_cumulative
from lotproof.forecasts.repairs.power_law import ExpectedRepairs, PowerLaw
from lotproof.forecasts.repairs.trend import TrendTest, laplace_test, lewis_robinson_test

_ENOUGH_REPAIRS = 10


@dataclass(frozen=True)
class RepairAnalysis:
    histories: Histories
    confidence: float
    # The further age of every system, over which repairs are predicted.
    horizon: float | None = None

    def __post_init__(self) -> None:
        if not self.histories.ages.size:
            message = "No system was repaired, so there is no rate to estimate. For a least MTBF, use /v1/fits/mtbf."
            raise NoEstimate(message, "/histories")

    @cached_property
    def mean_cumulative(self) -> MeanCumulative:
        return mean_cumulative(self.histories, self.confidence)

    @cached_property
    def laplace_test(self) -> TrendTest | None:
        return laplace_test(self.histories)

    @cached_property
    def lewis_robinson_test(self) -> TrendTest | None:
        return lewis_robinson_test(self.histories)

    @property
    def trend(self) -> str:
        return test.direction if (test := self.lewis_robinson_test) and test.shows_trend else "not_shown"

    @cached_property
    def power_law(self) -> PowerLaw | None:
        return PowerLaw.fitted_to(self.histories)

    @property
    def repairs_ahead(self) -> Prediction | None:
        return predictions([self._ahead], self.confidence)[0] if self._ahead else None

    @cached_property
    def _ahead(self) -> PredictiveDistributions | None:
        if not (self.power_law and self.horizon):
            return None
        counts = ExpectedRepairs(self.histories.ends, np.ones(len(self.histories)), self.horizon)
        return predictive_distributions(self.power_law.fit, counts, self.confidence)

    @property
    def warnings(self) -> list[Caution]:
        warnings = [*self._model_warnings(), *self._record_warnings()]
        if (test := self.laplace_test) and test.shows_trend and self.trend == "not_shown":
            message = (
                f"The rate of repairs may be {test.direction}: Laplace's test says so ({p_value_words(test.p_value)}), "
                "but is fooled by repairs that come in bursts. Lewis and Robinson's shows no trend, but is weak where "
                "each system has few repairs. Look at the plot of the mean cumulative function."
            )
            warnings.append(Caution("trend_possible", message))
        return warnings + (prediction_warnings([self._ahead]) if self._ahead else [])

    def _model_warnings(self) -> Iterator[Caution]:
        histories, law = self.histories, self.power_law
        if law is None:
            message = (
                "These repairs determine no power law: they lie at the very end of the watch, or fall off faster than "
                "any power law can. There is no current MTBF and no forecast."
            )
            yield Caution("no_power_law", message)
            return
        if (check := law.fit_check) and check.contradicts:
            steps = self.mean_cumulative
            watched_from = float(law.expected_by(histories.starts.min()))
            seen = steps.estimate[steps.time <= check.time].max(initial=0.0)
            message = (
                f"The data contradict the power law: by an age of {check.time:.6g} a system had {seen:.3g} repairs on "
                f"average, where it expects {law.expected_by(np.array(check.time)) - watched_from:.3g} "
                f"({p_value_words(check.p_value)}). The current MTBF and the repairs ahead cannot be trusted. Look at "
                "the plot for a change of slope or for bursts, and analyse the ages after the last change alone."
            )
            yield Caution("model_contradicted", message)
        expected = law.expected_by(histories.ends) - law.expected_by(histories.starts)
        yield from difference_warnings(
            "systems_differ", "systems", histories.label, histories.counts.astype(float), expected, expected
        )
        if histories.ages.size < _ENOUGH_REPAIRS:
            message = (
                f"The power law calls for at least {_ENOUGH_REPAIRS} repairs, and the data have {histories.ages.size}. "
                "Its shape tends to come out too high. Read the bounds, not the estimates."
            )
            yield Caution("few_failures", message)

    def _record_warnings(self) -> Iterator[Caution]:
        if self.histories.may_be_gaps:
            message = (
                "The repairs are not in the order of their ages, and were sorted. If the numbers are the times between "
                "repairs, the trend and every estimate are wrong: add them up, to give each repair's age from new."
            )
            yield Caution("history_unordered", message)
        if len(self.histories) > 1 and (open_ended := int((~self.histories.has_end).sum())):
            message = (
                f"{open_ended:,} of the {len(self.histories):,} systems have no age at which watching ended, so each "
                "is taken to stop at its last repair. If they ran on, the rate of repairs is overstated: give each "
                "system's present age, and list the systems that were never repaired."
            )
            yield Caution("survivors_not_listed", message)
