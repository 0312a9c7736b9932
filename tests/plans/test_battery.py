"""What every kind of plan must do. A new kind joins with a line in CASES."""

import html
from contextvars import Context
from functools import cache
from typing import NamedTuple

import numpy as np
import pytest
from pydantic import TypeAdapter
from scipy import stats

from lotproof.api.schemas import plan as schemas
from lotproof.api.settings import Settings, active_settings
from lotproof.plans.decisions import decide
from lotproof.plans.design.answer import assess_as_asked
from lotproof.plans.oc import operating_characteristic
from lotproof.plans.plan import LifePlan
from lotproof.plans.results import Evidence, Result
from lotproof.plans.risks import Fraction, RiskPoint
from lotproof.plans.words import Unit
from tests.reports.cases import rows

LOTS = 1500


def failing_units(plan, fraction, rng):
    """The entries of a lot whose units fail independently, or are drawn from its whole number of defectives."""
    if plan.counts.name == "hypergeometric":
        failed = rng.permutation(plan.lot_size) < round(fraction * plan.lot_size)
    else:
        failed = rng.random(plan.units) < fraction
    layout, failed = plan.result_layout(), failed.tolist()
    for index in range(layout.most_entries):
        size = layout.entry_size(index)
        yield Result(sum(failed[:size]))
        failed = failed[size:]


def flawed_units(plan, rate, rng):
    for stage in plan.result_layout().stages:
        yield Result(int(rng.poisson(rate, stage.sample_size).sum()))


def measured_units(plan, fraction, rng):
    yield Result(
        measurements=tuple(rng.normal(plan.upper_limit - 2 * stats.norm.isf(fraction), 2, plan.units).tolist())
    )


def repaired_units(plan, life_ratio, rng):
    yield Result(int(np.sum(rng.exponential(plan.specified_mtbf * life_ratio, 60).cumsum() <= plan.total_time)))


def failure_times(plan, life_ratio, rng):
    """Weibull lives of the planning shape."""
    scale = plan.specified_life * life_ratio / stats.weibull_min.ppf(plan.percent / 100, plan.planning)
    lives = scale * rng.weibull(plan.planning, plan.units)
    if plan.group_size:
        yield from (Result(failure_times=(first,)) for first in lives.reshape(-1, plan.group_size).min(axis=1).tolist())
    else:
        yield Result(failure_times=tuple(sorted(lives.tolist())[: plan.failures]))


TIMED = {"kind": "to_failure", "family": "weibull", "percent": 10, "specified_life": 100, "confidence": 0.8}
TIMED |= {"sample_size": 12, "failures": 4, "planning": {"shape": 2}}
STAGES = rows("sample_size", (4, None, 2), (4, 0, 3), (6, 2, 3))
MANY = rows("sample_size", (2, 3, 8), (2, 9, 10))
CHAINED = {"conditional_number": 2, "previous_lots": 2}
FLAWS = {"counts": "nonconformities", "lot_size": 50}
MEASURED = {"kind": "variables", "sample_size": 6, "critical_distance": 1.5, "upper_limit": 10}
FINITE = {"counts": "hypergeometric", "lot_size": 30}
# A plan as it is stored, and how its lots are simulated.
CASES = {
    "single": ({"kind": "single", "sample_size": 20, "acceptance_number": 2}, failing_units),
    "single, finite lot": ({"kind": "single", "sample_size": 12, "acceptance_number": 1, **FINITE}, failing_units),
    "single, flaws": ({"kind": "single", "sample_size": 3, "acceptance_number": 7, **FLAWS}, flawed_units),
    "group": ({"kind": "group", "groups": 3, "group_size": 4, "acceptance_number": 1}, failing_units),
    "total": ({"kind": "group", "groups": 3, "group_size": 4, "acceptance_number": 2, "rule": "total"}, failing_units),
    "multiple": ({"kind": "multiple", "stages": STAGES}, failing_units),
    "multiple, finite lot": ({"kind": "multiple", "stages": STAGES, **FINITE}, failing_units),
    "multiple, flaws": ({"kind": "multiple", "stages": MANY, **FLAWS}, flawed_units),
    "sequential": ({"kind": "sequential", "steps": rows("last_unit", (4, 0, 2), (7, 1, 3), (9, 2, 3))}, failing_units),
    "aql": ({"kind": "aql", "stages": rows("sample_size", (20, 1, 4)), "severity": "reduced"}, failing_units),
    "aql, double": ({"kind": "aql", "stages": rows("sample_size", (8, 0, 4), (8, 1, 5))}, failing_units),
    "aql, flaws": ({"kind": "aql", "stages": rows("sample_size", (2, 7, 10)), **FLAWS}, flawed_units),
    "chain": ({"kind": "chain", "sample_size": 12, "acceptance_number": 0, **CHAINED}, failing_units),
    "variables": (MEASURED, measured_units),
    "variables, known deviation": (MEASURED | {"standard_deviation": 2}, measured_units),
    "mtbf": ({"kind": "mtbf", "specified_mtbf": 1000, "total_time": 5000, "acceptance_number": 2}, repaired_units),
    "to failure": (TIMED, failure_times),
    "sudden death": (TIMED | {"group_size": 3}, failure_times),
}
pytestmark = pytest.mark.parametrize("case", CASES)


@cache
def plan_of(case):
    context = Context()
    context.run(active_settings.set, Settings())
    return context.run(schemas.plan_to_core, TypeAdapter(schemas.Plan).validate_python(CASES[case][0]))


class Lot(NamedTuple):
    results: tuple
    previous_failures: tuple


@cache
def finding_on(plan, lot):
    layout = plan.result_layout()
    found = layout.tallies(lot.results, layout.end(None), None)
    return plan.decide(Evidence(lot.results, found, previous_failures=lot.previous_failures))


def quality_accepted(plan, risk):
    return plan.life_accepted(risk) if isinstance(plan, LifePlan) else plan.fraction_accepted(risk)


def quality_rejected(plan, risk):
    return plan.life_rejected(risk) if isinstance(plan, LifePlan) else plan.fraction_rejected(risk)


def figure(quality):
    return float(quality.failing) if isinstance(quality, Fraction) else quality


def badness(quality):
    return float(quality.failing) if isinstance(quality, Fraction) else -quality


@cache
def bound_on(plan, lot):
    bound = decide(plan, None, lot.results, confidence=0.8, previous_failures=lot.previous_failures).bound
    return -bound.life_ratio if isinstance(plan, LifePlan) else bound.fraction


def run_lot(case, quality, rng):
    """A lot that follows others of its quality, with its results entered one by one until the test is over."""
    plan, simulate, results = plan_of(case), CASES[case][1], ()
    previous = tuple(next(simulate(plan, quality, rng)).failures for _ in range(plan.result_layout().previous_lots))
    for entry in simulate(plan, quality, rng):
        if finding_on(plan, lot := Lot(results := (*results, entry), previous)).is_over:
            return lot
    raise AssertionError("The plan ran out of units without a verdict.")


@pytest.mark.slow
@pytest.mark.parametrize("chance", [0.1, 0.8])
def test_simulated_lots_follow_the_curve_and_are_covered_by_their_bounds(case, chance):
    plan, rng = plan_of(case), np.random.default_rng(1)
    quality = quality_accepted(plan, chance)
    # Lots that are judged by their times never repeat, so none of their verdicts is remembered.
    count = LOTS // 4 if CASES[case][1] is failure_times else LOTS
    lots = [run_lot(case, figure(quality), rng) for _ in range(count)]
    accepted = sum(finding_on(plan, lot).verdict == "accept" for lot in lots)
    assert stats.binomtest(accepted, count, float(plan.acceptance(quality))).pvalue > 1e-3

    units = np.array([sum(map(plan.result_layout().entry_size, range(len(lot.results)))) for lot in lots])
    average = plan.units if isinstance(plan, LifePlan) else plan.outcomes(quality).average_sample_number
    assert abs(units.mean() - average) <= 3.3 * stats.sem(units) + 1e-9

    covered = sum(bound_on(plan, lot) >= badness(quality) for lot in lots)
    assert stats.binomtest(covered, count, 0.8, alternative="less").pvalue > 1e-3


def test_the_curve_falls_and_its_two_tails_add_up(case):
    plan = plan_of(case)
    qualities = [quality_accepted(plan, chance) for chance in (0.999, 0.6, 0.1, 0.001)]
    acceptance = np.array([plan.acceptance(quality) for quality in qualities])
    assert (np.diff(list(map(badness, qualities))) > 0).all()
    assert (np.diff(acceptance) < 0).all()
    assert acceptance + [plan.rejection(quality) for quality in qualities] == pytest.approx(1, abs=1e-12)
    assert np.ptp(operating_characteristic(plan).acceptance_probability) > 0.98


@pytest.mark.parametrize("risk", [1e-6, 0.05, 0.5])
def test_the_quality_at_a_risk_gives_that_risk(case, risk):
    plan = plan_of(case)
    for chance in (plan.acceptance(quality_accepted(plan, risk)), plan.rejection(quality_rejected(plan, risk))):
        assert chance <= risk * (1 + 1e-9)
        assert plan.counts.name == "hypergeometric" or chance == pytest.approx(risk, rel=1e-8)


def test_the_plan_is_stored_as_it_came(case):
    stored = schemas.plan_from_core(plan_of(case)).model_dump()
    assert stored == TypeAdapter(schemas.Plan).validate_python(CASES[case][0]).model_dump()


def test_every_kind_has_a_case_and_none_derives_from_another(case):
    assert {type(plan_of(each)) for each in CASES} == set(schemas.SCHEMA_OF)
    assert [kind for kind in schemas.SCHEMA_OF if isinstance(plan_of(case), kind)] == [type(plan_of(case))]


def test_the_sheet_and_the_statement_give_the_same_instructions_and_the_routes_agree(case, post, client):
    plan, stored = plan_of(case), {"plan": CASES[case][0]}
    quality = quality_accepted(plan, 0.1)
    lot = run_lot(case, figure(quality), np.random.default_rng(1))
    entries = [{name: value for name, value in entry._asdict().items() if value is not None} for entry in lot.results]
    reported = stored | {"results": entries, "previous_failures": lot.previous_failures}
    decision = post("/v1/decisions", reported)
    assert decision["decision"] == finding_on(plan, lot).verdict
    assert len(post("/v1/plans/oc", stored)["points"]) > 10

    fraction = quality if isinstance(quality, Fraction) else None
    consumer = {"risk": 0.1, **({"fraction": figure(fraction)} if fraction else {})}
    page = html.unescape(client.post("/v1/sheets", json=reported | {"consumer": consumer}).text)
    statement = assess_as_asked(plan, None, RiskPoint(0.1, fraction), RiskPoint(0.05)).statement
    text = plan.describe(None, Unit())
    assert all(words in page and words in statement for words in (text.sampling, text.rule))
    assert decision["reason"] in page
