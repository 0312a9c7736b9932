"""Measurements and counts, as the routes for capability, tolerance and control take them."""

import math
from typing import Annotated

import numpy as np
from pydantic import Field

from lotproof.api.execution.offload import expect_work
from lotproof.api.schemas.base import Count, Number, Schema
from lotproof.api.schemas.plan_kinds import Measurement
from lotproof.api.settings import enforce_limit
from lotproof.errors import InvalidRequest
from lotproof.measurements.data import CountedSamples, Measurements

Confidence = Annotated[Number, Field(ge=0.75, le=0.999)]
SampleSize = Annotated[Number, Field(ge=1e-12, le=1e12)]

# Operations to fit a family other than the normal, and to bound it.
FIT_WORK = 100_000_000
RINGS_EXAMPLE = [
    {"measurements": values}
    for values in (
        [24.98, 25.03, 25.01, 24.99],
        [25.02, 25.00, 24.96, 25.01],
        [25.00, 25.04, 24.99, 25.02],
        [24.97, 25.00, 25.02, 24.98],
        [25.01, 24.99, 25.03, 25.00],
    )
]


class Subgroup(Schema):
    """Units that were made close together, under the same conditions."""

    measurements: list[Measurement] = Field(min_length=1, fail_fast=True)


class CountedSample(Schema):
    count: Annotated[Count, Field(le=10**12)]
    """The defective units in the sample, for `p` and `np`; its defects, for `u` and `c`."""
    size: SampleSize | None = None
    """The units inspected. For `u`, any amount, such as square metres. For `c` it is 1, and may be left out."""


class WithMeasurements(Schema):
    measurements: list[Measurement] | None = Field(None, fail_fast=True)
    """Single values, in time order. They may be negative."""
    subgroups: list[Subgroup] | None = Field(None, fail_fast=True)
    """In place of `measurements`, in time order. Their sizes may differ."""

    def given(self) -> list[str]:
        """The fields that hold data. An empty list, which some clients send for none, holds none."""
        return [name for name in ("measurements", "subgroups", "samples") if getattr(self, name, None)]

    def to_measurements(self) -> Measurements:
        if len(given := self.given()) != 1:
            message = "Give the data in one form only." if given else "There are no data. Give the measurements."
            raise InvalidRequest(message, f"/{given[-1] if given else 'measurements'}")
        if self.subgroups:
            return limited(Measurements.grouped([subgroup.measurements for subgroup in self.subgroups]))
        return limited(Measurements.single(self.measurements or ()))


class WithSamples(WithMeasurements):
    samples: list[CountedSample] | None = Field(None, fail_fast=True)
    """In place of measurements, for `p`, `np`, `u` and `c` charts, in time order."""

    def to_data(self) -> Measurements | CountedSamples:
        if not self.samples or len(self.given()) > 1:
            return self.to_measurements()
        # Each size has limits of its own, which a guard must search for.
        enforce_limit("max_list_length", len(self.samples), "samples", "/samples")
        expect_work(100_000 * len(self.samples))
        counts, sizes = np.array([(sample.count, sample.size or math.nan) for sample in self.samples], dtype=float).T
        return CountedSamples(counts, sizes)


def limited(data: Measurements) -> Measurements:
    enforce_limit("max_observations", data.values.size, "measurements", data.pointer)
    return data
