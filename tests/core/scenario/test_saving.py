from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from crisislab.core import InputError, load
from crisislab.core.estimation.section import read_section
from crisislab.core.estimation.section_edits import with_estimation
from crisislab.core.scenario import Counterfactual, load_text
from crisislab.core.scenario.catalogue import SHIPPED, shipped_scenarios
from crisislab.core.scenario.saving import extending_text, resolved_text, updated_text
from crisislab.core.spec.parameters import Values

BENCHMARK = (SHIPPED / "benchmark.toml").read_text("utf-8")


def test_an_edit_changes_one_line_and_keeps_its_comment():
    wanted = load("benchmark", {"consumption.drift.crisis": -0.06})
    assert updated_text(BENCHMARK, None, wanted) == BENCHMARK.replace("-0.0544]", "-0.06]")


@pytest.mark.parametrize(
    "spelling",
    [
        "consumption.drift.boom = 0.03",
        "[Consumption]\nDrift = [0.03, 0.01, -0.05]",
        "[consumption.drift]\nboom = 0.03",
        "consumption = { drift = [0.03, 0.01, -0.05] }",
        '"consumption.drift" = [0.03, 0.01, -0.05]',
    ],
)
def test_a_key_is_updated_however_it_was_spelt(spelling):
    text = f'extends = "benchmark"\n{spelling}\n'
    wanted = load_text(text).with_overrides(
        {"consumption": {"drift.boom": 0.04, "persistence": 0.9}}
    )
    assert load_text(updated_text(text, None, wanted)) == wanted


def test_counterfactuals_are_added_changed_and_switched_off(tmp_path):
    path, benchmark = tmp_path / "mine.toml", load("benchmark")
    first, second, *others = benchmark.counterfactuals
    mine = Counterfactual("mine", "optimal", Values({"preferences.eis": 2.0}))
    changed = (replace(first, policies="optimal"), replace(second, enabled=False), *others, mine)
    wanted = replace(benchmark, counterfactuals=changed)
    for text in (BENCHMARK, extending_text(benchmark.path, path, "Benchmark")):
        assert load_text(updated_text(text, path, wanted), path) == wanted


def test_a_change_of_form_drops_the_old_keys():
    wanted = load("benchmark", {"consumption.transition": [[0.5, 0.5, 0]] * 3})
    assert load_text(updated_text(BENCHMARK, None, wanted)) == wanted


@pytest.mark.parametrize("name", shipped_scenarios())
@settings(derandomize=True, deadline=None, max_examples=6)
@given(data=st.data())
def test_saving_and_loading_changes_nothing(name, data):
    scenario = load(name)
    numeric = [
        field.key
        for field in scenario.fields()
        if field.parameter.kind == "number" and field.is_numeric
    ]
    keys = data.draw(st.lists(st.sampled_from(numeric), max_size=3, unique=True))
    title = data.draw(st.text(st.characters(exclude_categories=["Cc", "Cs"]), min_size=1))
    try:
        edits = {key: scenario.get(key) * data.draw(st.floats(0.9, 1.0)) for key in keys}
        wanted = replace(scenario.with_overrides(edits), title=title)
    except InputError:
        assume(False)
    assert load_text(resolved_text(wanted), scenario.path) == wanted
    original = scenario.path.read_text("utf-8")
    assert load_text(updated_text(original, scenario.path, wanted), scenario.path) == wanted


def test_a_counterfactual_joins_an_inline_list_of_them():
    text = 'extends = "benchmark"\ncounterfactual = [{ name = "no-crisis", enabled = false }]\n'
    scenario = load_text(text)
    first, second, *others = scenario.counterfactuals
    mine = Counterfactual("mine", "optimal", Values({"preferences.eis": 2.0}))
    changed = (replace(first, enabled=True), replace(second, enabled=False), *others, mine)
    wanted = replace(scenario, counterfactuals=changed)
    assert load_text(updated_text(text, None, wanted)) == wanted


def test_a_file_in_a_linked_folder_finds_its_parent(tmp_path):
    parent, real, link = tmp_path / "parent.toml", tmp_path / "a" / "b", tmp_path / "link"
    parent.write_text('extends = "benchmark"\npreferences.eis = 2\n')
    real.mkdir(parents=True)
    link.symlink_to(real, target_is_directory=True)
    path = link / "child.toml"
    assert load_text(extending_text(parent, path, "Child"), path).get("preferences.eis") == 2


def test_the_data_of_an_estimation_are_found_from_a_copy_in_another_folder(tmp_path):
    scenario, path = load("simulated-panel"), tmp_path / "copy.toml"
    for text in (
        resolved_text(scenario),
        updated_text(scenario.path.read_text("utf-8"), path, scenario),
    ):
        assert Path(read_section(load_text(text, path)).data).is_file()


def test_an_edit_of_the_estimation_keeps_the_comments_of_its_section():
    text = (
        'extends = "benchmark"\n\n[estimation]\n# Why.\nsearch = "local"  # quick\n\n'
        '[estimation.free]\n"preferences.eis" = [1.1, 2]  # above one\n'
    )
    wanted = with_estimation(load_text(text), {"free": {"preferences.eis": [1.1, 3]}})
    assert updated_text(text, None, wanted) == text.replace("2]", "3]")


@pytest.mark.parametrize(
    "spelling",
    [
        "",
        '[estimation]\nlags = 2\nfree = ["preferences.eis"]',
        '[estimation.free]\npreferences.eis = [1.1, 2]\n[estimation.targets]\n"a.b" = 1',
        '[estimation.targets]\n"a.b" = 1\n[firm]\ncorporate_tax = 0.3\n[estimation]\nlags = 2',
        'estimation = { lags = 2, targets = { "a.b" = 1 } }',
        'estimation.lags = 2\nestimation.targets."a.b" = 1\nfirm.corporate_tax = 0.3',
        "estimation.lags = 2\nfirm.corporate_tax = 0.3",
        "[estimation]\nfree.preferences.eis = [1.1, 2]\nlags = 2\nseed = 4",
        '[estimation]\ntargets."a.b" = 1\nseed = 4',
    ],
)
def test_the_estimation_is_updated_however_it_was_spelt(spelling):
    text = f'extends = "benchmark"\n{spelling}\n'
    section = {"free": {"preferences.eis": [1.2, 3]}, "targets": {"c.d": 2, "a.b": 3}, "seed": 4}
    wanted = replace(load_text(text), estimation=section)
    saved = load_text(updated_text(text, None, wanted))
    assert saved == wanted
    assert list(saved.estimation["targets"]) == ["c.d", "a.b"]  # A covariance is in this order.


@pytest.mark.parametrize("own", ["", '[estimation]\nseed = 4\ndata = "mine.csv"\n'])
def test_an_inherited_key_of_the_estimation_stays_taken_away(own):
    text = f'extends = "simulated-panel"\n{own}'
    wanted = with_estimation(load_text(text), {"data": None, "targets": {"moments.cds_mean": 1}})
    saved = updated_text(text, None, wanted)
    assert load_text(saved) == wanted and "data" not in wanted.estimation
    again = with_estimation(wanted, {"seed": 5})
    assert load_text(updated_text(saved, None, again)) == again


OWN = Counterfactual("mine", "fixed", Values({"preferences.eis": 2.0}))
EXTENDING = 'format = 1\nextends = "benchmark"\n'


def test_deleting_the_last_own_counterfactual_keeps_the_inherited_ones():
    inherited = load("benchmark").counterfactuals
    start = load_text(EXTENDING)
    text = updated_text(EXTENDING, None, replace(start, counterfactuals=(*inherited, OWN)))
    assert load_text(updated_text(text, None, start)).counterfactuals == inherited


EDITS = st.tuples(
    st.sampled_from(["add", "remove", "switch", "mode", "number", "entry", "title", "hint"]),
    st.integers(0, 20),
)
STARTS = [
    EXTENDING,
    BENCHMARK,
    f"{EXTENDING}counterfactual = []\n",
    EXTENDING + 'counterfactual = [{ name = "own", set = { "preferences.eis" = 2 } }]\n',
]


def edited(scenario, edit, number):
    listed = list(scenario.counterfactuals)
    at = -1 - number % max(len(listed), 1)
    if edit == "number":
        return scenario.with_overrides({"preferences.risk_aversion": 5 + number / 4})
    if edit == "entry":
        return scenario.with_overrides({"consumption.drift.crisis": -number / 200})
    if edit == "title":
        return replace(scenario, title=f'"{number}" # [x]')
    if edit == "hint":
        return with_estimation(scenario, {"hints": f"sheet = {number}"})
    if edit == "add" and f"new-{number}" not in (each.name for each in listed):
        listed.append(replace(OWN, name=f"new-{number}"))
    elif listed and edit == "remove":
        del listed[at]
    elif listed and edit == "switch":
        listed[at] = replace(listed[at], enabled=not listed[at].enabled)
    elif listed and edit == "mode":
        listed[at] = replace(listed[at], policies=("fixed", "optimal")[number % 2])
    return replace(scenario, counterfactuals=tuple(listed))


@settings(deadline=None, max_examples=60)
@given(st.sampled_from(STARTS), st.lists(EDITS, max_size=8))
def test_any_sequence_of_edits_is_saved_and_loads_again(text, edits):
    inherited = {each.name for each in load("benchmark").counterfactuals}
    for edit in edits:
        wanted = edited(load_text(text), *edit)
        text = updated_text(text, None, wanted)
        found = load_text(text)
        assert (found.values, found.title) == (wanted.values, wanted.title)
        assert found.estimation == wanted.estimation
        assert set(wanted.counterfactuals) <= set(found.counterfactuals)
        for extra in set(found.counterfactuals) - set(wanted.counterfactuals):
            assert extra.name in inherited  # It can only be switched off.
            assert not extra.enabled
