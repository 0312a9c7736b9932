"""Progress as NDJSON: lines of {"progress": ...}, then one of {"result": ...} or {"problem": ...}."""

import asyncio
from collections.abc import Callable, Coroutine
from typing import Any

from fastapi import Request, Response
from starlette.types import Receive, Scope, Send

from lotproof.api.execution.offload import while_connected
from lotproof.api.execution.pool import ProgressListener
from lotproof.api.transport.heads import field_value, preferences
from lotproof.api.transport.problems import failure_response

_MEDIA_TYPE = "application/x-ndjson"
# The second tells nginx to pass each line on as it comes.
_HEADERS = [(b"content-type", _MEDIA_TYPE.encode()), (b"x-accel-buffering", b"no")]


def wants_progress(request: Request) -> bool:
    """Whether Accept names the stream and prefers it to JSON. Of two with equal weights, the first named wins."""
    weights = preferences(field_value(request.scope["headers"], b"accept"))
    if not weights.get(stream := _MEDIA_TYPE.encode()):
        return False
    if b"application/json" in weights:
        return (
            max((name for name in weights if name in (stream, b"application/json")), key=weights.__getitem__) == stream
        )
    return weights[stream] >= weights.get(b"application/*", weights.get(b"*/*", 0))


class ProgressStream(Response):
    """An NDJSON answer. It starts with its first line, so a request refused at once gets its proper status."""

    def __init__(self, work: Callable[[ProgressListener], Coroutine[Any, Any, Response]]) -> None:
        super().__init__()
        self._work = work
        self._started = False

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        await while_connected(Request(scope, receive), self._stream(send))

    async def _stream(self, send: Send) -> None:
        lines: asyncio.Queue[bytes] = asyncio.Queue()
        job = asyncio.create_task(
            self._work(lambda done, total: lines.put_nowait(b'{"progress":{"done":%d,"total":%d}}\n' % (done, total)))
        )
        job.add_done_callback(lambda _: lines.put_nowait(b""))
        try:
            while line := await lines.get():
                await self._send(send, line, more=True)
            await self._send(send, b'{"result":%b}\n' % bytes(job.result().body), more=False)
        except Exception as error:
            if not self._started:
                raise
            await self._send(send, b'{"problem":%b}\n' % bytes(failure_response(error).body), more=False)
        finally:
            job.cancel()

    async def _send(self, send: Send, line: bytes, more: bool) -> None:
        if not self._started:
            await send({"type": "http.response.start", "status": 200, "headers": _HEADERS})
        await send({"type": "http.response.body", "body": line, "more_body": more})
        self._started = True
