"""HTTP/1.1 by h11, because Java's HttpClient loses POST bodies against httptools."""

import asyncio
from typing import Any

from uvicorn.protocols.http.h11_impl import H11Protocol


class HttpProtocol(H11Protocol):
    """uvicorn's protocol, changed to send an answer's head together with its body.

    A proxy cannot try another replica once it has seen a head, so a kill between the two would lose a request.
    """

    def connection_made(self, transport: Any) -> None:
        joined: Any = _JoinedWrites(transport)
        super().connection_made(joined)


class _JoinedWrites:
    def __init__(self, transport: asyncio.Transport) -> None:
        self._transport = transport
        self._head = b""

    def write(self, data: bytes) -> None:
        # A 100 Continue is the only head that no further write follows.
        if not self._head and data[:9] == b"HTTP/1.1 " and data[9:10] != b"1":
            self._head = data
        else:
            self._transport.write(self._head + data)
            self._head = b""

    def __getattr__(self, name: str) -> Any:
        return getattr(self._transport, name)
