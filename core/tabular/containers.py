"""Taking a file out of gzip or zip. The limit on size holds for what comes out."""

import gzip
import io
import zipfile
import zlib
from pathlib import Path, PurePosixPath
from typing import IO

from crisislab.core.errors import InputError, Problem, suggest
from crisislab.core.files import read_bytes

from .hints import Hints

LARGEST_DATA = 2**30
"""A data file may hold this many bytes once unpacked: some 20 million rows of daily returns."""
GZIP, ZIP = b"\x1f\x8b", b"PK\x03\x04"
DEEPEST = 3
"""Of containers within containers."""
DATA_ENDINGS = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".dta", ".parquet", ".gz", ".zip")


def unpacked(path: Path, hints: Hints) -> bytes:
    """The content of the file, or of the one that it holds. An xlsx workbook stays packed."""
    content = read_bytes(path, LARGEST_DATA)
    try:
        for _ in range(DEEPEST):
            if content.startswith(GZIP):
                content = _limited(gzip.GzipFile(fileobj=io.BytesIO(content)), path)
            elif content.startswith(ZIP):
                archive = zipfile.ZipFile(io.BytesIO(content))
                if "[Content_Types].xml" in archive.namelist():
                    break
                content = _limited(archive.open(_member(archive, path, hints)), path)
    except (OSError, EOFError, zlib.error, zipfile.BadZipFile, RuntimeError) as error:
        message = "The file is damaged or cut short, or it has a password."
        raise InputError(Problem(message, fix="Download it again.", file=str(path))) from error
    return content


def too_large(path: Path | str, limit: int) -> InputError:
    message = f"Unpacked, the file is larger than the limit of {limit / 2**20:g} MB."
    return InputError(Problem(message, fix="Keep only the columns that you need.", file=str(path)))


def _limited(stream: IO[bytes] | gzip.GzipFile, path: Path) -> bytes:
    whole = io.BytesIO()
    with stream:
        while piece := stream.read(2**24):
            if whole.tell() + len(piece) > LARGEST_DATA:
                raise too_large(path, LARGEST_DATA)
            whole.write(piece)
    return whole.getvalue()


def _member(archive: zipfile.ZipFile, path: Path, hints: Hints) -> str:
    names = [
        each.filename
        for each in archive.infolist()
        if not each.is_dir()
        and not any(p.startswith((".", "__")) for p in each.filename.split("/"))
    ]
    if hinted := hints.get("file"):
        if hinted not in names:
            message = f"The archive has no file {hinted!r}."
            raise InputError(Problem(message, hints.place, suggest(hinted, names), str(path)))
        return hinted
    data = [
        name
        for name in names
        if name.lower().endswith(DATA_ENDINGS) and PurePosixPath(name).stem.lower() != "readme"
    ]
    if len(data := data or names) == 1:
        return data[0]
    if not data:
        raise InputError(Problem("The archive is empty.", file=str(path)))
    problem = Problem("The archive holds several files.", file=str(path))
    raise hints.doubt(problem, (f"file = {name}" for name in data))
