import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lotproof.plans.counts import BINOMIAL, POISSON, Hypergeometric
from lotproof.plans.risks import Fraction
from lotproof.plans.search import fraction_where
from lotproof.roots import least
from tests.plans.reference import counts_named, law

NAMES = ["binomial", "poisson", "hypergeometric"]


@pytest.mark.parametrize("name", NAMES)
@given(n=st.integers(1, 200), most=st.integers(0, 220), defectives=st.integers(0, 200))
def test_table_and_tails_match_scipy(name, n, most, defectives):
    counts, p, c = counts_named(name, 200), defectives / 200, np.arange(most + 1)
    exactly, more = counts.table(most, n, Fraction.of(p))
    assert exactly == pytest.approx(law("pmf", name, c, n, p, 200), rel=1e-10, abs=1e-250)
    assert more == pytest.approx(law("sf", name, c, n, p, 200), rel=1e-10, abs=1e-250)
    cut = min(most, n - 1)
    assert counts.at_most(cut, n, Fraction.of(p)) == pytest.approx(
        law("cdf", name, cut, n, p, 200), rel=1e-10, abs=1e-250
    )
    assert counts.more_than(cut, n, Fraction.of(p)) == pytest.approx(more[cut], rel=1e-10, abs=1e-250)


def test_the_complement_keeps_its_digits_when_nearly_every_unit_fails():
    assert BINOMIAL.at_most(9, 10, Fraction(1.0, 1e-20)) == pytest.approx(1e-19, rel=1e-12, abs=0)


@pytest.mark.parametrize("c", [0, 40, 100, 190])
def test_hypergeometric_tails_keep_their_digits_in_a_huge_lot(c):
    lot, defectives, n = 10**12, 10**9, 100_000
    with mpmath.workdps(60):
        terms = (mpmath.binomial(defectives, k) * mpmath.binomial(lot - defectives, n - k) for k in range(c + 1))
        lower = mpmath.fsum(terms) / mpmath.binomial(lot, n)
        upper = 1 - lower
    assert Hypergeometric(lot).at_most(c, n, Fraction.of(1e-3)) == pytest.approx(float(lower), rel=1e-12, abs=0)
    assert Hypergeometric(lot).more_than(c, n, Fraction.of(1e-3)) == pytest.approx(float(upper), rel=1e-12, abs=0)


@pytest.mark.parametrize("counts", [BINOMIAL, POISSON])
@given(c=st.integers(0, 1000), extra=st.integers(300, 10**6), risk=st.floats(1e-9, 0.5))
def test_fractions_invert_the_tails(counts, c, extra, risk):
    n = c + extra
    assert law("cdf", counts.name, c, n, counts.fraction_accepted(c, n, risk).failing) == pytest.approx(risk, rel=1e-7)
    assert law("sf", counts.name, c, n, counts.fraction_rejected(c, n, risk).failing) == pytest.approx(risk, rel=1e-7)


@given(answer=st.integers(-5, 1005), guess=st.floats())
def test_least_finds_the_threshold_from_any_guess(answer, guess):
    assert least(lambda n: n >= answer, guess, 0, 1000) == min(max(answer, 0), 1001)


@pytest.mark.parametrize("root", [1e-200, 1e-9, 0.3, 0.999])
def test_fraction_where_finds_a_distant_root(root):
    found = fraction_where(lambda fraction: np.log(max(fraction.failing, 1e-300) / root), 0.1)
    assert found.failing == pytest.approx(root, rel=1e-11, abs=0)
