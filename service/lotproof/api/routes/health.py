"""Whether the service can compute, and how it is doing."""

from fastapi import Request
from fastapi.responses import PlainTextResponse

from lotproof import __version__
from lotproof.api.metrics import exposition
from lotproof.api.schemas.base import Schema
from lotproof.api.transport.routing import quick_router

router = quick_router("Service")


class Health(Schema):
    status: str
    version: str


@router.get("/health")
async def check_health(request: Request) -> Health:
    """Answers 200 once the service can compute. It needs no API key."""
    return Health(status="ok", version=__version__)


@router.get("/metrics", response_class=PlainTextResponse)
def read_metrics() -> PlainTextResponse:
    """Request counts, latencies and the load on the worker pools, in the Prometheus text format."""
    return PlainTextResponse(exposition(), media_type="text/plain; version=0.0.4")
