import queue
import threading

import pytest
from zoo import MODEL as ZOO

from crisislab.core import InputError, load
from crisislab.core.scenario.catalogue import shipped_scenarios
from crisislab.core.scenario.typed import read_typed
from crisislab.core.spec.parameters import Field, Parameter, Range
from crisislab.tui.lab.state import counterfactuals
from crisislab.tui.lab.state.document import DiskChange, Document
from crisislab.tui.lab.state.drafts import Drafts
from crisislab.tui.lab.state.sweep_plan import axis_around
from crisislab.tui.lab.state.tasks import Runner
from crisislab.tui.lab.state.values import nudged, typed


def field(**declared):
    return Field(Parameter(key="a.b", label="B", help="", **declared))


@pytest.mark.parametrize(
    ("declared", "value", "steps", "expected"),
    [
        ({"step": 0.1}, 0.2, 1, 0.3),
        ({}, 9.1274, 1, 9.3274),
        ({}, 0.0, -1, -0.01),
        ({"kind": "integer"}, 3, 1, 4),
        ({"step": 0.1, "range": Range(0, 1)}, 0.95, 1, 1.0),
        ({"step": 0.1, "range": Range(0, 1, open_high=True)}, 0.7, 10, 0.9),
        ({"kind": "integer", "step": 1000, "range": Range(1, 10**6)}, 1000, -1, 1),
    ],
)
def test_a_nudge_is_a_round_step_inside_the_range(declared, value, steps, expected):
    result = nudged(field(**declared), value, steps, value)
    assert (result, type(result)) == (expected, type(expected))


@pytest.mark.parametrize("name", shipped_scenarios())
def test_every_shipped_value_reads_back_as_typed_and_every_number_can_be_swept(name):
    scenario = load(name)
    for each in scenario.fields():
        text = typed(scenario.get(each.key))
        assert scenario.pinned().with_overrides({each.key: read_typed(each, text)}) == scenario
        if each.is_numeric:
            assert len(axis_around(scenario, each.key).values(scenario)) > 1


def test_a_matrix_is_read_with_or_without_brackets():
    weights = Field(ZOO.by_key["kinds.weights"])
    for text in ("1, 2\n3, 4", "1 2; 3 4", "[[1, 2],\n [3, 4]]"):
        assert read_typed(weights, text) == [[1, 2], [3, 4]]


def test_a_held_key_is_one_step_to_undo_and_nudging_back_restores_the_text(toy):
    document = Document(toy)
    for hazard in (0.03, 0.04, 0.05):
        document.set("bond.hazard", hazard, burst=True)
    assert document.undo() and not document.undo()
    document.redo()
    document.set("bond.hazard", 0.02)
    assert document.revision.text == toy.read_text() and not document.edited


def test_saving_in_another_folder_keeps_relative_paths_true_and_undo_working(zoo, tmp_path):
    child = tmp_path / "child.toml"
    child.write_text('# Mine.\nextends = "zoo.toml"\nkinds.data = "data.txt"\n')
    (tmp_path / "deep").mkdir()
    document = Document(child)
    document.set("kinds.level", 4)
    document.save_as(tmp_path / "deep" / "moved.toml", overwrite=False)
    assert load(document.path).values == load(child, {"kinds.level": 4}).values
    assert document.revision.text.startswith("# Mine.")
    document.undo()
    document.save()
    assert load(document.path).values == load(child).values


def test_a_scenario_cannot_be_saved_over_a_file_that_it_extends(toy, tmp_path):
    (tmp_path / "child.toml").write_text('extends = "toy.toml"\n')
    before = toy.read_text()
    with pytest.raises(InputError, match="circle"):
        Document(tmp_path / "child.toml").save_as(toy, overwrite=True)
    assert toy.read_text() == before


def test_comments_added_to_a_shipped_scenario_go_into_the_new_file(tmp_path):
    document = Document("benchmark")
    document.type(document.revision.text.replace("eis = 1.5", "eis = 2  # as in my paper"))
    document.save_as(tmp_path / "mine.toml", overwrite=False)
    assert "# as in my paper" in document.path.read_text()
    assert load(document.path).differences(load("benchmark")) == {"preferences.eis": 2}


def test_a_change_to_an_extended_file_comes_through_under_the_edits(toy, tmp_path):
    (tmp_path / "child.toml").write_text('extends = "toy.toml"\n')
    document = Document(tmp_path / "child.toml")
    document.set("bond.premium", 3)
    toy.write_text(toy.read_text().replace("0.02 ", "0.125 "))
    assert document.check_disk() is DiskChange.RELOADED
    assert (document.scenario.get("bond.hazard"), document.changes()) == (
        0.125,
        {"bond.premium": 3},
    )


def test_an_inherited_counterfactual_is_switched_off_and_not_removed(toy, tmp_path):
    (tmp_path / "child.toml").write_text('extends = "toy.toml"\n')
    document = Document(tmp_path / "child.toml")
    with pytest.raises(InputError, match="switched off, not removed"):
        counterfactuals.remove(document, document.scenario.counterfactuals[0])
    assert not document.scenario.counterfactuals[0].enabled


def test_a_draft_that_cannot_be_written_is_handed_back(toy, monkeypatch):
    monkeypatch.setenv("CRISISLAB_STATE_DIR", str(toy / "not a folder"))
    document, drafts = Document(toy), Drafts()
    document.set("bond.hazard", 0.25)
    drafts.keep([document])
    (draft,) = drafts.close()
    assert "0.25" in draft.text and not draft.is_on_disk()


def test_of_many_requests_during_one_computation_only_the_newest_is_run():
    inbox, begun, gate, ran, done = queue.Queue(), threading.Event(), threading.Event(), [], []
    runner = Runner(inbox.put)
    runner.start(lambda _: (begun.set(), gate.wait()), done.append, done.append)
    assert begun.wait(120)
    for number in range(50):
        runner.start(lambda _, n=number: ran.append(n) or n, done.append, done.append)
    gate.set()
    inbox.get(timeout=120)()
    assert ran == done == [49] and inbox.empty()


def test_undo_never_brings_back_values_that_an_extended_file_no_longer_holds(toy, tmp_path):
    (tmp_path / "child.toml").write_text('extends = "toy.toml"\n')
    document = Document(tmp_path / "child.toml")
    document.set("bond.premium", 3)
    toy.write_text(toy.read_text().replace("0.02 ", "0.125 "))
    document.check_disk()
    assert document.undo() and not document.undo()
    assert document.scenario == load(document.path) and not document.edited


def test_an_error_in_an_extended_file_is_blamed_on_that_file(toy, tmp_path):
    (tmp_path / "child.toml").write_text('extends = "toy.toml"\n')
    document = Document(tmp_path / "child.toml")
    toy.write_text(toy.read_text().replace("0.02 ", "8,5 "))
    document.check_disk()
    with pytest.raises(InputError, match=r"toy\.toml has an error on line 7"):
        document.set("bond.premium", 3)
