"""The cohort object: one period's shipment and its returns."""

from collections.abc import Sequence
from itertools import chain
from typing import Annotated

import numpy as np
from pydantic import Field

from lotproof.api.schemas.base import Count, Number, Schema
from lotproof.api.settings import enforce_limit
from lotproof.forecasts.returns.cohorts import Cohorts


class Cohort(Schema):
    """The units shipped in one period. After k periods their age is k − 1 + `first_period`."""

    name: Annotated[str, Field(max_length=200)] | None = None
    shipped: Count
    returns: list[Count] = Field(fail_fast=True)
    """In each period of service up to the present, with 0 for none: not running totals. Empty for a new shipment."""
    first_period: Annotated[Number, Field(ge=1e-6, le=1)] = 1.0
    """The share of its first period that a unit served: 0.5 if returns count from the very period of shipment."""
    age: Annotated[Count, Field(le=1_000_000)] | None = None
    """Periods of service up to the present; by default, the length of `returns`. If it is more, the record has closed,
    and the survivors are not at risk."""


def cohorts_to_core(given: Sequence[Cohort]) -> Cohorts:
    recorded = [len(cohort.returns) for cohort in given]
    enforce_limit("max_levels", len(given), "cohorts", "/cohorts")
    enforce_limit("max_list_length", max(recorded), "periods of service", "/cohorts")
    enforce_limit("max_observations", sum(recorded), "periods of all cohorts", "/cohorts")
    return Cohorts(
        [cohort.name for cohort in given],
        np.array([cohort.shipped for cohort in given], dtype=float),
        np.array([cohort.first_period for cohort in given]),
        np.array([len(cohort.returns) if cohort.age is None else cohort.age for cohort in given]),
        np.array(recorded),
        np.fromiter(chain.from_iterable(cohort.returns for cohort in given), float, sum(recorded)),
    ).checked()


def cohorts_from_core(found: Cohorts) -> list[Cohort]:
    columns = (found.names, found.shipped.tolist(), found.each_returns, found.first_periods.tolist(), found.ages)
    return [
        Cohort(name=name and name[:200], shipped=shipped, returns=returns.tolist(), first_period=first, age=age)
        for name, shipped, returns, first, age in zip(*columns, strict=True)
    ]
