import json
import sys
from pathlib import Path

import pytest
from toy_paper import publish

from crisislab.core import load
from crisislab.core.version import VERSION


def rows(outcome, table):
    assert outcome.status == 0, outcome.err
    return json.loads(outcome.out)["tables"][table]["rows"]


def test_run_shows_the_headline_tables_in_the_units_that_people_read(cli):
    status, out, err = cli("run toy.toml")
    assert (status, err) == (0, "")
    assert "Senior spread, bp  160.0" in out
    assert "Default probabilities" in out
    assert "Counterfactuals" not in out


def test_run_applies_settings_and_gives_the_named_tables(cli):
    outcome = cli(
        "run toy --set bond.hazard=0.1 --set bond.loss=[0.5,1] --table spreads --format json"
    )
    assert rows(outcome, "spreads") == {"senior": {"model": 10}, "junior": {"model": 20}}


def test_all_is_every_table(cli):
    tables = json.loads(cli("run toy --table all --format json").out)["tables"]
    assert list(tables) == ["spreads", "defaults", "counterfactuals"]


def test_a_counterfactuals_world_is_solved_again_and_says_so(cli):
    outcome = cli("run toy --counterfactual safer --format json")
    assert rows(outcome, "spreads")["senior"]["model"] == pytest.approx(0.8)
    assert json.loads(outcome.out)["scenario"]["bond"]["hazard"] == 0.01
    assert "solved again" in outcome.err
    assert json.loads(outcome.out)["scenario"]["title"] == "Toy, safer (optimal policies)"


def test_a_dataset_is_csv_on_the_screen_in_a_file_and_from_its_sidecar(cli):
    shown = cli("run toy --table days").out
    assert shown.startswith("day,survival\n0,1.0\n")
    cli("run toy --table days --out days.csv")
    assert Path("days.csv").read_text() == shown == cli("run days.csv.json").out


@pytest.mark.parametrize(
    "line",
    [
        "run toy --table counterfactuals --set bond.premium=3",
        "compare toy toy --table defaults",
        "sweep toy --rank --cell spreads.junior --jobs 1",
    ],
)
def test_running_an_export_gives_it_again(cli, line):
    assert cli(f"{line} --out result.json")[:2] == (0, "")
    assert cli("run result.json --format json").out == Path("result.json").read_text()


def test_running_an_estimations_export_estimates_again(cli):
    line = "estimate toy --free bond.hazard --target defaults.5y.p=20 --local --jobs 1"
    assert cli(f"{line} --report fit.json").status == 0
    again = cli("run fit.json --format json")
    assert json.loads(again.out) == json.loads(Path("fit.json").read_text())


def test_an_export_of_another_version_runs_with_a_warning(cli):
    Path("old.json").write_text(cli("run toy --format json").out.replace(VERSION, "0.0.1"))
    status, _, err = cli("run old.json")
    assert status == 0
    assert "crisislab 0.0.1 made" in err


def test_a_file_is_replaced_only_with_force_and_refused_before_computing(cli):
    Path("out.md").write_text("mine")
    status, _, err = cli("run toy --set bond.hazard=0.9 --out out.md")
    assert (status, Path("out.md").read_text()) == (2, "mine")
    assert "--force" in err
    assert cli("run toy --out out.md --force").status == 0
    assert Path("out.md").read_text().startswith("# Toy")


@pytest.mark.parametrize("choice", ["2", "probability"])
def test_a_chart_is_chosen_by_number_or_title(cli, choice):
    assert cli(f"run toy --chart {choice}").out.startswith("series,Years,%\nActual,1.0,1.98")


def test_a_sweep_marks_its_gaps_and_explains_them_on_standard_error(cli):
    outcome = cli("sweep toy --vary bond.hazard=0.5:0.6:2 --jobs 1 --format json")
    found = rows(outcome, "sweep")
    assert [found[point]["spreads.senior"] for point in ("0.5", "0.6")] == [40, None]
    assert "above one half" in outcome.err


def test_replicate_says_what_does_not_match(cli, toy, monkeypatch):
    publish(toy, monkeypatch)
    status, out, _ = cli("replicate toy")
    assert status == 0
    assert "1 of 2 does not match" in out


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("run toy --set bond.hazrd=1", "--set: bond.hazrd: There is no such key. Did you mean"),
        ("run toy --set bond.hazard", "KEY=VALUE"),
        ("run toy --set bond.hazard=0,1", "decimals with a point"),
        ("run toy --table day", "Did you mean days"),
        ("run toy --table days,spreads", "Ask for it alone"),
        ("run toy --table days --format json", "only as CSV"),
        ("run toy --counterfactual safe", "Did you mean safer"),
        ("run toy --format xlsx", "must be written to a file"),
        ("run toy --chart 3", "2  Default probability"),
        ("run toy --chart 1 --format latex", "cannot be written as latex"),
        ("run toy --out nowhere/a.csv", "folder does not exist"),
        ("run toy --tables spreads", "No such option"),
        ("run benchmrak", "Did you mean benchmark"),
        ("sweep toy", "nothing to vary"),
        ("sweep toy --rank", "one --cell"),
        ("compare toy", "from 2 to 20"),
        ("list --table spreads", "needs a scenario"),
        ("new toy.toml", "exists already"),
        ("new toy.toml --from toy.toml --force", "circle"),
        ("swep", "Did you mean sweep"),
        ("toy.toml", "crisislab run toy.toml"),
        ("", "crisislab run benchmark"),
    ],
)
def test_bad_input_exits_with_2_and_a_message(cli, line, message):
    status, out, err = cli(line)
    assert (status, out) == (2, "")
    assert message in err


def test_no_solution_exits_with_1_and_the_reason(cli):
    for line in ("run toy", "run toy --table all", "check toy --solve"):
        status, out, err = cli(f"{line} --set bond.hazard=0.9")
        assert (status, out) == (1, "")
        assert err.startswith("No solution (hazard-too-high):")


def test_check_quotes_each_faulty_line_and_goes_on_to_the_next_file(cli):
    Path("bad.toml").write_text('extends = "toy.toml"\n[bond]\nhazard = 2\npremum = 1\n')
    status, out, err = cli("check bad.toml toy.toml")
    assert (status, out) == (2, "toy.toml: OK, a valid scenario of the toy model.\n")
    assert "bad.toml:3: bond.hazard: 2 is out of range" in err
    assert "4 │ premum = 1" in err


@pytest.mark.parametrize("more", ["", "--full"])
def test_a_new_scenario_is_its_parent_with_the_settings(cli, more):
    assert cli(f"new mine --set preferences.eis=2 {more}").status == 0
    made, wanted = load("mine.toml"), load("benchmark", {"preferences.eis": 2})
    assert (made.values, made.counterfactuals) == (wanted.values, wanted.counterfactuals)
    assert bool(made.parents) == (not more)


def test_every_commented_key_of_a_new_scenario_can_be_switched_on(cli):
    cli("new mine")
    header, body = Path("mine.toml").read_text(encoding="utf-8").split("\n", 1)
    Path("on.toml").write_text(body.replace("\n# ", "\n"), encoding="utf-8")
    assert "remove the #" in header
    assert load("on.toml").values == load("benchmark").values
    assert load("on.toml").origins["preferences.eis"].file == "on.toml"


def test_list_shows_shipped_and_local_scenarios_but_no_other_toml(cli):
    Path("pyproject.toml").write_text("[project]\n")
    Path("broken.toml").write_text("model = \n")
    lines = [line.split() for line in cli("list").out.splitlines()]
    assert ["benchmark", "crisis", "Benchmark"] in lines
    assert ["toy.toml", "toy", "Toy"] in lines
    assert {"broken.toml", "pyproject.toml"} & {line[0] for line in lines if line} == {
        "broken.toml"
    }


def test_list_shows_the_names_that_other_commands_take(cli):
    out = cli("list toy").out
    assert all(name in out for name in ("bond.loss.junior", "safer", "spreads *", "days"))
    assert "such as defaults.1y.p" in cli("list toy --table defaults").out


def test_a_terminal_opens_the_lab_with_the_scenarios(cli, monkeypatch):
    opened = []
    monkeypatch.setattr("crisislab.tui.lab.open_lab", opened.append)
    for stream in ("stdin", "stdout"):
        monkeypatch.setattr(getattr(sys, stream), "isatty", lambda: True)
    assert cli("toy.toml benchmark").status == cli("").status == 0
    assert opened == [["toy.toml", "benchmark"], []]


def test_version(cli):
    assert cli("--version") == (0, f"crisislab {VERSION}\n", "")
