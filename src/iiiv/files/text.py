"""The one place where text is read from disk, and where outputs are written."""

import codecs
import hashlib
import os
import re
import shutil
import stat
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from uuid import uuid4

from iiiv.errors import InputError, file_error, warn

PathLike = str | os.PathLike[str]
Paths = PathLike | Iterable[PathLike]

MAX_FILE_BYTES = 20_000_000
WRITTEN = ".written-by-iiiv"  # in an output folder: the checksum of each file that iiiv put there

_SEAL = "# iiiv notices an edit by this checksum: "
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SPACES = dict.fromkeys(map(ord, "\u00a0\u2009\u202f"), " ")
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\x1a"))
_TYPOGRAPHY = {**_SPACES, **_INVISIBLE, ord("\u2212"): "-"}
_CONTROL = re.compile("[\x01-\x08\x0e-\x19]")
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eEdD][-+]?\d+)?")


def as_paths(paths: Paths) -> list[PathLike]:
    return (
        [paths] if isinstance(paths, str | Path) or not isinstance(paths, Iterable) else list(paths)
    )


def read_text(path: PathLike, *, stray_nul: bool = False) -> str:
    """Return a file's text, whatever its encoding and line ends, with plain spaces and minus signs.

    `stray_nul` lets NUL bytes pass in what is otherwise text, as old programs pad with them.
    """
    try:
        with Path(path).open("rb") as file:
            raw = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        cause = f"cannot be read: {error.strerror}"
        raise file_error(path, 1, "unreadable", cause, "Check the path") from None
    if len(raw) > MAX_FILE_BYTES:
        cause = f"larger than the limit of {MAX_FILE_BYTES // 10**6} MB"
        raise file_error(path, 1, "limit", cause, "Split the file")
    try:
        text = _decode(raw)
    except UnicodeDecodeError:
        text = "\0"
    if "\0" in text and (not stray_nul or _CONTROL.search(text) or not text.strip("\0")):
        raise file_error(path, 1, "unreadable", "not a text file", "Save it as UTF-8 text")
    return plain_spaces(re.sub(r"\r+\n|\r", "\n", text))


def plain_spaces(text: str) -> str:
    """Return text with plain spaces and minus signs, and without invisible characters."""
    return text.translate(_TYPOGRAPHY)


def _decode(raw: bytes) -> str:
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return raw.decode(encoding)
    even, odd = raw[::2].count(0), raw[1::2].count(0)
    if abs(odd - even) > len(raw) // 4:  # UTF-16 without its mark
        return raw.decode("utf-16-le" if odd > even else "utf-16-be")
    try:
        return raw.decode("utf-8")
    except UnicodeDecodeError:
        return raw.decode("cp1252", errors="replace")


def parse_number(value: object) -> float:
    """Return a finite number, also as people type it (`1.0D-5`, a dash for minus), or raise
    ValueError.
    """
    text = str(value).strip().replace("\u2013", "-").replace("\u2212", "-")
    if _NUMBER.fullmatch(text):
        number = float(text.lower().replace("d", "e"))
        if abs(number) < float("inf"):
            return number
    raise ValueError(f"{text[:40]!r} is not a number")


def plain_ascii(text: str) -> str:
    """Return text as one line of printable ASCII."""
    text = unicodedata.normalize("NFKD", text.replace("\u2013", "-"))
    return " ".join(re.sub(r"[^ -~]", " ", text.encode("ascii", "ignore").decode()).split())


@contextmanager
def _scratch_beside(path: Path) -> Iterator[Path]:
    """Give a scratch folder beside `path`. Folders made for it go again if they stay empty."""
    # Its name is chosen before it exists, so that no interruption can leave it unknown.
    made, scratch = list[Path](), path.parent / f".iiiv-{uuid4().hex[:12]}"
    try:
        made = [folder for folder in path.parents if not folder.exists()]
        path.parent.mkdir(parents=True, exist_ok=True)
        scratch.mkdir()
        yield scratch
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None
    finally:
        try:
            shutil.rmtree(scratch, ignore_errors=True)
        finally:  # once more, if that was interrupted
            shutil.rmtree(scratch, ignore_errors=True)
        for folder in made:
            with suppress(OSError):  # it holds what was written
                folder.rmdir()


def _regular_file(path: PathLike) -> Path:
    """Return the end of any links. It must be a regular file, if anything is there."""
    try:
        mode = Path(path).stat().st_mode
    except FileNotFoundError:
        mode = stat.S_IFREG
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None
    if not stat.S_ISREG(mode):
        kind = "a folder" if stat.S_ISDIR(mode) else "a pipe, socket or device, not a regular file"
        raise InputError(f"Cannot write {path}: it is {kind}.")
    return Path(os.path.realpath(path))


def _is_protected(target: Path) -> bool:
    """Say whether a file is marked as read-only. Renaming another onto it would ignore that."""
    return target.exists() and not (target.stat().st_mode & 0o222 and os.access(target, os.W_OK))


def writable(path: PathLike) -> Path:
    """Return where a file is to be written. Only a regular file that allows it is replaced."""
    if _is_protected(target := _regular_file(path)):
        raise InputError(f"Cannot write {path}: it is read-only. Choose another name.")
    return target


def refuse_overwriting(outputs: Iterable[PathLike], inputs: Iterable[PathLike]) -> None:
    read = [path for path in map(Path, inputs) if path.exists()]
    for target in map(Path, outputs):
        if _regular_file(target).exists() and any(map(target.samefile, read)):
            raise InputError(
                f"{target} is an input, and would be overwritten. Choose another name."
            )
        writable(target)


def write_file(path: PathLike, content: str | bytes) -> Path:
    """Write a file whole or not at all."""
    target = writable(path)
    with _scratch_beside(target) as scratch:
        draft = scratch / "draft"
        draft.write_bytes(content.encode() if isinstance(content, str) else content)
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    return Path(path)


def _sealed(text: str) -> str:
    digest = hashlib.sha256(plain_spaces(text).encode()).hexdigest()[:12]
    return f"{text}{_SEAL}{digest}\n"


def write_sealed(path: PathLike, text: str) -> Path:
    """Write a file that users may edit, with a last comment by which an edit is noticed.

    An earlier file that differs, and is not as iiiv left it, is kept under another name.
    """
    target = writable(path)
    earlier = read_text(target) if target.exists() else ""
    if earlier not in ("", text, _sealed(earlier.rpartition(_SEAL)[0])):
        warn(f"{path} may have been edited. It is kept as {set_aside(target).name}.")
    return write_file(path, _sealed(text))


def require_folder(path: PathLike) -> Path:
    """Refuse an output folder that is a file, before any work is done."""
    if not Path(path).is_dir() and _regular_file(path).exists():
        raise InputError(f"{path} is a file, but the output needs a folder.")
    return Path(path)


def _digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def _written_before(folder: Path) -> dict[str, str]:
    """Return the checksum of each file that iiiv last wrote into a folder, by its name there."""
    record = writable(folder / WRITTEN)
    lines = record.read_text("utf-8", "replace").splitlines() if record.exists() else []
    return {name: digest for digest, _, name in (line.partition("  ") for line in lines)}


def set_aside(target: Path) -> Path:
    """Rename a file to the first free name such as `fitted.tdb.kept`, and return that."""
    names = (target.with_name(f"{target.name}.kept{n if n > 1 else ''}") for n in count(1))
    return target.rename(next(name for name in names if not os.path.lexists(name)))


@contextmanager
def staged_folder(path: PathLike) -> Iterator[Path]:
    """Give a scratch folder whose files move into `path` only if the block ends without an error.

    Other files in `path` are left alone. One that is in the way is replaced only if it is as iiiv
    wrote it, which the folder's record of checksums tells. Otherwise it is kept under another name.
    """
    folder = require_folder(path).resolve()
    # Inside the folder if it exists: its parent may be read-only or on another device.
    with _scratch_beside(folder / "draft" if folder.is_dir() else folder) as scratch:
        yield scratch
        names = sorted(f.relative_to(scratch).as_posix() for f in scratch.rglob("*") if f.is_file())
        names = [name for name in names if Path(name).name != WRITTEN]
        written, kept = _written_before(folder), []
        for target in [_regular_file(folder / name) for name in names]:
            target.parent.mkdir(parents=True, exist_ok=True)
        try:
            for name in names:
                target, digest = folder / name, _digest(scratch / name)
                is_edited = target.exists() and _digest(target) not in (digest, written.get(name))
                if is_edited or _is_protected(target):
                    kept.append(set_aside(target).relative_to(folder).as_posix())
                shutil.move(scratch / name, writable(target))
                written[name] = digest
        finally:
            write_file(folder / WRITTEN, "".join(f"{d}  {name}\n" for name, d in written.items()))
    if kept:
        warn(
            f"{path} had files that were edited, protected or not iiiv's. "
            f"They are now {', '.join(kept)}."
        )
