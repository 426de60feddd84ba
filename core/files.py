"""Reading text in the encodings that people use, and writing files atomically."""

import codecs
import hashlib
import os
import re
import secrets
import shutil
import time
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from .errors import InputError, Problem

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark begins this one
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_STRAY = re.compile("[\udc80-\udcff]+")
"""Bytes that are not UTF-8, as the error handler `surrogateescape` passes them on."""

ABANDONED_AFTER = 7 * 24 * 3600
"""A scratch file unchanged for this many seconds cannot belong to a running export."""


def from_home(path: str | os.PathLike[str]) -> Path:
    """The path with a leading `~` spelt out, which not every shell does. Unlike
    `Path.expanduser`, this leaves the name of an unknown user as it is."""
    return Path(os.path.expanduser(path))  # noqa: PTH111


def whole_path(path: str | os.PathLike[str], folder: Path = Path()) -> Path:
    """The absolute path of one that may start from `~` or from `folder`. Links are not followed."""
    return Path(os.path.abspath(folder / from_home(path)))  # noqa: PTH100


def read_bytes(path: Path, limit: int) -> bytes:
    """The file's content, or an `InputError` that says why it cannot be read."""
    try:
        with path.open("rb") as file:
            if os.fstat(file.fileno()).st_size > limit:
                raise _too_large(path, limit)
            content = file.read(limit + 1)  # A pipe reports no size.
    except OSError as error:
        cause = "It is a folder" if path.is_dir() else error.strerror
        raise InputError(Problem(f"Cannot read the file. {cause}.", file=str(path))) from error
    if len(content) > limit:
        raise _too_large(path, limit)
    return content


def digest(path: str | os.PathLike[str]) -> str:
    """A fingerprint of a file's content; empty for a pipe, or a file that cannot be read."""
    with suppress(OSError):
        if Path(path).is_file():
            with Path(path).open("rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest()
    return ""


def _too_large(path: Path, limit: int) -> InputError:
    message = f"The file is larger than the limit of {limit / 2**20:g} MB."
    return InputError(Problem(message, file=str(path)))


class Text(NamedTuple):
    """A file's text, with `\\n` line ends."""

    content: str
    guessed: bool
    """Whether the file is not Unicode, so that Windows-1252 had to be assumed."""


def read_text(path: Path, limit: int) -> str:
    """The file's text with `\\n` line ends, from UTF-8, UTF-16 or Windows-1252."""
    return read_any_text(path, limit).content


def read_any_text(path: Path, limit: int) -> Text:
    return as_text(read_bytes(path, limit), path)


def as_text(content: bytes, path: Path) -> Text:
    """What was read from `path`, decoded."""
    with suppress(UnicodeError):
        text, guessed = _decode(content)
        if "\0" not in text:
            return Text(text.replace("\r\n", "\n").replace("\r", "\n"), guessed)
    message = "The file is not text in UTF-8, UTF-16 or Windows-1252."
    raise InputError(Problem(message, fix="Save it as UTF-8.", file=str(path)))


def _decode(content: bytes) -> Text:
    if encoding := _wide_encoding(content):
        return Text(content.decode(encoding), guessed=False)
    content = content.removeprefix(codecs.BOM_UTF8)
    with suppress(UnicodeDecodeError):
        return Text(content.decode(), guessed=False)
    # Text pasted from elsewhere leaves a few Windows bytes in what is otherwise UTF-8.
    valid = content.decode(errors="ignore")
    accented = len(valid) - len(valid.encode("ascii", "ignore"))
    if accented < len(content) - len(valid.encode()):
        return Text(content.decode("cp1252"), guessed=True)
    mixed = content.decode(errors="surrogateescape")
    return Text(_STRAY.sub(_as_windows, mixed), guessed=True)


def _as_windows(stray: re.Match[str]) -> str:
    return stray[0].encode(errors="surrogateescape").decode("cp1252")


def _wide_encoding(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    # Unmarked UTF-16 shows itself by the zero half of each Latin letter.
    even, odd = content[0::2].count(0), content[1::2].count(0)
    if max(even, odd) > len(content) // 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return ""


class ExistingFileError(InputError):
    """The file already exists, and the caller has not asked to overwrite it."""


def check_writable(path: Path, *, overwrite: bool) -> None:
    """Raise now the `InputError` that writing `path` would raise later, if it can be foreseen."""
    with _writing(path, overwrite) as target:
        try_folder(target.parent)


def try_folder(folder: Path) -> None:
    """Raise the `OSError` of creating a file there.

    On Windows, `tempfile` would take a refusal for a name in use, and try two billion others.
    """
    trial = folder / f".crisislab-{secrets.token_hex(8)}.part"
    trial.touch(exist_ok=False)
    trial.unlink()


@contextmanager
def _writing(path: Path, overwrite: bool) -> Iterator[Path]:
    """Yield the real path, once it may be replaced; turn the system's errors into messages."""
    try:
        target = Path(os.path.realpath(path))
        if path.exists() and not path.is_file():
            message = "Cannot write the file. A folder or a device has this name."
            raise InputError(Problem(message, file=str(path)))
        if not overwrite and path.exists():
            raise ExistingFileError(Problem("The file exists already.", file=str(path)))
        if path.exists() and not os.access(path, os.W_OK):  # Renaming would replace it even so.
            raise InputError(Problem("Cannot write the file. It is read-only.", file=str(path)))
        yield target
    except OSError as error:
        missing = isinstance(error, FileNotFoundError) and not _has_folder(path)
        cause = "Its folder does not exist" if missing else error.strerror
        raise InputError(Problem(f"Cannot write the file. {cause}.", file=str(path))) from error


def _has_folder(path: Path) -> bool:
    with suppress(OSError):  # Even the current folder may have been deleted.
        return Path(os.path.realpath(path)).parent.exists()
    return False


@contextmanager
def replacing(path: Path, *, overwrite: bool) -> Iterator[Path]:
    """Yield a scratch path that takes the place of `path` once the block ends without error."""
    with _writing(path, overwrite) as target:
        prefix = f".crisislab-{zlib.crc32(os.fsencode(target.name)):08x}-"
        _remove_leftovers(target.parent, prefix)
        scratch = target.with_name(f"{prefix}{secrets.token_hex(4)}.part{target.suffix}")
        try:
            yield scratch
            with scratch.open("rb+") as file:
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, scratch)
            scratch.replace(target)
        finally:
            with suppress(OSError):
                scratch.unlink()


def _remove_leftovers(folder: Path, prefix: str) -> None:
    """Delete the scratch files of killed writers: any of this target, and old ones of others."""
    for leftover in folder.glob(".crisislab-*.part*"):
        with suppress(OSError):
            idle = time.time() - leftover.stat().st_mtime
            if leftover.name.startswith(prefix) or idle > ABANDONED_AFTER:
                leftover.unlink()


def write_text(path: Path, text: str, *, overwrite: bool) -> None:
    """Write UTF-8 text atomically."""
    with replacing(path, overwrite=overwrite) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="")
