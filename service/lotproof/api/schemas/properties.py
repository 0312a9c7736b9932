"""The properties of a distribution."""

from typing import Annotated

from pydantic import Field

from lotproof.api.schemas.base import NonNegative, Number, Positive, PositiveCount, Probability, Schema, example
from lotproof.api.schemas.distribution import Distribution
from lotproof.api.schemas.null_reasons import NullReason
from lotproof.api.settings import enforce_limit
from lotproof.distributions.properties.summary import PropertyArguments

_Power = Annotated[NonNegative, Field(le=1e6)]


class MomentWeights(Schema):
    """Names E[X^order · F(X)^cdf_power · S(X)^survival_power]. Without powers, a raw moment of any real order."""

    order: _Power = 1.0
    cdf_power: _Power = 0.0
    survival_power: _Power = 0.0


class PropertiesRequest(Schema):
    model_config = example(
        {
            "distribution": {"family": "bilal", "generators": ["marshall_olkin"], "parameters": {"tilt": 1.75}},
            "ages": [1.257],
            "probabilities": [0.5],
            "renyi_orders": [2],
            "mgf_arguments": [1],
            "probability_weighted_moments": [{"order": 1, "cdf_power": 2}],
        }
    )

    distribution: Distribution
    highest_order: Annotated[PositiveCount, Field(le=8)] = 4
    """Of `moments`, and of the incomplete moments at each age."""
    ages: list[NonNegative] = Field(default_factory=list, fail_fast=True)
    """For mean residual life, mean waiting time and incomplete moments."""
    probabilities: list[Probability] = Field(default_factory=list, fail_fast=True)
    """For the Lorenz and Bonferroni curves."""
    renyi_orders: list[Positive] = Field(default_factory=list, fail_fast=True)
    """Order 1 gives the Shannon entropy."""
    mgf_arguments: list[Number] = Field(default_factory=list, fail_fast=True)
    """Values of t for the moment generating function E[exp(tX)], per unit of time."""
    probability_weighted_moments: list[MomentWeights] = Field(default_factory=list, fail_fast=True)

    def wanted(self) -> PropertyArguments:
        weights = [(row.order, row.cdf_power, row.survival_power) for row in self.probability_weighted_moments]
        wanted = PropertyArguments(
            self.highest_order, self.ages, self.probabilities, self.renyi_orders, self.mgf_arguments, weights
        )
        longest = max((name for name, value in self if isinstance(value, list)), key=lambda n: len(getattr(self, n)))
        enforce_limit("max_integrals", wanted.integrals, "integrals", f"/{longest}")
        return wanted


class Moment(Schema):
    order: PositiveCount
    raw: Number | None
    central: Number | None
    cumulant: Number | None
    l_moment: Number | None


class WeightedMoment(Schema):
    order: Number
    cdf_power: Number
    survival_power: Number
    value: Number | None


class IncompleteMoment(Schema):
    order: PositiveCount
    value: Number | None
    """The integral of x^order · pdf(x) from 0 to the age."""


class AgeProperties(Schema):
    age: Number
    mean_residual_life: Number | None
    """The mean further life of a unit that has reached this age."""
    mean_waiting_time: Number | None
    """The mean time since failure of a unit found failed at this age; 0 at age 0."""
    incomplete_moments: list[IncompleteMoment]


class LorenzPoint(Schema):
    probability: Number
    lorenz: Number | None
    """The share of all life that belongs to this shortest-lived fraction of units."""
    bonferroni: Number | None
    """lorenz / probability."""


class RenyiEntropy(Schema):
    order: Number
    value: Number | None
    """In nats. Where it is `infinite`, it is +∞ below order 1 and −∞ above."""


class MgfValue(Schema):
    argument: Number
    value: Number | None


class TurningPoint(Schema):
    time: Number | None
    cdf: Number
    """The fraction failed by then. Very near 0 or 1, the turn matters little in practice."""


class Properties(Schema):
    """Each null has an entry in `null_reasons`."""

    distribution: Distribution
    mean: Number | None
    variance: Number | None
    standard_deviation: Number | None
    coefficient_of_variation: Number | None
    skewness: Number | None
    kurtosis: Number | None
    """3 for a normal distribution."""
    excess_kurtosis: Number | None
    median: Number | None
    mode: Number | None
    """The time of the density's highest peak, which may be at either end of the support."""
    interquartile_range: Number | None
    galton_skewness: Number | None
    """(Q(3/4) + Q(1/4) − 2 median) / interquartile range."""
    moors_kurtosis: Number | None
    """(Q(7/8) − Q(5/8) + Q(3/8) − Q(1/8)) / interquartile range."""
    gini: Number | None
    """The second L-moment over the mean."""
    l_skewness: Number | None
    l_kurtosis: Number | None
    shannon_entropy: Number | None
    """In nats."""
    hazard_shape: list[str]
    """Runs of `increasing` and `decreasing` from time 0 or the threshold on, or `constant` alone."""
    hazard_turns: list[TurningPoint]
    """One between each two runs."""
    density_shape: list[str]
    """As `hazard_shape`."""
    density_turns: list[TurningPoint]
    tail_class: str
    """`heavy` if the moment generating function is infinite at every positive argument, otherwise `light`."""
    long_tailed: bool
    """Whether S(t + y) / S(t) tends to 1 for every y: class L."""
    tail_index: Number | None
    """Moments above this order are infinite; null when every moment is finite."""
    final_hazard: Number | None
    """The hazard's limit with age. The moment generating function is finite below this argument."""
    support_end: Number | None
    """The longest possible life."""
    moments: list[Moment]
    probability_weighted_moments: list[WeightedMoment]
    moment_generating_function: list[MgfValue]
    renyi_entropies: list[RenyiEntropy]
    ages: list[AgeProperties]
    lorenz_curve: list[LorenzPoint]
    null_reasons: list[NullReason]
