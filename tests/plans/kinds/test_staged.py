import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from lotproof.plans.design.requirement import Requirement
from lotproof.plans.design.savings import DesignLimits, double_saving, sequential_saving
from lotproof.plans.kinds.multiple import MultiplePlan
from lotproof.plans.kinds.sequential import SequentialPlan
from lotproof.plans.kinds.single import SinglePlan
from lotproof.plans.oc import operating_characteristic, outgoing_quality_limit
from lotproof.plans.results import Stage
from lotproof.plans.risks import Fraction
from tests.plans.reference import MAX_UNITS, TIE, counts_named, law, point, staged_outcomes, unit_by_unit

LIMITS = DesignLimits(MAX_UNITS, 1e10, 10_000)
NAMES = ["binomial", "poisson", "hypergeometric"]


@st.composite
def stage_lists(draw):
    stages, accept, reject = [], -1, 1
    for _ in range(draw(st.integers(0, 4))):
        accept += draw(st.integers(0, 2))
        reject = max(reject, accept + draw(st.integers(1, 5)))
        stages.append(Stage(draw(st.integers(2, 9)), accept, reject))
    last = max(accept, reject - 1) + draw(st.integers(0, 2))
    return (*stages, Stage(draw(st.integers(1, 9)), last, last + 1))


@pytest.mark.parametrize("name", NAMES)
@given(stages=stage_lists(), defectives=st.integers(0, 50))
def test_multiple_plans_match_the_definitions(name, stages, defectives):
    p, plan = defectives / 50, MultiplePlan(stages, counts_named(name, 50), 50)
    acceptance, average, weighted = staged_outcomes(stages, p, name, 50)
    curve = operating_characteristic(plan, fractions=np.array([p, 0.5]))
    assert curve.acceptance_probability[0] == pytest.approx(acceptance, rel=1e-10, abs=1e-200)
    assert curve.average_sample_number[0] == pytest.approx(average)
    assert curve.average_outgoing_quality[0] == pytest.approx(p * (50 * acceptance - weighted) / 50)
    assert curve.average_total_inspection[0] == pytest.approx(weighted + (1 - acceptance) * 50)


@given(stages=stage_lists(), p=st.sampled_from([0.0, 1e-300, 1e-12, 0.03, 0.3, 0.5, 0.9, 1.0]))
def test_a_sequential_plan_stops_at_the_deciding_unit(stages, p):
    acceptance, average, _ = staged_outcomes(unit_by_unit(stages), p)
    outcomes = SequentialPlan(stages).outcomes(Fraction.of(p))
    assert outcomes[:3] == pytest.approx((acceptance, 1 - acceptance, average))


def test_a_tiny_producers_risk_keeps_its_digits():
    plan = MultiplePlan((Stage(13, 0, 2), Stage(13, 1, 2)))
    assert plan.rejection(Fraction.of(1e-12)) == pytest.approx((math.comb(13, 2) + 13 * 13) * 1e-24, rel=1e-9, abs=0)


def exhaustive_double(name, consumer, producer, multiple, sizes, lot_size):
    """The least average sample number over every first sample size and every three numbers."""
    best = math.inf
    for n in sizes:
        m = math.ceil(multiple * n)
        x, final = np.arange(n + 1)[:, None], np.arange(n + m)
        accept, reject = np.arange(-1, n)[:, None, None], np.arange(1, n + 2)[None, :, None]
        again = (accept < x.T) & (reject > x.T)
        chances = []
        for _, p in (consumer, producer):
            first = law("pmf", name, x, n, p, lot_size)
            second = np.nan_to_num(law("cdf", name, final - x, m, p, lot_size, n, x))
            chances.append(law("cdf", name, accept, n, p, lot_size) + again @ (first * second))
        valid = (reject > accept + 1) & (final >= reject - 1)
        valid &= (chances[0] <= consumer[0] * TIE) & (1 - chances[1] <= producer[0] * TIE)
        best = min(best, np.where(valid, n + m * (again @ first), np.inf).min())
    return best


@pytest.mark.parametrize(
    ("name", "multiple", "consumer", "producer"),
    [
        *(
            (name, multiple, consumer, producer)
            for name in ("binomial", "poisson")
            for multiple in (0.5, 1, 2)
            for consumer, producer in [
                ((0.1, 0.3), (0.05, 0.05)),
                ((0.1, 0.2), (0.05, 0.002)),
                ((0.25, 0.5), (0.125, 0.2)),
                ((0.05, 0.9), (0.1, 0.4)),
                ((0.01, 0.25), (0.2, 0.0)),
            ]
        ),
        ("binomial", 1, (0.1, 0.15), (0.05, 0.05)),
        ("binomial", 1, (0.1, 0.98), (0.05, 0.8)),
        ("binomial", 3, (0.05, 1.0), (0.05, 0.6)),
        ("hypergeometric", 1, (0.1, 0.4), (0.05, 0.1)),
        ("hypergeometric", 2, (0.2, 0.7), (0.1, 0.4)),
    ],
)
def test_double_design_equals_exhaustive_search(name, multiple, consumer, producer):
    lot = 30 if name == "hypergeometric" else None
    asked = Requirement(point(*consumer), point(*producer))
    saving = double_saving(asked, LIMITS, multiple, counts_named(name, lot), lot)
    stages = saving.design.plan.stages
    assert stages[1].sample_size == math.ceil(multiple * stages[0].sample_size)
    assert staged_outcomes(stages, consumer[1], name, lot)[0] <= consumer[0] * TIE
    acceptance, average, _ = staged_outcomes(stages, producer[1], name, lot)
    assert 1 - acceptance <= producer[0] * TIE
    sizes = [n for n in range(1, int(average) + 2) if n * (1 + multiple) <= (lot or math.inf)]
    assert average == pytest.approx(exhaustive_double(name, consumer, producer, multiple, sizes, lot), rel=1e-9)


@pytest.mark.parametrize(("beta", "alpha"), [(0.1, 0.05), (0.001, 0.2), (0.4, 0.45)])
@pytest.mark.parametrize(
    ("good", "bad"), [(0, 0.1), (0.002, 0.1), (0.05, 0.2), (0.3, 0.6), (0.8, 0.97), (0.5, 1), (0, 1)]
)
def test_sequential_design_holds_both_risks(beta, alpha, good, bad):
    saving = sequential_saving(Requirement(point(beta, bad), point(alpha, good)), LIMITS)
    units = unit_by_unit(saving.design.plan.stages)
    assert len(units) <= math.ceil(1.5 * saving.single.units)
    assert staged_outcomes(units, bad)[:2] == pytest.approx((saving.design.consumer.risk, saving.consumer_average))
    assert staged_outcomes(units, good)[:2] == pytest.approx((1 - saving.design.producer.risk, saving.producer_average))
    assert saving.design.consumer.risk <= beta * TIE
    assert saving.design.producer.risk <= alpha * TIE


def test_sequential_design_is_near_walds_lower_bound():
    """No test with these risks averages fewer units (Wald, Sequential Analysis, 1947); truncation costs a little."""
    saving = sequential_saving(Requirement(point(0.1, 0.15), point(0.05, 0.1)), LIMITS)
    bound = stats.entropy([0.95, 0.05], [0.1, 0.9]) / stats.entropy([0.1, 0.9], [0.15, 0.85])
    assert bound < saving.producer_average < 1.1 * bound


@pytest.mark.parametrize("most", [77, 78, 79, 85, 200])
def test_sequential_design_ends_by_the_given_unit(most):
    saving = sequential_saving(Requirement(point(0.1, 0.15), point(0.05, 0.05)), LIMITS, most)
    assert saving.design.plan.units <= most
    assert not saving.design.warnings


@pytest.mark.parametrize("n", [1, 20, 100_000])
def test_outgoing_quality_limit_of_a_zero_failure_plan(n):
    """p(1 − p)ⁿ peaks at p = 1/(n + 1)."""
    limit, fraction = outgoing_quality_limit(SinglePlan(n, 0, lot_size=4 * n))
    assert limit == pytest.approx(0.75 / (n + 1) * (n / (n + 1)) ** n, rel=1e-9)
    assert fraction == pytest.approx(1 / (n + 1), rel=1e-5)


@pytest.mark.parametrize("name", NAMES)
def test_outgoing_quality_limit_is_the_top_of_the_curve(name):
    plan = MultiplePlan((Stage(20, 1, 4), Stage(40, 4, 5)), counts_named(name, 400), 400)
    scan = operating_characteristic(plan, fractions=np.arange(401) / 400).average_outgoing_quality.max()
    assert scan * (1 - 1e-12) <= outgoing_quality_limit(plan)[0] <= scan * (1.001 if name != "hypergeometric" else TIE)
