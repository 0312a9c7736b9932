"""A fit and the request for one."""

from typing import Any, Literal, Self

import numpy as np
from pydantic import Field

from lotproof import errors
from lotproof.api.schemas.base import Caution, Count, Flag, Number, Schema, cautions, example, finite
from lotproof.api.schemas.diagnostics import Diagnostics, DiagnosticsOptions
from lotproof.api.schemas.distribution import Distribution, Model
from lotproof.api.schemas.goodness import Bootstrap, BootstrapOptions, GoodnessOfFit, LikelihoodRatioTest
from lotproof.api.schemas.life_data import LifeData
from lotproof.api.schemas.rank_regression import RankRegressionOptions
from lotproof.api.schemas.uncertainty import Uncertainty, UncertaintyOptions
from lotproof.errors import InvalidRequest
from lotproof.fitting import fit as core
from lotproof.fitting.analysis import Analysis, AnalysisRequest
from lotproof.fitting.estimators.methods import Method
from lotproof.fitting.estimators.rank_regression import RankRegressionFit

EXAMPLE_DATA = {"failures": [54, 187, 216, 240, 244, 335, 361, 373, 375, 386], "suspensions": [500] * 10}


class FitRequest(Schema):
    model_config = example({"data": EXAMPLE_DATA, "model": {"family": "weibull"}, "uncertainty": {"times": [100]}})

    data: LifeData
    model: Model
    method: Literal[Method, "rank_regression"] = "maximum_likelihood"
    rank_regression: RankRegressionOptions | None = None
    """For that method; it has defaults."""
    uncertainty: UncertaintyOptions | None = None
    """Ask for confidence intervals; {} takes the defaults. Maximum likelihood only, like the next two."""
    bootstrap: BootstrapOptions | None = None
    """Ask for p-values of the goodness-of-fit statistics."""
    likelihood_ratio_tests: Flag = False
    """Ask for tests against the simpler models that this one extends."""
    diagnostics: DiagnosticsOptions | None = None
    """Ask for the points of diagnostic plots."""

    def to_core(self) -> AnalysisRequest:
        for name in ("uncertainty", "bootstrap", "likelihood_ratio_tests"):
            if getattr(self, name) and self.method != "maximum_likelihood":
                message = f"{name} needs the method maximum_likelihood, not {self.method}. Change one or the other."
                raise InvalidRequest(message, f"/{name}")
        return AnalysisRequest(
            self.uncertainty.to_core() if self.uncertainty else None,
            (self.bootstrap.replications, self.bootstrap.seed) if self.bootstrap else None,
            self.likelihood_ratio_tests,
            self.diagnostics.max_points if self.diagnostics else None,
        )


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
    def from_core(cls, fit: core.Fit, method: str = "maximum_likelihood", **more: Any) -> Self:
        names, matrix = fit.unconstrained_covariance[0], fit.covariance
        return cls(
            name=fit.model.name,
            distribution=Distribution.from_core(fit.distribution),
            fixed=dict(fit.model.fixed),
            parameter_count=fit.parameter_count,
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
            goodness_of_fit=GoodnessOfFit.from_core(fit),
            warnings=cautions(fit.warnings),
            **more,
        )


class DetailedFit(Fit):
    """A fit with what else the request asked for. The rest is null."""

    r_squared: Number | None = None
    """Of the points on probability paper, for rank regression."""
    uncertainty: Uncertainty | None = None
    likelihood_ratio_tests: list[LikelihoodRatioTest] | None = None
    """One for each parent; empty for a model that extends no other."""
    diagnostics: Diagnostics | None = None

    @classmethod
    def from_analysis(cls, found: Analysis, asked: FitRequest, more: list[errors.Caution]) -> Self:
        answer = cls.from_core(found.fit, asked.method)
        if isinstance(found.fit, RankRegressionFit):
            answer.r_squared = found.fit.r_squared
        if found.p_values:
            answer.goodness_of_fit.bootstrap = Bootstrap.from_core(found.p_values)
        if found.uncertainty and asked.uncertainty:
            answer.uncertainty = Uncertainty.from_core(found.uncertainty, asked.uncertainty)
        if found.ratio_tests is not None:
            answer.likelihood_ratio_tests = list(map(LikelihoodRatioTest.from_core, found.ratio_tests))
        if found.diagnostics:
            answer.diagnostics = Diagnostics.from_core(found.diagnostics)
        answer.warnings += cautions(more + found.warnings)
        return answer
