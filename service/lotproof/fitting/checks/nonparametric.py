"""The distribution that the data show without any model: Kaplan-Meier's estimate, or Turnbull's for intervals.

With late entry, a unit is at risk only after its entry. The estimate then says nothing of ages at which no unit was
watched, and a model has to fill those in (Meeker and Escobar 1998, section 11.6).
"""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from lotproof.arrays import Array, Integers, Real
from lotproof.distributions.tails import Point, Tails, from_smaller, log1mexp
from lotproof.fitting.data.life_data import ANY_CENSORING, EXACT_FAILURES, Feature, LifeData, Times
from lotproof.fitting.data.risk_set import later_in_row, units_from

KAPLAN_MEIER = EXACT_FAILURES | {Feature.LATE_ENTRY}
TURNBULL = ANY_CENSORING | {Feature.LATE_ENTRY}
# Turnbull's iteration ends when no step's share of the likelihood's slope is off by more than this.
_TOLERANCE = 1e-8
# Iterations times rows, after which it gives up: a few seconds.
_MOST_WORK = 3e7


class Survival(Protocol):
    """A distribution, a mixture or anything else that has both tails at each time."""

    def point(self, times: Real) -> Tails | Point: ...


@dataclass(frozen=True)
class Steps:
    """A nonparametric estimate. Survival falls somewhere in each (start, end], or at `end` where the two are equal."""

    start: Array
    end: Array
    after: Tails
    converged: bool = True


@np.errstate(divide="ignore", invalid="ignore")
def product_limit(events: Array, outliving: Array) -> Array:
    """ln S after each event, along the last axis, given how many units were still at risk after it."""
    return -np.where(events > 0, np.log1p(events / outliving), 0.0).cumsum(axis=-1)


def kaplan_meier(data: LifeData) -> Array:
    """ln S after each exact failure time."""
    return product_limit(data.failures.counts, data.outliving + _stand_ins(data, data.failures.times))


def _stand_ins(data: LifeData, times: Array) -> Array:
    """1 where no unit is known to outlive a time but others enter later, which shows that survival is not 0 there."""
    if not data.entries.times.size:
        return np.zeros(times.size)
    (lower, upper, counts), to_come = data.bounds(), units_from(data.entries, times)
    # A unit that failed at the very time has not outlived it.
    known = np.where(lower == upper, np.nextafter(lower, 0), lower)
    order = known.argsort()
    return np.asarray((to_come > 0) & (units_from(Times(known[order], counts[order]), times) == to_come), dtype=float)


class Unwatched(NamedTuple):
    """The spans of age, before the last observation, in which no unit was watched."""

    start: Array
    end: Array

    @classmethod
    def of(cls, data: LifeData) -> "Unwatched":
        ages = data.entries.times
        if not ages.size:
            return cls(ages, ages)
        lower, upper, counts = data.bounds()
        order = (exits := np.where(np.isinf(upper), lower, upper)).argsort()
        empty = units_from(Times(exits[order], counts[order]), ages) == units_from(data.entries, ages)
        return cls(np.append(0.0, exits[order])[exits[order].searchsorted(ages[empty])], ages[empty])

    @property
    def words(self) -> str:
        start, end, others = self.start[0], self.end[0], self.end.size - 1
        first = f"between the ages {start:.6g} and {end:.6g}" if start else f"before the age of {end:.6g}"
        return f"{first}, nor in {others:,} later span{'s' * (others > 1)}" if others else first

    def log_survival(self, model: Survival, times: Array) -> Array:
        """ln of the model's chance of surviving the unwatched ages up to each time."""
        if not self.end.size:
            return np.zeros(times.shape)
        at_start, at_end = model.point(self.start).log_sf, model.point(self.end).log_sf
        span = (self.start.searchsorted(times) - 1).clip(0)
        earlier = np.append(0.0, np.cumsum(at_end - at_start))[span]
        within = model.point(np.clip(times, self.start[span], self.end[span])).log_sf - at_start[span]
        # A model under which no unit lives so long leaves NaN.
        return np.where(np.isnan(total := earlier + within), -np.inf, total)

    def filled(self, model: Survival, times: Array, tails: Tails) -> Tails:
        """An estimate at these times, with the model's hazard added for the unwatched ages."""
        if not self.end.size:
            return tails
        log_sf = tails.log_sf + self.log_survival(model, times)
        return Tails(log1mexp(log_sf), log_sf)

    @np.errstate(all="ignore")
    def filled_steps(self, model: Survival, steps: Steps) -> Steps:
        """The same for steps, to which each unwatched span adds one."""
        if not self.end.size:
            return steps
        order = np.append(steps.end, self.end).argsort()
        start, end = np.append(steps.start, self.start)[order], np.append(steps.end, self.end)[order]
        log_sf = np.minimum.accumulate(np.append(steps.after.log_sf, np.zeros(self.end.size))[order])
        return Steps(start, end, self.filled(model, end, Tails(log1mexp(log_sf), log_sf)), steps.converged)


@np.errstate(all="ignore")
def empirical_steps(data: LifeData) -> Steps:
    """The estimate, as if no unit could fail at an age at which none was watched."""
    data.require_only(TURNBULL, "The nonparametric estimate", "/data")
    if not data.features <= KAPLAN_MEIER:
        late = data.entries.times.size and data.entries.times[-1] > data.bounds()[0].min()
        return _turnbull_with_entries(data) if late else _turnbull(*data.bounds())
    log_sf = kaplan_meier(data)
    return Steps(data.failures.times, data.failures.times, Tails(log1mexp(log_sf), log_sf))


def _turnbull(lower: Array, upper: Array, counts: Array) -> Steps:
    """Turnbull (1976), by Wellner and Zhan's (1997) alternation of self-consistency and isotonic Newton steps."""
    start, end, first, past = _innermost(lower, upper)
    rows = _Coverage(first, past, counts / counts.sum(), start.size)
    masses, converged = np.full(start.size, 1 / start.size), False
    for _ in range(int(np.clip(_MOST_WORK / counts.size, 30, 2000))):
        slopes = rows.slopes(masses)
        if converged := bool(slopes.max() < 1 + _TOLERANCE and (masses * np.abs(slopes - 1)).sum() < _TOLERANCE):
            break
        masses = rows.isotonic_step(masses * slopes)
    kept = (masses * counts.sum() > 1e-6) & np.isfinite(end)
    after = from_smaller(np.log(np.cumsum(masses)[kept]), np.log(later_in_row(masses)[kept]))
    return Steps(start[kept], end[kept], after, converged)


def _turnbull_with_entries(data: LifeData) -> Steps:
    """Self-consistency in the hazards. An entry closes an interval as a failure does (Frydman 1994)."""
    (lower, upper, counts), (ages, entering) = data.bounds(), data.entries
    start, end, first, past = _innermost(np.append(lower, np.zeros(ages.size)), np.append(upper, ages))
    rows = _Coverage(first[: counts.size], past[: counts.size], counts, start.size)
    stand_ins, to_come = _stand_ins(data, end), units_from(Times(ages, entering), end)
    hazards, converged = 1 / np.arange(start.size, 0, -1), False
    for _ in range(int(np.clip(_MOST_WORK / counts.size, 30, 2000))):
        masses = hazards * np.cumprod(np.append(1.0, 1 - hazards[:-1]))
        failures = np.maximum(masses * rows.slopes(masses), 0.0)
        outliving = np.maximum(later_in_row(failures) - to_come, 0.0) + stand_ins
        previous, hazards = hazards, np.where(failures > 0, failures / (failures + outliving), 0.0)
        change = np.abs(hazards - previous).max()
        # It converges slowly, so a change that is too small to see on a plot counts if the work runs out.
        converged = bool(change < 100 * _TOLERANCE)
        if change < _TOLERANCE / 10:
            break
    kept, log_sf = (failures > 1e-3) & np.isfinite(end), np.cumsum(np.log1p(-hazards))
    return Steps(start[kept], end[kept], Tails(log1mexp(log_sf[kept]), log_sf[kept]), converged)


def _innermost(lower: Array, upper: Array) -> tuple[Array, Array, Integers, Integers]:
    """The only intervals that can hold probability, and for each row the first that it covers and the first past it."""
    # At one time: an exact failure opens, then rows close, then the rows that exclude that time open.
    times = np.concatenate([lower, upper])
    turns = np.concatenate([np.where(lower == upper, 0, 2), np.ones(upper.size)])
    order = np.lexsort((turns, times))
    closes = order >= lower.size
    completes = np.append(False, closes[1:] & ~closes[:-1])
    completed = np.empty(order.size, dtype=np.int64)
    completed[order] = np.cumsum(completes)
    ends = np.flatnonzero(completes)
    return times[order[ends - 1]], times[order[ends]], completed[: lower.size], completed[lower.size :]


@dataclass(frozen=True)
class _Coverage:
    """Rows as runs of innermost intervals, each with its share of the units."""

    first: Integers
    past: Integers
    shares: Array
    size: int

    def probabilities(self, masses: Array) -> Array:
        below, above = np.append(0.0, np.cumsum(masses)), later_in_row(np.append(0.0, masses))
        early = below[self.past] < 0.5
        runs = np.where(early, below[self.past] - below[self.first], above[self.first] - above[self.past])
        return np.maximum(runs, masses[self.first])

    def slopes(self, masses: Array) -> Array:
        """The mean log-likelihood's derivative by each mass. At the maximum none exceeds 1."""
        closing, opening = self._at_cuts(self.shares / self.probabilities(masses))
        return np.cumsum(opening - closing)[:-1]

    def isotonic_step(self, masses: Array) -> Array:
        from scipy.optimize import isotonic_regression  # Too slow an import for start-up.

        before = self.probabilities(masses)
        closing, opening = self._at_cuts(self.shares / before)
        bend = np.add(*self._at_cuts(self.shares / before**2))[1:-1]
        aim = np.cumsum(masses)[:-1] + (closing - opening)[1:-1] / bend
        if not np.isfinite(aim).all():
            return masses
        trial = np.diff(np.clip(isotonic_regression(aim, weights=bend).x, 0, 1), prepend=0.0, append=1.0)
        for _ in range(4):
            if self.shares @ np.log(self.probabilities(trial) / before) > 0:
                return trial
            trial = (trial + masses) / 2
        return masses

    def _at_cuts(self, weights: Array) -> tuple[Array, Array]:
        """The weights of the rows that close, and that open, at each cut between intervals."""
        closing, opening = (np.bincount(cut, weights, self.size + 1).astype(float) for cut in (self.past, self.first))
        return closing, opening
