"""What goes to standard error: warnings, and signs of life during long work."""

import re
import shutil
import sys
import threading
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn

from iiiv.errors import InputError

_QUIET = 3.0  # s
LOGGED_EVERY = 10  # s
_ERASE_LINE = "\x1b[K"
_WITHOUT_A_TERMINAL = 100, 24  # columns and lines


def printable(text: str) -> str:
    """Return text without the control characters by which a file could drive the terminal."""
    return "".join(c if c.isprintable() or c == "\n" else " " for c in text)


def terminal_width() -> int:
    """Return the columns that there is room for. The variable COLUMNS overrules the terminal."""
    return shutil.get_terminal_size(_WITHOUT_A_TERMINAL).columns


def tell(text: str) -> None:
    print(_ERASE_LINE * sys.stderr.isatty() + printable(text), file=sys.stderr, flush=True)


_last_words: list[str] = []
_shown: list[str] = []


def note_as_shown(text: str) -> None:
    """Record a remark that stands in a table, so that no warning repeats it."""
    _shown.append(re.sub(r"^\[\d+\] |\.$", "", text).lower())


def tell_last(text: str) -> None:
    """Keep a slight caveat until the result and the warnings of this command have been shown."""
    _last_words.append(text)


@contextmanager
def warnings_last() -> Iterator[None]:
    """Keep warnings back until the block has printed its result. They do not outlive bad input."""
    kept: list[tuple[Any, ...]] = []
    show = warnings.showwarning
    warnings.showwarning = lambda *warning, **_: kept.append(warning)
    _last_words.clear()
    _shown.clear()
    try:
        yield
    except (InputError, KeyboardInterrupt):
        kept.clear()
        raise
    finally:
        warnings.showwarning = show
        sys.stdout.flush()
        for warning in kept:
            if not any(text in str(warning[0]).lower() for text in _shown):
                show(*warning)
    for text in _last_words:
        tell(text)


class Waiting:
    """Counts the seconds of work that has no steps to count, once it takes more than a few."""

    def __init__(self) -> None:
        self._done = threading.Event()
        self._thread = threading.Thread(target=self._count, daemon=True)

    def start(self) -> None:
        if sys.stderr is sys.__stderr__:  # not for a caller that collects it
            self._thread.start()

    def stop(self) -> None:
        self._done.set()
        if self._thread.is_alive():
            self._thread.join()

    def _count(self) -> None:
        start, on_terminal = time.monotonic(), sys.stderr.isatty()
        pause = _QUIET if on_terminal else LOGGED_EVERY / 2
        while not self._done.wait(pause):
            text = f"Still working, after {time.monotonic() - start:.0f} s"
            print(text, end="\r" if on_terminal else "\n", file=sys.stderr, flush=True)
            pause = 1 if on_terminal else LOGGED_EVERY
        print(_ERASE_LINE * on_terminal, end="", file=sys.stderr, flush=True)


def _time_left(elapsed: float, done: int, left: int) -> str:
    if done <= 0 or left <= 0 or elapsed < _QUIET:
        return ""
    seconds = elapsed / done * left
    unit, size = ("h", 3600) if seconds > 7200 else ("min", 60) if seconds > 120 else ("s", 1)
    return f"; {seconds / size:.0f} {unit} left"


@contextmanager
def progress(first: str, *, patient: bool = False) -> Iterator[Callable[[str, int, int], None]]:
    """Show a bar on a terminal, or a line for each step in a log, with the time that is left.

    If `patient`, it reports only every few seconds, and quick work not at all. A total of zero
    means that the number of steps is not known.
    """
    console, spoke = Console(stderr=True), time.monotonic()
    origin: tuple[float, int] | None = None  # a resumed chain does not start from zero
    columns = BarColumn(), MofNCompleteColumn(), TextColumn("{task.description}", markup=False)
    with Progress(
        *columns,
        console=console,
        transient=True,
        auto_refresh=False,
        disable=not console.is_terminal,
    ) as bar:
        task = bar.add_task(first, total=None)
        bar.refresh()

        def step(text: str, done: int, total: int) -> None:
            nonlocal origin, spoke
            now = time.monotonic()
            origin = origin or (now, done)
            text += _time_left(now - origin[0], done - origin[1], total - done)
            bar.update(task, description=text, completed=done, total=total or None, refresh=True)
            if not console.is_terminal and (not patient or now - spoke > _QUIET):
                tell(f"[{done}/{total}] {text}" if total else f"[{done}] {text}")
                spoke = now

        yield step
