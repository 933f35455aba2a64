"""Work on several cores."""

import multiprocessing
import os
import sys
import threading
from collections.abc import Callable, Iterable
from multiprocessing.process import BaseProcess

Job = Callable[[], object]


def cores() -> int:
    """That this process may use."""
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


def can_fork() -> bool:
    """Forking saves importing everything again, but is unsafe beside another thread."""
    return sys.platform == "linux" and threading.active_count() == 1


def _attempt(job: Job) -> None:
    try:
        job()
    except BaseException:
        sys.exit(1)


def side_by_side(jobs: Iterable[Job], width: int) -> None:
    """Runs jobs that only write files, each in a fork as soon as it is given, if that is safe.

    One that fails there runs again here, so that its error is raised as any other is.
    """
    started: list[tuple[Job, BaseProcess]] = []
    try:
        for job in jobs:
            if width < 2 or not can_fork():
                job()
                continue
            if len(started) > width:  # one more than fit, so that no core idles at the end
                started[-width - 1][1].join()
            process = multiprocessing.get_context("fork").Process(target=_attempt, args=[job])
            process.start()
            started.append((job, process))
    finally:
        for _, own in started:
            own.join()
    for job in (job for job, own in started if own.exitcode):
        job()
