"""The middleware that admits a request: it checks the head and the key, bounds the bytes held, and answers failures."""

from hashlib import sha256
from hmac import compare_digest

from starlette.requests import ClientDisconnect
from starlette.responses import RedirectResponse
from starlette.types import ASGIApp, Receive, Scope, Send

from lotproof.api.settings import Settings, active_settings
from lotproof.api.transport.bodies import Budget, Exchange
from lotproof.api.transport.heads import check_head_size, field_value
from lotproof.api.transport.problems import UnsupportedEncoding, failure_response
from lotproof.errors import Unauthorized

GUARDED_PATHS = ("/v1", "/metrics")
# Some clients name their character set here, which is wrong but harmless.
_PLAIN_ENCODINGS = (b"", b"identity", b"utf-8", b"utf8")


class Gate:
    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self._app = app
        self._settings = settings
        self._keys = [sha256(key.get_secret_value().encode()).digest() for key in settings.api_keys]
        self._budget = Budget(settings.max_buffered_bytes)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        active_settings.set(self._settings)
        prefix, headers = self._settings.root_path, dict(scope["headers"])
        if prefix and scope["path"] == prefix:
            # The page's relative addresses need the final slash.
            return await RedirectResponse(prefix + "/")(scope, receive, send)
        # A proxy may strip the prefix or leave it; the router expects to find it.
        if prefix and not scope["path"].startswith(prefix + "/"):
            scope["path"] = prefix + scope["path"]
        exchange = Exchange(receive, send, self._settings, self._budget)
        declared_size = int(headers.get(b"content-length", 0))
        body_unread = declared_size > 0 or b"transfer-encoding" in headers
        try:
            url_bytes = len(scope["raw_path"]) + len(scope["query_string"])
            check_head_size(url_bytes, sum([len(name) + len(value) + 4 for name, value in scope["headers"]]))
            if self._keys and scope["path"].removeprefix(scope.get("root_path", "")).startswith(GUARDED_PATHS):
                self._check_key(headers.get(b"authorization", b""))
            if body_unread and field_value(scope["headers"], b"content-encoding").lower() not in _PLAIN_ENCODINGS:
                raise UnsupportedEncoding("The service reads no Content-Encoding. Send the body uncompressed.")
            await exchange.read_body(declared_size)
            body_unread = False
            await self._app(scope, exchange.receive, exchange.send)
        except ClientDisconnect:
            pass
        except Exception as error:
            response = failure_response(error)
            if body_unread:
                # To keep the connection, the server would have to read the rest, however long.
                response.headers["connection"] = "close"
            await response(scope, receive, send)
        finally:
            exchange.release()

    def _check_key(self, authorization: bytes) -> None:
        scheme, _, key = authorization.partition(b" ")
        # Digests have one length and every key is tried, so the time taken tells nothing.
        digest = sha256(key.strip()).digest()
        matches = sum(compare_digest(digest, known) for known in self._keys)
        if not matches or scheme.lower() != b"bearer":
            raise Unauthorized("This service needs an API key. Send a valid one as 'Authorization: Bearer KEY'.")
