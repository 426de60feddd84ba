"""Scenario files as people save and type them, beyond the clean case."""

from dataclasses import replace

import numpy as np
import pytest

from crisislab.core import InputError, load, run
from crisislab.core.scenario import load_text
from crisislab.core.scenario.saving import resolved_text, updated_text

HEAD = 'extends = "benchmark"\n'
CAPITALS = """\
Extends = "benchmark"
TITLE = "Name = Mine"
[[Counterfactual]]
Name = "Calm"
Set = { "Preferences.EIS" = 2 }
[[counterfactual]]
name = "other"
[COUNTERFACTUAL.Set]
preferences.eis = 3
"""


@pytest.fixture
def saved(tmp_path):
    def save(content):
        (tmp_path / "mine.toml").write_bytes(HEAD.encode() + content)
        return tmp_path / "mine.toml"

    return save


def test_keywords_match_in_any_case_and_values_keep_theirs():
    scenario = load_text(CAPITALS)
    assert scenario.title == "Name = Mine"
    own = [(each.name, each.set["preferences.eis"]) for each in scenario.counterfactuals[-2:]]
    assert own == [("Calm", 2), ("other", 3)]
    wanted = replace(scenario, title="New", counterfactuals=scenario.counterfactuals[:-1])
    assert load_text(updated_text(CAPITALS, None, wanted)) == wanted


@pytest.mark.parametrize(
    ("text", "fix"),
    [
        ("simulation.years = 10.000", "Write 10000 or 10."),
        ("simulation.years = 12.500", "Write 12500 or 12."),
        ("simulation.years = 10 000", "no separator"),
        ("consumption.drift = [0,0275, 0,01, -0,05]", "with a point"),
        ("consumption.drift = [0.01; 0.02; 0.03]", "commas between"),
        ("preferences = { eis = 1,5 }", "with a point"),
        ("preferences.eis = 2.", "digit after"),
        ("preferences.eis = NaN", "finite"),
        ("preferences.eis = 2 // mine", "comment with #"),
        ("risk aversion = 2", "with _"),
        ("[preferences", "with ]"),
        ("```", "backticks"),
        ('Extends = "habit"', "Keep one"),
    ],
)
def test_a_slip_gets_its_line_and_a_fix(text, fix):
    with pytest.raises(InputError) as raised:
        load_text(HEAD + text)
    assert raised.value.problems[0].line == 2
    assert fix in raised.value.problems[0].fix


def test_three_decimals_are_no_doubt_in_a_real_number():
    value = load_text(HEAD + "preferences.eis = 1.250").get("preferences.eis")
    assert (type(value), value) == (float, 1.25)


def test_a_value_that_rests_on_windows_1252_is_shown(saved):
    (warning,) = load(saved('title = "Été"'.encode("cp1252"))).warnings
    assert "mine.toml:2" in warning
    assert 'Windows-1252: title = "Été"' in warning
    assert not load(saved("# Été".encode("cp1252"))).warnings


def test_a_windows_byte_pasted_into_utf8_spoils_nothing_else(saved):
    assert load(saved('title = "Été '.encode() + b'\xe0"')).title == "Été à"


@pytest.mark.parametrize(("title", "encoding"), [("Кризис", "cp1251"), ("金融危机", "gbk")])
def test_another_code_page_is_refused_at_its_line(saved, title, encoding):
    with pytest.raises(InputError, match=r"mine\.toml:2: .*Save the file as UTF-8"):
        load(saved(f'title = "{title}"'.encode(encoding)))


def test_overrides_take_numpy_values_but_no_unordered_set():
    scenario = load("benchmark", {"credit.constant_lgd": np.True_, "simulation.seed": np.int64(2)})
    assert scenario.get("credit.constant_lgd") is True
    with pytest.raises(InputError, match="Expected a list"):
        load("benchmark", {"consumption.drift": {0.01, 0.02, 0.03}})


def test_an_override_that_drops_a_counterfactual_says_so():
    scenario = load("benchmark", {"consumption.transition": [[0.5, 0.5, 0]] * 3})
    (warning,) = scenario.warnings
    assert "no-crisis is left out" in warning


def test_a_counterfactual_that_an_edit_makes_invalid_is_blank_and_still_saves():
    text = 'extends = "learning"\n[[counterfactual]]\nname = "late"\nset.firm.default_barrier = 0.5'
    edited = load_text(text).with_overrides({"firm.earnings": 0.4})
    table = run(edited, "counterfactuals").tables["counterfactuals"]
    assert table.frame["late"].isna().all()
    assert table.frame["baseline"].notna().any()
    assert any("late is not valid" in warning for warning in table.warnings)
    again = load_text(resolved_text(edited))
    assert again == edited
    assert "late will be blank" in again.warnings[0]


def test_brackets_in_text_and_comments_do_not_move_a_fault_off_its_line():
    text = 'title = """a ] \\""" ["""  # {\nconsumption.states = [\n"[", \'b]\', # ]\n"c"]\nx.y = 1'
    with pytest.raises(InputError, match=r"line 6: x\.y"):
        load_text(HEAD + text)


def test_a_table_of_data_pasted_into_a_scenario_is_refused_without_a_flood():
    with pytest.raises(InputError, match=r"line 2: .*The limit is 1000"):
        load_text(HEAD + "consumption.transition = [\n" + "[1],\n" * 20_000 + "]")
    with pytest.raises(InputError) as raised:
        load_text(HEAD + "".join(f"firm.x{number} = 1\n" for number in range(2000)))
    assert len(raised.value.problems) == 50
