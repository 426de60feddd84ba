"""Functions for farms to run. Workers import them by name, so they cannot live in a test."""

import os
import time
from pathlib import Path

from crisislab.core.errors import NoSolutionError

PATIENCE = 60
"""Seconds after which a condition is taken never to come."""


def wait_until(condition, patience=PATIENCE):
    deadline = time.monotonic() + patience
    while not condition():
        assert time.monotonic() < deadline, "The condition never came."
        time.sleep(0.02)


def square(number):
    print("A stray line must not disturb the answer.")  # noqa: T201
    return number * number


def refuse(_item):
    raise NoSolutionError("a-reason", "No.")


def describe(_item):
    from crisislab.core.numerics.threads import thread_count

    return os.getpid(), thread_count()


def die(_item):
    os._exit(1)


def die_once(marker, function, fatal, item):
    """`function(item)`, except that the first worker to get the `fatal` item dies."""
    if item == fatal and not marker.exists():
        marker.touch()
        os._exit(1)
    return function(item)


def wait_for(path):
    """Leave this process's id beside `path`, and go on once that exists."""
    Path(f"{path}.{os.getpid()}.pid").touch()
    wait_until(Path(path).exists)
    return path


def waiting_pids(folder):
    return [int(file.name.split(".")[-2]) for file in folder.glob("*.pid")]


def standard_input(_item):
    return os.path.samestat(os.fstat(0), Path(os.devnull).stat())
