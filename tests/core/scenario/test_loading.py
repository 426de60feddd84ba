import json

import pytest

from crisislab.core import InputError, load
from crisislab.core.scenario.catalogue import SHIPPED, shipped_scenarios

HEAD = 'extends = "benchmark"\n'
TWO_STATES = """\
[consumption]
states = ["good", "bad"]
drift = [0.02, 0.0]
volatility = [0.01, 0.02]
transition = [
    [0.9, 0.1],
    [0.2, {}],
]
"""


@pytest.fixture
def write(tmp_path):
    def write(text, name="mine.toml"):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return path

    return write


@pytest.mark.parametrize("name", shipped_scenarios())
def test_every_shipped_scenario_loads_by_name_in_any_case(name):
    assert load(name.upper()) == load(SHIPPED / f"{name}.toml")


@pytest.mark.parametrize(
    ("text", "line", "key", "words"),
    [
        (
            "[preferences]\nrisk_aversoin = 8",
            3,
            "preferences.risk_aversoin",
            "preferences.risk_aversion?",
        ),
        ("[preference]\neis = 2", 3, "preference.eis", "Did you mean preferences.eis?"),
        ("[firm]\n\neis = 2", 4, "firm.eis", "Did you mean preferences.eis?"),
        ("titel = 'x'", 2, "titel", "Did you mean title?"),
        ("[firm]\ntitle = 'x'", 3, "firm.title", "above the first section"),
        ("[preferences]\neis = '2'", 3, "preferences.eis", "Write 2 without quotes"),
        ("[preferences]\neis = true", 3, "preferences.eis", "Expected a number"),
        ("[preferences]\neis = nan", 3, "preferences.eis", "not a finite number"),
        ("[preferences]\neis = -1", 3, "preferences.eis", "at least 0.01"),
        ("[preferences]\nrisk_aversion = 8,5", 3, "risk_aversion", "with a point"),
        ("[preferences]\neis = 2\neis = 3", 4, "eis", "given twice"),
        ("[preferences]\neis = 2\nEIS = 3", 4, "preferences.EIS", "given twice"),
        ("[firm]\ncorporate_tax = 32.9", 3, "firm.corporate_tax", "For 32.9%, write 0.329."),
        ("[firm]\ncorporate_tax = 32.9%", 3, "corporate_tax", "as a fraction"),
        ("title = “Mine”", 2, "title", "curly quotes"),
        ("[simulation]\nsample = postwar", 3, "sample", "quotes"),
        ("[simulation]\nsample = 'post-war'", 3, "simulation.sample", "Did you mean postwar?"),
        ("[simulation]\nyears = 10.5", 3, "simulation.years", "whole number"),
        ("[simulation]\nyears = 10,000", 3, "years", "thousands"),
        ("[simulation]\nyears = 1000000\nfirms = 9999", 3, "simulation.years", "limit"),
        ("[consumption]\ndrift = [0.1, 0.2]", 3, "consumption.drift", "boom, recession, crisis"),
        ("[consumption]\ndrift = 0.1", 3, "consumption.drift", "Expected a list"),
        (TWO_STATES.format(0.7), 6, "consumption.transition", "row of bad sums to 0.9"),
        (
            TWO_STATES.format(0.8) + "persistence = 0.9",
            10,
            "consumption.persistence",
            "alternatives",
        ),
        ("[quote]\nstate = 'crises'", 3, "quote.state", "Did you mean crisis?"),
        ("format = 2", 2, "format", "Upgrade crisislab"),
        ("model = 'habit'", 2, "model", "extends a scenario of the crisis model"),
        ("[[counterfactual]]\nname = 'a'\nset = { 'firm.tax' = 0 }", 4, "firm.tax", "Did you mean"),
        (
            "[[counterfactual]]\nname = 'a'\nset = {}\npolicies = 'fix'",
            5,
            "counterfactual.policies",
            "fixed?",
        ),
        ("[[counterfactual]]\nname = 'a'", 2, "counterfactual.set", "set = {"),
        ("[[counterfactual]]\nname = 'baseline'", 3, "counterfactual.name", "another"),
        ("[counterfactual]\nname = 'a'", 2, "counterfactual", "double brackets"),
    ],
)
def test_a_fault_names_the_file_line_and_key_and_suggests_the_fix(write, text, line, key, words):
    path = write(HEAD + text)
    with pytest.raises(InputError) as raised:
        load(path)
    assert str(raised.value).startswith(f"{path}:{line}: {key}: ")
    assert words in str(raised.value)


def test_every_fault_of_a_file_is_reported_at_once_in_order(write):
    with pytest.raises(InputError) as raised:
        load(write(HEAD + "[firm]\nequity_tax = 11\n[preferences]\neiss = 1\n"))
    assert [problem.line for problem in raised.value.problems] == [3, 5]


def test_a_missing_key_is_never_filled_in_silently(write):
    text = (SHIPPED / "benchmark.toml").read_text("utf-8").replace("eis = 1.5", "")
    with pytest.raises(InputError, match=r'preferences\.eis: This key is missing.*"benchmark"'):
        load(write(text))


def test_extends_follows_relative_paths_and_blames_the_right_file(write):
    parent = write(HEAD + "[preferences]\neis = 2\n", "base ü/parent.toml")
    child = write('extends = "base ü/parent.toml"\n[firm]\nequity_tax = 0.1\n')
    scenario = load(child)
    assert scenario.differences(load("benchmark")) == {"preferences.eis": 2, "firm.equity_tax": 0.1}
    assert scenario.parents == (parent, SHIPPED / "benchmark.toml")
    parent.write_text(HEAD + "[preferences]\neis = 0\n")
    with pytest.raises(InputError, match=r"parent\.toml:3"):
        load(child)


def test_a_circle_of_extends_is_named(write):
    write("title = 'b'\nextends = 'a.toml'", "b.toml")
    with pytest.raises(InputError, match=r"b\.toml:2: extends: .*a\.toml → b\.toml → a\.toml"):
        load(write("extends = 'b.toml'", "a.toml"))


def test_sizes_past_the_limits_are_refused(write):
    with pytest.raises(InputError, match="limit of 1 MB"):
        load(write(HEAD + "#" * 2**20))
    write(HEAD, "0.toml")
    for depth in range(1, 40):
        deepest = write(f"extends = '{depth - 1}.toml'", f"{depth}.toml")
    with pytest.raises(InputError, match="deeper than the limit"):
        load(deepest)


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_a_file_reads_the_same_however_it_was_saved(write, encoding, line_end):
    text = HEAD + 'title = "Société – 5€"\n[Preferences]\nEIS = 2\n'
    scenario = load(write(text.replace("\n", line_end).encode(encoding)))
    assert scenario.title == "Société – 5€"
    assert scenario.get("preferences.eis") == 2


def test_a_general_chain_replaces_the_three_states_and_their_counterfactuals(write):
    scenario = load(write(HEAD + TWO_STATES.format(0.8)))
    assert "consumption.persistence" not in scenario.values
    assert scenario.get("consumption.drift.bad") == 0
    assert "no-crisis" not in [each.name for each in scenario.counterfactuals]
    assert len(scenario.counterfactuals) == 4


def test_inherited_counterfactuals_are_amended_by_name_or_dropped(write):
    amended = load(write(HEAD + "[[counterfactual]]\nname = 'no-crisis'\npolicies = 'optimal'"))
    first = amended.counterfactuals[0]
    assert (first.policies, dict(first.set)) == ("optimal", {"consumption.crisis_rate": 0})
    assert len(amended.counterfactuals) == 5
    assert load(write(HEAD + "counterfactual = []")).counterfactuals == ()


def test_overrides_take_entries_and_nested_tables_and_are_checked():
    scenario = load("benchmark", {"consumption.drift.crisis": -0.1, "preferences": {"eis": 2}})
    assert scenario.get("consumption.drift") == (0.0275, 0.0108, -0.1)
    assert scenario.get("preferences.eis") == 2
    with pytest.raises(InputError, match=r"by its name: consumption\.drift\.boom"):
        load("benchmark", {"consumption.drift[2]": 0})


def test_the_scenario_of_a_json_export_loads_again(write):
    scenario = load("firms-adapt", {"simulation.seed": 7})
    assert (
        load(write(json.dumps({"format": 1, "scenario": scenario.to_dict()}), "r.json")) == scenario
    )


def test_an_unknown_name_gets_the_nearest(write):
    with pytest.raises(InputError, match="Did you mean benchmark"):
        load("benchmrk")


def test_a_key_of_the_three_state_chain_set_on_a_general_one_says_what_it_would_replace():
    with pytest.raises(InputError, match=r"crisis_rate: This key replaces consumption\.transition"):
        load("long-run-risk", {"consumption.crisis_rate": 0})
