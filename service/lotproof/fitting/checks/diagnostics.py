"""The points of the plots by which a fit is judged. Large data are thinned, and counts are never expanded."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from lotproof.arrays import Array, Integers
from lotproof.distributions.families import FAMILIES
from lotproof.distributions.law import Law
from lotproof.distributions.tails import Tails, from_smaller
from lotproof.errors import Caution
from lotproof.fitting.checks.nonparametric import KAPLAN_MEIER, Steps, Unwatched, empirical_steps
from lotproof.fitting.checks.ranks import Ranks
from lotproof.fitting.data.life_data import LifeData
from lotproof.fitting.estimators.rank_regression import RankRegressionFit
from lotproof.fitting.fit import Fit

_CURVE_POINTS = 100


class Paper(NamedTuple):
    """Probability paper: ln time across, and up the log quantile of a family's standard member."""

    name: str
    law: Law

    @classmethod
    def for_family(cls, family: str) -> "Paper":
        name = family if FAMILIES[family].own_paper else "weibull"
        return cls(name, FAMILIES[name].law(1.0))

    @np.errstate(all="ignore")
    def height(self, tails: Tails) -> Array:
        return self.law.log_quantile(tails)


class TotalTime(NamedTuple):
    """The scaled total time on test (Barlow and Campo 1975), from (0, 0) to (1, 1). A constant hazard is straight."""

    share_of_failures: Array
    share_of_time: Array


@dataclass(frozen=True)
class EmpiricalPoints:
    """What the data show without a model."""

    # "kaplan_meier" or "turnbull".
    estimator: str
    steps: Steps
    # The points of P-P, Q-Q and probability plots: a time, and the fraction failed by then, never 0 or 1.
    times: Array
    positions: Tails
    # Empty unless every failure is exact and every unit was watched from new.
    total_time: TotalTime
    thinned: bool
    # The steps and positions allow for no failure at these ages.
    unwatched: Unwatched


class Diagnostics(NamedTuple):
    """The data's points beside a fit's. Each table is a tuple of columns, of which the fitted one is the last."""

    empirical: EmpiricalPoints
    paper: str
    survival: tuple[Array, ...]
    curve: tuple[Array, ...]
    pp: tuple[Array, ...]
    qq: tuple[Array, ...]
    probability_plot: tuple[Array, ...]

    @property
    def warnings(self) -> list[Caution]:
        message = "Turnbull's estimate had not settled when its iteration stopped, so its steps are approximate."
        warnings = [] if self.empirical.steps.converged else [Caution("turnbull_not_converged", message)]
        if (unwatched := self.empirical.unwatched).end.size:
            message = (
                f"No unit was watched {unwatched.words}. `survival` and `curve` are both for a unit that is sure to "
                "outlive those ages. The other points take the fit's own hazard there, so they cannot test it."
            )
            warnings.append(Caution("ages_not_watched", message))
        return warnings


@np.errstate(all="ignore")
def diagnose(fit: Fit, max_points: int) -> Diagnostics:
    seen, law = empirical_points(fit.data, max_points, fit), fit.distribution
    paper, steps, times = Paper.for_family(law.composition.family), seen.steps, seen.times
    positions, fitted = seen.unwatched.filled(law, times, seen.positions), law.point(times).tails
    plotted, grid = np.exp(positions.log_cdf), _time_grid(fit.data, min(max_points, _CURVE_POINTS))

    def while_watched(at: Array) -> Array:
        return np.asarray(np.nan_to_num(np.exp(law.point(at).log_sf - seen.unwatched.log_survival(law, at))))

    return Diagnostics(
        seen,
        paper.name,
        survival=(steps.start, steps.end, np.exp(steps.after.log_sf), while_watched(steps.end)),
        curve=(grid, while_watched(grid)),
        pp=(times, plotted, np.exp(fitted.log_cdf)),
        qq=(plotted, times, np.exp(law.log_z_at(positions) + np.log(law.scale))),
        probability_plot=(times, plotted, paper.height(positions), paper.height(fitted)),
    )


@np.errstate(all="ignore")
def empirical_points(data: LifeData, max_points: int = 200, fit: Fit | None = None) -> EmpiricalPoints:
    """The data's points, thinned so that no list has more than `max_points`, which is at least 10.

    The plotting positions are those of the fit, if it has its own.
    """
    steps, exact = empirical_steps(data), data.features <= KAPLAN_MEIER
    if isinstance(fit, RankRegressionFit):
        times, positions = fit.points
    else:
        times, positions = (steps.end, Ranks.of(data).middle) if exact else _positions(steps)
    total_time = _total_time(data) if data.has_exact_failures_only else TotalTime(np.empty(0), np.empty(0))
    shown, plotted, summed = (thin(column.size, max_points) for column in (steps.end, times, total_time[0]))
    # A step that stands for several falls anywhere in their span.
    starts = steps.start[np.append(0, shown + 1)[:-1]]
    return EmpiricalPoints(
        "kaplan_meier" if exact else "turnbull",
        Steps(starts, steps.end[shown], Tails(*(tail[shown] for tail in steps.after)), steps.converged),
        times[plotted],
        Tails(*(tail[plotted] for tail in positions)),
        TotalTime(*(column[summed] for column in total_time)),
        max(steps.end.size, times.size, total_time[0].size) > max_points,
        Unwatched.of(data),
    )


def thin(size: int, most: int) -> Integers:
    """At most so many indices: half evenly spaced, and half in the tails, which probability paper stretches."""
    if size <= most:
        return np.arange(size)
    tails = special.expit(np.linspace(-1, 1, most // 2) * np.log(size))
    return np.unique(np.rint((size - 1) * np.append(np.linspace(0, 1, most // 2), tails)).astype(np.int64))


def _time_grid(data: LifeData, count: int) -> Array:
    """Times for a smooth curve across the data, on a plain or a logarithmic axis."""
    observed = np.concatenate(data.bounds()[:2])
    observed = observed[(observed > 0) & np.isfinite(observed)]
    first, last = observed.min() / 1.25, observed.max() * 1.1
    return np.sort(
        np.append(np.geomspace(first, last, count - count // 2), np.linspace(first, last, count // 2 + 2)[1:-1])
    )


def _positions(steps: Steps) -> tuple[Array, Tails]:
    """Turnbull's estimate at the end of each interval, where it is known, and halfway up each exact failure's step."""
    cdf, sf = np.exp(steps.after)
    share = np.where(steps.start == steps.end, 0.5, 0.0)
    cdf, sf = cdf - share * np.diff(cdf, prepend=0.0), sf - share * np.diff(sf, prepend=1.0)
    inside = sf > 0
    return steps.end[inside], from_smaller(np.log(cdf[inside]), np.log(sf[inside]))


def _total_time(data: LifeData) -> TotalTime:
    (times, counts), suspended = data.failures, data.right_censored
    if not times.size:
        return TotalTime(times, times)
    withdrawn = np.append(0.0, np.cumsum(suspended.times * suspended.counts))[suspended.times.searchsorted(times)]
    total, failed = np.cumsum(times * counts) + withdrawn + times * data.outliving, np.cumsum(counts)
    return TotalTime(np.append(0.0, failed / failed[-1]), np.append(0.0, total / total[-1]))
