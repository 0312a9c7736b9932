"""The way to a service under qualification: one that is running, or one started for the purpose."""

import os
import secrets
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass, field
from http.client import HTTPConnection, HTTPException, HTTPSConnection
from tempfile import TemporaryFile
from urllib.parse import urlsplit

_ANSWER_SECONDS, _START_SECONDS = 120, 120
_MAX_ANSWER_BYTES = 32 * 2**20


class NoAnswer(Exception):
    """The service cannot be used, so further cases would show nothing."""


@dataclass(frozen=True)
class Connection:
    """Requests go straight to the URL, past any proxy and following no redirect, so the key reaches nobody else."""

    url: str
    api_key: str | None = field(default=None, repr=False)

    def send(self, method: str, path: str, body: bytes | None = None, media_type: str = "") -> tuple[int, str]:
        """The status and text of the answer."""
        address = urlsplit(self.url)
        headers = {"Content-Type": media_type} if body is not None else {}
        if self.api_key:
            headers["Authorization"] = f"Bearer {self.api_key}"
        connect = HTTPSConnection if address.scheme == "https" else HTTPConnection
        try:
            with closing(connect(address.netloc, timeout=_ANSWER_SECONDS)) as connection:
                connection.request(method, address.path.rstrip("/") + path, body, headers)
                response = connection.getresponse()
                status, text = response.status, response.read(_MAX_ANSWER_BYTES).decode(errors="replace")
        except (OSError, HTTPException) as error:
            raise NoAnswer(f"{self.url} did not answer: {error}.") from None
        except ValueError:
            # The library's message would quote the key.
            raise NoAnswer("The URL or LOTPROOF_API_KEY holds a character that HTTP does not allow.") from None
        if status == 401:
            raise NoAnswer(f"{self.url} asks for a valid API key. Give it in LOTPROOF_API_KEY.")
        return status, text


@contextmanager
def own_service() -> Iterator[Connection]:
    """This installation, served on loopback with its settings and a key that only this process has."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    key = secrets.token_hex()
    service = Connection(f"http://127.0.0.1:{port}", key)
    # -P keeps the working directory off the path, where a checkout could stand in for the installation.
    command = [sys.executable, "-P", "-m", "lotproof", "serve", "--port", str(port)]
    environment = {**os.environ, "LOTPROOF_API_KEYS": key, "LOTPROOF_LOG_LEVEL": "error"}
    environment.pop("LOTPROOF_API_KEY", None)
    with TemporaryFile() as log, subprocess.Popen(command, env=environment, stdout=log, stderr=log) as process:
        try:
            if not _comes_up(service, process):
                log.seek(0)
                raise NoAnswer(f"The service did not start. {log.read().decode(errors='replace')[-2000:]}".strip())
            yield service
        finally:
            process.terminate()


def _comes_up(service: Connection, process: subprocess.Popen[bytes]) -> bool:
    deadline = time.monotonic() + _START_SECONDS
    while process.poll() is None and time.monotonic() < deadline:
        with suppress(NoAnswer):
            if service.send("GET", "/health")[0] == 200:
                return True
        time.sleep(0.05)
    return False
