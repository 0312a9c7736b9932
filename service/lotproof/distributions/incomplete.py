"""The gamma and beta laws, with SciPy's incomplete functions continued to where their values underflow."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from lotproof.arrays import Array, Mask, Real
from lotproof.distributions.law import Decay, Law
from lotproof.distributions.tails import Point, Tails, from_logit, log1mexp
from lotproof.roots import solve_increasing

GAMMA_LIMITS, BETA_LIMITS = (1e-12, 1e12), (1e-12, 1e8)
_LOG_TINY = -600.0
# Continued fractions are used only far into a tail, where they converge within a few terms.
_FRACTION_DEPTH = 24


def _log_peak(a: Real) -> Array:
    """ln(a^a exp(−a) / Γ(a)), by Stirling's series where the direct form cancels."""
    inverse_square = 1 / np.square(a)
    correction = (1 / 12 - inverse_square * (1 / 360 - inverse_square * (1 / 1260 - inverse_square / 1680))) / a
    return np.where(a > 20, np.log(a / (2 * math.pi)) / 2 - correction, a * np.log(a) - a - special.gammaln(a))


def log_beta(a: Real, b: Real) -> Array:
    """ln B(a, b). SciPy's loses digits when one argument is 1e3 to 1e6 times the other."""
    return np.asarray(-a * np.log1p(b / a) - b * np.log1p(a / b) - _log_peak(a) - _log_peak(b) + _log_peak(a + b))


def _flatten(*values: Real) -> tuple[tuple[int, ...], list[Array]]:
    arrays = np.broadcast_arrays(*values)
    return arrays[0].shape, [array.ravel() for array in arrays]


def _beyond_series(a: Array, log_cdf: Array) -> Mask:
    """Where SciPy cuts its series short: at shape 1e7 it is 3% off five standard deviations below the mean."""
    return (a > 1e5) & (log_cdf < -10)


def _continue_as_power(log_cdf: Array, log_sf: Array, exponent: Array, log_x: Array) -> None:
    """Carry on, in place, from tails taken at the tiny argument: below it F is a power of x."""
    if (under := log_x < _LOG_TINY).any():
        log_cdf[under] += exponent[under] * (log_x[under] - _LOG_TINY)
        log_sf[under] = log1mexp(log_cdf[under])


@dataclass(frozen=True)
class Gamma(Law):
    shape: Real

    def point(self, log_z: Array) -> Point:
        offset = log_z - np.log(self.shape)
        size, (a, log_z, log_kernel) = _flatten(
            self.shape, log_z, self.shape * (offset - np.expm1(offset)) + _log_peak(self.shape)
        )
        z = np.exp(np.maximum(log_z, _LOG_TINY))
        cdf = special.gammainc(a, z)
        log_cdf, log_sf = np.log(cdf), np.log1p(-cdf)
        upper = cdf > 0.99
        sf = special.gammaincc(a[upper], z[upper])
        log_cdf[upper], log_sf[upper] = np.log1p(-sf), np.log(sf)
        _continue_as_power(log_cdf, log_sf, a, log_z)
        log_slope = log_kernel - log_cdf - log_sf

        if (low := (log_cdf < _LOG_TINY) | _beyond_series(a, log_cdf)).any():
            near = z[low]
            fraction = gap = a[low] - near
            for k in range(_FRACTION_DEPTH, 0, -1):
                fraction = gap + (k - 1) + k * near / fraction
            log_cdf[low] = log_kernel[low] - np.log(fraction)
            log_sf[low] = log1mexp(log_cdf[low])
            log_slope[low] = np.log(fraction) - log_sf[low]
        if (high := (log_sf < _LOG_TINY) & (z > 1)).any():
            a, z = a[high], z[high]
            fraction = z
            for k in range(_FRACTION_DEPTH, 0, -1):
                fraction = z + 2 * k - 1 - a - k * (k - a) / fraction
            log_slope[high] = np.where(np.isinf(z), log_z[high], np.log(fraction))
            log_sf[high] = np.where(np.isinf(z), -np.inf, log_kernel[high] - log_slope[high])
            log_cdf[high] = -np.exp(log_sf[high])
        return Point(log_cdf.reshape(size), log_sf.reshape(size), log_slope.reshape(size))

    def log_quantile(self, tails: Tails) -> Array:
        size, (a, log_cdf, log_sf) = _flatten(self.shape, *tails)
        lower = log_cdf < log_sf
        z = np.empty(a.shape)
        z[lower] = special.gammaincinv(a[lower], np.exp(log_cdf[lower]))
        z[~lower] = special.gammainccinv(a[~lower], np.exp(log_sf[~lower]))
        log_z = np.log(z)
        underflows = (np.minimum(log_cdf, log_sf) < _LOG_TINY) | (log_z < _LOG_TINY)
        if (deep := underflows | _beyond_series(a, log_cdf)).any():
            a, wanted = a[deep], Tails(log_cdf[deep], log_sf[deep])
            start = np.where(
                wanted.log_sf < _LOG_TINY,
                np.log(a - wanted.log_sf + np.sqrt(-2 * a * wanted.log_sf)),
                (wanted.log_cdf + special.gammaln(a + 1)) / a,
            )
            start = np.where(underflows[deep], start, log_z[deep])
            log_z[deep] = solve_increasing(Gamma(a)._log_cumulative_hazard, wanted.log_cumulative_hazard, start)
        return log_z.reshape(size)

    def log_mean(self) -> Real:
        return np.log(self.shape)

    def _log_cumulative_hazard(self, log_z: Array) -> tuple[Array, Real]:
        point = self.point(log_z)
        log_cumulative_hazard = point.tails.log_cumulative_hazard
        return log_cumulative_hazard, point.log_slope + (point.log_cdf - log_cumulative_hazard)

    def lower_tail(self) -> Decay:
        return Decay(self.shape, -special.gammaln(self.shape + 1))

    def upper_tail(self) -> Decay:
        return Decay(growth=1.0)


def _log_beta_kernel_near_peak(a: Real, b: Real, offset: Array) -> Array:
    """ln(x^a (1 − x)^b / B(a, b)) at logit x = ln(a / b) + offset. The plain form cancels when both are large."""
    smaller, offset = np.minimum(a, b), np.where(a < b, offset, -offset)
    fall = smaller * offset - (a + b) * np.log1p(smaller / (a + b) * np.expm1(offset))
    return np.asarray(fall + _log_peak(a) + _log_peak(b) - _log_peak(a + b))


def _log_beta_fraction(a: Array, b: Array, x: Array) -> Array:
    """ln(x^a (1 − x)^b / (B(a, b) I(x; a, b))), by the continued fraction of DLMF 8.17.22."""
    fraction = np.ones_like(x)
    for m in range(_FRACTION_DEPTH, -1, -1):
        even = (m + 1) * (b - m - 1) * x / ((a + 2 * m + 1) * (a + 2 * m + 2))
        odd = -(a + m) * (a + b + m) * x / ((a + 2 * m) * (a + 2 * m + 1))
        fraction = 1 + odd / (1 + even / fraction)
    return np.asarray(np.log(a * fraction))


def _beta_complement(a: Array, b: Array, x: Array) -> Array:
    """1 − I(x; a, b). SciPy's takes twenty times as long as I itself, so it serves only where 1 − x loses digits."""
    complement, plain = np.empty(x.shape), (x > 2e-3) & (b < 500)
    complement[plain] = special.betainc(b[plain], a[plain], 1 - x[plain])
    complement[~plain] = special.betaincc(a[~plain], b[~plain], x[~plain])
    return complement


@dataclass(frozen=True)
class BetaPrime(Law):
    """F = I(z / (1 + z); a, b): the beta distribution, as a law of the odds."""

    a: Real
    b: Real

    def point(self, log_z: Array) -> Point:
        # Mirror so that the argument is at most ½, where it has all its digits.
        mirrored = log_z > 0
        log_x, log_rest = from_logit(-np.abs(log_z))
        first, second = np.where(mirrored, self.b, self.a), np.where(mirrored, self.a, self.b)
        log_kernel = first * log_x + second * log_rest - log_beta(self.a, self.b)
        if np.any(large := np.minimum(self.a, self.b) > 1e4):
            offset = log_z - np.log(self.a / self.b)
            near_peak = _log_beta_kernel_near_peak(self.a, self.b, offset)
            log_kernel = np.where(large & (np.abs(offset) < 1), near_peak, log_kernel)
        size, (a, b, log_x, log_kernel) = _flatten(first, second, log_x, log_kernel)
        x = np.exp(np.maximum(log_x, _LOG_TINY))
        below = special.betainc(a, b, x)
        log_below, log_above = np.log(below), np.log1p(-below)
        upper = below > 0.99
        above = _beta_complement(a[upper], b[upper], x[upper])
        log_below[upper], log_above[upper] = np.log1p(-above), np.log(above)
        _continue_as_power(log_below, log_above, a, log_x)
        log_slope = log_kernel - log_below - log_above

        low = log_below < _LOG_TINY
        for deep, near, far, p, q, argument in (
            (low, log_below, log_above, a, b, x),
            ((log_above < _LOG_TINY) & ~low, log_above, log_below, b, a, 1 - x),
        ):
            if deep.any():
                log_fraction = _log_beta_fraction(p[deep], q[deep], argument[deep])
                near[deep] = log_kernel[deep] - log_fraction
                far[deep] = log1mexp(near[deep])
                log_slope[deep] = log_fraction - far[deep]
        log_below, log_above = log_below.reshape(size), log_above.reshape(size)
        return Point(
            np.where(mirrored, log_above, log_below), np.where(mirrored, log_below, log_above), log_slope.reshape(size)
        )

    def log_quantile(self, tails: Tails) -> Array:
        # Mirror so that the probability is at most ½.
        mirrored = tails.log_cdf > tails.log_sf
        size, (a, b, log_p, target) = _flatten(
            np.where(mirrored, self.b, self.a),
            np.where(mirrored, self.a, self.b),
            np.minimum(*tails),
            -np.abs(tails.logit),
        )
        log_z = special.logit(special.betaincinv(a, b, np.exp(log_p)))
        # SciPy's root is only a start: it has few digits near 1, none past underflow, and strays for a just above 1.
        log_size = log_beta(a, b)
        near_zero = (log_p + np.log(a) + log_size) / a
        near_one = -(log1mexp(log_p) + np.log(b) + log_size) / b
        usable = (log_z > -200) & (log_z < 30) & (log_p > -200)
        start = np.where(usable, log_z, np.where(log_z >= 30, near_one, near_zero))
        log_z = solve_increasing(BetaPrime(a, b)._logit, target, start)
        return np.where(mirrored, -log_z.reshape(size), log_z.reshape(size))

    def _logit(self, log_z: Array) -> tuple[Array, Real]:
        point = self.point(log_z)
        return point.tails.logit, point.log_slope

    def lower_tail(self) -> Decay:
        return Decay(self.a, -np.log(self.a) - log_beta(self.a, self.b))

    def upper_tail(self) -> Decay:
        return Decay(self.b, -np.log(self.b) - log_beta(self.a, self.b))
