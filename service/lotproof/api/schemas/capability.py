"""The request for process capability, and its answer."""

from typing import Self

from pydantic import Field

from lotproof.api.schemas.base import Caution, Count, Number, Positive, Probability, Schema, cautions, example
from lotproof.api.schemas.distribution import Distribution
from lotproof.api.schemas.measurements import RINGS_EXAMPLE, Confidence, WithMeasurements
from lotproof.api.schemas.plan_kinds import Measurement
from lotproof.measurements import capability as core
from lotproof.measurements.family import FamilyName
from lotproof.measurements.limits import SpecificationLimits
from lotproof.measurements.study import Study
from lotproof.measurements.within import WithinMethod

CAPABILITY_EXAMPLE = {"subgroups": RINGS_EXAMPLE, "lower_limit": 24.85, "upper_limit": 25.15, "required_index": 1.33}


class CapabilityRequest(WithMeasurements):
    """Three values or more, and one limit or both."""

    model_config = example(CAPABILITY_EXAMPLE)

    lower_limit: Measurement | None = None
    upper_limit: Measurement | None = None
    """A measurement on a limit conforms. A natural boundary, such as 0, is no limit."""
    target: Measurement | None = None
    """Within the limits. With both, it gives `cpm`."""
    family: FamilyName | None = None
    """Left out, the normal is used, and a pass is withheld if the lognormal would not give it too. The other families
    need values and limits above 0."""
    within_method: WithinMethod | None = None
    """How the short-term spread is estimated. Subgroups take `pooled` (the default, and Minitab's), `range` (AIAG's, up
    to 25 values each) or `standard_deviation`; single values only `moving_range`."""
    confidence: Confidence = 0.95
    """Of each bound, one-sided."""
    required_index: Positive | None = Field(None, le=1e6)
    """The Ppk to be shown, such as 1.33. It gives a `verdict`."""

    def to_core(self) -> Study:
        limits = SpecificationLimits.checked(self.lower_limit, self.upper_limit)
        return Study(self.to_measurements(), limits, self.family)


class CapabilityIndex(Schema):
    """An index, with bounds that are each one-sided, at the confidence asked for."""

    estimate: Number
    lower: Number | None
    """Null, as is `upper`, only for the Pp of a Weibull or a gamma."""
    upper: Number | None

    @classmethod
    def from_core(cls, index: core.Index | core.BoundedIndex | None) -> Self | None:
        return cls(**index._asdict()) if index else None


class FractionOutside(Schema):
    """A fraction of 1 outside the limits, and its one-sided upper bound."""

    estimate: Probability
    upper: Probability


class WithinSpread(Schema):
    """The short-term standard deviation, which Cp and its kin use."""

    method: WithinMethod
    standard_deviation: Number
    degrees_of_freedom: Number
    """What the estimate is worth. Ranges waste some, so their bounds are wider."""


class PercentileIndices(Schema):
    """ISO 22514's indices, from the fitted quantiles at 0.135%, 50% and 99.865%. They have no bounds."""

    pp: Number | None
    """Null with one limit."""
    ppk: Number


class Capability(Schema):
    """An index that needs a missing limit is null. Cp and its kin, `cpm` and `within` are for the normal only."""

    verdict: core.CapabilityVerdict | None
    """`capable` if `ppk.lower` reaches the required index, `not_capable` if `ppk.upper` does not, and otherwise
    `not_shown`, as it is when the data reject the family or bar a pass. Null without `required_index`."""
    statement: str
    sample_size: Count
    mean: Number
    standard_deviation: Number
    """Of all the values, with n − 1 in the denominator. Pp and its kin use it."""
    pp: CapabilityIndex | None
    ppk: CapabilityIndex
    """The lesser of `ppl` and `ppu`: a third of the normal score of the fraction beyond that limit, in any family."""
    ppl: CapabilityIndex | None
    ppu: CapabilityIndex | None
    cp: CapabilityIndex | None
    cpk: CapabilityIndex | None
    cpl: CapabilityIndex | None
    cpu: CapabilityIndex | None
    cpm: CapabilityIndex | None
    """Needs both limits and a target."""
    within: WithinSpread | None
    expected_fraction: FractionOutside
    """Under the fitted family."""
    observed_fraction: FractionOutside
    """Counted in the sample, with Clopper and Pearson's bound. It needs no family."""
    distribution: Distribution | None
    """The fitted one. Null for the normal."""
    percentile_indices: PercentileIndices | None
    """Null for the normal, where they equal `pp` and `ppk`."""
    needed_sample_size: Count | None
    """The least sample, up to a million, with which the same estimate would pass: about an even chance. For the normal
    and the lognormal, when the required index lies between `ppk.lower` and the estimate."""
    warnings: list[Caution]

    @classmethod
    def from_core(cls, found: core.Capability) -> Self:
        normal, fitted, percentiles = found.study.normal, found.study.fitted.distribution, found.percentile_indices
        pp, _, ppl, ppu = map(CapabilityIndex.from_core, found.overall)
        cp, cpk, cpl, cpu = map(CapabilityIndex.from_core, found.short_term or [None] * 4)
        return cls(
            verdict=found.verdict,
            statement=found.statement,
            sample_size=normal.size,
            mean=normal.mean,
            standard_deviation=normal.deviation,
            pp=pp,
            ppk=CapabilityIndex(**found.overall.nearer._asdict()),
            ppl=ppl,
            ppu=ppu,
            cp=cp,
            cpk=cpk,
            cpl=cpl,
            cpu=cpu,
            cpm=CapabilityIndex.from_core(found.cpm),
            within=WithinSpread(**vars(found.within)) if found.within else None,
            expected_fraction=FractionOutside(**found.expected_fraction._asdict()),
            observed_fraction=FractionOutside(**found.observed_fraction._asdict()),
            distribution=Distribution.from_core(fitted) if fitted else None,
            percentile_indices=PercentileIndices(**percentiles._asdict()) if percentiles else None,
            needed_sample_size=found.needed_sample_size,
            warnings=cautions(found.warnings),
        )
