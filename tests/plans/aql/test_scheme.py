"""The scheme's closed form, against the Markov chain that the switching rules make."""

import numpy as np
import pytest
from scipy import stats

from lotproof.plans.aql.switching import InspectionState, LotOutcome, follow
from tests.reports.cases import LIFE_TEST
from tests.support.answers import codes

PATH = "/v1/switching/oc"


def lot_chances(stages, fraction):
    """The chances of clean acceptance, the gap and rejection, and the mean units, by following every count."""
    undecided, accepted, rejected, units = np.array([1.0]), 0.0, 0.0, 0.0
    for size, acceptance, rejection in (stage.values() for stage in stages):
        units += size * undecided.sum()
        counts = np.convolve(undecided, stats.binom.pmf(np.arange(size + 1), size, fraction))
        first = 0 if acceptance is None else acceptance + 1
        accepted, rejected = accepted + counts[:first].sum(), rejected + counts[rejection:].sum()
        undecided = np.where(np.arange(len(counts)) < first, 0, counts)[:rejection]
    return accepted, undecided.sum(), rejected, units


def by_the_chain(plans, fraction, allow_reduced):
    chances = {severity: lot_chances(stages, fraction) for severity, stages in plans.items()}
    states, moves = [InspectionState()], []
    for index, state in enumerate(states):
        outcomes = LotOutcome(True), LotOutcome(True, True), LotOutcome(False)
        for lot, chance in zip(outcomes, chances[state.severity], strict=False):
            reached = follow(state, [lot], allow_reduced).state
            after = follow(reached, [], allow_reduced, restart=True).state
            states += [after] * (after not in states)
            moves.append((index, states.index(after), chance, reached.severity == "stopped"))
    matrix = np.zeros((len(states), len(states)))
    for start, end, chance, _ in moves:
        matrix[start, end] += chance
    weights = np.linalg.solve((np.eye(len(states)) - matrix + 1).T, np.ones(len(states)))
    shares = {name: weights @ [state.severity == name for state in states] for name in plans}
    return {
        "acceptance_probability": sum(share * (1 - chances[name][2]) for name, share in shares.items()),
        "average_sample_number": sum(share * chances[name][3] for name, share in shares.items()),
        "stops_per_lot": sum(weights[start] * chance for start, _, chance, stops in moves if stops),
        **{f"{name}_share": share for name, share in shares.items()},
    }


@pytest.mark.parametrize("allow_reduced", [False, True])
@pytest.mark.parametrize("sampling", ["single", "double", "multiple"])
def test_the_curve_is_the_stationary_law_of_the_rules(post, sampling, allow_reduced):
    terms = {"lot_size": 2000, "aql_percent": 2.5, "sampling": sampling}
    severities = "normal", "tightened", "reduced"
    plans = {name: post("/v1/plans/aql", terms | {"severity": name})["plan"]["stages"] for name in severities}
    fractions = [0, 0.005, 0.025, 0.04, 0.07, 0.3, 1]
    points = post(PATH, terms | {"allow_reduced": allow_reduced, "fractions": fractions})["points"]
    for fraction, point in zip(fractions, points, strict=True):
        expected = by_the_chain(plans, fraction, allow_reduced)
        assert {name: point[name] for name in expected} == pytest.approx(expected, rel=1e-9, abs=1e-10)


@pytest.mark.parametrize("extra", [{}, {"aql_percent": 650}, {"life_test": LIFE_TEST}, {"lot_size": 2}])
def test_the_default_points_span_the_fall(post, extra):
    points = post(PATH, {"lot_size": 1200, "aql_percent": 1.5, "allow_reduced": True, **extra})["points"]
    assert np.ptp([point["acceptance_probability"] for point in points]) > 0.98
    assert all(point["life_ratio"] for point in points) == ("life_test" in extra)


def test_only_a_rate_may_pass_one(post):
    terms = {"lot_size": 1200, "aql_percent": 6.5, "fractions": [0.5, 1.5]}
    assert post(PATH, terms, 422)["errors"][0]["pointer"].startswith("/fractions")
    assert len(post(PATH, terms | {"counts": "nonconformities"})["points"]) == 2


def test_a_guard_widens_the_curve_to_its_worst_cases(post):
    def at_shape(shape):
        return LIFE_TEST | {"distribution": {"family": "weibull", "parameters": {"shape": shape}}}

    terms = {"lot_size": 1200, "aql_percent": 1.5}
    guarded = LIFE_TEST | {"worst_cases": [{"distribution": at_shape(shape)["distribution"]} for shape in (1.6, 2.4)]}
    (point,) = post(PATH, terms | {"life_test": guarded, "fractions": [0.03]})["points"]
    worst = [1 - 0.5 ** ((0.5 / point["life_ratio"]) ** shape) for shape in (1.6, 2.4)]
    least, greatest = (each["acceptance_probability"] for each in post(PATH, terms | {"fractions": worst})["points"])
    assert least < point["acceptance_probability"] < greatest
    assert point["least_acceptance_probability"] == pytest.approx(least)
    assert point["greatest_acceptance_probability"] == pytest.approx(greatest)
    elsewhere = guarded | {"guard_range": {"lower": 0.8, "upper": 0.8, "measure": "median"}}
    assert codes(post(PATH, terms | {"life_test": elsewhere})) == ["guard_out_of_range"]
    assert codes(post("/v1/plans/aql", terms | {"life_test": guarded})) == ["guard_out_of_range"]
