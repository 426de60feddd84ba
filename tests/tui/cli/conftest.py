import os
import subprocess
import sys
from typing import NamedTuple

import pytest

from crisislab.tui.cli import main

LAUNCHER = (
    "from crisislab.core.spec.registry import REGISTRY; REGISTRY['toy'] = 'toy';"
    "from crisislab.tui.cli import main; main()"
)


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def cli(toy, capsys, monkeypatch):
    """Run a command line in this process, at 80 columns, in the folder that holds toy.toml."""
    monkeypatch.chdir(toy.parent)
    monkeypatch.setenv("COLUMNS", "80")
    for name in ("CRISISLAB_DEBUG", "FORCE_COLOR"):
        monkeypatch.delenv(name, raising=False)

    def invoke(line, *more):
        with pytest.raises(SystemExit) as ended:
            main([*line.split(), *more])
        return Outcome(ended.value.code, *capsys.readouterr())

    return invoke


@pytest.fixture
def spawn(toy):
    """Start a command line as a process of its own."""
    started = []

    def start(line, stdout=subprocess.PIPE, **variables):
        process = subprocess.Popen(
            [sys.executable, "-c", LAUNCHER, *line.split()],
            cwd=toy.parent,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(sys.path), **variables},
            stdout=stdout,
            stderr=subprocess.PIPE,
        )
        started.append(process)
        return process

    yield start
    for process in started:
        process.kill()
        process.wait()
