"""What people type who have not read the manual."""

import json

import pytest


def scenario_of(cli, *settings):
    status, out, err = cli("run toy.toml --format json", *(f"--set={each}" for each in settings))
    assert status == 0, err
    return json.loads(out)["scenario"]


@pytest.mark.parametrize("typed", ["[0.1, 0.2]", "[.1,.2]", "0.1,0.2", "0.1 0.2"])
def test_a_list_needs_no_brackets(cli, typed):
    assert scenario_of(cli, f"bond.loss={typed}")["bond"]["loss"] == [0.1, 0.2]


def test_text_needs_no_quotes_even_if_it_reads_as_a_number(cli):
    assert cli("check benchmark --set consumption.states=[1,b,c] --set quote.state=1").status == 0


@pytest.mark.parametrize("setting", ["bond.hazard={}", "bond.nothing={}", "run.seed=1.000"])
def test_no_setting_is_passed_over_or_misread(cli, setting):
    assert cli("check toy.toml --set", setting).status == 2


def test_a_counterfactual_that_a_setting_drops_is_named(cli):
    status, _, err = cli("check benchmark --set consumption.transition=.5,.5,0;.5,.5,0;.5,.5,0")
    assert (status, err.count("no-crisis is left out")) == (0, 1)


def test_tables_and_counterfactuals_match_in_any_case(cli):
    clean = cli("run toy.toml --table spreads --counterfactual safer")
    assert cli("run toy.toml --table Spreads --counterfactual SAFER") == clean


def test_a_model_or_a_csv_export_points_to_its_scenario(cli):
    assert "Did you mean benchmark?" in cli("run crisis").err
    cli("run toy.toml --out a.csv")
    assert "Its scenario is in a.csv.json" in cli("run a.csv").err


def test_check_finds_a_missing_data_file(cli):
    status, _, err = cli("check habit --set data.consumption=nothing.csv")
    assert status == 2
    assert "data.consumption: There is no file" in err


@pytest.mark.parametrize("line", ["help", "help run", "compare --help"])
def test_help_shows_no_python_types(cli, line):
    status, out, _ = cli(line)
    assert (status, "Usage" in out, "<" in out) == (0, True, False)
