"""The bodies of requests and answers, held within one budget of bytes."""

import asyncio
from dataclasses import dataclass

from starlette.requests import ClientDisconnect
from starlette.types import Message, Receive, Send

from lotproof.api.settings import Settings
from lotproof.api.transport.problems import BodyTooLarge
from lotproof.errors import Busy, TimedOut

# This much of each body is outside the budget, so that others' large bodies never turn a lot decision away.
_FREE_BYTES = 2**20
# The server copies what it is given to send, and takes the next piece only when the caller has read this one.
_PIECE_BYTES = 2**18


@dataclass
class Budget:
    """The bytes that all of a server process's bodies may take, and those that they take now."""

    limit: int
    used: int = 0


class Exchange:
    """One request and its answer. The request's body is read ahead of the application, and handed to it whole."""

    def __init__(self, receive: Receive, send: Send, settings: Settings, budget: Budget) -> None:
        self._receive, self._send = receive, send
        self._settings = settings
        self._budget = budget
        self._chunks: list[bytes] = []
        self._size = self._borrowed = 0
        self._answer_head: Message | None = None

    async def read_body(self, declared_size: int) -> None:
        self._check_size(declared_size)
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
            self._borrow(len(chunk))
        return bool(message.get("more_body"))

    def _check_size(self, size: int) -> None:
        if size > (limit := self._settings.max_body_bytes):
            raise BodyTooLarge(f"The body exceeds the limit of {limit:,} bytes (LOTPROOF_MAX_BODY_BYTES). Send less.")

    async def receive(self) -> Message:
        if not self._chunks:
            return await self._receive()
        body, self._chunks = b"".join(self._chunks), []
        return {"type": "http.request", "body": body}

    async def send(self, message: Message) -> None:
        """Send part of the answer. Its head waits for its body, which may yet be refused for lack of room."""
        if message["type"] == "http.response.start":
            self._answer_head = message
            return
        body = message.get("body", b"")
        if len(body) > _FREE_BYTES:
            self._borrow(len(body) - _FREE_BYTES)
        if self._answer_head is not None:
            await self._send(self._answer_head)
            self._answer_head = None
        for start in range(0, len(body) or 1, _PIECE_BYTES):
            more = start + _PIECE_BYTES < len(body) or message.get("more_body", False)
            await self._send({**message, "body": body[start : start + _PIECE_BYTES], "more_body": more})

    def _borrow(self, size: int) -> None:
        # A request that has the budget to itself may exceed it, or it could never be served.
        if self._budget.used > self._borrowed and self._budget.used + size > self._budget.limit:
            raise Busy(
                "Too many large bodies are under way (LOTPROOF_MAX_BUFFERED_BYTES). Send the request again later."
            )
        self._budget.used += size
        self._borrowed += size

    def release(self) -> None:
        self._chunks = []
        self._budget.used -= self._borrowed
