"""Timing and reporting."""

import subprocess
import sys
import time
import tracemalloc
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pycalphad

DATABASES = Path(pycalphad.__file__).parent / "tests" / "databases"

# A child starts with its parent's peak memory, so a small process stands in between.
LAUNCHER = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run([sys.executable, *sys.argv[1:]], check=True, capture_output=True)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024)
"""


def timed(work: Callable[[], Any], repeats: int = 1) -> tuple[float, Any]:
    """The median time in s, and the result."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return float(np.median(times)), result


def in_turns(turns: int, *works: Callable[[], Any]) -> Any:
    """The median of what each measures. They alternate, since a machine's speed drifts."""
    return np.median([[work() for work in works] for _ in range(turns)], axis=0)


def report(work: str, ours: float, peer: float) -> None:
    print(f"{work}: {ours:.3g} s against {peer:.3g} s, {peer / ours:.3g} times", flush=True)


def agree(holds: Any, what: str) -> None:
    if not holds:
        sys.exit(f"The answers disagree: {what}")


def process(*arguments: str) -> list[float]:
    """Run Python, and return the seconds and the peak memory in MB of its largest process."""
    printed = subprocess.check_output([sys.executable, "-c", LAUNCHER, *arguments])
    return list(map(float, printed.split()))


def growth_of(what: str, work: Callable[[int], Callable[[], Any]], count: int) -> None:
    """`work` prepares a job of so many points."""
    results = []
    for size in (count, 10 * count):
        job = work(size)
        seconds = timed(job, 3)[0]
        tracemalloc.start()
        job()
        results.append((seconds, tracemalloc.get_traced_memory()[1] / 1e6))
        tracemalloc.stop()
        print(f"{what}, {size} points: {seconds:.3g} s, {results[-1][1]:.3g} MB allocated at most")
    time_ratio, memory_ratio = np.divide(*results[::-1])
    print(f"  times ten: {time_ratio:.2g} times the time, {memory_ratio:.2g} times the memory")
