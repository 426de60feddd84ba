"""A program in a pseudo-terminal, for timing and testing the lab as it really runs (POSIX)."""

import fcntl
import os
import pty
import re
import select
import struct
import subprocess
import termios
import time
from collections.abc import Mapping, Sequence
from typing import Self

ESCAPES = re.compile(r"\x1b\[[0-9;?<>=$ ]*[A-Za-z]")
PATIENCE = 300
"""Seconds; enough to compile a model on a busy machine."""


class Terminal:
    """Starts `command`, and kills it on leaving the `with` block if it has not ended."""

    def __init__(
        self, command: Sequence[str], size: tuple[int, int], env: Mapping[str, str] | None = None
    ) -> None:
        self._ours, self._theirs = pty.openpty()
        fcntl.ioctl(self._theirs, termios.TIOCSWINSZ, struct.pack("4H", size[1], size[0], 0, 0))
        self._modes = termios.tcgetattr(self._theirs)
        self._output, self._mark = b"", 0
        self.started = time.monotonic()
        self.process = subprocess.Popen(
            command,
            stdin=self._theirs,
            stdout=self._theirs,
            stderr=self._theirs,
            env={**os.environ, "COLUMNS": str(size[0]), "LINES": str(size[1]), **(env or {})},
            start_new_session=True,
        )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_error: object) -> None:
        self.process.kill()
        self.process.wait()
        os.close(self._ours)
        os.close(self._theirs)

    @property
    def text(self) -> str:
        """What has been written since the last keys, without escape sequences."""
        return ESCAPES.sub("", self._output[self._mark :].decode(errors="replace"))

    @property
    def restored(self) -> bool:
        """Whether the terminal has its modes, its first screen and its cursor back."""
        output = self._output
        back = output.rfind(b"\x1b[?1049l") > output.rfind(b"\x1b[?1049h")
        cursor = output.rfind(b"\x1b[?25h") > output.rfind(b"\x1b[?25l")
        return back and cursor and termios.tcgetattr(self._theirs) == self._modes

    def send(self, keys: str) -> float:
        """Type, and return the time."""
        self._mark = len(self._output)
        os.write(self._ours, keys.encode())
        return time.monotonic()

    def wait_for(self, text: str) -> float:
        """The time at which the text is written."""
        deadline = time.monotonic() + PATIENCE
        while text not in self.text:
            ended = self.process.poll() is not None
            if not self._read(0.05) and (ended or time.monotonic() > deadline):
                raise TimeoutError(f"No {text!r} in:\n{self.text[-3000:]}")
        return time.monotonic()

    def idle(self, seconds: float) -> None:
        deadline = time.monotonic() + seconds
        while (left := deadline - time.monotonic()) > 0:
            self._read(left)

    def wait_for_end(self) -> int:
        deadline = time.monotonic() + PATIENCE
        while self.process.poll() is None and time.monotonic() < deadline:
            self._read(0.05)
        while self._read(0):
            pass
        return self.process.wait(0)

    def _read(self, seconds: float) -> bool:
        ready = bool(select.select([self._ours], [], [], seconds)[0])
        if ready:
            self._output += os.read(self._ours, 2**16)
        return ready
