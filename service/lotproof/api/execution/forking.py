"""Where worker processes come from. This module imports nothing heavy, so it can run before the rest has loaded."""

import gc
import multiprocessing
import os
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

_THREAD_VARIABLES = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")


@contextmanager
def frozen_imports() -> Iterator[None]:
    """A block of imports whose objects the garbage collector never examines.

    Collecting would slow the start, pause the event loop later, and copy shared pages into each worker.
    """
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


def worker_context() -> Any:
    """A multiprocessing context whose processes start in milliseconds, with the routes already imported."""
    os.environ.update(dict.fromkeys(_THREAD_VARIABLES, "1"))
    if sys.platform == "win32":
        return multiprocessing.get_context("spawn")
    from multiprocessing import forkserver, resource_tracker

    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(["lotproof.api.execution.preload"])
    resource_tracker.ensure_running()
    # The mask is inherited. Supervisors signal the whole process group, and workers must outlive that to drain.
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGTERM, signal.SIGINT})
    try:
        forkserver.ensure_running()
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
    return context
