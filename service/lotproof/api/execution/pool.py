"""A bounded pool of worker processes, with a bounded queue and a deadline."""

import asyncio
import os
import threading
from collections.abc import Callable
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from typing import Any, TypeVar

import pebble

from lotproof.api.execution import worker_process as worker
from lotproof.api.execution.forking import worker_context
from lotproof.api.metrics import POOL_REQUESTS, POOL_WORKERS
from lotproof.api.settings import Settings
from lotproof.errors import Busy, LotproofError, TimedOut

# Workers block SIGTERM, so Pebble need not wait before it kills one.
pebble.CONSTS.term_timeout = 0
# Work that is nearly over when its caller leaves may finish, which spares the worker and what it has imported.
_GRACE_SECONDS = 0.5
_PROGRESS_SECONDS = 0.1

Result = TypeVar("Result")
ProgressListener = Callable[[int, int], None]


class WorkerLost(LotproofError):
    code = "worker_lost"


class _Slot:
    """One worker, in a Pebble pool of its own.

    The workers of one Pebble pool share a pipe and its lock, so one killed at the wrong moment would stall the others.
    """

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._process: pebble.ProcessPool | None = None
        self._progress: Any = None
        # A start that was cancelled goes on in its thread.
        self._changing = threading.RLock()

    async def start(self) -> pebble.ProcessPool:
        if self._process is None or not self._process.active:
            await asyncio.to_thread(self._replace)
        assert self._process is not None
        return self._process

    def _replace(self) -> None:
        with self._changing:
            self.stop()
            context = worker_context()
            if self._progress is None:
                self._progress = context.RawArray("q", 2)
            self._process = pebble.ProcessPool(1, 0, worker.prepare, (self._settings, self._progress), context)
            self._process.schedule(os.getpid).result()

    def stop(self) -> None:
        with self._changing:
            if self._process is not None:
                self._process.stop()  # type: ignore[no-untyped-call]
                self._process.join()
                self._process = None

    async def run(self, work: Callable[[], Result], listener: ProgressListener | None) -> Result:
        process = await self.start()
        self._progress[:] = reported = [0, 0]
        outcome: asyncio.Future[Result] = asyncio.wrap_future(process.schedule(worker.perform, [work]))
        while listener is not None and not outcome.done():
            try:
                await asyncio.wait([outcome], timeout=_PROGRESS_SECONDS)
            except asyncio.CancelledError:
                outcome.cancel()
                raise
            if (progress := self._progress[:]) != reported:
                listener(*(reported := progress))
        return await outcome


class Pool:
    """Worker processes that each do one request at a time, and the queue for them."""

    def __init__(self, name: str, size: int, settings: Settings) -> None:
        self._settings = settings
        self._slots = [_Slot(settings) for _ in range(size)]
        # Last in, first out: the worker used last has the warmest caches.
        self._idle: asyncio.LifoQueue[_Slot] = asyncio.LifoQueue()
        for slot in self._slots:
            self._idle.put_nowait(slot)
        self._recoveries: set[asyncio.Task[None]] = set()
        self._requests = 0
        self._bypassed = False
        self._gauge = POOL_REQUESTS.labels(name)
        POOL_WORKERS.labels(name).set(size)

    async def start(self) -> None:
        for slot in self._slots:
            await slot.start()

    async def stop(self) -> None:
        await asyncio.gather(*self._recoveries)
        await asyncio.gather(*(asyncio.to_thread(slot.stop) for slot in self._slots))

    def may_bypass(self) -> bool:
        """Whether a request for this pool may run on the event loop: only if it is the pool's sole request.

        Several that arrive together would add up to a long wait for plans and decisions.
        """
        if self._requests or self._bypassed:
            return False
        self._bypassed = True
        asyncio.get_running_loop().call_soon(setattr, self, "_bypassed", False)
        return True

    async def run(self, work: Callable[[], Result], listener: ProgressListener | None = None) -> Result:
        """The result of a picklable call. Cancelling this stops the work."""
        if self._requests >= len(self._slots) + self._settings.max_queue:
            raise Busy("Every worker is busy and the queue is full (LOTPROOF_MAX_QUEUE). Send the request again later.")
        self._count(+1)
        slot = None
        try:
            async with asyncio.timeout(self._settings.deadline_seconds):
                slot = await self._idle.get()
                job = asyncio.create_task(slot.run(work, listener))
                try:
                    return await asyncio.shield(job)
                finally:
                    self._release(slot, job)
        except TimeoutError:
            if slot is None:
                raise Busy("No worker came free before the deadline. Send the request again later.") from None
            limit = f"{self._settings.deadline_seconds:g} s (LOTPROOF_DEADLINE_SECONDS)"
            raise TimedOut(f"The work was stopped at the deadline of {limit}. Ask for less.") from None
        except (pebble.ProcessExpired, BrokenProcessPool):
            message = "The worker process ended, perhaps for lack of memory. Send the request again, or ask for less."
            raise WorkerLost(message) from None
        finally:
            self._count(-1)

    def _count(self, change: int) -> None:
        self._requests += change
        self._gauge.set(self._requests)

    def _release(self, slot: _Slot, job: asyncio.Task[Any]) -> None:
        if _worker_is_reusable(job):
            self._idle.put_nowait(slot)
        else:
            recovery = asyncio.create_task(self._recover(slot, job))
            self._recoveries.add(recovery)
            recovery.add_done_callback(self._recoveries.discard)

    async def _recover(self, slot: _Slot, job: asyncio.Task[Any]) -> None:
        try:
            await asyncio.wait([job], timeout=_GRACE_SECONDS)
            if not _worker_is_reusable(job):
                job.cancel()
                await asyncio.to_thread(slot.stop)
                # If no process can be had now, the next request tries again.
                with suppress(BrokenProcessPool):
                    await slot.start()
        finally:
            self._idle.put_nowait(slot)


def _worker_is_reusable(job: asyncio.Task[Any]) -> bool:
    ended = job.done() and not job.cancelled()
    return ended and not isinstance(job.exception(), pebble.ProcessExpired | BrokenProcessPool)
