"""A worker process: pickled tasks come on standard input, and answers go to standard output."""

import os
import pickle
import signal
import threading
import traceback
from collections.abc import Iterator
from queue import SimpleQueue
from typing import IO

HEADER = 8
"""Each message begins with this many bytes that give its length."""


def send(pipe: IO[bytes], message: bytes) -> None:
    pipe.write(len(message).to_bytes(HEADER) + message)
    pipe.flush()


def messages(pipe: IO[bytes]) -> Iterator[bytes]:
    """Each whole message, until the other end closes or dies."""
    while size := int.from_bytes(pipe.read(HEADER)):
        message = pipe.read(size)
        if len(message) < size:
            return
        yield message


def serve() -> None:
    """Answer tasks for as long as the parent lives."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent decides what Ctrl-C means.
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # A stray print must not pass for an answer.
    # On Windows, loading numpy or scipy hangs while a thread waits on standard input itself.
    incoming = os.fdopen(os.dup(0), "rb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    tasks: SimpleQueue[bytes] = SimpleQueue()
    threading.Thread(target=_listen, args=(incoming, tasks), daemon=True).start()
    while True:
        send(answers, _answer(tasks.get()))


def _listen(incoming: IO[bytes], tasks: SimpleQueue[bytes]) -> None:
    """Queue incoming tasks. When the parent ends, the pipe closes and this process exits."""
    for message in messages(incoming):
        tasks.put(message)
    os._exit(0)


def _answer(task: bytes) -> bytes:
    """The pickled pair (error, result)."""
    try:
        return pickle.dumps((None, pickle.loads(task).run()))
    except Exception as error:
        error.add_note(f"In a worker process:\n{traceback.format_exc()}")
        return pickle.dumps((error, None))
