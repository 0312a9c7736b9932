"""The outermost middleware: every request gets an id, the service version, a log line and a count."""

import os
import re
from functools import cache
from time import perf_counter

from prometheus_client import Counter, Histogram
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from lotproof import __version__
from lotproof.api.logs import log_line, request_id, write_line
from lotproof.api.metrics import DURATIONS, REQUESTS
from lotproof.api.settings import Settings
from lotproof.api.transport.heads import drop_scheme_and_host

REQUEST_ID_HEADER, VERSION_HEADER = "X-Request-ID", "Lotproof-Version"
_ID_NAME = REQUEST_ID_HEADER.lower().encode()
_VERSION = (VERSION_HEADER.lower().encode(), __version__.encode())
_PLAIN_ID = re.compile(rb"[\w.:=/+-]{1,128}")
_PROBES = ("check_health", "read_metrics")
# nginx's status for a caller who left before the answer.
_CALLER_LEFT = 499


class Recorder:
    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self._app = app
        self._level = settings.log_level

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        drop_scheme_and_host(scope)
        started, status, identifier = perf_counter(), _CALLER_LEFT, _identify(scope)
        request_id.set(identifier.decode())

        async def send_labelled(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                message["headers"] = [*message.get("headers", ()), *identifying_headers(identifier)]
            await send(message)

        try:
            await self._app(scope, receive, send_labelled)
        finally:
            self._record(scope, status, perf_counter() - started)

    def _record(self, scope: Scope, status: int, seconds: float) -> None:
        # Never the caller's path, which would let anyone grow the metrics without bound.
        operation = getattr(scope.get("route"), "name", None) or "other"
        counter, histogram = _series(operation, status)
        counter.inc()
        histogram.observe(seconds)
        if self._level == "debug" or (self._level == "info" and operation not in _PROBES):
            line = log_line(
                "info",
                "request",
                method=scope["method"],
                path=scope["path"][:200],
                status=status,
                duration_ms=round(seconds * 1000, 2),
                client=scope["client"][0] if scope.get("client") else None,
            )
            write_line(line)


def _identify(scope: Scope) -> bytes:
    for name, value in scope["headers"]:
        if name == _ID_NAME and _PLAIN_ID.fullmatch(value):
            return bytes(value)
    return new_request_id()


def new_request_id() -> bytes:
    return os.urandom(16).hex().encode()


def identifying_headers(identifier: bytes) -> list[tuple[bytes, bytes]]:
    return [(_ID_NAME, identifier), _VERSION]


@cache
def _series(operation: str, status: int) -> tuple[Counter, Histogram]:
    return REQUESTS.labels(operation, status), DURATIONS.labels(operation)
