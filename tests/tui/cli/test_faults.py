import errno
import io
import os
import signal
import subprocess
import sys
from pathlib import Path

import psutil
import pytest
from farm_tasks import wait_until

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")


def test_help_imports_neither_numba_nor_textual():
    command = [sys.executable, "-X", "importtime", "-m", "crisislab.tui.cli", "--help"]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=True)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {"numba", "textual", "numpy", "pandas"}
    assert "replicate" in done.stdout


@posix_only
def test_a_closed_pipe_ends_quietly(spawn):
    process = spawn("run toy.toml")
    process.stdout.close()
    assert (process.stderr.read(), process.wait()) == (b"", 141)


@posix_only
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_stops_a_sweep_and_leaves_no_process_or_file(spawn, toy, number):
    process = spawn("sweep toy.toml --vary run.delay=50:60:2 --jobs 2 --out slow.csv")
    children = psutil.Process(process.pid).children
    wait_until(lambda: len(children()) == 2)
    workers = children()
    process.send_signal(number)
    assert process.communicate() == (b"", b"Stopped.\n")
    assert process.returncode == 128 + number
    assert not psutil.wait_procs(workers, timeout=20)[1]
    assert list(toy.parent.iterdir()) == [toy]


def test_a_full_disk_under_standard_output_is_named(cli, monkeypatch):
    class Full(io.StringIO):
        def write(self, _text):
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(sys, "stdout", Full())
    status, _, err = cli("run toy")
    assert (status, err) == (
        2,
        "Error: Cannot write to standard output. No space left on device.\n",
    )


def test_an_unwritable_folder_is_named_before_computing(cli, monkeypatch):
    def deny(*_path, **_options):
        raise PermissionError(errno.EACCES, "Permission denied")

    monkeypatch.setattr("pathlib.Path.touch", deny)
    status, _, err = cli("run toy --set bond.hazard=0.9 --out a.md")
    assert (status, err) == (2, "Error: a.md: Cannot write the file. Permission denied.\n")


@pytest.mark.parametrize(("encoding", "title"), [("ascii", "gamma e +/-"), ("cp1252", "gamma é ±")])
def test_another_encoding_spells_tables_and_leaves_exports_in_utf8(
    cli, monkeypatch, encoding, title
):
    Path("greek.toml").write_text('extends = "toy.toml"\ntitle = "γ é ±"', encoding="utf-8")
    for line, wanted in (("", title.encode(encoding)), ("--format md", "# γ é ±".encode())):
        monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), encoding))
        assert cli(f"run greek.toml {line}").status == 0
        assert sys.stdout.buffer.getvalue().startswith(wanted)
        assert b"?" not in sys.stdout.buffer.getvalue()


@pytest.mark.parametrize(
    ("fault", "message"),
    [(KeyError("x"), "Internal error: KeyError"), (MemoryError(), "not enough memory")],
)
def test_a_fault_of_our_own_shows_no_traceback(cli, monkeypatch, fault, message):
    def fail(_job):
        raise fault

    monkeypatch.setattr("toy.outputs.spreads", fail)
    status, out, err = cli("run toy")
    assert (status, out) == (70, "")
    assert message in err
    assert "Traceback" not in err


def test_compiling_is_announced_once_on_standard_error(cli, monkeypatch):
    import numba
    from toy import outputs

    def compile_twice(job, defaults=outputs.defaults):
        double = numba.njit(lambda x: 2 * x)
        assert double(1) == double(1.0)
        return defaults(job)

    monkeypatch.setattr(outputs, "defaults", compile_twice)
    _, out, err = cli("run toy")
    assert (out.count("Compiling"), err.count("Compiling")) == (0, 1)
