"""The command line. Each command is a module that imports heavy libraries only when it runs."""

import atexit
import gc
import signal
import sys
from collections.abc import Sequence

YOUNG_OBJECTS = 50_000
"""New objects between garbage collections. At the usual 700, collecting is a tenth of a start."""


def main(arguments: Sequence[str] | None = None) -> None:
    """The `crisislab` command."""
    if arguments is None:  # The process is ours, and most of its objects are the modules'.
        gc.set_threshold(YOUNG_OBJECTS)
        atexit.register(gc.freeze)
    try:
        from .app import execute

        execute(sys.argv[1:] if arguments is None else arguments)
    except KeyboardInterrupt:  # Ctrl-C came before any command had begun.
        sys.exit(128 + signal.SIGINT)
