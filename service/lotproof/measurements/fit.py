"""Fitting the family that the caller names to measurements."""

import numpy as np

from lotproof.errors import InvalidRequest, NoEstimate
from lotproof.fitting.data.life_data import LifeData
from lotproof.fitting.estimators.maximum_likelihood import Fitter
from lotproof.fitting.models.composed import Model
from lotproof.measurements.data import Measurements
from lotproof.measurements.family import FamilyName, FittedFamily
from lotproof.measurements.gamma import Gamma
from lotproof.measurements.limits import SIDE_NAMES, SpecificationLimits
from lotproof.measurements.normal import Lognormal, Normal
from lotproof.measurements.weibull import Weibull
from lotproof.titles import title
from lotproof.words import exactly

FEWEST_VALUES = 3
# A standard deviation below this is no spread.
LEAST_SPREAD = 1e-100
# The least standard deviation of the logarithms for which a family's shape keeps enough digits for its bounds.
_LEAST_RELATIVE_SPREAD = {"lognormal": 0.0, "weibull": 1e-11, "gamma": 1e-4}


def require_values(data: Measurements, fewest: int, job: str) -> None:
    if data.values.size < fewest:
        raise InvalidRequest(f"{job} needs at least {fewest} measurements, not {data.values.size}.", data.pointer)


def fit_normal(data: Measurements) -> Normal:
    normal = Normal.of(data.values)
    if normal.deviation < LEAST_SPREAD:
        message = (
            f"Every measurement is {exactly(normal.mean)}, so the spread is unknown: the gauge may be too coarse, or "
            "stuck. Measure with more digits."
        )
        raise NoEstimate(message, data.pointer)
    return normal


def fit_family(family: FamilyName, data: Measurements, limits: SpecificationLimits) -> FittedFamily:
    if family == "normal":
        return fit_normal(data)
    _require_positive(family, data, limits)
    fit_normal(data)
    lognormal = Lognormal.of(data.values)
    if lognormal.logarithms.deviation <= _LEAST_RELATIVE_SPREAD[family]:
        message = f"The measurements vary too little, for their size, to fit the {title(family)}. Use the normal."
        raise NoEstimate(message, "/family")
    if family == "lognormal":
        return lognormal
    try:
        fitted = Fitter(LifeData.from_times(data.values)).fit(Model.named(family)).distribution
    except NoEstimate:
        raise NoEstimate(f"The {title(family)} cannot be fitted to these measurements.", "/family") from None
    return (Weibull if family == "weibull" else Gamma)(data.values, fitted)


def _require_positive(family: FamilyName, data: Measurements, limits: SpecificationLimits) -> None:
    for side, limit in limits.given.items():
        if limit <= 0:
            message = (
                f"The {title(family)} has only values above 0, so a limit of {exactly(limit)} decides nothing. A "
                "natural boundary is no limit: leave it out."
            )
            raise InvalidRequest(message, f"/{SIDE_NAMES[side]}_limit")
    if data.values.min() <= 0:
        index = int(np.argmax(data.values <= 0))
        message = (
            f"The {title(family)} has only values above 0, and measurement {index + 1:,} is "
            f"{exactly(data.values[index])}. Use another family."
        )
        raise InvalidRequest(message, data.pointer_at(index))
