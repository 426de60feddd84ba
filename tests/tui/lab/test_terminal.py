"""The lab as a process of its own, in a pseudo-terminal."""

import os
import signal
import sys
import time
from pathlib import Path

import pytest

from crisislab.core import InputError
from crisislab.tui.lab import open_lab

pytest.importorskip("termios")

from pseudo_terminal import PATIENCE, Terminal

RIGHT, CTRL_C = "\x1b[C", "\x03"
PROGRAM = """
import sys
from crisislab.core.spec.registry import REGISTRY
from crisislab.tui.cli import main
REGISTRY["toy"] = "toy"
{}
main()
"""


def started(source, prelude=""):
    command = [sys.executable, "-c", PROGRAM.format(prelude), str(source)]
    return Terminal(command, (100, 30), {"PYTHONPATH": os.pathsep.join(sys.path)})


def edit(terminal):
    terminal.wait_for("160.0")
    terminal.send(RIGHT)
    terminal.wait_for("240.0")


def drafts(tmp_path):
    return [path.read_text() for path in (tmp_path / ".state" / "drafts").glob("[!.]*.toml")]


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def test_a_bad_scenario_is_refused_before_the_screen_opens():
    with pytest.raises(InputError, match="Did you mean benchmark"):
        open_lab(["benchmarc"])


def test_the_frame_is_drawn_before_anything_heavy_is_imported():
    blocked = """
import threading
class Blocker:
    def find_spec(self, name, *_):
        if name in ("numba", "pandas", "scipy", "matplotlib"):
            threading.Event().wait()
sys.meta_path.insert(0, Blocker())
"""
    with started("benchmark", blocked) as terminal:
        terminal.wait_for("Risk aversion")
        terminal.wait_for("solving")
        terminal.send("q")  # It must not wait for a thread that will never end.
        assert terminal.wait_for_end() == 0
        assert terminal.restored


def test_ctrl_c_asks_about_edits_and_leaves_the_terminal_as_it_was(toy, tmp_path):
    with started(toy) as terminal:
        edit(terminal)
        terminal.send(CTRL_C)
        terminal.wait_for("has unsaved edits")
        terminal.send("d")
        assert terminal.wait_for_end() == 0
        assert terminal.restored
    assert not drafts(tmp_path)


def test_keys_that_arrive_in_one_burst_each_go_where_they_were_meant_to(toy):
    with started(toy) as terminal:
        terminal.wait_for("160.0")
        terminal.send("/premium\r\r3.5\re# quite so\r\x13")
        terminal.wait_for("Saved")
    assert "premium = 3.5" in toy.read_text()
    assert "# quite so\n" in toy.read_text()


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGHUP])
def test_a_signal_keeps_the_edits_and_restores_the_terminal(toy, tmp_path, number):
    with started(toy) as terminal:
        edit(terminal)
        terminal.process.send_signal(number)
        assert terminal.wait_for_end() == 128 + number
        assert terminal.restored
        assert "Unsaved edits are kept in" in terminal.text
    assert "hazard = 0.03" in drafts(tmp_path)[0]


@pytest.mark.skipif(not Path("/proc/self/task").exists(), reason="Reads /proc.")
def test_a_kill_during_a_sweep_loses_no_edit_and_leaves_no_process(toy, tmp_path):
    def workers():
        pids = (path.name for path in Path("/proc").glob("[0-9]*"))
        return [pid for pid in pids if status(pid)[1] == str(terminal.process.pid)]

    def status(pid):
        """The state and the parent."""
        try:
            return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[:2]
        except OSError:
            return ["Z", ""]

    toy.write_text(toy.read_text().replace("[bond]", "[run]\ndelay = 0.5\n[bond]"))
    with started(toy) as terminal:
        edit(terminal)
        terminal.send("w")
        terminal.wait_for("Run 9 points")
        terminal.send("r")
        terminal.wait_for("in progress")
        wait_until(lambda: terminal.idle(0.05) or (workers() and drafts(tmp_path)))
        children = workers()
    assert children
    wait_until(lambda: all(status(pid)[0] == "Z" for pid in children))
    assert "hazard = 0.03" in drafts(tmp_path)[0]


def test_a_fault_of_the_lab_itself_shows_no_traceback_and_keeps_the_edits(toy, tmp_path):
    broken = "from crisislab.tui.lab.app import MainScreen\nMainScreen.action_pin = lambda _: 1 / 0"
    with started(toy, broken) as terminal:
        edit(terminal)
        terminal.send("p")
        assert terminal.wait_for_end() == 70
        assert terminal.restored
        assert "ZeroDivisionError" in terminal.text and "Traceback" not in terminal.text
    assert "hazard = 0.03" in drafts(tmp_path)[0]
