import os
import subprocess
import sys

import pytest

CALLEE = """\
from crisislab.core.numerics.jit import kernel

@kernel
def rate():
    return {}
"""
CALLER = """\
from callee import rate
from crisislab.core.numerics.jit import kernel, when_compiling

@kernel
def doubled():
    return 2 * rate()

compiled = []
with when_compiling(lambda: compiled.append(True)):
    print(doubled(), bool(compiled))
"""


PAIR = """\
from typing import NamedTuple

class Pair(NamedTuple):
    {}: float
    {}: float
"""
READER = """\
from crisislab.core.numerics.jit import kernel
{}
@kernel
def first(pair):
    return {}.a

import pairs
print(first(pairs.Pair(a=1.0, b=2.0)))
"""


def start(folder, cache):
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(cache), "PYTHONDONTWRITEBYTECODE": "1"}
    command = [sys.executable, "-c", "import caller"]
    done = subprocess.run(
        command, cwd=folder, env=environment, capture_output=True, text=True, check=True
    )
    return done.stdout.strip()


def test_the_cache_is_used_until_a_callee_changes_and_is_never_required(tmp_path):
    (tmp_path / "caller.py").write_text(CALLER)
    (tmp_path / "callee.py").write_text(CALLEE.format(1))
    assert start(tmp_path, tmp_path / "cache") == "2 True"
    assert start(tmp_path, tmp_path / "cache") == "2 False"
    (tmp_path / "callee.py").write_text(CALLEE.format(5))
    assert start(tmp_path, tmp_path / "cache") == "10 True"

    for stored in (tmp_path / "cache").rglob("*.nb?"):
        stored.write_bytes(stored.read_bytes()[:40])
    assert start(tmp_path, tmp_path / "cache") == "10 True"
    assert start(tmp_path, tmp_path / "caller.py" / "not-a-folder") == "10 True"


@pytest.mark.parametrize(
    "reader", [("", "pair"), ("from pairs import Pair", "Pair(a=pair.a, b=pair.b)")]
)
def test_a_named_tuple_whose_fields_change_places_meets_no_old_code(tmp_path, reader):
    (tmp_path / "caller.py").write_text(READER.format(*reader))
    for fields in ("ab", "ba"):
        (tmp_path / "pairs.py").write_text(PAIR.format(*fields))
        assert start(tmp_path, tmp_path / "cache") == "1.0"


def test_kernels_run_uncached_if_numba_keeps_its_cache_in_another_way(tmp_path):
    changed = "import numba.core.caching as private\nprivate.Cache.__init__ = lambda self: None\n"
    (tmp_path / "caller.py").write_text(changed + CALLER)
    (tmp_path / "callee.py").write_text(CALLEE.format(1))
    assert [start(tmp_path, tmp_path / "cache") for _ in range(2)] == ["2 True"] * 2
