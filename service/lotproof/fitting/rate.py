"""The failure rate in use that stress tests demonstrate, if it is constant: FIT and MTBF bounds."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from lotproof.arrays import Array
from lotproof.errors import Caution, InvalidRequest
from lotproof.fitting.estimators.weibayes import FailureCount, mtbf_bounds
from lotproof.fitting.models.relations import (
    Condition,
    Relation,
    check_relations,
    relation_warnings,
    relative_covariates,
)

HOURS_A_FIT = 1e9
# With more of its units failed than this, counting them in full overstates a test's hours by about 1% or more.
_MANY_FAILED = 0.02
# The level at which the tests are said to contradict one rate.
_CONTRADICTED = 0.01
_MOST_LOG_FACTOR = 200.0
# At this factor an hour on test stands for over a century.
_HUGE_FACTOR = 1e6
_CONSTANT_RATE = (
    "The bound holds for a failure rate that is constant, from the mechanism that the factors describe. It does not "
    "cover early failures, wear-out, or errors in the factors."
)


class StressTest(NamedTuple):
    """It has a factor, or the `stresses` from which to find one, or neither if it ran in the conditions of use."""

    units: int
    hours: float
    failures: int = 0
    acceleration_factor: float | None = None
    stresses: Condition | None = None
    name: str | None = None


class Phase(NamedTuple):
    """A condition of use, the share of the time spent in it, and where a request has its stresses."""

    share: float
    stresses: Condition
    pointer: str


@dataclass(frozen=True)
class Rate:
    """One factor and total of hours for each test. The estimated MTBF is infinite without failures."""

    acceleration_factors: Array
    equivalent_hours: Array
    failures: int
    estimated_mtbf: float
    least_mtbf: float
    warnings: list[Caution]


def demonstrated_rate(
    tests: Sequence[StressTest], relations: Sequence[Relation], mission: Sequence[Phase], confidence: float
) -> Rate:
    _check(tests, relations, mission)
    factors = np.array([test.acceleration_factor or 1.0 for test in tests])
    warnings = [Caution("constant_rate_assumed", _CONSTANT_RATE)]
    if stressed := {index: test.stresses for index, test in enumerate(tests) if test.stresses}:
        conditions = {f"/tests/{index}/stresses": stresses for index, stresses in stressed.items()}
        check_relations(relations, conditions | {phase.pointer: phase.stresses for phase in mission})
        factors[list(stressed)] = _factors(relations, list(stressed.values()), mission)
        warnings += relation_warnings(relations, list(stressed.values()), max(mission, key=lambda p: p.share).stresses)
    hours = factors * [test.units * test.hours for test in tests]
    failures = sum(test.failures for test in tests)
    estimate, least, _ = mtbf_bounds(float(hours.sum()), FailureCount(failures, confidence, stopped_at_failure=False))
    warnings += [*_test_warnings(tests, factors), *_differing_rates(tests, factors, hours)]
    return Rate(factors, hours, failures, estimate, least, warnings)


def _check(tests: Sequence[StressTest], relations: Sequence[Relation], mission: Sequence[Phase]) -> None:
    for index, test in enumerate(tests):
        here = f"/tests/{index}"
        if test.failures > test.units:
            message = f"{test.units:,} units cannot have {test.failures:,} failures. Count each unit once."
            raise InvalidRequest(message, f"{here}/failures")
        if test.stresses and test.acceleration_factor:
            message = "Give this test's acceleration factor or its stresses, not both."
            raise InvalidRequest(message, f"{here}/acceleration_factor")
        if relations and not (test.stresses or test.acceleration_factor):
            message = "Give this test's stresses, or its acceleration factor: 1 if it ran in the conditions of use."
            raise InvalidRequest(message, f"{here}/stresses")
        if test.stresses and not relations:
            message = "Stresses need relations, such as Arrhenius with 0.7 eV, to give an acceleration factor."
            raise InvalidRequest(message, "/relations")
        if test.stresses and not mission:
            raise InvalidRequest("Give the stresses in use, or a mission profile.", "/use")
    if mission and not relations and not all(test.acceleration_factor for test in tests):
        message = "To find the rate at the stresses in use, give each test's stresses, and their relations."
        raise InvalidRequest(message, "/relations")
    if sum(test.failures for test in tests) > 2**53:
        raise InvalidRequest("The tests have more failures than can be counted. Check them.", "/tests")
    for index, relation in enumerate(relations):
        if relation.coefficient is None:
            message = f"Give the {relation.form.meaning}. Tests with few failures cannot estimate it."
            raise InvalidRequest(message, f"/relations/{index}/coefficient")
    if mission and abs((total := sum(phase.share for phase in mission)) - 1) > 1e-6:
        raise InvalidRequest(f"The shares of the mission add up to {total:.7g}, not 1.", "/mission_profile")


@np.errstate(all="ignore")
def _factors(relations: Sequence[Relation], tested: Sequence[Condition], mission: Sequence[Phase]) -> Array:
    """Each test's rate of ageing over the mission's, which is the average of its phases'."""
    log_rates = -relative_covariates(relations, [*tested, *(phase.stresses for phase in mission)], tested[0])[1]
    in_use = np.logaddexp.reduce(log_rates[len(tested) :] + np.log([phase.share for phase in mission]))
    log_factors: Array = log_rates[: len(tested)] - in_use
    if not np.all(np.abs(log_factors) < _MOST_LOG_FACTOR):
        message = "A factor is too large or small to be real. Check the coefficients: activation energies are in eV."
        raise InvalidRequest(message, "/relations")
    return np.exp(log_factors)


def _test_warnings(tests: Sequence[StressTest], factors: Array) -> Iterator[Caution]:
    if many := [index for index, test in enumerate(tests) if _MANY_FAILED * test.units < test.failures < test.units]:
        test = tests[many[0]]
        message = (
            f"In {_named(tests, many[0])}, {test.failures:,} of {test.units:,} units failed. They are credited with "
            "all its hours, which understates the rate. Give them as a test of their own, with the hours that they ran."
        )
        yield Caution("many_failures", message)
    if factors[mildest := int(factors.argmin())] < 1 - 1e-9:
        message = (
            f"The factor of {_named(tests, mildest)} is {factors[mildest]:.3g}: units live longer in it than in use. "
            "Are use and test swapped?"
        )
        yield Caution("test_milder_than_use", message)
    if factors[harshest := int(factors.argmax())] > _HUGE_FACTOR:
        message = (
            f"The factor of {_named(tests, harshest)} is {factors[harshest]:.3g}: an hour in it stands for over a "
            "century of use. Check the stresses, their units and the coefficients."
        )
        yield Caution("huge_acceleration_factor", message)


def _differing_rates(tests: Sequence[StressTest], factors: Array, hours: Array) -> Iterator[Caution]:
    """Given their total, one rate spreads the failures over the conditions in proportion to the equivalent hours."""
    # Tests with one factor go together, since a test's failed units may have been given apart from its survivors.
    _, first, condition = np.unique(factors, return_index=True, return_inverse=True)
    failures = np.bincount(condition, [test.failures for test in tests])
    share, total = np.minimum(np.bincount(condition, hours) / hours.sum(), 1.0), failures.sum()
    as_many = np.where(failures > 0, special.betainc(np.maximum(failures, 1), total - failures + 1, share), 1.0)
    if as_many[worst := int(as_many.argmin())] * as_many.size < _CONTRADICTED:
        message = (
            f"The conditions of {_named(tests, int(first[worst]))} gave {failures[worst]:,.0f} of the {total:,.0f} "
            f"failures, where one rate would give {total * share[worst]:.2g}. A factor is wrong, the mechanisms differ "
            "or the rate is not constant, so the pooled rate may be far too low. Bound each test alone."
        )
        yield Caution("rates_differ", message)


def _named(tests: Sequence[StressTest], index: int) -> str:
    return f"the test {tests[index].name!r}" if tests[index].name else f"test {index + 1:,}"
