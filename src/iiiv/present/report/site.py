"""The main job: verify everything, draw every figure, and write the report."""

import gc
import multiprocessing
import signal
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from pathlib import Path
from typing import Any

from iiiv.assess.verification import substances
from iiiv.assess.verification.comparison import Comparison, tally
from iiiv.assess.verification.published import select
from iiiv.errors import InputError, warn
from iiiv.files import catalogue
from iiiv.files.text import PathLike, as_paths, staged_folder
from iiiv.present.figures.gallery import ALLOYS
from iiiv.present.figures.interactive import write_script
from iiiv.present.processes import can_fork, ending_new_processes
from iiiv.present.report.chapters import GROWTH_PAGE, Chapter, write_chapter
from iiiv.present.report.pages import write_page
from iiiv.records import tabular


def _start_worker(*thresholds: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    gc.set_threshold(*thresholds)


def _is_short(name: str) -> bool:
    return any(not catalogue.is_iii_v(a.elements) for a in catalogue.of_system(name))


def _write_chapters(
    names: Sequence[str], folder: Path, jobs: int, done: Callable[[Chapter], None]
) -> None:
    """Write each chapter in one of `jobs` processes, and call `done` as soon as it is."""
    if min(jobs, len(names)) == 1:
        for name in names:
            done(write_chapter(name, folder))
        return
    context = multiprocessing.get_context("fork" if can_fork() else "spawn")
    pool = ProcessPoolExecutor(min(jobs, len(names)), context, _start_worker, gc.get_threshold())
    with pool, ending_new_processes():
        # The short chapters go last, so that the processes end together.
        order = sorted(names, key=_is_short)
        for job in as_completed([pool.submit(write_chapter, name, folder) for name in order]):
            done(job.result())


def _write_pages(chapters: Sequence[Chapter], folder: Path) -> None:
    growth = [chapter for chapter in chapters if chapter.name in substances.CHECKS]
    links = {"index.html": "iiiv report", "errata.html": "Errata"}
    if any(chapter.name == ALLOYS for chapter in chapters):
        links[f"{ALLOYS}.html"] = "Alloys"
    if growth:
        links[GROWTH_PAGE] = title = "Species and heat capacities"
        write_page(folder / GROWTH_PAGE, "chapters", title=title, links=links, chapters=growth)
    for c in (chapter for chapter in chapters if chapter not in growth):
        write_page(folder / c.page, "chapters", title=c.title, links=links, chapters=[c])
    shared = catalogue.shared_errata()
    groups = {"Elements and gases": (list(shared), list[str]())}
    for c in chapters:
        reasons = dict.fromkeys(row.reason for row in c.comparisons if row.status == "known")
        groups[c.title] = [erratum for erratum in c.errata if erratum not in shared], list(reasons)
    write_page(folder / "errata.html", "errata", title="Errata", links=links, groups=groups)
    counts = tally(row for chapter in chapters for row in chapter.comparisons)
    title = "The III–V database against its sources"
    index = folder / "index.html"
    write_page(index, "index", title=title, links=links, counts=counts, **_arranged(chapters))
    if any(picture.zooms for chapter in chapters for picture in chapter.pictures):
        write_script(folder / "figures")


def _arranged(chapters: Sequence[Chapter]) -> dict[str, Any]:
    """Return the compounds by their two groups, and the other chapters under their headings."""
    cells = {
        (metal.title(), other.title()): [
            c for c in chapters if c.name.startswith(f"{metal}-{other}/")
        ]
        for metal in ("al", "ga", "in")
        for other in ("n", "p", "as", "sb")
    }
    rest = [c for c in chapters if not any(c in own for own in cells.values())]
    binaries = [c for c in rest if catalogue.of_system(c.name)]
    with_solvents = [
        c for c in binaries if {*catalogue.find(c.name).elements} & {*catalogue.SOLVENTS}
    ]
    sections = {
        "Alloys": [c for c in rest if c.name == ALLOYS],
        "Binaries within one group": [c for c in binaries if c not in with_solvents],
        "Binaries with tin, germanium or gold": with_solvents,
        "Species and heat capacities": [c for c in rest if c.name in substances.CHECKS],
    }
    return {"cells": cells if any(cells.values()) else {}, "sections": sections}


def _names(systems: str | Iterable[str]) -> list[str]:
    """Any alloy stands for the one chapter of them all."""
    listed = [str(name) for name in as_paths(systems)]
    others = [name for name in listed if name != ALLOYS and not catalogue.alloy_elements(name)]
    with_alloys = [ALLOYS] if not listed or others != listed else []
    return with_alloys + (select(others) if others or not listed else [])


@tabular
def reproduce(
    systems: str | Iterable[str] = (),
    *,
    out: PathLike,
    jobs: int = 1,
    progress: Callable[[str, int, int], None] | None = None,
) -> list[Comparison]:
    """Verify the published values, draw every figure, and write the report as web pages.

    Parameters
    ----------
    systems
        Names of assessments; by default all.
    out
        The folder to write to. Its first page is index.html.
    jobs
        The number of processes. With more than one, a script must make this call under `if __name__
        == "__main__":`.
    progress
        Is called with the name that is done, the number done and the number in all.

    Returns
    -------
    list of Comparison
        What `verify` returns.

    Examples
    --------
    >>> {row.status for row in iiiv.reproduce("al-ga", out="report")}
    {'match'}
    """
    if jobs < 1:
        raise InputError("The number of jobs must be at least 1.")
    names, done = _names(systems), {}

    def keep(chapter: Chapter) -> None:
        done[chapter.name] = chapter
        if progress:
            progress(chapter.name, len(done), len(names))

    with staged_folder(out) as folder:
        _write_chapters(names, folder, jobs, keep)
        chapters = [done[name] for name in names]
        _write_pages(chapters, folder)
    for chapter in chapters:
        for warning in chapter.warnings:
            warn(f"{chapter.name}: {warning}")
    return [row for chapter in chapters for row in chapter.comparisons]
