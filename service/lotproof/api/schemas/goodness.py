"""Goodness of fit, its bootstrap, and likelihood-ratio tests."""

from typing import Annotated, Self

from pydantic import Field

from lotproof.api.schemas.base import Count, Number, PositiveCount, Schema, Seed, finite
from lotproof.api.settings import enforce_limit
from lotproof.fitting.checks import counts, fit_check
from lotproof.fitting.checks.bootstrap import PValues, bootstrap_work
from lotproof.fitting.checks.likelihood_ratio import RatioTest
from lotproof.fitting.fit import Fit


class BootstrapOptions(Schema):
    replications: Annotated[PositiveCount, Field(ge=19, le=100_000)] = 999
    """Simulated samples. The least p-value is 1 / (replications + 1)."""
    seed: Seed = 0

    def check_limit(self, fit: Fit) -> None:
        work = bootstrap_work(fit, self.replications)
        enforce_limit("max_simulation_work", work, "units of bootstrap work", "/bootstrap/replications")


class Bootstrap(Schema):
    """P-values that allow for the estimation and the censoring. A small one is evidence against the model."""

    replications: Count
    """The simulated samples that had an estimate."""
    ks_p_value: Number | None
    anderson_darling_p_value: Number | None
    cramer_von_mises_p_value: Number | None
    asae_p_value: Number | None

    @classmethod
    def from_core(cls, p_values: PValues) -> Self:
        return cls(
            replications=p_values.replications,
            ks_p_value=finite(p_values.ks),
            anderson_darling_p_value=finite(p_values.anderson_darling),
            cramer_von_mises_p_value=finite(p_values.cramer_von_mises),
            asae_p_value=finite(p_values.asae),
        )


class ChiSquaredTest(Schema):
    """A likelihood-ratio test. A small p-value is evidence against the simpler model."""

    statistic: Number
    degrees_of_freedom: Count
    p_value: Number

    @classmethod
    def from_core(cls, test: counts.ChiSquaredTest | None) -> Self | None:
        return test and cls(statistic=test.statistic, degrees_of_freedom=test.degrees_of_freedom, p_value=test.p_value)


class FitCheck(Schema):
    """The model against its own data, with most weight on the early failures. It needs no simulation."""

    p_value: Number
    """Below 0.025 the fit warns `model_contradicted`, as 1% to 2% of fits of a right model do."""
    time: Number
    """The age of the worst disagreement."""
    empirical: Number
    """The fraction failed by then, by Kaplan-Meier's estimate."""
    fitted: Number
    """The fraction failed by then, by the model."""

    @classmethod
    def from_core(cls, check: fit_check.FitCheck | None) -> Self | None:
        return check and cls(p_value=check.p_value, time=check.time, empirical=check.empirical, fitted=check.fitted)


class GoodnessOfFit(Schema):
    """Smaller is closer. With suspensions, the fit is compared with Kaplan-Meier's estimate up to the latest time.

    Data with left- or interval-censored units, or late entry, have `counts_test` in place of the others.
    """

    ks: Number | None
    """Kolmogorov-Smirnov: the greatest distance between the distribution functions."""
    ks_p_value_ignoring_estimation: Number | None
    """The p-value that papers print. It is too high for a fitted model: ask for `bootstrap`. Complete data only."""
    anderson_darling: Number | None
    """Without a small-sample factor, like `cramer_von_mises`."""
    cramer_von_mises: Number | None
    asae: Number | None
    """The mean distance between the times and the fitted quantiles, over the range. Complete data only."""
    bootstrap: Bootstrap | None = None
    """null unless asked for."""
    counts_test: ChiSquaredTest | None = None
    """The failures counted in bins of age, against the fit. null if they fill no more bins than it has parameters."""
    fit_check: FitCheck | None = None
    """null with under five failures, too few distinct times, or left- or interval-censored units."""

    @classmethod
    def from_core(cls, fit: Fit) -> Self:
        found = fit.goodness
        return cls(
            ks=finite(found.ks),
            ks_p_value_ignoring_estimation=finite(found.ks_p_value_ignoring_estimation),
            anderson_darling=finite(found.anderson_darling),
            cramer_von_mises=finite(found.cramer_von_mises),
            asae=finite(found.asae),
            counts_test=ChiSquaredTest.from_core(fit.counts_test),
            fit_check=FitCheck.from_core(fit.fit_check),
        )


class LikelihoodRatioTest(Schema):
    """A small p-value says that the model fits better than its parent by more than chance."""

    parent: str
    """The simpler model, in one line."""
    parent_log_likelihood: Number
    statistic: Number
    """Twice the gain in log-likelihood."""
    degrees_of_freedom: Count
    p_value: Number | None
    """null where the statistic has no known distribution."""
    basis: str
    """How the p-value was found, or why there is none."""

    @classmethod
    def from_core(cls, test: RatioTest) -> Self:
        return cls(
            parent=test.parent.model.name,
            parent_log_likelihood=test.parent.log_likelihood,
            statistic=test.statistic,
            degrees_of_freedom=test.degrees_of_freedom,
            p_value=finite(test.p_value),
            basis=test.basis,
        )
