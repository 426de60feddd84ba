"""The manual's commands run, its links lead somewhere, and its made pages are current."""

import importlib
import os
import re
import runpy
import shlex
import signal
import socket
import subprocess
import sys
from pathlib import Path

import pytest
from distributed import Client

from crisislab.core import load, run
from crisislab.core.version import VERSION
from crisislab.tui.cli import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
PATIENCE = 90
BLOCK = re.compile(r"^ *```(\w+)\n(.*?)^ *```", re.MULTILINE | re.DOTALL)


def blocks(page):
    return BLOCK.findall(page.read_text("utf-8"))


def page_id(page):
    return page.stem


def run_line(line):
    program, *arguments = shlex.split(line, comments=True)
    if program == "crisislab":
        with pytest.raises(SystemExit) as ended:
            main(arguments)
        assert not ended.value.code, line
    elif program == "make":  # CI runs `test` and `lint` in full; `run` needs a person.
        subprocess.run(["make", "--dry-run", *arguments], cwd=ROOT, check=True)
    elif program == "pipx":  # .ci/check_install.py makes the same installation with pip.
        assert arguments[0] == "install"
        extras = re.findall(r"\w+", arguments[1])
        assert all(f"\n{extra} = [" in (ROOT / "pyproject.toml").read_text() for extra in extras)
    else:
        subprocess.run(line, shell=True, check=True)


@pytest.mark.parametrize(
    "page", [p for p in PAGES if {"sh", "python"} & dict(blocks(p)).keys()], ids=page_id
)
def test_every_command_of_a_page_runs_in_an_empty_folder(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for language, text in blocks(page):
        if language in ("toml", "csv") and (name := re.match(r"# (\S+\.\w+)\n", text)):
            Path(name[1]).write_text(text, encoding="utf-8")
        elif language == "python":
            exec(text, {"__name__": "__main__"})
        elif language == "sh":
            for line in text.splitlines():
                run_line(line)


@pytest.mark.skipif(os.name != "posix", reason="The commands are for a POSIX shell.")
def test_the_commands_for_a_cluster_run(tmp_path, monkeypatch, capsys):
    (text,) = (text for _, text in blocks(ROOT / "docs/commands.md") if text.startswith("dask"))
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    *servers, line = text.replace("8786", str(port)).splitlines()
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    started = [subprocess.Popen(s, shell=True, cwd=tmp_path, process_group=0) for s in servers]
    try:
        with Client(f"127.0.0.1:{port}", timeout=PATIENCE, set_as_default=False) as client:
            client.wait_for_workers(1, timeout=PATIENCE)
        run_line(line)
    finally:
        for process in started:
            os.killpg(process.pid, signal.SIGKILL)
            process.wait()
    assert "Sweep: EIS" in capsys.readouterr().out


@pytest.mark.parametrize("page", PAGES, ids=page_id)
def test_every_link_leads_to_a_file_and_heading(page):
    for target in re.findall(r"\]\(([^)\s]+)\)", page.read_text("utf-8")):
        name, _, anchor = target.partition("#")
        path = page.parent / name if name else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


def test_the_reference_is_current():
    made = runpy.run_path(str(ROOT / "docs/reference.py"))
    assert made["PAGE"].read_text("utf-8") == made["page"](), "Run python docs/reference.py"


def test_the_tutorials_figures_can_be_made_again(tmp_path):
    runpy.run_path(str(ROOT / "docs/figures.py"))["make"](tmp_path)
    assert {f.name for f in tmp_path.iterdir()} == {
        f.name for f in (ROOT / "docs/figures").iterdir()
    }


def test_the_tutorials_numbers_are_the_products():
    def cell(name, scenario="benchmark"):
        table, row, column = name.split(".")
        return run(load(scenario), table).tables[table].cell(row, column)

    quoted = re.findall(r"\*\*([\d.]+)%?\*\*", (ROOT / "docs/tutorial.md").read_text("utf-8"))
    figures = [
        *map(cell, ["economy.stay_q.crisis", "economy.stay_p.crisis", "defaults.5y.p"]),
        *map(cell, ["defaults.5y.q", "asset_skews.skew.equity", "asset_skews.skew.assets"]),
        100 * cell("counterfactuals.cds_mean.no-crisis"),
        cell("moments.leverage_mean.model"),
        cell("counterfactuals.leverage_mean.no-crisis-adapted", "firms-adapt"),
    ]
    decimals = [len(text.partition(".")[2]) for text in quoted]
    assert quoted == [f"{x:.{n}f}" for x, n in zip(figures, decimals, strict=True)]


def test_the_citation_has_this_version():
    assert f"\nversion: {VERSION}\n" in (ROOT / "CITATION.cff").read_text("utf-8")


@pytest.mark.parametrize("page", sorted((ROOT / "docs/models").glob("*.md")), ids=page_id)
def test_every_models_page_links_to_the_bibliography(page):
    assert "(../bibliography.md" in page.read_text("utf-8")


def test_the_screenshot_can_be_made_again(tmp_path):
    command = [sys.executable, ROOT / "docs/screenshot.py", tmp_path / "picture.svg"]
    subprocess.run(command, check=True)
    assert ">Overview<" in (tmp_path / "picture.svg").read_text("utf-8")


@pytest.mark.skipif(os.name != "posix", reason="Some benchmarks use a pseudo-terminal.")
def test_every_benchmark_loads_and_is_on_the_performance_page():
    page = (ROOT / "docs/performance.md").read_text("utf-8")
    for script in sorted((ROOT / "benchmarks").glob("*.py")):
        importlib.import_module(script.stem)
        assert "__main__" not in script.read_text("utf-8") or f"`{script.stem}" in page, script.name
