"""Collecting garbage between frames. Left to itself, Python does it in the middle of one."""

import asyncio
import gc
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

LOOK_SECONDS = 0.05
YOUNG_OBJECTS = 10_000
"""New objects that are worth a collection: about a frame's, which takes under 10 ms."""
OLD_COLLECTIONS = 20
"""Of young objects, before the old are worth one too. That takes 50 ms or more."""
IDLE_SECONDS = 10
"""With no key or click, after which that pause is unlikely to be noticed."""
SAFETY = 10
"""Python still collects by itself at this many times the limits above."""


@contextmanager
def tended() -> Iterator[None]:
    """Hold back Python's own collections, for `collect_between_frames` to make."""
    before, modules = gc.get_threshold(), 0

    def freeze_survivors(phase: str, _details: dict[str, int]) -> None:
        """What imports create is kept out of later collections."""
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
        await asyncio.sleep(LOOK_SECONDS)
        if gc.get_count()[0] > YOUNG_OBJECTS:
            gc.collect(0)
            collections += 1
        elif collections >= OLD_COLLECTIONS and idle_seconds() >= IDLE_SECONDS:
            gc.collect()
            collections = 0
