import asyncio
import gc
import weakref

from crisislab.tui.lab import garbage_collection


class Cycle:
    def __init__(self):
        self.itself = self


async def test_old_garbage_waits_until_the_user_is_idle(monkeypatch):
    monkeypatch.setattr(garbage_collection, "CHECK_SECONDS", 0)
    monkeypatch.setattr(garbage_collection, "OLD_COLLECTIONS", 0)
    before, idle, cycle = gc.get_threshold(), 0, Cycle()
    alive = weakref.ref(cycle)
    gc.collect()  # It is old now.
    del cycle
    with garbage_collection.deferred_collection():
        monkeypatch.setattr(gc, "freeze", lambda: None)
        collecting = asyncio.create_task(garbage_collection.collect_between_frames(lambda: idle))
        for _ in range(5):
            await asyncio.sleep(0)
        assert alive()
        idle = garbage_collection.IDLE_SECONDS
        for _ in range(3):
            await asyncio.sleep(0)
        assert not alive()
        collecting.cancel()
    assert gc.get_threshold() == before
