"""Running the application under uvicorn."""

import logging
import math
import os
import signal
import sys
from difflib import get_close_matches
from ipaddress import ip_address
from tempfile import TemporaryDirectory
from typing import Any

import uvicorn
from pydantic import ValidationError
from uvicorn.supervisors import Multiprocess

from lotproof.api.execution.forking import frozen_imports, worker_context
from lotproof.api.logs import configure_logging
from lotproof.api.settings import Settings, default_pool_size
from lotproof.api.transport.heads import MAX_HEAD_PART_BYTES
from lotproof.api.transport.protocol import HttpProtocol

UVICORN_OPTIONS: dict[str, Any] = {
    "http": HttpProtocol,
    "ws": "none",
    "access_log": False,
    # Room for the longest URL and the most headers together. The gate holds each to its own limit.
    "h11_max_incomplete_event_size": 2 * MAX_HEAD_PART_BYTES + 1024,
    # Above the 60 s of most proxies, so that they never send on a connection that is being closed.
    "timeout_keep_alive": 75,
}

_log = logging.getLogger("lotproof")


def serve(host: str, port: int, workers: int) -> None:
    settings = _read_settings()
    configure_logging(settings.log_level)
    _warn_of_unknown_settings()
    warn_if_exposed(host, settings)
    # Once it has drained, uvicorn raises the signal again, which by default would skip the clean-up at exit.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    application = f"{__name__}:load_app"
    options: dict[str, Any] = {
        "factory": True,
        "host": host,
        "port": port,
        "workers": workers,
        "log_config": None,
        # On a busy machine, a process that is still importing must not be taken for hung.
        "timeout_worker_healthcheck": 30,
        "timeout_graceful_shutdown": math.ceil(settings.deadline_seconds) + 5,
        **UVICORN_OPTIONS,
    }
    if workers == 1:
        uvicorn.run(application, **options)
        return
    if "pool_size" not in settings.model_fields_set:
        os.environ["LOTPROOF_POOL_SIZE"] = str(default_pool_size(workers))
    with TemporaryDirectory(prefix="lotproof-") as metrics_directory:
        os.environ["PROMETHEUS_MULTIPROC_DIR"] = metrics_directory
        config = uvicorn.Config(application, **options)
        _Supervisor(config, [config.bind_socket()]).run()


class _Supervisor(Multiprocess):
    def terminate_all(self) -> None:
        # While this process holds the port, the system goes on accepting connections that nobody will answer.
        for listener in self.sockets:
            listener.close()
        super().terminate_all()


def load_app() -> Any:
    # First, so that the workers' imports run beside ours, and both load BLAS with one thread.
    worker_context()
    configure_logging(Settings().log_level)
    with frozen_imports():
        from lotproof.api.app import create_app

        return create_app()


def _read_settings() -> Settings:
    try:
        return Settings()
    except ValidationError as error:
        sys.exit("\n".join(f"LOTPROOF_{str(fault['loc'][0]).upper()}: {fault['msg']}" for fault in error.errors()))


def _warn_of_unknown_settings() -> None:
    for variable in os.environ:
        name = variable.removeprefix("LOTPROOF_").lower()
        if variable.startswith("LOTPROOF_") and name not in Settings.model_fields:
            nearest = get_close_matches(name, Settings.model_fields, n=1)
            guess = f" Did you mean LOTPROOF_{nearest[0].upper()}?" if nearest else ""
            _log.warning("%s is not a setting, and has no effect.%s", variable, guess)


def warn_if_exposed(host: str, settings: Settings) -> None:
    if not settings.api_keys and not _is_loopback(host):
        _log.warning("Listening on %s without API keys: anyone who reaches it can use it. Set LOTPROOF_API_KEYS.", host)


def _is_loopback(host: str) -> bool:
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"
