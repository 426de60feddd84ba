"""Starting the lab and, however it ends, keeping unsaved edits and stopping its work."""

import asyncio
import os
import signal
import sys
from collections.abc import Sequence
from contextlib import suppress

from . import garbage_collection
from .app import Lab
from .state.drafts import Draft
from .state.tasks import stop_all
from .state.workspace import Workspace

SWITCH_SECONDS = 0.001
"""The longest that a computing thread may hold the interpreter lock while the interface waits. A
frame waits many times, so Python's default of 5 ms adds up to a visible stutter."""
TIMEOUT_SECONDS = 2.0
"""How long to wait at exit for cancelled work to stop. Only numba's compiler, which cannot be
interrupted, takes longer."""


def launch(sources: Sequence[str]) -> None:
    workspace = Workspace(sources)
    sys.setswitchinterval(SWITCH_SECONDS)
    app = Lab(workspace)
    try:
        with garbage_collection.imports_frozen():
            asyncio.run(_run(app))
    finally:
        with suppress(OSError):  # The terminal may be gone.
            for draft in app.close_drafts():
                sys.stderr.write(_draft_notice(draft))
        if not stop_all(TIMEOUT_SECONDS):
            _exit_now(app.return_code or 0)
    if app.fault:
        raise app.fault
    if app.return_code:
        raise SystemExit(app.return_code)


async def _run(app: Lab) -> None:
    loop = asyncio.get_running_loop()

    def leave(number: int, _frame: object) -> None:
        loop.call_soon_threadsafe(app.exit, None, 128 + number)

    numbers = [getattr(signal, n) for n in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, n)]
    before = {number: signal.signal(number, leave) for number in numbers}
    try:
        await app.run_async()
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def _draft_notice(draft: Draft) -> str:
    if draft.is_on_disk():
        return f"Unsaved edits are kept in {draft.path}. Open the scenario again to restore them.\n"
    return f"Unsaved edits could not be kept in {draft.path.parent}. Here they are:\n\n{draft.text}"


def _exit_now(status: int) -> None:
    """Exit without waiting for a thread that cannot be stopped. Worker processes exit too."""
    with suppress(OSError):
        sys.stdout.flush()
        sys.stderr.flush()
    os._exit(status)
