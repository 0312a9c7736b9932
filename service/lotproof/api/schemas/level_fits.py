"""Fits of one shape to several levels, and the requests for them."""

from typing import Annotated, Any, Self

from pydantic import Field

from lotproof.api.schemas.base import Caution, Count, Number, Schema, cautions, example, finite
from lotproof.api.schemas.distribution import Distribution, Model
from lotproof.api.schemas.fits import Fit
from lotproof.api.schemas.goodness import ChiSquaredTest, FitCheck
from lotproof.api.schemas.levels import Level, Relations, Stresses, StressUnits, relations_to_core
from lotproof.api.schemas.life_data import UnitCounts
from lotproof.api.schemas.uncertainty import (
    ConfidenceInterval,
    LifeInterval,
    ParameterInterval,
    ReliabilityInterval,
    Uncertainty,
    UncertaintyOptions,
)
from lotproof.api.settings import enforce_limit
from lotproof.errors import InvalidRequest, pointer_to
from lotproof.fitting.intervals.confidence import IntervalRequest
from lotproof.fitting.levels import analysis as core
from lotproof.fitting.levels.accelerated import Extrapolation
from lotproof.fitting.levels.fit import LevelsFit as CoreFit
from lotproof.fitting.levels.hypotheses import AdjustedTest
from lotproof.fitting.models.relations import with_units

EXAMPLE_LOTS = [
    {"name": "Supplier A", "data": {"failures": [412, 655, 731, 902, 1040, 1188, 1350], "suspensions": [1500] * 3}},
    {"name": "Supplier B", "data": {"failures": [190, 305, 372, 448, 521, 610, 688, 779, 935, 1120]}},
]
EXAMPLE_TEST = {
    "levels": [
        {"stresses": {"temperature": 85}, "data": {"failures": [1850, 2610, 2940], "suspensions": [3000] * 12}},
        {"stresses": {"temperature": 105}, "data": {"failures": [610, 905, 1230, 1420, 1710, 1980, 2390, 2800]}},
        {"stresses": {"temperature": 125}, "data": {"failures": [175, 290, 385, 470, 560, 655, 790, 1010]}},
    ],
    "model": {"family": "weibull"},
    "relations": [{"stress": "temperature", "relation": "arrhenius"}],
    "use": {"temperature": 55},
}
Levels = Annotated[list[Level], Field(min_length=1, fail_fast=True)]
_Status = Annotated[str, Field(json_schema_extra={"x-extensible-enum": ["converged", "boundary", "not_identified"]})]


class LevelsRequest(Schema):
    model_config = example({"levels": EXAMPLE_LOTS, "model": {"family": "weibull"}, "uncertainty": {}})

    levels: Levels
    model: Model
    uncertainty: UncertaintyOptions | None = None
    """Ask for each level's lives and reliabilities; {} takes the defaults. It sets every bound's confidence."""

    def to_core(self) -> IntervalRequest:
        if self.uncertainty is None:
            return IntervalRequest(UncertaintyOptions().confidence)
        count = len(self.levels) * (len(self.uncertainty.percents) + len(self.uncertainty.times))
        enforce_limit("max_list_length", count, "lives and reliabilities over all the levels", "/uncertainty")
        return self.uncertainty.to_core()


class AcceleratedRequest(Schema):
    model_config = example({**EXAMPLE_TEST, "test": {"temperature": 125}})

    levels: Levels
    """Each with a value of every stress that has a relation. Keep those where nothing failed: they count."""
    model: Model
    relations: Relations
    use: Stresses
    """The condition at which life is wanted."""
    test: Stresses | None = None
    """The condition of a life test, for its `acceleration_factor`."""
    uncertainty: UncertaintyOptions | None = None
    """For every bound in the answer. Without it, the defaults."""

    def to_core(self) -> Extrapolation:
        return Extrapolation(relations_to_core(self.relations), self.use, self.test)


class AccelerationRequest(Schema):
    model_config = example(
        {
            "relations": [{"stress": "temperature", "relation": "arrhenius", "coefficient": 0.7}],
            "use": {"temperature": 55},
            "test": {"temperature": 125},
        }
    )

    relations: Relations
    """Each with its `coefficient`."""
    use: Stresses
    test: Stresses
    units: StressUnits = Field(default_factory=dict)
    """The unit of any stress, by name. A temperature is in `°C` (the default), `°F` or `K`."""

    def to_core(self) -> Extrapolation:
        for index, relation in enumerate(self.relations):
            if relation.coefficient is None:
                message = "Give the coefficient, or estimate it from test data with /v1/fits/accelerated."
                raise InvalidRequest(message, f"/relations/{index}/coefficient")
        for stress in self.units.keys() - self.use.keys():
            message = f"There is a unit for {stress!r}, but no such stress. Names must match exactly."
            raise InvalidRequest(message, pointer_to("units", stress))
        return Extrapolation(with_units(relations_to_core(self.relations), self.units, "/units"), self.use, self.test)


class Acceleration(Schema):
    acceleration_factor: Number
    """Life at `use` over life at `test`. It takes the coefficients as exact."""
    warnings: list[Caution]


class LevelTest(ChiSquaredTest):
    """A likelihood-ratio test. Its plain `p_value` is too small when the levels have few failures."""

    adjusted_p_value: Number
    """With Bartlett's correction for that. The warnings follow this one."""

    @classmethod
    def of(cls, test: AdjustedTest | None) -> Self | None:
        return test and cls(**test.plain._asdict(), p_value=test.plain.p_value, adjusted_p_value=test.adjusted_p_value)


class LevelSummary(Schema):
    name: str | None
    stresses: dict[str, Number]
    units: dict[str, str] = Field(default_factory=dict)
    counts: UnitCounts
    distribution: Distribution | None
    """With the common shape. null where the level's scale has no estimate."""
    own_fit: Fit | None
    """The model fitted to this level alone. null where that has no estimate."""

    @classmethod
    def from_core(cls, found: core.LevelResult, **more: Any) -> Self:
        level, distribution = found.level, found.distribution
        return cls(
            name=level.name,
            stresses=dict(level.stresses),
            units=dict(level.units),
            counts=UnitCounts.from_core(level.data.units_by_kind),
            distribution=Distribution.from_core(distribution) if distribution and finite(distribution.scale) else None,
            own_fit=Fit.from_core(found.own_fit) if found.own_fit else None,
            **more,
        )


class LevelFit(LevelSummary):
    """A level under the common shape. What follows is null without a `distribution`."""

    life_ratio: ConfidenceInterval | None = None
    """Any life of this level over that of the `reference_level`."""
    b_lives: list[LifeInterval] | None = None
    """null unless `uncertainty` was asked for, like the next two."""
    mean_life: ConfidenceInterval | None = None
    reliabilities: list[ReliabilityInterval] | None = None
    own_uncertainty: Uncertainty | None = None
    """The lives by `own_fit`, to be used in place of those above. null unless `shapes_differ`, and for more than about
    90 levels, or fewer of a flexible model. Without `uncertainty`, it has the defaults."""

    @classmethod
    def with_bounds(cls, found: core.LevelResult, asked: UncertaintyOptions | None) -> Self:
        answer, intervals = cls.from_core(found), iter(found.intervals)
        if found.intervals:
            answer.life_ratio = ConfidenceInterval.from_core(next(intervals))
        if found.intervals and asked:
            answer.b_lives = [LifeInterval.from_core(next(intervals), percent=each) for each in asked.percents]
            answer.reliabilities = [ReliabilityInterval.from_core(next(intervals), time=each) for each in asked.times]
            answer.mean_life = ConfidenceInterval.from_core(next(intervals))
        if found.own_intervals:
            answer.own_uncertainty = Uncertainty.from_core(found.own_intervals, asked or UncertaintyOptions())
        return answer


class _SharedShape(Schema):
    name: str
    """The model in one line."""
    status: _Status
    """As for a fit to one sample. Read it first."""
    parameter_count: Count
    log_likelihood: Number
    aic: Number
    """To choose between models or relations for the same levels: lower is better."""
    common_shape_test: LevelTest | None
    """Separate fits against one shape, over the levels whose own fit is regular. null without two, or a shape."""
    shapes_differ: bool = False
    """Whether that test rejects one shape at the 1% level."""
    fit_check: FitCheck | None = None
    """Of the levels' times together, each converted to the first level or to `use`. null with few failures a
    level, many ties, or left- or interval-censored units: `model_contradicted` then follows the levels' own fits."""
    statement: str = ""
    """In words: which level lasts longest or, for an accelerated test, the life in use and what it rests on."""
    warnings: list[Caution]

    @classmethod
    def _of(cls, found: core.CommonShapeAnalysis | core.AcceleratedAnalysis, **more: Any) -> Self:
        fit: CoreFit = found.fit
        return cls(
            name=fit.model.name,
            status=fit.status,
            parameter_count=fit.parameter_count,
            log_likelihood=fit.log_likelihood,
            aic=fit.aic,
            common_shape_test=LevelTest.of(found.common_shape),
            shapes_differ=found.shapes_differ,
            fit_check=FitCheck.from_core(fit.fit_check),
            statement=found.statement,
            warnings=cautions(found.warnings),
            **more,
        )


class LevelsFit(_SharedShape):
    """Levels with one shape and a scale each. Estimates are by maximum likelihood; bounds allow for its bias."""

    level_fits: list[LevelFit]
    """In the order of the request."""
    reference_level: Count
    """The place in `level_fits`, from 0, to which life ratios refer: the first with a distribution."""
    shapes: list[ParameterInterval]
    """The estimated parameters that the levels share."""
    corrected_shapes: dict[str, Number]
    """The same without the bias that comes from estimating a scale for each level."""
    common_scale_test: LevelTest | None
    """A scale for each level against one for all, over the levels with failures: whether the lives differ at all."""
    interval_method: str
    """Of the bounds: the one asked for, or `wald` when the levels are too many."""
    confidence: Number
    """Two-sided, and for each bound on its own."""

    @classmethod
    def from_core(cls, found: core.CommonShapeAnalysis, asked: UncertaintyOptions | None) -> Self:
        return cls._of(
            found,
            level_fits=[LevelFit.with_bounds(each, asked) for each in found.levels],
            reference_level=next(index for index, each in enumerate(found.levels) if each.distribution),
            shapes=[ParameterInterval.from_core(each, name=name) for name, each in found.bounds.shapes.items()],
            corrected_shapes=found.bounds.corrected_shapes,
            common_scale_test=LevelTest.of(found.common_scale),
            interval_method=found.bounds.method,
            confidence=(asked or UncertaintyOptions()).confidence,
        )


class Coefficient(ConfidenceInterval):
    """A relation's coefficient. A positive one shortens life as the stress rises."""

    stress: str
    relation: str
    meaning: str
    """Such as "activation energy in eV"."""
    fixed: bool
    """Whether it was given. It then has no bounds, and their status is `assumed`."""
    standard_error: Number | None

    @classmethod
    def of(cls, found: core.CoefficientEstimate) -> Self:
        relation = found.relation
        return cls.from_core(
            found.interval,
            stress=relation.stress,
            relation=relation.name,
            meaning=relation.form.meaning,
            fixed=found.is_fixed,
            standard_error=finite(found.standard_error),
        )


class AcceleratedFit(_SharedShape):
    """Levels with one shape, and scales that follow the relations. Every bound takes those relations as right."""

    distribution: Distribution
    """At `use`."""
    uncertainty: Uncertainty
    """At `use`."""
    coefficients: list[Coefficient]
    """In the order of `relations`."""
    acceleration_factor: ConfidenceInterval | None
    """Life at `use` over life at `test`. null without `test`. It has no bounds if only given coefficients set it."""
    lack_of_fit_test: LevelTest | None
    """A scale for each level against the relations. null unless levels with failures outnumber what is fitted."""
    level_fits: list[LevelSummary]
    """In the order of the request, each with the distribution that the relations give it."""

    @classmethod
    def from_core(cls, found: core.AcceleratedAnalysis, asked: UncertaintyOptions) -> Self:
        factor = found.acceleration_factor
        return cls._of(
            found,
            distribution=Distribution.from_core(found.fit.distribution),
            uncertainty=Uncertainty.from_core(found.uncertainty, asked),
            coefficients=list(map(Coefficient.of, found.coefficients)),
            acceleration_factor=ConfidenceInterval.from_core(factor) if factor else None,
            lack_of_fit_test=LevelTest.of(found.lack_of_fit),
            level_fits=list(map(LevelSummary.from_core, found.levels)),
        )
