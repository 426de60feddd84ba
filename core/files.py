"""Reading text as people save it, and writing files whole or not at all."""

import codecs
import os
import secrets
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from .errors import InputError, Problem

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark begins this one
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def read_bytes(path: Path, limit: int) -> bytes:
    """The file's content, or an `InputError` that says why it cannot be had."""
    try:
        with path.open("rb") as file:
            content = file.read(limit + 1)
    except OSError as error:
        cause = "It is a folder" if path.is_dir() else error.strerror
        raise InputError(Problem(f"Cannot read the file. {cause}.", file=str(path))) from error
    if len(content) > limit:
        message = f"The file is larger than the limit of {limit / 2**20:g} MB."
        raise InputError(Problem(message, file=str(path)))
    return content


def read_text(path: Path, limit: int) -> str:
    """The file's text with `\\n` line ends, from UTF-8, UTF-16 or Windows-1252."""
    content = read_bytes(path, limit)
    for encoding in _encodings(content):
        with suppress(UnicodeDecodeError):
            text = content.decode(encoding)
            if "\0" not in text:
                return text.replace("\r\n", "\n").replace("\r", "\n")
    message = "The file is not text in UTF-8, UTF-16 or Windows-1252."
    raise InputError(Problem(message, fix="Save it as UTF-8.", file=str(path)))


def _encodings(content: bytes) -> tuple[str, ...]:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return (encoding,)
    # Unmarked UTF-16 shows itself by the zero half of each Latin letter.
    even, odd = content[0::2].count(0), content[1::2].count(0)
    if max(even, odd) > len(content) // 4:
        return ("utf-16-be",) if even > odd else ("utf-16-le",)
    return ("utf-8", "cp1252")


class ExistingFileError(InputError):
    """A file is in the way, and nobody has asked to overwrite it."""


def check_writable(path: Path, *, overwrite: bool) -> None:
    """Raise now the `InputError` that writing `path` would raise later, if it can be foreseen."""
    with _writing(path, overwrite) as target:
        tempfile.TemporaryFile(dir=target.parent).close()


@contextmanager
def _writing(path: Path, overwrite: bool) -> Iterator[Path]:
    """Yield the real path, once it may be replaced; turn the system's errors into messages."""
    target = Path(os.path.realpath(path))
    try:
        if path.exists() and not path.is_file():
            message = "Cannot write the file. A folder or a device has this name."
            raise InputError(Problem(message, file=str(path)))
        if not overwrite and path.exists():
            raise ExistingFileError(Problem("The file exists already.", file=str(path)))
        yield target
    except OSError as error:
        missing = isinstance(error, FileNotFoundError) and not target.parent.exists()
        cause = "Its folder does not exist" if missing else error.strerror
        raise InputError(Problem(f"Cannot write the file. {cause}.", file=str(path))) from error


@contextmanager
def replacing(path: Path, *, overwrite: bool) -> Iterator[Path]:
    """Yield a scratch path that takes the place of `path` once the block ends without error."""
    with _writing(path, overwrite) as target:
        scratch = target.with_name(f".{secrets.token_hex(6)}.part{target.suffix}")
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


def write_text(path: Path, text: str, *, overwrite: bool) -> None:
    """Write UTF-8 text atomically."""
    with replacing(path, overwrite=overwrite) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="")
