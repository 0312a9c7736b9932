"""A composition with values for its parameters, evaluated in the caller's unit of time."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from lotproof.arrays import Array, Real
from lotproof.distributions.composition import Composition
from lotproof.distributions.elementary import LogLogistic
from lotproof.distributions.law import Decay, Law
from lotproof.distributions.moments import log_moment
from lotproof.distributions.tails import Point, Tails, from_logit, from_probability, log_ratio
from lotproof.errors import InvalidRequest


@dataclass(frozen=True)
class Functions:
    """The functions of time. Each is infinite or NaN exactly where the function is infinite or undefined."""

    pdf: Array
    cdf: Array
    survival: Array
    hazard: Array
    cumulative_hazard: Array
    reversed_hazard: Array
    odds: Array


@dataclass(frozen=True)
class Distribution:
    """A lifetime distribution. Its parameters, `scale` among them, may be arrays that broadcast against the times."""

    composition: Composition
    parameters: Mapping[str, Real]

    @classmethod
    def checked(cls, composition: Composition, parameters: Mapping[str, float]) -> "Distribution":
        """The distribution for a caller's values, with `scale` defaulting to 1."""
        composition.check(parameters, "parameters")
        given = {"scale": 1.0, **parameters}
        names = [parameter.name for parameter in composition.parameters]
        if missing := [name for name in names if name not in given]:
            message = f"Add {', '.join(missing)}. {composition.name} takes: {', '.join(names)} (scale defaults to 1)."
            raise InvalidRequest(message, "/parameters")
        # numpy floats overflow to infinity where Python's would raise.
        return cls(composition, {name: np.float64(given[name]) for name in names})

    @cached_property
    def law(self) -> Law:
        with np.errstate(all="ignore"):
            return self.composition.shift(self.reshape(self.composition.family_law(self.parameters)), self.parameters)

    def reshape(self, law: Law) -> Law:
        """Do to any law what this distribution does to its family."""
        return self.composition.reshape(law, self.parameters)

    @property
    def scale(self) -> Real:
        return self.parameters["scale"]

    @property
    def threshold(self) -> Real:
        """The lower end of the support."""
        return self.parameters.get("threshold", 0.0)

    @property
    def failing_fraction(self) -> Real:
        """The share of the units that ever fail."""
        return self.parameters.get("failing_fraction", 1.0)

    @property
    def failing_part(self) -> "Distribution":
        """The distribution of the lives of the units that do fail."""
        limited = self.composition.has_limited_failure
        return replace(self, parameters={**self.parameters, "failing_fraction": np.float64(1.0)}) if limited else self

    def require_finite_lives(self, purpose: str, pointer: str, advice: str = "Remove limited_failure.") -> None:
        if self.failing_fraction < 1:
            message = f"{purpose} needs every life to end, and with limited_failure some never do. {advice}"
            raise InvalidRequest(message, f"{pointer}/generators")

    def with_scale(self, scale: Real) -> "Distribution":
        """The same form with its whole time axis stretched, any threshold included."""
        stretched = {"threshold": self.threshold * scale / self.scale} if self.composition.has_threshold else {}
        return Distribution(self.composition, {**self.parameters, **stretched, "scale": scale})

    def point(self, times: Real) -> Point:
        """Both tails and the slope. The tails are exact at time 0, at infinity and past the end of the support."""
        return self.point_at_log_z(log_ratio(times, self.scale))

    @np.errstate(all="ignore")
    def point_at_log_z(self, log_z: Real) -> Point:
        """As `point`, at ln(time / scale)."""
        log_cdf, log_sf, log_slope = self.law.point(np.asarray(log_z))
        before, after = np.equal(log_z, -np.inf), np.greater_equal(log_z, self.law.log_end())
        if self.composition.has_limited_failure:
            after = after & (self.failing_fraction == 1)
        # A cumulative hazard that overflows inside the chain leaves NaN in the steps after it.
        if (lost := np.isnan(log_cdf + log_sf) & ~(before | after)).any():
            log_median = self.log_z_at(from_probability(0.5))
            before, after = before | (lost & (log_z < log_median)), after | (lost & (log_z > log_median))
        return Point(
            np.where(before, -np.inf, np.where(after, 0.0, log_cdf)),
            np.where(before, 0.0, np.where(after, -np.inf, log_sf)),
            log_slope,
        )

    def cdf(self, times: Real) -> Array:
        return np.asarray(np.exp(self.point(times).log_cdf))

    def survival(self, times: Real) -> Array:
        return np.asarray(np.exp(self.point(times).log_sf))

    @np.errstate(all="ignore")
    def functions(self, times: Real) -> Functions:
        log_cdf, log_sf, log_slope = self.point(times)
        log_rate = log_slope - np.log(times)
        end = self.end()
        at_start, at_end = times == self.threshold, times == end
        finished = (times >= end) | ((log_sf == -np.inf) & ~np.isfinite(log_rate))
        hazard = np.where(log_cdf == -np.inf, 0.0, np.exp(log_rate + log_cdf))
        pdf = np.where(np.isinf(log_cdf) | np.isinf(log_sf), 0.0, np.exp(log_rate + log_cdf + log_sf))
        pdf = np.where(at_start, density_at_limit(self.law.lower_tail()) / self.scale, pdf)
        pdf = np.where(at_end, density_at_limit(self.law.upper_tail()) / end, np.where(finished, 0.0, pdf))
        log_cdf, log_sf = np.where(finished, 0.0, log_cdf), np.where(finished, -np.inf, log_sf)
        reversed_hazard = np.where(finished, pdf, np.exp(log_rate + log_sf))
        return Functions(
            pdf=pdf,
            cdf=np.exp(log_cdf),
            survival=np.exp(log_sf),
            hazard=np.where(at_start, pdf, np.where(finished, np.inf, hazard)),
            cumulative_hazard=np.abs(log_sf),
            reversed_hazard=np.where(times < self.threshold, np.nan, np.where(at_start, np.inf, reversed_hazard)),
            odds=np.exp(log_cdf - log_sf),
        )

    @np.errstate(all="ignore")
    def log_z_at(self, tails: Tails) -> Array:
        """ln(quantile / scale) for probabilities given by both tails."""
        inside = np.where(tails.log_sf == -np.inf, self.law.log_end(), self.law.log_quantile(tails))
        return np.where(tails.log_cdf == -np.inf, self.law.log_start(), inside)

    @np.errstate(all="ignore")
    def log_z_and_slope_at(self, tails: Tails) -> tuple[Array, Array]:
        """ln z and the slope at quantiles, the slope right even where ln z rounds to the end of the support."""
        # Generators act on probabilities alone, and the log-logistic's ln z is its logit.
        generators = self.reshape(LogLogistic())
        family = self.composition.shift(self.composition.family_law(self.parameters), self.parameters)
        logit = generators.log_quantile(tails)
        inner = from_logit(logit)
        return family.log_quantile(inner), generators.point(logit).log_slope + family.log_slope_at(inner)

    def quantile(self, probabilities: Real) -> Array:
        return np.maximum(self._time(self.log_z_at(from_probability(probabilities))), self.threshold)

    @np.errstate(all="ignore")
    def end(self) -> Array:
        """The upper end of the support."""
        return self._time(self.law.log_end())

    def mean(self) -> float:
        """Infinite when it diverges or overflows; NaN when it is finite but out of the quadrature's reach."""
        return float(self._time(log_moment(self.law)).item())

    @np.errstate(all="ignore")
    def _time(self, log_z: Real) -> Array:
        return np.where(np.abs(log_z) < 690, self.scale * np.exp(log_z), np.exp(log_z + np.log(self.scale)))


def density_at_limit(tail: Decay) -> Array:
    """The limit of probability / w at an end of the support."""
    linear = np.abs(tail.power - 1) < 1e-14
    steepness = np.where(linear, tail.log_power, 1 - tail.power)
    return np.where(steepness == 0, np.exp(tail.log_coefficient), np.where(steepness > 0, np.inf, 0.0))
