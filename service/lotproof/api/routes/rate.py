"""Failure rates from stress tests."""

from lotproof.api.schemas.rate import FailureRate, RateRequest
from lotproof.api.transport.routing import quick_router
from lotproof.fitting.rate import demonstrated_rate

router = quick_router("Fits")


@router.post("/v1/fits/rate")
def bound_failure_rate(body: RateRequest) -> FailureRate:
    """The FIT rate and the MTBF in use that one or several stress tests demonstrate, usually with no failure. Each test
    has an acceleration factor, or stresses with known relations."""
    rate = demonstrated_rate(body.core_tests(), body.core_relations(), body.mission(), body.confidence)
    return FailureRate.from_core(rate, body)
