import gc
import weakref

from crisislab.tui.lab.garbage_collection import imports_frozen


class Cycle:
    def __init__(self):
        self.itself = self


def test_imports_are_frozen_and_later_garbage_is_still_collected():
    try:
        with imports_frozen():
            gc.collect()
            assert gc.get_freeze_count()
            alive = weakref.ref(Cycle())
            gc.collect()
            assert not alive()
    finally:
        gc.unfreeze()
