from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from lotproof.errors import InvalidRequest
from lotproof.plans.counts import Hypergeometric
from lotproof.plans.decisions import decide
from lotproof.plans.kinds.aql import AqlPlan
from lotproof.plans.kinds.group import GroupPlan
from lotproof.plans.kinds.mtbf import MtbfPlan
from lotproof.plans.kinds.multiple import MultiplePlan
from lotproof.plans.kinds.sequential import SequentialPlan
from lotproof.plans.kinds.single import SinglePlan
from lotproof.plans.results import Result, Stage
from lotproof.plans.words import NO_UNIT
from tests.plans.reference import staged_outcomes, weibull_test
from tests.support.answers import codes

TEST = weibull_test()
DOUBLE = MultiplePlan((Stage(13, 0, 3), Stage(13, 3, 4)))
TRIPLE = MultiplePlan((Stage(3, -1, 2), Stage(3, 0, 3), Stage(4, 2, 3)))
SEQUENTIAL = SequentialPlan((Stage(4, 0, 2), Stage(3, 1, 3), Stage(2, 2, 3)))
# Counts that end these tests can lie far below an earlier rejection number.
WIDE = [
    MultiplePlan((Stage(8, -1, 6), Stage(8, 6, 7))),
    SequentialPlan((Stage(4, -1, 4), Stage(2, 1, 4), Stage(2, 3, 4))),
]


def counts(*entries):
    return [Result(entry[0], None, entry[1]) if isinstance(entry, tuple) else Result(entry) for entry in entries]


def entry_size(plan, index):
    return plan.result_layout().entry_size(index)


def endings(plan, failures=()):
    """Every way that the test can end, as the failures of each entry with the decision."""
    decision = decide(plan, None, counts(*failures), confidence=0.8)
    if decision.finding.verdict != "continue" and decision.bound:
        yield failures, decision
        return
    for more in range(entry_size(plan, len(failures)) + 1):
        yield from endings(plan, (*failures, more))


@pytest.mark.parametrize("plan", [SinglePlan(9, 1), GroupPlan(3, 3, 1), DOUBLE, TRIPLE, SEQUENTIAL, *WIDE])
def test_the_bound_covers_every_fraction_and_is_no_wider_than_needed(plan):
    ends = list(endings(plan))
    bounds = np.array([decision.bound.fraction for _, decision in ends])
    # Coverage is least just past a bound.
    p = np.unique(bounds[bounds < 1]) * (1 + 1e-9)
    chances = np.array(
        [np.prod([stats.binom.pmf(x, entry_size(plan, i), p) for i, x in enumerate(path)], axis=0) for path, _ in ends]
    )
    assert chances.sum(axis=0) == pytest.approx(1)
    assert (chances * (bounds[:, None] >= p)).sum(axis=0) == pytest.approx(0.8, abs=1e-6)


def test_the_bound_on_life_is_the_chi_square_bound_for_no_failures():
    bound = decide(SinglePlan(20, 0), weibull_test(2.0, "scale"), counts(0)).bound
    assert bound.life == pytest.approx(500 * (2 * 20 / stats.chi2.ppf(0.9, 2)) ** 0.5)


def test_the_bound_on_mtbf_is_the_chi_square_bound():
    bound = decide(MtbfPlan(1000, 14206, 9), None, counts(4), confidence=0.95).bound
    assert bound.life == pytest.approx(2 * 14206 / stats.chi2.ppf(0.95, 10))


@pytest.mark.parametrize(("n", "failures"), [(50, 0), (50, 3), (20, 0), (20, 4), (20, 20)])
def test_the_bound_in_a_finite_lot_is_the_most_defectives_not_ruled_out(n, failures):
    most = max(d for d in range(51) if stats.hypergeom.cdf(failures, 50, d, n) > 0.1)
    assert decide(SinglePlan(n, 1, Hypergeometric(50), 50), None, counts(failures)).bound.fraction == most / 50


@pytest.mark.parametrize("failures", [(0, 0), (1, 2), (5, 8), (7,)])
def test_the_staged_bound_in_a_finite_lot_is_the_most_defectives_not_ruled_out(failures):
    plan = MultiplePlan(WIDE[0].stages, Hypergeometric(40), 40)
    # Nothing is accepted at the first stage, so the outcomes as good as this one are those with no more failures.
    as_good = [*plan.stages[: len(failures) - 1], (8, sum(failures), sum(failures) + 1)]
    most = max(d for d in range(41) if staged_outcomes(as_good, d / 40, "hypergeometric", 40)[0] > 0.1)
    assert decide(plan, None, counts(*failures)).bound.fraction == most / 40


def test_withdrawn_units_count_as_failed_in_the_bound():
    assert decide(DOUBLE, TEST, counts((0, 1), (1, 1))).bound == decide(DOUBLE, TEST, counts(1, 2)).bound


@pytest.mark.parametrize("plan", [GroupPlan(3, 3, 1), GroupPlan(3, 3, 3, "total"), TRIPLE])
@given(entries=st.lists(st.tuples(st.integers(0, 2), st.integers(0, 1)), min_size=3, max_size=3))
def test_a_verdict_holds_however_the_withdrawn_units_would_have_fared(plan, entries):
    def verdict(results):
        verdicts = (decide(plan, None, counts(*results[:end])).finding.verdict for end in (1, 2, 3))
        return next(found for found in verdicts if found != "continue")

    possible = {verdict(failures) for failures in product(*(range(f, f + w + 1) for f, w in entries))}
    assert verdict(entries) == (possible.pop() if len(possible) == 1 else "inconclusive")


@pytest.mark.parametrize(
    ("plan", "results", "elapsed", "verdict", "has_bound"),
    [
        (SinglePlan(9, 1), [], None, "continue", False),
        (SinglePlan(9, 1), [Result(None, [10, 500])], None, "reject", True),
        (SinglePlan(9, 1), [Result(None, [10, 501, 900])], 500, "accept", True),
        (SinglePlan(9, 1), counts(0), 499.9, "continue", False),
        (SinglePlan(9, 1), counts(2), 0, "reject", False),
        (SinglePlan(9, 1), counts((1, 1)), 400, "continue", False),
        (GroupPlan(3, 5, 1), counts(2), None, "reject", False),
        (GroupPlan(3, 5, 1), counts((1, 4), 2, 0), None, "reject", True),
        (GroupPlan(3, 5, 1, "total"), counts(1, 1), None, "reject", False),
        (DOUBLE, counts(0), 400, "continue", False),
        (DOUBLE, counts(0), 500, "accept", True),
        (DOUBLE, counts(3), 400, "reject", False),
        (DOUBLE, [Result(None, [450]), Result(None, [10])], 100, "continue", False),
        (DOUBLE, counts(2, 2), 100, "reject", False),
        (DOUBLE, counts((0, 1)), None, "continue", False),
        (DOUBLE, counts((0, 3)), None, "inconclusive", True),
        (SEQUENTIAL, [Result(0, units=4)], None, "accept", True),
        (SEQUENTIAL, [Result(1), Result(0, units=5)], None, "continue", False),
        (SEQUENTIAL, [Result(1), Result(0, units=6)], None, "accept", True),
        (SEQUENTIAL, counts(0, 0, 0, 0), 400, "continue", False),
        (SEQUENTIAL, counts(1, 1), 400, "reject", True),
        (MtbfPlan(100, 500, 1), counts(1), 400, "continue", False),
        (MtbfPlan(100, 500, 1), counts(2), 400, "reject", False),
        (MtbfPlan(100, 500, 1), [Result(None, [20, 501])], None, "accept", True),
    ],
)
def test_verdicts(plan, results, elapsed, verdict, has_bound):
    decision = decide(plan, None if isinstance(plan, MtbfPlan) else TEST, results, elapsed)
    assert decision.finding.verdict == verdict
    assert (decision.bound is not None) == has_bound == (decision.no_bound_reason is None)


@pytest.mark.parametrize(
    ("plan", "test", "results", "elapsed", "pointer"),
    [
        (SinglePlan(9, 1), None, counts(10), None, "/results/0/failures"),
        (SinglePlan(9, 1), None, counts((5, 5)), None, "/results/0/withdrawn"),
        (SinglePlan(2, 1), TEST, [Result(None, [600, 700, 800])], None, "/results/0/failure_times"),
        (SinglePlan(9, 1), None, counts(0, 0), None, "/results/1"),
        (SinglePlan(9, 1), None, [Result()], None, "/results/0/failures"),
        (SinglePlan(9, 1), TEST, [Result(2, [5, 900])], None, "/results/0/failures"),
        (SinglePlan(9, 1), None, [Result(None, [5])], None, "/results/0/failure_times"),
        (SinglePlan(9, 1), None, counts(0), 5, "/elapsed_time"),
        (SinglePlan(9, 1), TEST, [Result(None, [5, 300])], 200, "/results/0/failure_times/1"),
        (SinglePlan(9, 1), None, [Result(0, units=9)], None, "/results/0/units"),
        (SEQUENTIAL, None, counts(2), None, "/results/0/failures"),
        (SEQUENTIAL, None, [Result(1, units=3)], None, "/results/0/units"),
        (MtbfPlan(100, 500, 1), None, counts((0, 1)), None, "/results/0/withdrawn"),
        (MtbfPlan(100, 500, 1), None, [Result(0, inspected=0)], None, "/results/0/inspected"),
        (SEQUENTIAL, None, [Result(0, inspected=1)], None, "/results/0/inspected"),
        (SinglePlan(9, 1), None, [Result(0, inspected=10)], None, "/results/0/inspected"),
        (SinglePlan(9, 1), None, [Result(3, inspected=2)], None, "/results/0/failures"),
        (DOUBLE, None, [Result(1, inspected=12), Result(0)], None, "/results/0/inspected"),
    ],
)
def test_results_that_contradict_the_plan_are_refused(plan, test, results, elapsed, pointer):
    with pytest.raises(InvalidRequest) as refusal:
        decide(plan, test, results, elapsed)
    assert refusal.value.pointer == pointer


def test_a_count_from_a_test_that_overran_is_queried():
    assert [warning.code for warning in decide(SinglePlan(9, 1), TEST, counts(2), 800).warnings] == ["test_overran"]


def test_a_count_may_come_with_times_that_agree():
    decision = decide(SinglePlan(9, 1), TEST, [Result(1, [5, 700])], 800)
    assert (decision.finding.verdict, decision.evidence.total.failures, decision.warnings) == ("accept", 1, ())


@pytest.mark.parametrize(("result", "failures"), [(Result(None, []), 0), (Result(2, []), 2)])
def test_an_empty_list_of_times_needs_no_life_test(result, failures):
    assert decide(SinglePlan(9, 1), None, [result]).evidence.total.failures == failures


def test_the_operator_is_told_when_another_stage_cannot_lead_to_acceptance():
    assert "can no longer be accepted" in decide(DOUBLE, None, counts((2, 1))).finding.reason


@pytest.mark.parametrize(
    ("result", "verdict", "failures"),
    [(Result(0), "accept", 0), (Result(None, [9000, 13_000]), "accept", 1), (Result(2), "reject", 2)],
)
def test_the_bound_on_mtbf_counts_time_and_failures_past_the_plan(result, verdict, failures):
    decision = decide(MtbfPlan(2000, 4606, 0), None, [result], 12_000)
    assert decision.finding.verdict == verdict
    assert decision.bound.life == pytest.approx(2 * 12_000 / stats.chi2.ppf(0.9, 2 * failures + 2))


@pytest.mark.parametrize("plan", [SinglePlan(9, 1), GroupPlan(3, 3, 1), GroupPlan(3, 3, 2, "total"), DOUBLE, TRIPLE])
@given(failed=st.lists(st.sampled_from([0, 0, 0, 0, 1]), min_size=26, max_size=26))
def test_a_tally_after_every_unit_ends_in_the_verdict_on_whole_entries(plan, failed):
    whole, verdicts = [], []
    while decide(plan, None, whole).finding.verdict == "continue":
        size = entry_size(plan, len(whole))
        for inspected in range(size):
            decision = decide(plan, None, [*whole, Result(sum(failed[:inspected]), inspected=inspected)])
            verdicts.append(decision.finding.verdict)
            assert decision.bound is None
            if verdicts[-1] == "continue":
                staged = plan.result_layout().is_staged
                assert decision.finding.next_sample_size == (size if staged else 9 - size * len(whole)) - inspected
        whole, failed = [*whole, Result(sum(failed[:size]), inspected=size)], failed[size:]
    final = decide(plan, None, whole)
    assert set(verdicts) <= {"continue", "reject"} - ({"reject"} if final.finding.verdict == "accept" else set())
    assert final.bound == decide(plan, None, [Result(entry.failures) for entry in whole]).bound


def test_a_tally_rejects_as_soon_as_it_reaches_the_rejection_number():
    assert decide(DOUBLE, None, [Result(1), Result(3, inspected=3)]).finding.verdict == "reject"
    assert "remaining 10 units of stage 2" in decide(DOUBLE, None, [Result(1), Result(2, inspected=3)]).finding.reason


def test_earlier_lots_are_refused_by_a_plan_that_would_ignore_them():
    with pytest.raises(InvalidRequest) as refusal:
        decide(SinglePlan(9, 1), None, counts(0), previous_failures=[0])
    assert refusal.value.pointer == "/previous_failures"


@pytest.mark.parametrize(
    ("plan", "results", "used", "verdict"),
    [
        (DOUBLE, counts(0, 5), 1, "accept"),
        (DOUBLE, counts(3, 0), 1, "reject"),
        (DOUBLE, counts(1, 1, 9), 2, "accept"),
        (AqlPlan((Stage(8, 0, 4), Stage(8, 1, 5))), counts(0, 3), 1, "accept"),
        (AqlPlan((Stage(8, 0, 4), Stage(8, 1, 5))), counts(4, 0), 1, "reject"),
        (SEQUENTIAL, counts(0, 0, 0, 0, 1), 4, "accept"),
        (SEQUENTIAL, counts(1, 1, *[0] * 20), 2, "reject"),
        (SEQUENTIAL, [Result(1), Result(1), Result(0, units=500)], 2, "reject"),
        (GroupPlan(2, 5, 1), counts(0, 1, 4), 2, "accept"),
        (SinglePlan(9, 1), counts(2, 0), 1, "reject"),
    ],
)
@pytest.mark.parametrize("elapsed", [None, 500])
def test_results_past_the_end_get_the_verdict_where_the_plan_ended(plan, results, used, verdict, elapsed):
    decision, on_time = decide(plan, TEST, results, elapsed), decide(plan, TEST, results[:used])
    assert (decision.finding, decision.bound) == (on_time.finding, on_time.bound)
    assert decision.finding.verdict == verdict
    assert [warning.code for warning in decision.warnings] == ["test_overran"]
    assert not on_time.warnings


def test_a_needless_stage_that_is_still_running_does_not_hold_up_the_verdict():
    assert decide(DOUBLE, TEST, counts(0, 1), 100).finding.verdict == "accept"


def test_a_run_of_survivors_may_pass_the_end_of_a_sequential_plan():
    decision = decide(SEQUENTIAL, None, [Result(0, units=500)])
    assert decision.finding.reason == "0 nonconforming units after 4 units, within the 0 allowed."
    assert decision.bound.fraction == pytest.approx(1 - 0.1 ** (1 / 4))
    assert [warning.code for warning in decision.warnings] == ["test_overran"]


@pytest.mark.parametrize("result", [{"failure_times": [4900]}, {"failures": 1, "failure_times": [4900]}])
def test_a_failure_after_an_mtbf_plan_has_ended_does_not_reject(post, result):
    plan = {"kind": "mtbf", "specified_mtbf": 2000, "total_time": 4605.2, "acceptance_number": 0}
    body = {"plan": plan, "results": [result], "elapsed_time": 5000, "consumer": {"risk": 0.1}}
    answer = post("/v1/decisions", body)
    assert (answer["decision"], codes(answer)) == ("accept", ["test_overran"])
    assert answer["requirement_bound"]["life"] == pytest.approx(4605.2 / np.log(10))
    assert answer["confidence_bound"]["life"] == pytest.approx(2 * 5000 / stats.chi2.ppf(0.9, 4))


def test_the_claim_is_also_given_at_the_requirements_confidence(post):
    body = {"plan": {"kind": "single", "sample_size": 59, "acceptance_number": 0}, "results": [{"failures": 0}]}
    assert post("/v1/decisions", body)["requirement_bound"] is None
    bound = post("/v1/decisions", body | {"consumer": {"risk": 0.05, "fraction": 0.05}})["requirement_bound"]
    assert (bound["confidence"], bound["reliability"]) == pytest.approx((0.95, 0.05 ** (1 / 59)))


def test_the_reliability_shown_is_that_at_the_specified_life():
    # Twenty survivors of half a life, at a shape of 2, are worth five of a whole one.
    assert decide(SinglePlan(20, 0), TEST, counts(0)).bound.reliability == pytest.approx(0.1 ** (1 / 5))


@pytest.mark.parametrize("plan", [SinglePlan(9, 1), GroupPlan(1, 9, 1), DOUBLE, SEQUENTIAL])
@pytest.mark.parametrize("entry", [0, 1, (0, 1)])
def test_an_inspection_never_speaks_of_failures(plan, entry):
    text = plan.describe(None, NO_UNIT)
    words = f"{decide(plan, None, counts(entry)).finding.reason} {text}"
    assert "nonconforming unit" in words
    assert "fail" not in words
    assert "withdraw" not in words


def test_earlier_lots_are_held_to_the_limit_on_lists(post):
    plan = {"kind": "chain", "sample_size": 9, "acceptance_number": 0, "conditional_number": 1, "previous_lots": 2}
    body = {"plan": plan, "results": [{"failures": 1}], "previous_failures": [0] * 10_001}
    assert post("/v1/decisions", body, 422)["code"] == "limit_exceeded"


@pytest.mark.parametrize(("units", "warns"), [(59, False), (58, True)])
def test_an_acceptance_that_does_not_show_the_requirement_says_so(post, units, warns):
    # 0.95^58 is 0.051, and 0.95^59 is 0.048.
    body = {"plan": {"kind": "single", "sample_size": units, "acceptance_number": 0}, "results": [{"failures": 0}]}
    answer = post("/v1/decisions", body | {"consumer": {"risk": 0.05, "fraction": 0.05}})
    assert (answer["decision"], codes(answer)) == ("accept", ["requirement_not_shown"] * warns)
