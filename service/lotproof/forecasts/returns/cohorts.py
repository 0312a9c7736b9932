"""Cohorts: the units shipped in each period, and their returns in each period of service since."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from lotproof.arrays import Array, Integers, Real
from lotproof.errors import InvalidRequest
from lotproof.fitting.data.life_data import LifeData
from lotproof.forecasts.returns.fleet import Fleet


@dataclass(frozen=True)
class Cohorts:
    """The returns of all lie in one array, by cohort and then by period of service."""

    names: Sequence[str | None]
    shipped: Array
    # The share of a period that units serve in their first one.
    first_periods: Array
    # Periods of service up to the present, and how many of them are on record.
    ages: Integers
    recorded: Integers
    returns: Array

    def __len__(self) -> int:
        return len(self.names)

    def checked(self) -> "Cohorts":
        """Refuses a cohort that contradicts itself, with a pointer into a request's `cohorts`."""
        for index in np.flatnonzero(self.totals > self.shipped)[:1]:
            message = (
                f"There are {self.totals[index]:,.0f} returns from {self.label(index)}, which had only "
                f"{self.shipped[index]:,.0f} units. Give each period's own returns, not running totals."
            )
            raise InvalidRequest(message, f"/cohorts/{index}/returns")
        for index in np.flatnonzero(self.ages < self.recorded)[:1]:
            message = (
                f"There are returns for {self.recorded[index]} periods from {self.label(index)}, whose age is only "
                f"{self.ages[index]}. The age counts periods of service up to the present."
            )
            raise InvalidRequest(message, f"/cohorts/{index}/age")
        return self

    def label(self, index: int) -> str:
        """The cohort, for a message."""
        return f"'{name}'" if (name := self.names[index]) else f"shipment {index + 1}"

    @cached_property
    def owners(self) -> Integers:
        """The cohort of each entry of `returns`."""
        return np.repeat(np.arange(len(self)), self.recorded)

    @cached_property
    def periods(self) -> Integers:
        """The period of service of each entry of `returns`, from 1."""
        earlier: Integers = self.recorded.cumsum() - self.recorded
        return np.arange(1, self.returns.size + 1) - earlier[self.owners]

    @cached_property
    def periods_ago(self) -> Integers:
        """For each entry of `returns`, how many calendar periods have passed since: 0 for the latest."""
        return np.asarray(self.ages[self.owners] - self.periods)

    @cached_property
    def totals(self) -> Array:
        return np.bincount(self.owners, self.returns, len(self)).astype(float)

    @property
    def each_returns(self) -> list[Array]:
        return np.split(self.returns, self.recorded.cumsum()[:-1])

    def watched_to(self, warranty: float) -> Array:
        """The age at which each cohort's record ends."""
        return _age_after(self.recorded, self.first_periods).clip(0, warranty)

    def within(self, warranty: float) -> "Cohorts":
        """With the units that returned in a period wholly past the warranty as survivors."""
        began = _age_after(self.periods - 1, self.first_periods[self.owners])
        return replace(self, returns=np.where(began < warranty, self.returns, 0.0))

    def life_data(self, warranty: float = np.inf, at_period_end: bool = False) -> LifeData:
        """Each return failed within its period of service, or exactly at its end. Ages are cut at the warranty."""
        ends, covered = _age_after(self.periods, self.first_periods[self.owners]), self.within(warranty)
        upper = ends.clip(0, warranty)
        lower = upper if at_period_end else _age_after(self.periods - 1, self.first_periods[self.owners]).clip(0)
        return LifeData.from_bounds(
            np.concatenate([np.minimum(lower, upper), self.watched_to(warranty)]),
            np.concatenate([upper, np.full(len(self), np.inf)]),
            np.concatenate([covered.returns, self.shipped - covered.totals]),
        )

    def survivors(self, warranty: float) -> Fleet:
        """Those whose record is still open."""
        counts = np.where(self.ages == self.recorded, self.shipped - self.totals, 0.0)
        return Fleet.of(counts, _age_after(self.ages, self.first_periods), warranty)

    def closed_survivors(self, warranty: float) -> float:
        """How many units are still under warranty, but no longer watched."""
        closed = (self.ages > self.recorded) & (_age_after(self.ages, self.first_periods) < warranty)
        return float((self.shipped - self.totals)[closed].sum())

    def rewound(self, periods: int, warranty: float) -> tuple["Cohorts", Fleet]:
        """The record as it stood so many periods ago, and the units that went on to be watched, later shipments too."""
        ages, known = self.ages - periods, self.periods_ago >= periods
        then = replace(self, ages=ages.clip(0), recorded=ages.clip(0, self.recorded), returns=self.returns[known])
        watched = Fleet.of(self.shipped - then.totals, _age_after(ages, self.first_periods), self.watched_to(warranty))
        return then, watched


def _age_after(periods: Integers, first_periods: Real) -> Array:
    """Negative for units that have yet to begin their service."""
    return np.asarray(periods - 1 + first_periods, dtype=float)
