"""Keeping imported code out of the garbage collector's way."""

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def imports_frozen() -> Iterator[None]:
    """Collections run as usual, but skip the objects that imports have made.

    Those of numba, scipy and Textual never die, and walking them all freezes the screen for a fifth
    of a second: see `--plain` in benchmarks/lab_latency.py.
    """
    modules = 0

    def freeze_survivors(phase: str, _details: dict[str, int]) -> None:
        nonlocal modules
        if phase == "stop" and len(sys.modules) != modules:
            modules = len(sys.modules)
            gc.freeze()

    gc.callbacks.append(freeze_survivors)
    try:
        yield
    finally:
        gc.callbacks.remove(freeze_survivors)
