import os
import subprocess
import sys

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
