"""The reweighted chance of acceptance, against the definition."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lotproof.plans.aql.tables import AQLS, tabulated
from lotproof.plans.counts import BINOMIAL, NONCONFORMITIES
from lotproof.plans.kinds.aql import AqlPlan
from lotproof.plans.kinds.shared.reweighting import reweighted_acceptance
from lotproof.plans.risks import Fraction
from tests.plans.reference import staged_outcomes


@given(
    st.sampled_from(["normal", "reduced"]),
    st.sampled_from("FJNR"),
    st.sampled_from(AQLS),
    st.sampled_from(["double", "multiple"]),
    st.floats(-6, 1),
)
def test_far_from_the_reference_quality_no_digits_are_lost(severity, letter, aql, sampling, power):
    counts, name = (BINOMIAL, "binomial") if aql <= 10 else (NONCONFORMITIES, "poisson")
    plan = AqlPlan(tabulated(severity, letter, aql, sampling).stages, counts).closed
    stages = plan.result_layout().stages
    centre = stages[-1].rejection_number / plan.units
    quality = centre * 10**power if counts.is_rate else min(centre * 10**power, 0.999)
    found = reweighted_acceptance(stages, counts, centre)(Fraction.of(quality))
    assert found == pytest.approx(staged_outcomes(stages, quality, name)[0], rel=1e-11, abs=1e-300)
