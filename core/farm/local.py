"""A farm of processes on this machine.

They are fresh interpreters, started without `multiprocessing`. Its fork method crashes once OpenMP
is in use, its spawn method fails under Textual and reruns the user's script, and the death of one
worker breaks its pools.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections import Counter, deque
from collections.abc import Callable, Sequence
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import IO, Any, cast

from crisislab.core.engine.monitor import Monitor

from .base import POLL_INTERVAL, Arrivals, Farm, FarmError, Task
from .worker import messages, send, serve

MOST_DEATHS = 3
"""Once this many workers have died on one item, the item is taken to be the cause."""

ONE_THREAD = dict.fromkeys(
    ("NUMBA_NUM_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1"
)


class _Worker:
    """A process whose answers go to a queue, followed by None when the process ends."""

    def __init__(self, answers: "SimpleQueue[tuple[_Worker, bytes | None]]") -> None:
        try:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-c", f"from {serve.__module__} import serve; serve()"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env={**os.environ, **ONE_THREAD, "PYTHONPATH": os.pathsep.join(sys.path)},
                start_new_session=True,
            )
        except OSError as error:
            message = f"Cannot start a worker process. {error.strerror}. Try --jobs 1."
            raise FarmError(message) from error
        self._tasks = cast(IO[bytes], self._process.stdin)
        threading.Thread(target=self._relay, args=(answers,), daemon=True).start()

    def _relay(self, answers: "SimpleQueue[tuple[_Worker, bytes | None]]") -> None:
        with cast(IO[bytes], self._process.stdout) as pipe:
            for message in messages(pipe):
                answers.put((self, message))
        answers.put((self, None))

    def give(self, task: Task) -> None:
        with suppress(OSError):  # It has died, which the queue will tell.
            send(self._tasks, pickle.dumps(task))

    def kill(self) -> None:
        self._process.kill()
        self._process.wait()
        with suppress(OSError):
            self._tasks.close()


class LocalFarm(Farm):
    """Processes of one thread each, started when first needed and kept between batches."""

    def __init__(self, jobs: int) -> None:
        self.workers = jobs
        self._idle: list[_Worker] = []
        self._busy: dict[_Worker, int] = {}
        self._answers: SimpleQueue[tuple[_Worker, bytes | None]] = SimpleQueue()

    def close(self) -> None:
        self._stop_busy()
        while self._idle:
            self._idle.pop().kill()

    def _stop_busy(self) -> None:
        while self._busy:
            self._busy.popitem()[0].kill()

    def _arrivals(
        self, function: Callable[[Any], Any], items: Sequence[Any], monitor: Monitor
    ) -> Arrivals:
        waiting, deaths = deque(range(len(items))), Counter[int]()
        try:
            while waiting or self._busy:
                while waiting and len(self._busy) < self.workers:
                    worker = self._idle.pop() if self._idle else _Worker(self._answers)
                    index = self._busy[worker] = waiting.popleft()
                    worker.give(Task(function, items[index], dict(self.files)))
                yield self._collect(waiting, deaths)
        finally:
            self._stop_busy()

    def _collect(self, waiting: deque[int], deaths: Counter[int]) -> tuple[int, Any] | None:
        """The next result, if one comes soon. A dead worker's item goes back to wait."""
        try:
            worker, answer = self._answers.get(timeout=POLL_INTERVAL)
        except Empty:
            return None
        if worker not in self._busy:  # Stopped by us, or dead while idle.
            if worker in self._idle:
                self._idle.remove(worker)
                worker.kill()
            return None
        index = self._busy.pop(worker)
        if answer is None:
            worker.kill()
            deaths[index] += 1
            if deaths[index] == MOST_DEATHS:
                raise FarmError(
                    f"A worker process died {MOST_DEATHS} times on the same run. "
                    "Memory may be short: try fewer --jobs."
                )
            waiting.appendleft(index)
            return None
        self._idle.append(worker)
        error, result = pickle.loads(answer)
        if error is not None:
            raise error
        return index, result
