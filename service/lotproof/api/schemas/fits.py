"""A fit and the request for one."""

from typing import Any, Literal, Self

import numpy as np
from pydantic import Field

from lotproof.api.execution.offload import report_progress
from lotproof.api.schemas.base import Caution, Count, Flag, Number, Schema, cautions, example, finite
from lotproof.api.schemas.diagnostics import Diagnostics, DiagnosticsOptions
from lotproof.api.schemas.distribution import Distribution, Model
from lotproof.api.schemas.goodness import Bootstrap, BootstrapOptions, GoodnessOfFit, LikelihoodRatioTest
from lotproof.api.schemas.life_data import LifeData
from lotproof.api.schemas.uncertainty import Uncertainty, UncertaintyOptions
from lotproof.errors import InvalidRequest, Notice
from lotproof.fitting import fit as core
from lotproof.fitting.checks.bootstrap import bootstrap_p_values
from lotproof.fitting.checks.diagnostics import diagnose
from lotproof.fitting.checks.likelihood_ratio import likelihood_ratio_tests
from lotproof.fitting.estimators.methods import Method

EXAMPLE_DATA = {"failures": [54, 187, 216, 240, 244, 335, 361, 373, 375, 386], "suspensions": [500] * 10}


class FitRequest(Schema):
    model_config = example({"data": EXAMPLE_DATA, "model": {"family": "weibull"}, "uncertainty": {"times": [100]}})

    data: LifeData
    model: Model
    method: Method = "maximum_likelihood"
    uncertainty: UncertaintyOptions | None = None
    """Ask for confidence intervals; {} takes the defaults. Maximum likelihood only, like the next two."""
    bootstrap: BootstrapOptions | None = None
    """Ask for p-values of the goodness-of-fit statistics."""
    likelihood_ratio_tests: Flag = False
    """Ask for tests against the simpler models that this one extends."""
    diagnostics: DiagnosticsOptions | None = None
    """Ask for the points of diagnostic plots."""

    def refuse_contradictions(self) -> None:
        for name in ("uncertainty", "bootstrap", "likelihood_ratio_tests"):
            if getattr(self, name) and self.method != "maximum_likelihood":
                message = f"{name} needs the method maximum_likelihood, not {self.method}. Change one or the other."
                raise InvalidRequest(message, f"/{name}")


class Covariance(Schema):
    """The inverse of the observed information."""

    parameters: list[str]
    """The order of the rows and columns."""
    matrix: list[list[Number]]


class Fit(Schema):
    name: str
    """The model in one line, such as "weibull+odd_muth"."""
    distribution: Distribution
    fixed: dict[str, Number] = Field(default_factory=dict)
    """The parameters that were held, not estimated."""
    parameter_count: Count
    """How many were estimated."""
    method: str
    status: Literal["converged", "boundary", "not_identified"]
    """A regular interior optimum; the best value at a limit of a parameter; or flat along some direction."""
    log_likelihood: Number | None
    """null when the data are impossible under an estimate that did not use the likelihood."""
    standard_errors: dict[str, Number]
    """Parameters without one are left out."""
    covariance: Covariance | None
    aic: Number | None
    aicc: Number | None
    """null unless the units outnumber the parameters by two."""
    bic: Number | None
    """With the number of units, failed or not, as the sample size."""
    hqic: Number | None
    goodness_of_fit: GoodnessOfFit
    warnings: list[Caution]

    @classmethod
    def from_core(cls, fit: core.Fit, method: Method = "maximum_likelihood", **more: Any) -> Self:
        names, matrix = fit.line_covariance[0], fit.covariance
        return cls(
            name=fit.model.name,
            distribution=Distribution.from_core(fit.distribution),
            fixed=dict(fit.model.fixed),
            parameter_count=len(fit.model.free),
            method=method,
            status=fit.status,
            log_likelihood=finite(fit.log_likelihood),
            standard_errors=fit.standard_errors,
            covariance=Covariance(parameters=names, matrix=matrix.tolist())
            if names and np.isfinite(matrix).all()
            else None,
            aic=finite(fit.aic),
            aicc=finite(fit.aicc),
            bic=finite(fit.bic),
            hqic=finite(fit.hqic),
            goodness_of_fit=GoodnessOfFit.from_core(fit.goodness),
            warnings=cautions(fit.notices),
            **more,
        )


class DetailedFit(Fit):
    """A fit with what else the request asked for. The rest is null."""

    uncertainty: Uncertainty | None = None
    likelihood_ratio_tests: list[LikelihoodRatioTest] | None = None
    """One for each parent; empty for a model that extends no other."""
    diagnostics: Diagnostics | None = None

    @classmethod
    def as_asked(cls, fit: core.Fit, asked: FitRequest) -> Self:
        answer, notices = cls.from_core(fit, asked.method), list[Notice]()
        if asked.bootstrap:
            asked.bootstrap.check_limit(fit)
            p_values = bootstrap_p_values(fit, asked.bootstrap.replications, asked.bootstrap.seed, report_progress)
            answer.goodness_of_fit.bootstrap = Bootstrap.from_core(p_values)
            notices += p_values.notices
        if asked.uncertainty:
            intervals = asked.uncertainty.run(fit)
            answer.uncertainty = Uncertainty.from_core(intervals, asked.uncertainty)
            notices += intervals.notices + asked.uncertainty.notices
        if asked.likelihood_ratio_tests:
            answer.likelihood_ratio_tests = list(map(LikelihoodRatioTest.from_core, likelihood_ratio_tests(fit)))
        if asked.diagnostics:
            seen = diagnose(fit, asked.diagnostics.max_points)
            answer.diagnostics = Diagnostics.from_core(seen)
            notices += seen.notices
        answer.warnings += cautions(notices)
        return answer
