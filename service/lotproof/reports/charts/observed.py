"""Life data summed up without a model: bins, quartiles and rates that allow for censoring."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from lotproof.arrays import Array
from lotproof.distributions.distribution import Distribution
from lotproof.fitting.checks.diagnostics import thin
from lotproof.fitting.checks.nonparametric import Steps, Unwatched, empirical_steps
from lotproof.fitting.data.life_data import LifeData
from lotproof.reports.chart import Box
from lotproof.reports.rendering.axes import round_step

_MOST_BINS, _MOST_OUTLIERS = 40, 80
# In a bin of the hazard: a rate from fewer is mostly noise.
_LEAST_FAILURES = 4
# A sum of steps meets a quartile only to rounding.
_LEVEL = 1e-9


@dataclass(frozen=True)
class Observed:
    """Summaries of data that have a failure. One known only to lie in an interval is spread evenly over it."""

    data: LifeData
    # It stands in for the data at ages at which no unit was watched.
    model: Distribution

    @cached_property
    def steps(self) -> Steps:
        return Unwatched.of(self.data).filled_steps(self.model, empirical_steps(self.data))

    @cached_property
    def knots(self) -> tuple[Array, Array]:
        return corners(self.steps, self.data)

    @property
    def span(self) -> tuple[float, float, float]:
        """The first failure, a typical one, and the last time at which anything is known."""
        failed = np.exp(self.steps.after.log_cdf)
        typical = self.steps.end[failed.searchsorted(failed[-1] / 2)]
        return float(self.steps.start[0]), float(typical), float(self.knots[0][-1])

    @property
    def outliving(self) -> float:
        """The fraction still working at the last time."""
        return float(np.exp(self.steps.after.log_sf[-1]))

    def histogram(self, logarithmic: bool) -> tuple[Array, Array]:
        """Edges, and the fraction of all units that fails in each bin. A bin includes its upper edge."""
        edges = self._edges(logarithmic)
        return edges, np.diff(np.append(0.0, np.interp(edges[1:], *self.knots)))

    def rates(self, start: float, logarithmic: bool) -> tuple[Array, Array]:
        """Edges from `start` on, and failures per time at risk between them. Bins with few failures are merged."""
        times, failed = self.knots
        edges, shares = self.histogram(logarithmic)
        least, kept, below = _LEAST_FAILURES / self.data.units - _LEVEL * failed[-1], [start], 0.0
        for edge, through in zip(edges[1:-1], np.cumsum(shares), strict=False):
            if min(through - below, failed[-1] - through) >= least:
                kept, below = [*kept, edge], through
        edges = np.array([*kept, times[-1]])
        falls = np.diff(np.append(0.0, np.interp(edges[1:], times, failed)))
        return edges, falls / [self._time_at_risk(*ends) for ends in pairwise(edges)]

    def box(self) -> Box:
        """Whiskers end at the last failure within 1.5 interquartile ranges of the box."""
        lower, median, upper = map(self._quantile, (0.25, 0.5, 0.75))
        first, _, last = self.span
        outliers = np.empty(0)
        if lower is not None and upper is not None and self.data.has_exact_failures_only:
            times, reach = self.steps.end, 1.5 * (upper - lower)
            inside = (times >= lower - reach) & ((times <= upper + reach) | (self.outliving > 0))
            first, last, outliers = times[inside].min(initial=lower), times[inside].max(initial=upper), times[~inside]
        shown = outliers[thin(outliers.size, _MOST_OUTLIERS)]
        return Box(first, (lower, median, upper), None if self.outliving else last, self.span[2], shown)

    def _time_at_risk(self, start: float, end: float) -> float:
        """The area under the survival curve."""
        times, failed = self.knots
        cuts = np.concatenate([[start], times[times.searchsorted(start) : times.searchsorted(end)], [end]])
        # The later of the two values at a jump holds from there on, so a midpoint must not round up to the next.
        middles = np.minimum((cuts[:-1] + cuts[1:]) / 2, np.nextafter(cuts[1:], 0))
        return float(np.diff(cuts) @ (1 - np.interp(middles, times, failed)))

    def _quantile(self, probability: float) -> float | None:
        """Where the estimate is level at this probability, the middle of that stretch."""
        times, failed = self.knots
        found = []
        for index in failed.searchsorted([probability - _LEVEL, probability + _LEVEL]):
            if index < failed.size:
                found.append(np.interp(probability, failed[index - 1 : index + 1], times[index - 1 : index + 1]))
        return float(np.mean(found)) if found else None

    def _edges(self, logarithmic: bool) -> Array:
        first, _, last = self.span
        if not self.data.failures.times.size:
            inspections = np.unique(np.concatenate(self.data.bounds()[:2]))
            if (inspections := inspections[(inspections >= first) & (inspections <= last)]).size <= _MOST_BINS / 2:
                return np.asarray(inspections)
        count = math.ceil(min(2.5 * self.data.failed_units ** (1 / 3), self.data.failed_units / 2, _MOST_BINS))
        if logarithmic:
            return np.geomspace(first, last, count + 1)
        step = float(round_step((last - first if last - first > 1e-9 * last else last) / count / 1.4))
        start = max(math.ceil(first / step - _LEVEL) - 1, 0) if self.steps.end[0] == first else math.floor(first / step)
        # Rounded, so that an edge of 0.3 is the number that the data hold.
        edges = np.array([float(f"{i * step:.14g}") for i in range(start, max(math.ceil(last / step), start + 1) + 1)])
        if not self.outliving:
            return np.append(edges[:-1], max(edges[-1], last))
        # Nothing is known past the last time, and a sliver of a bin before it would be a spike.
        return np.array([edges[0], *edges[1:][edges[1:] < last - step / 2], last])


def corners(steps: Steps, data: LifeData) -> tuple[Array, Array]:
    """Times, and the fraction failed by each: straight lines between them draw the estimate from time 0 on."""
    failed = np.append(0.0, np.exp(steps.after.log_cdf))
    last = max(steps.end.max(initial=0.0), data.right_censored.times.max(initial=0.0))
    return np.concatenate([[0.0], np.column_stack([steps.start, steps.end]).ravel(), [last]]), np.repeat(failed, 2)
