"""Tables of plans: every combination of a few lists of requirements, designed in one pass."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from lotproof.arrays import Array, Integers, Mask
from lotproof.errors import Caution
from lotproof.plans.counts import BINOMIAL, Counts
from lotproof.plans.design.grid import least_group_plans, least_sample_sizes, least_total_plans
from lotproof.plans.design.two_risks import search_work
from lotproof.plans.kinds.group import Rule, log_group_acceptance
from lotproof.plans.life_test import LifeTest
from lotproof.plans.risks import RiskPoint, confidence_warnings
from lotproof.words import counted

# A least life ratio must still hold its risk once it is rounded to eleven digits and sent back.
_UPWARDS = 1 + 6e-11


class PlanTable(NamedTuple):
    """Columns by name: what each row asks, and what was found, which means nothing where there is no plan."""

    asked: dict[str, Array | Integers]
    found: dict[str, Array | Integers]
    has_plan: Mask
    warnings: list[Caution]


@dataclass(frozen=True)
class Tabulation:
    """What a table's rows have in common. The consumer's life ratio is 1; the time ratios replace the test time."""

    life_test: LifeTest
    consumer_risks: Sequence[float]
    time_ratios: Sequence[float]
    life_ratios: Sequence[float]
    producer_risk: float
    max_units: int

    def single_work(self, acceptance_numbers: Sequence[int]) -> int:
        """The most operations that `single` should take. A tail costs more as its count grows."""
        rows = len(self.consumer_risks) * len(acceptance_numbers) * len(self.time_ratios)
        return rows * max(len(self.life_ratios), 1) * 400 * max(100, *acceptance_numbers)

    def group_work(self, group_sizes: Sequence[int], rule: Rule) -> int:
        rows = len(self.consumer_risks) * len(self.life_ratios) * len(group_sizes) * len(self.time_ratios)
        if rule == "per_group":
            return rows * 5_000 * max(20, *group_sizes)
        return rows * search_work(BINOMIAL, RiskPoint(max(self.consumer_risks)), RiskPoint(self.producer_risk))

    @np.errstate(all="ignore")
    def single(self, acceptance_numbers: Sequence[int], counts: Counts) -> PlanTable:
        risk, c, time_ratio = _combinations(self.consumer_risks, acceptance_numbers, self.time_ratios)
        allowed, log_time = c.astype(np.int64), np.log(time_ratio)
        n = least_sample_sizes(counts, allowed, self.life_test.fractions_at(log_time), risk, self.max_units)
        has_plan = n <= self.max_units
        # Any valid plan can stand in for a missing one, and the smallest is the quickest to evaluate.
        size, limit = np.where(has_plan, n, 1), np.where(has_plan, allowed, 0)
        least = np.exp(log_time - self.life_test.log_age(counts.fraction_rejected(limit, size, self.producer_risk)))
        lots = self.life_test.fractions_at(log_time[:, None] - np.log(self.life_ratios))
        oc = np.asarray(counts.at_most(limit[:, None], size[:, None], lots))
        least = np.where((least > 1e-300) & (least < 1e300), least * _UPWARDS, np.nan)
        return PlanTable(
            {"consumer_risk": risk, "acceptance_number": allowed, "time_ratio": time_ratio},
            {"sample_size": n, "least_life_ratio": least, "oc": oc},
            has_plan,
            self._warnings(has_plan),
        )

    @np.errstate(all="ignore")
    def group(self, group_sizes: Sequence[int], rule: Rule = "per_group") -> PlanTable:
        axes = self.consumer_risks, self.life_ratios, group_sizes, self.time_ratios
        risk, life_ratio, r, time_ratio = _combinations(*axes)
        size, log_time = r.astype(np.int64), np.log(time_ratio)
        bad, good = self.life_test.fractions_at(log_time), self.life_test.fractions_at(log_time - np.log(life_ratio))
        design = least_group_plans if rule == "per_group" else least_total_plans
        groups, allowed = design(size, bad, risk, good, self.producer_risk, self.max_units)
        parts, judged = (groups, size) if rule == "per_group" else (1, np.maximum(groups, 1) * size)
        acceptance = np.exp(parts * log_group_acceptance(np.where(groups > 0, allowed, 0), judged, good))
        return PlanTable(
            {"consumer_risk": risk, "life_ratio": life_ratio, "group_size": size, "time_ratio": time_ratio},
            {"groups": groups, "acceptance_number": allowed, "acceptance_probability": acceptance},
            groups > 0,
            self._warnings(groups > 0),
        )

    def _warnings(self, has_plan: Mask) -> list[Caution]:
        # The papers' longest tests see nearly every unit fail on purpose. A slip makes even the shortest do so.
        shortest = self.life_test.lasting(min(self.time_ratios))
        fraction = shortest.fraction(1.0)
        slip = (
            "Nearly every unit would fail even the shortest test. A time_ratio is the test time divided by the "
            "specified life, not a time."
        )
        found = [
            replace(n, message=slip) if n.code == "nearly_all_fail" else n for n in shortest.warnings(1.0, fraction)
        ]
        found += confidence_warnings(max(self.consumer_risks), self.producer_risk)
        if missing := np.count_nonzero(~has_plan):
            message = f"In {counted(int(missing), 'row')}, no plan holds the risks within {self.max_units:,} units."
            found.append(Caution("rows_without_plan", message))
        return found


def _combinations(*axes: Sequence[float]) -> list[Array]:
    """The last axis varies fastest."""
    return [grid.ravel() for grid in np.meshgrid(*(np.array(axis, dtype=float) for axis in axes), indexing="ij")]
