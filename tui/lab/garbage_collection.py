"""Running Python's garbage collector between frames, so that it does not delay one."""

import asyncio
import gc
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

CHECK_SECONDS = 0.05
YOUNG_OBJECTS = 10_000
"""Young objects are collected once there are this many: about one frame's, taking under 10 ms."""
OLD_COLLECTIONS = 20
"""A full collection, which takes 50 ms or more, is due after this many young collections."""
IDLE_SECONDS = 10
"""A full collection waits for this many seconds without input, so that it goes unnoticed."""
SAFETY = 10
"""Python still collects automatically at this multiple of the limits above."""


@contextmanager
def deferred_collection() -> Iterator[None]:
    """Defer Python's automatic collections, leaving them to `collect_between_frames`."""
    before, modules = gc.get_threshold(), 0

    def freeze_survivors(phase: str, _details: dict[str, int]) -> None:
        """Exclude the objects that imports have created from later collections."""
        nonlocal modules
        if phase == "stop" and len(sys.modules) != modules:
            modules = len(sys.modules)
            gc.freeze()

    gc.set_threshold(SAFETY * YOUNG_OBJECTS, SAFETY * OLD_COLLECTIONS)
    gc.callbacks.append(freeze_survivors)
    try:
        yield
    finally:
        gc.callbacks.remove(freeze_survivors)
        gc.set_threshold(*before)


async def collect_between_frames(idle_seconds: Callable[[], float]) -> None:
    collections = 0
    while True:
        await asyncio.sleep(CHECK_SECONDS)
        if gc.get_count()[0] > YOUNG_OBJECTS:
            gc.collect(0)
            collections += 1
        elif collections >= OLD_COLLECTIONS and idle_seconds() >= IDLE_SECONDS:
            gc.collect()
            collections = 0
