"""The middleware that admits a request: it checks the key, reads a body of bounded size, and answers any failure."""

import asyncio
from hashlib import sha256
from hmac import compare_digest

from starlette.requests import ClientDisconnect
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from lotproof.api.settings import Settings, active_settings
from lotproof.api.transport.problems import BodyTooLarge, failure_response
from lotproof.errors import Busy, TimedOut, Unauthorized

GUARDED_PATHS = ("/v1", "/metrics")
# This much of each body is outside the shared budget, so that others' uploads never turn a lot decision away.
_FREE_BYTES = 2**20


class Gate:
    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self._app = app
        self._settings = settings
        self._keys = [sha256(key.get_secret_value().encode()).digest() for key in settings.api_keys]
        self._budget = _Budget(max(settings.max_buffered_bytes, settings.max_body_bytes))

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        active_settings.set(self._settings)
        prefix, headers = self._settings.root_path, dict(scope["headers"])
        # A proxy may strip the prefix or leave it; the router expects to find it.
        if prefix and not scope["path"].startswith(prefix + "/"):
            scope["path"] = prefix + scope["path"]
        upload = _Upload(receive, self._settings, self._budget)
        try:
            if self._keys and scope["path"].removeprefix(scope.get("root_path", "")).startswith(GUARDED_PATHS):
                self._check_key(headers.get(b"authorization", b""))
            await upload.read(int(headers.get(b"content-length", 0)))
            await self._app(scope, upload.receive, send)
        except ClientDisconnect:
            pass
        except Exception as error:
            await failure_response(error)(scope, receive, send)
        finally:
            upload.release()

    def _check_key(self, authorization: bytes) -> None:
        scheme, _, key = authorization.partition(b" ")
        # Digests have one length and every key is tried, so the time taken tells nothing.
        digest = sha256(key.strip()).digest()
        matches = sum(compare_digest(digest, known) for known in self._keys)
        if not matches or scheme.lower() != b"bearer":
            raise Unauthorized("This service needs an API key. Send a valid one as 'Authorization: Bearer KEY'.")


class _Budget:
    """The bytes that all bodies together may still take."""

    def __init__(self, available: int) -> None:
        self.available = available


class _Upload:
    """A request body, read ahead of the application and then handed to it whole."""

    def __init__(self, receive: Receive, settings: Settings, budget: _Budget) -> None:
        self._receive = receive
        self._settings = settings
        self._budget = budget
        self._chunks: list[bytes] = []
        self._size = self._borrowed = 0

    async def read(self, declared_size: int) -> None:
        self._check_size(declared_size)
        if await self._read_chunk():
            try:
                async with asyncio.timeout(self._settings.deadline_seconds):
                    while await self._read_chunk():
                        pass
            except TimeoutError:
                raise TimedOut("The body did not arrive before the deadline (LOTPROOF_DEADLINE_SECONDS).") from None

    async def _read_chunk(self) -> bool:
        message = await self._receive()
        if message["type"] == "http.disconnect":
            raise ClientDisconnect
        self._chunks.append(chunk := message.get("body", b""))
        self._size += len(chunk)
        self._check_size(self._size)
        if self._size > _FREE_BYTES:
            if len(chunk) > self._budget.available:
                raise Busy("Too many large requests are under way (LOTPROOF_MAX_BUFFERED_BYTES). Send it again later.")
            self._budget.available -= len(chunk)
            self._borrowed += len(chunk)
        return bool(message.get("more_body"))

    def _check_size(self, size: int) -> None:
        if size > (limit := self._settings.max_body_bytes):
            raise BodyTooLarge(f"The body exceeds the limit of {limit:,} bytes (LOTPROOF_MAX_BODY_BYTES). Send less.")

    async def receive(self) -> Message:
        if not self._chunks:
            return await self._receive()
        body, self._chunks = b"".join(self._chunks), []
        return {"type": "http.request", "body": body}

    def release(self) -> None:
        self._chunks = []
        self._budget.available += self._borrowed
