"""What runs inside a worker process."""

import multiprocessing
import os
import sys
import threading
from collections.abc import Callable, MutableSequence
from typing import Any

from lotproof.api.logs import configure_logging
from lotproof.api.settings import Settings, active_settings
from lotproof.errors import LimitExceeded

# About 20 ms: the longest that one request may keep the others waiting.
LOOP_WORK = 20_000_000
# (done, total), in memory shared with the server. None outside a worker.
_progress: MutableSequence[int] | None = None


class NeedsWorker(Exception):
    """Raised on the event loop to have the request run again in a worker."""


def expect_work(operations: float) -> None:
    """The one rule for where a request runs: call it before costly work, with an estimate in operations of about 1 ns.

    If that is too much for the event loop, the endpoint starts again in a worker process.
    """
    if operations > LOOP_WORK and _progress is None:
        raise NeedsWorker


def report_progress(done: int, total: int) -> None:
    """Tell a caller who asked for application/x-ndjson how far the work has come. Cheap enough for any loop."""
    if _progress is not None:
        _progress[:] = [int(done), int(total)]


def prepare(settings: Settings, progress: MutableSequence[int]) -> None:
    """Set up a new worker: its settings, its log, a low priority and a cap on memory."""
    global _progress
    _progress = progress
    active_settings.set(settings)
    configure_logging(settings.log_level)
    threading.Thread(target=_exit_with_server, daemon=True).start()
    if sys.platform != "win32":
        # The event loop, which decides lots, wins any contest for a core.
        os.nice(10)
    if sys.platform == "linux":
        import resource

        # A greedy request then fails alone, where a container's memory limit would end the whole service.
        inherited, ceiling = resource.getrlimit(resource.RLIMIT_DATA)
        if inherited == resource.RLIM_INFINITY or inherited > settings.max_worker_bytes:
            resource.setrlimit(resource.RLIMIT_DATA, (settings.max_worker_bytes, ceiling))


def _exit_with_server() -> None:
    if server := multiprocessing.parent_process():
        server.join()
        os._exit(1)


def perform(work: Callable[[], Any]) -> Any:
    """The result of the work. Running out of memory is a refusal, not a failure of the service."""
    try:
        return work()
    except MemoryError:
        pass
    # Raised out here, once the traceback has let go of the memory.
    raise LimitExceeded("This request needs more memory than a worker has (LOTPROOF_MAX_WORKER_BYTES). Ask for less.")
