import io
import json
import signal
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import tomli
from farm_tasks import wait_until

from crisislab.core.estimation import estimator
from crisislab.core.spec.registry import REGISTRY

SOLVE = "estimate toy.toml --free bond.hazard=0:0.4 --target spreads.senior=4 --jobs 1"
SLOW = (
    "estimate toy.toml --free bond.hazard=0:0.4 --target spreads.senior=4 --set run.delay=0.02 "
    "--target spreads.junior=9 --jobs 1 --checkpoint run.json --format json"
)


@pytest.fixture(autouse=True)
def _own_checkpoint(tmp_path, monkeypatch):
    monkeypatch.setattr(estimator, "usual_path", lambda _plan: tmp_path / "usual.json")


@pytest.fixture
def doubtful(tmp_path, monkeypatch):
    """The command for a panel whose returns are too small to tell their unit."""
    monkeypatch.setitem(REGISTRY, "sampler", "sampler")
    (tmp_path / "sampler.toml").write_text('model = "sampler"\nrun.months = 200\n')
    months = pd.period_range("2000-01", periods=40, freq="M").astype(str)
    index = pd.MultiIndex.from_product([range(10), months], names=["firm", "date"])
    returns = np.random.default_rng(1).normal(0, 0.0003, len(index))
    pd.DataFrame({"return": returns}, index).to_csv(tmp_path / "panel.csv")
    return "estimate sampler.toml --data panel.csv --free returns.mean --local --jobs 1"


def test_it_prints_the_report_and_saves_a_scenario_that_runs(cli, tmp_path):
    status, out, err = cli(f"{SOLVE} --out fitted.toml")
    assert (status, err) == (0, "Wrote fitted.toml.\n")
    assert "0.05000" in out
    assert "no standard errors" in out
    assert "shown in bp are written in %" in out
    assert "400.0" in cli("run fitted.toml").out
    assert cli("check fitted.toml").status == 0


def test_a_tilde_that_the_shell_left_is_the_home_folder(cli, tmp_path, monkeypatch):
    home = tmp_path / "home"
    home.mkdir()
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(home))
    assert cli(f"{SOLVE} --out=~/fitted.toml --report=~/report.json").status == 0
    assert cli("new ~/next.toml --from=~/fitted.toml").status == 0
    assert {"fitted.toml", "report.json", "next.toml"} <= {path.name for path in home.iterdir()}


def test_an_exported_report_runs_again_to_the_same_numbers(cli, tmp_path):
    assert cli(f"{SOLVE} --report report.json").status == 0
    first = json.loads((tmp_path / "report.json").read_text())["tables"]
    again = json.loads(cli("run report.json --format json").out)["tables"]
    assert list(first) == ["estimates", "fit", "summary", "identification", "sensitivity"]
    assert again == first


def test_warnings_reach_the_user_whichever_table_is_asked_for(cli):
    _, out, err = cli(SOLVE.replace("0:0.4", "0:0.01"), "--table", "fit")
    assert "Estimates" not in out
    assert "Warning: bond.hazard is at its upper bound" in err


@pytest.mark.parametrize(
    ("line", "status", "words"),
    [
        ("estimate toy.toml", 2, "There are no targets"),
        (f"{SOLVE} --out toy.toml", 2, "Add --force"),
        (f"{SOLVE} --out fit.csv", 2, "use --report"),
        (f"{SOLVE} --table fits", 2, "Did you mean fit?"),
        (f"{SOLVE} --free bond.hazard", 2, "given twice"),
        (f"{SOLVE} --years 1947", 2, "Write 1947:2019"),
        (f"{SOLVE} --years 1947:2019", 2, "needs a consumption series"),
        (f"{SOLVE} --population people.csv", 2, "needs a consumption series"),
        (f"{SOLVE} --data a.csv --consumption b.csv", 2, "cannot be combined"),
        (SOLVE.replace("0:0.4", "0.4"), 2, "not a pair of bounds"),
        (SOLVE.replace("=4", "=4,5"), 2, "Write decimals with a point"),
        (SOLVE.replace("0:0.4", "0.6:0.9"), 1, "The hazard is above one half"),
    ],
)
def test_a_bad_request_gets_its_cause_and_status(cli, line, status, words):
    outcome = cli(line)
    assert (outcome.status, outcome.out) == (status, "")
    assert words in outcome.err


def test_check_reports_a_fault_of_the_section(cli, toy):
    toy.write_text(toy.read_text() + '\n[estimation]\nsearch = "swarm"\n')
    status, _, err = cli("check toy.toml")
    assert status == 2
    assert "toy.toml:16: estimation.search" in err


def test_without_a_terminal_a_doubt_is_an_error_that_a_hint_answers(cli, doubtful):
    status, _, err = cli(doubtful)
    assert status == 2
    assert '"return.unit = fraction"' in err
    assert cli(doubtful, "--hint", "return.unit=fraction").status == 0


def test_at_a_terminal_a_doubt_is_a_question_and_the_answer_is_saved(cli, doubtful, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.StringIO("2\n"))
    for stream in (sys.stdin, sys.stderr):
        monkeypatch.setattr(stream, "isatty", lambda: True)
    assert cli(f"{doubtful} --out fitted.toml").status == 0
    section = tomli.loads(Path("fitted.toml").read_text("utf-8"))["estimation"]
    assert (section["data"], section["hints"]) == ("panel.csv", "return.unit = fraction")


@pytest.mark.skipif(sys.platform == "win32", reason="It sends POSIX signals.")
@pytest.mark.parametrize("number", ["SIGINT", "SIGKILL"])
def test_a_stopped_or_killed_run_goes_on_to_the_same_result(cli, spawn, tmp_path, number):
    process, saved = spawn(f"{SLOW} --out best.toml"), tmp_path / "run.json"
    wait_until(lambda: saved.exists() and len(json.loads(saved.read_text())["runs"]) > 1)
    process.send_signal(getattr(signal, number))
    err = process.communicate()[1].decode()
    if number == "SIGINT":
        assert (process.returncode, "resumes from here" in err) == (130, True)
        assert "stopped early" in (tmp_path / "best.toml").read_text()
    resumed = json.loads(cli(SLOW).out)["tables"]
    unbroken = cli(SLOW.replace("delay=0.02", "delay=0").replace("run.json", "other.json"))
    assert resumed == json.loads(unbroken.out)["tables"]
