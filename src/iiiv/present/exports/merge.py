"""The public way to join several TDBs into one file."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace

from iiiv.assess.merging import Merged, joined_parts, read_part
from iiiv.errors import InputError, warn
from iiiv.files.catalogue import is_path
from iiiv.files.text import PathLike, refuse_overwriting, write_file
from iiiv.present.exports.export import warn_of_breaches
from iiiv.thermo.systems.system import Names


def merge(
    systems: Iterable[PathLike],
    out: PathLike | None = None,
    *,
    same: Names | Mapping[str, str] = (),
    apart: Names = (),
    unaries: PathLike | None = None,
) -> Merged:
    """Join several TDBs into one, and check that each of their binaries still comes out.

    A conflict between the files is an `InputError` that names the option which settles it. A binary
    that has changed is an `IiivWarning`.

    Parameters
    ----------
    systems
        The paths of TDB files, or the names of shipped systems such as "ga-as".
    out
        The file to write. Without one, nothing is written.
    same
        Phases that are one under two names, as "FCC=FCC_A1". The second name is kept.
    apart
        Phases that share a name but are not one. Each gets the elements of its file as a suffix.
    unaries
        The file whose pure elements are to be taken, where the files differ in them.

    Returns
    -------
    Merged
        It has the `text` of the TDB, and its `notes`, `estimates` and `changes` in sentences.

    Examples
    --------
    >>> joined = iiiv.merge(["ga-sb", "in-sb", "ga-in"], "ga-in-sb.tdb")
    >>> joined.elements, joined.changes
    (('GA', 'IN', 'SB'), ())
    """
    systems = [systems] if isinstance(systems, str | os.PathLike) else list(systems)
    if len(systems) < 2:
        raise InputError("Name at least two files or systems to join.")
    if out is not None:
        inputs = [s for s in (*systems, unaries) if isinstance(s, str | os.PathLike) and is_path(s)]
        refuse_overwriting([out], inputs)
    merged = joined_parts(list(map(read_part, systems)), same, apart, unaries)[1]
    for change in merged.changes:
        warn(change)
    warn_of_breaches(merged.text, "the joined file")
    return merged if out is None else replace(merged, path=write_file(out, merged.text))
