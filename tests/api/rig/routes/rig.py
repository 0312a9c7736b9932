"""Work whose length, size and fate a test can choose."""

import os
import time
import warnings
from pathlib import Path

from lotproof.api.execution.offload import expect_work, report_progress
from lotproof.api.schemas.base import Schema
from lotproof.api.transport.routing import heavy_router, mixed_router, quick_router
from lotproof.errors import NoEstimate

heavy, mixed, quick = heavy_router("Rig"), mixed_router("Rig"), quick_router("Rig")


class Job(Schema):
    started: str | None = None
    """A file to write the process id to."""
    until: str | None = None
    """A file to wait for, for two minutes at most."""
    progress: int = 0
    allocate: int = 0
    padding: int = 0
    costly: bool = False
    end: str = "answer"


class Done(Schema):
    process: int
    blas_threads: str
    padding: str


@heavy.post("/v1/rig/heavy")
def do_heavy(body: Job) -> Done:
    if body.progress:
        report_progress(body.progress, 10)
    if body.started:
        Path(body.started).write_text(str(os.getpid()))
    give_up = time.monotonic() + 120
    while body.until and not Path(body.until).exists() and time.monotonic() < give_up:
        time.sleep(0.01)
    bytearray(body.allocate)
    if body.end == "warn":
        warnings.warn("an overflow", RuntimeWarning, stacklevel=1)
    if body.end == "refuse":
        raise NoEstimate("Too few failures.", "/data")
    if body.end == "crash":
        raise RuntimeError("an internal secret")
    return Done(process=os.getpid(), blas_threads=os.environ["OPENBLAS_NUM_THREADS"], padding=" " * body.padding)


@mixed.post("/v1/rig/mixed", name="do_mixed")
@quick.post("/v1/rig/quick")
def do_quick(body: Job) -> Done:
    expect_work(1e9 if body.costly else 1e6)
    return do_heavy(body)
