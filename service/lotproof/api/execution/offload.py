"""Heavy work, kept off the event loop for as long as its caller waits for it."""

import asyncio
from collections.abc import Callable, Coroutine
from contextlib import suppress
from functools import partial
from typing import Any, TypeVar, TypeVarTuple

from fastapi import Request
from starlette.requests import ClientDisconnect

from lotproof.api.execution.pool import Pool
from lotproof.api.execution.worker_process import NeedsWorker, expect_work, report_progress

__all__ = ["expect_work", "offload", "on_loop_or_in", "report_progress", "while_connected"]

Result = TypeVar("Result")
Arguments = TypeVarTuple("Arguments")


async def offload(request: Request, work: Callable[[*Arguments], Result], *arguments: *Arguments) -> Result:
    """Run a module-level function in the pool, once the body has been read. Arguments and result must be picklable."""
    pool: Pool = request.app.state.pool
    return await while_connected(request, pool.run(partial(work, *arguments)))


async def on_loop_or_in(pool: Pool, request: Request, work: Callable[[], Result]) -> Result:
    """The result of a picklable call: from the event loop, or from the pool if `expect_work` says so."""
    with suppress(NeedsWorker):
        return work()
    await request.body()
    return await while_connected(request, pool.run(work))


async def while_connected(request: Request, work: Coroutine[Any, Any, Result]) -> Result:
    """Await the work, and cancel it if the caller disconnects."""
    job, departure = asyncio.create_task(work), asyncio.create_task(_disconnection(request))
    try:
        await asyncio.wait([job, departure], return_when=asyncio.FIRST_COMPLETED)
        if not job.done():
            raise ClientDisconnect
        return job.result()
    finally:
        job.cancel()
        departure.cancel()


async def _disconnection(request: Request) -> None:
    while (await request.receive())["type"] != "http.disconnect":
        pass
