"""A fit together with whatever else was asked about it."""

import math
from collections.abc import Callable
from typing import NamedTuple

from lotproof.errors import Caution
from lotproof.fitting.checks.bootstrap import PValues, bootstrap_p_values
from lotproof.fitting.checks.diagnostics import Diagnostics, diagnose
from lotproof.fitting.checks.likelihood_ratio import RatioTest, likelihood_ratio_tests
from lotproof.fitting.data.life_data import LifeData
from lotproof.fitting.fit import Fit
from lotproof.fitting.intervals.confidence import IntervalRequest, Uncertainty, confidence_intervals
from lotproof.fitting.models.composed import Model
from lotproof.fitting.optimise.weibull import WEIBULL


class AnalysisRequest(NamedTuple):
    intervals: IntervalRequest | None
    # Replications and seed.
    bootstrap: tuple[int, int] | None
    ratio_tests: bool
    diagnostic_points: int | None


class Analysis(NamedTuple):
    """None for each part that was not asked for."""

    fit: Fit
    p_values: PValues | None
    uncertainty: Uncertainty | None
    ratio_tests: list[RatioTest] | None
    diagnostics: Diagnostics | None

    @property
    def warnings(self) -> list[Caution]:
        """Those of the parts, without the fit's own."""
        parts = (self.p_values, self.uncertainty, self.diagnostics)
        return [warning for part in parts if part for warning in part.warnings]


def analysis_work(method: str, model: Model, data: LifeData, request: AnalysisRequest) -> float:
    """Operations of about 1 ns for a fit and its analysis. Infinite wherever a search makes them unknown."""
    solved_directly = method == "maximum_likelihood" and model == WEIBULL and data.has_exact_failures_only
    return 1e6 + 1e3 * data.distinct_times if solved_directly and not any(request) else math.inf


def analyse(fit: Fit, request: AnalysisRequest, progress: Callable[[int, int], None]) -> Analysis:
    return Analysis(
        fit,
        bootstrap_p_values(fit, *request.bootstrap, progress) if request.bootstrap else None,
        confidence_intervals(fit, request.intervals) if request.intervals else None,
        likelihood_ratio_tests(fit) if request.ratio_tests else None,
        diagnose(fit, request.diagnostic_points) if request.diagnostic_points else None,
    )
