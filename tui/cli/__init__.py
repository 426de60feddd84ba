"""The command line. Each command is a module, which imports what is heavy only when it runs."""

from .app import main

__all__ = ["main"]
