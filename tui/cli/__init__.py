"""The command line. Each command is a module that imports heavy libraries only when it runs."""

import signal
import sys
from collections.abc import Sequence


def main(arguments: Sequence[str] | None = None) -> None:
    """The `crisislab` command."""
    try:
        from .app import execute

        execute(sys.argv[1:] if arguments is None else arguments)
    except KeyboardInterrupt:  # Ctrl-C came before any command had begun.
        sys.exit(128 + signal.SIGINT)
