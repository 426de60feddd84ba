"""The developers' section of docs/lab.md is true of the source, and its steps work."""

import os
import re
import shutil
import subprocess
import sys
import textwrap
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[3]
PAGE = (ROOT / "docs/lab.md").read_text("utf-8")
BLOCK = re.compile(r"^ *```(\w+)\n(.*?)^ *```", re.MULTILINE | re.DOTALL)
CONTRACT = "The layers of the lab"

SHOWS_THE_KEY = """

async def test_the_key_is_in_the_footer_the_help_and_the_palette(toy):
    async with lab(toy, size=(220, 60)) as user:
        await user.sees("h headlines")
        await user.opens("question_mark", "h Show the headlines")
        await user.press("escape")
        await user.opens("ctrl+p", "Search for commands")
        await user.type("Show the headlines")
        await user.sees("Key: h")
"""


def section(title):
    return PAGE.partition(f"### {title}\n")[2].partition("\n#")[0]


def apply_diff(path, diff):
    lines = diff.splitlines(keepends=True)
    before, after = ("".join(line[1:] for line in lines if line[0] != sign) for sign in "+-")
    text = path.read_text("utf-8")
    assert text.count(before) == 1, f"{path.name} does not have exactly one:\n{before}"
    path.write_text(text.replace(before, after), encoding="utf-8")


def follow_steps(root, package):
    """Put each step's code into the last file that the step names before it."""
    for step in re.split(r"^\d+\. ", section("Adding a screen"), flags=re.MULTILINE)[1:]:
        block = BLOCK.search(step)
        language, code = block[1], textwrap.dedent(block[2])
        name = re.findall(r"`(tui/\S+\.py|pyproject\.toml|tests/tui/\S+)`", step[: block.start()])[
            -1
        ]
        path = (package if name.startswith("tui/") else root) / name
        if language == "diff":
            apply_diff(path, code)
        elif name.startswith("tests/"):
            (path / "test_example.py").write_text(code + SHOWS_THE_KEY, encoding="utf-8")
        else:
            path.parent.mkdir(exist_ok=True)
            path.write_text(code, encoding="utf-8")


def test_the_table_of_layers_is_the_contract():
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
    (contract,) = (
        c for c in settings["tool"]["importlinter"]["contracts"] if c["name"] == CONTRACT
    )
    rows = re.findall(r"^\| (`.*?) \|", section("Layout"), re.MULTILINE)
    assert [" | ".join(re.findall(r"`(\w+)", row)) for row in rows] == contract["layers"]


@pytest.fixture
def changed_copy(tmp_path):
    """A copy of the project in which the page's steps have been followed."""
    root = tmp_path / "copy"
    package = root / "crisislab"
    caches = shutil.ignore_patterns("__pycache__")
    for name in ("core", "tui", "scenarios"):
        shutil.copytree(ROOT / name, package / name, ignore=caches)
    shutil.copytree(ROOT / "tests/support", root / "tests/support", ignore=caches)
    (root / "tests/tui/lab").mkdir(parents=True)
    for name in ("pyproject.toml", "tests/conftest.py", "tests/tui/lab/conftest.py"):
        shutil.copy(ROOT / name, root / name)
    follow_steps(root, package)
    return root


def python_output(root, *arguments):
    done = subprocess.run(
        [sys.executable, *arguments],
        cwd=root,
        env=os.environ | {"PYTHONPATH": str(root), "PYTHONUTF8": "1", "NO_COLOR": "1"},
        capture_output=True,
        encoding="utf-8",
        check=False,
    )
    return done.stdout + done.stderr


def test_the_steps_give_a_screen_that_opens_by_its_key(changed_copy):
    output = python_output(changed_copy, "-m", "pytest", "--basetemp", "scratch")
    assert "2 passed" in output, output


def test_the_steps_keep_the_layers(changed_copy):
    pytest.importorskip("importlinter")
    lint = "from importlinter.cli import lint_imports_command as lint; lint()"
    output = python_output(changed_copy, "-c", lint)
    assert f"{CONTRACT} KEPT" in output, output
