"""HTTP/1.1 connections. They use h11, because Java's HttpClient loses POST bodies against httptools."""

import asyncio
import sys
from functools import cache
from http import HTTPStatus
from typing import Any, cast

import h11
from uvicorn.protocols.http.h11_impl import H11Protocol

from lotproof.api.settings import Settings
from lotproof.api.transport.heads import check_head_size
from lotproof.api.transport.problems import refusal_response
from lotproof.api.transport.recorder import identifying_headers, new_request_id
from lotproof.errors import LotproofError, MalformedRequest

# The most that is read and thrown away after a refusal.
_DRAIN_SECONDS, _DRAIN_BYTES = 30, 512 * 2**20
_settings = cache(Settings)


class HttpProtocol(H11Protocol):
    """uvicorn's protocol, changed so that every refusal arrives and no caller holds a connection for ever."""

    _unread_answer_timer: asyncio.TimerHandle | None = None

    def connection_made(self, transport: Any) -> None:
        # So that pause_writing tells of any byte that the caller has not taken.
        transport.set_write_buffer_limits(0)
        self._socket = _Socket(transport, self.conn)
        super().connection_made(cast(asyncio.Transport, self._socket))
        self.timeout_keep_alive_task = self.loop.call_later(self.timeout_keep_alive, self.timeout_keep_alive_handler)

    def data_received(self, data: bytes) -> None:
        # Unlike uvicorn's, this leaves the keep-alive timer running until a whole head has arrived.
        if self._socket.is_closing():
            self._socket.discard(data)
        else:
            self.conn.receive_data(data)
            self.handle_events()

    def pause_writing(self) -> None:
        super().pause_writing()
        if self._unread_answer_timer is None:
            self._unread_answer_timer = self.loop.call_later(_settings().deadline_seconds, self._socket.abort)

    def resume_writing(self) -> None:
        super().resume_writing()
        if self.cycle is None or self.cycle.response_complete:
            self._stop_unread_answer_timer()

    def on_response_complete(self) -> None:
        if not self.flow.write_paused:
            self._stop_unread_answer_timer()
        super().on_response_complete()

    def connection_lost(self, exc: Exception | None) -> None:
        super().connection_lost(exc)
        self._stop_unread_answer_timer()
        self._unset_keepalive_if_required()
        self._socket.stop_draining()

    def _stop_unread_answer_timer(self) -> None:
        if self._unread_answer_timer is not None:
            self._unread_answer_timer.cancel()
            self._unread_answer_timer = None

    def send_400_response(self, msg: str) -> None:
        """Answer what h11 could not read with a problem document, where uvicorn would send plain text."""
        if self.cycle is not None and not self.cycle.response_complete:
            self.cycle.disconnected = True
            self.cycle.message_event.set()
        if self.conn.our_state in (h11.IDLE, h11.SEND_RESPONSE):
            response = refusal_response(self._fault())
            headers = [*self.server_state.default_headers, *response.raw_headers, (b"connection", b"close")]
            headers += identifying_headers(new_request_id())
            status = HTTPStatus(response.status_code)
            head = h11.Response(status_code=status, headers=headers, reason=status.phrase)
            self._socket.write(self.conn.send(head))
            self._socket.write(bytes(response.body))
        self._socket.close()

    def _fault(self) -> LotproofError:
        # uvicorn calls from its `except` clause, and h11 suggests 431 for a head that outgrew its buffer.
        if self.conn.our_state is h11.IDLE and getattr(sys.exception(), "error_status_hint", None) == 431:
            request_line, _, headers = self.conn.trailing_data[0].partition(b"\n")
            try:
                check_head_size(len(request_line), len(headers))
            except LotproofError as error:
                return error
        return MalformedRequest("The request is not valid HTTP/1.1. Percent-encode the URL, and send a Host header.")

    def _unsupported_upgrade_warning(self) -> None:
        """Log nothing: Java's client offers HTTP/2 with every request, and a server is free to ignore the offer."""


class _Socket:
    """A transport that sends an answer's head together with its body, and lets a refused caller finish sending.

    A proxy cannot try another replica once it has seen a head, so a kill between the two would lose a request.
    Closing with bytes unread would reset the connection, and the caller would never see the refusal (RFC 9112, 9.6).
    """

    def __init__(self, transport: asyncio.Transport, connection: h11.Connection) -> None:
        self._transport = transport
        self._connection = connection
        self._head = b""
        self._drain_timer: asyncio.TimerHandle | None = None
        self._drained = 0

    def write(self, data: bytes) -> None:
        # A 100 Continue is the only head that no further write follows.
        if not self._head and data[:9] == b"HTTP/1.1 " and data[9:10] != b"1":
            self._head = data
        else:
            self._transport.write(self._head + data)
            self._head = b""

    def is_closing(self) -> bool:
        return self._drain_timer is not None or self._transport.is_closing()

    def close(self) -> None:
        if self.is_closing() or self._connection.their_state not in (h11.SEND_BODY, h11.ERROR):
            return self._transport.close()
        self._drain_timer = asyncio.get_running_loop().call_later(_DRAIN_SECONDS, self._transport.abort)
        self._transport.resume_reading()
        try:
            self._transport.write_eof()
        except OSError:
            self._transport.abort()

    def discard(self, data: bytes) -> None:
        self._drained += len(data)
        if self._drained > _DRAIN_BYTES:
            self._transport.abort()

    def stop_draining(self) -> None:
        if self._drain_timer is not None:
            self._drain_timer.cancel()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._transport, name)
