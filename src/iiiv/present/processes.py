"""Work on several cores."""

import multiprocessing
import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from multiprocessing.process import BaseProcess

Job = Callable[[], object]


def cores() -> int:
    """Return the number of cores that this process may use."""
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


def can_fork() -> bool:
    """Forking saves importing everything again, but is unsafe beside another thread."""
    return sys.platform == "linux" and threading.active_count() == 1


@contextmanager
def ending_new_processes() -> Iterator[None]:
    """End at once the processes that a block has started, if it fails or is interrupted."""
    earlier = multiprocessing.active_children()
    try:
        yield
    except BaseException:
        for process in {*multiprocessing.active_children()} - {*earlier}:
            process.kill()
            process.join()
        raise


def _attempt(job: Job) -> None:
    try:
        job()
    except BaseException:
        sys.exit(1)


@contextmanager
def side_by_side(width: int) -> Iterator[Callable[[Job], None]]:
    """Gives a function that starts a job in a fork, if that is safe. All are done at the end.

    A job may only write files. One that fails in a fork runs again here, to raise its error.
    """
    started: list[tuple[Job, BaseProcess]] = []

    def start(job: Job) -> None:
        if width < 2 or not can_fork():
            job()
            return
        if len(started) > width:  # one more than fit, so that no core idles at the end
            started[-width - 1][1].join()
        process = multiprocessing.get_context("fork").Process(target=_attempt, args=[job])
        process.start()
        started.append((job, process))

    with ending_new_processes():
        yield start
        for _, process in started:
            process.join()
    for failed in (job for job, process in started if process.exitcode):
        failed()
