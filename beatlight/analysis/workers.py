"""Runs jobs on every core, and hands back their results in order."""

import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from multiprocessing.sharedctypes import Synchronized

from beatlight.analysis.excerpt import Advance
from beatlight.analysis.job import Job, Result
from beatlight.errors import BeatlightError

POLL_S = 0.1
# Less audio than this is done before another Python has started.
WORTH_A_PROCESS_BYTES = 2_000_000
# Windows waits on no more processes than this.
MOST_WORKERS = 61

Outcome = Result | BeatlightError

_files_done: "Synchronized[float]"  # shared by the workers


def usable_cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


def run_jobs(
    jobs: Sequence[Job], workers: int | None, show: Callable[[float], None]
) -> Generator[Outcome]:
    """Yields each job's result or error, in order. Close the generator to stop early.

    `show` is told how many files are done, with fractions.
    """
    if workers is None:
        size = sum(os.path.getsize(job.path) for job in jobs if os.path.isfile(job.path))
        workers = usable_cores() if size > WORTH_A_PROCESS_BYTES else 1
    workers = min(workers, len(jobs), MOST_WORKERS)
    if workers > 1:
        yield from _in_workers(jobs, workers, show)
        return
    done = 0.0

    def advance(share: float) -> None:
        nonlocal done
        done += share
        show(done)

    for job in jobs:
        yield _attempt(job, advance)


def _attempt(job: Job, advance: Advance) -> Outcome:
    """Runs a job, and returns its result or its error. Its progress always adds up to one file."""
    told = 0.0

    def tell(share: float) -> None:
        nonlocal told
        told += share
        advance(share)

    try:
        return job.run(tell)
    except BeatlightError as error:
        return error
    finally:
        advance(1 - told)


def _in_workers(
    jobs: Sequence[Job], workers: int, show: Callable[[float], None]
) -> Iterator[Outcome]:
    """Runs the jobs in a pool of processes, and ends those at once if it is stopped early."""
    context = multiprocessing.get_context("spawn")  # the only way that every system has
    files_done = context.Value("d", 0.0)
    others = set(multiprocessing.active_children())
    with ProcessPoolExecutor(workers, context, _start_worker, (files_done,)) as pool:
        futures: deque[Future[Outcome]] = deque()
        try:
            with _interrupts_ignored():  # workers inherit this, and leave Ctrl-C to us
                futures.extend(pool.submit(_work, job) for job in jobs[:workers])
            futures.extend(pool.submit(_work, job) for job in jobs[workers:])
            while futures:
                if wait([futures[0]], POLL_S).done:
                    yield futures.popleft().result()
                show(files_done.get_obj().value)
        except BrokenProcessPool:
            raise BeatlightError(
                "a worker process was killed, perhaps for want of memory; try --jobs 1"
            ) from None
        finally:
            if futures:
                for worker in set(multiprocessing.active_children()) - others:
                    worker.terminate()


@contextmanager
def _interrupts_ignored() -> Iterator[None]:
    handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)


def _start_worker(files_done: "Synchronized[float]") -> None:
    global _files_done
    _files_done = files_done
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    parent = multiprocessing.parent_process()
    if parent:
        parent.join()
        os._exit(1)


def _work(job: Job) -> Outcome:
    def advance(share: float) -> None:
        with _files_done.get_lock():
            _files_done.value += share

    return _attempt(job, advance)
