import os
import subprocess
import sys

import pytest

from crisislab.core import InputError
from crisislab.core.files import ABANDONED_AFTER, write_text

DIE_WHILE_WRITING = """
import os, pathlib, sys
from crisislab.core.files import replacing
with replacing(pathlib.Path(sys.argv[1]), overwrite=True) as scratch:
    scratch.write_text("half")
    os._exit(9)
"""


def names(folder):
    return sorted(each.name for each in folder.iterdir())


def test_a_killed_writer_spoils_nothing_and_the_next_one_clears_up(tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("old")
    subprocess.run([sys.executable, "-c", DIE_WHILE_WRITING, path], check=False)
    assert (path.read_text(), len(names(tmp_path))) == ("old", 2)
    write_text(path, "new", overwrite=True)
    assert names(tmp_path) == ["a.csv"]


def test_the_scratch_of_another_file_is_removed_only_once_it_is_old(tmp_path):
    subprocess.run([sys.executable, "-c", DIE_WHILE_WRITING, tmp_path / "a.csv"], check=False)
    (scratch,) = tmp_path.iterdir()
    write_text(tmp_path / "b.csv", "", overwrite=True)
    long_ago = scratch.stat().st_mtime - 2 * ABANDONED_AFTER
    os.utime(scratch, (long_ago, long_ago))
    write_text(tmp_path / "b.csv", "", overwrite=True)
    assert names(tmp_path) == ["b.csv"]


def test_a_read_only_file_is_not_replaced(tmp_path, monkeypatch):
    path = tmp_path / "a.csv"
    path.write_text("old")
    monkeypatch.setattr(os, "access", lambda *_: False)  # The superuser may write to anything.
    with pytest.raises(InputError, match="read-only"):
        write_text(path, "new", overwrite=True)
    assert path.read_text() == "old"
