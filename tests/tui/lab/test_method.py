"""The method that a seed implies, through edits, resets and saving."""

import pytest

from crisislab.core import load
from crisislab.tui.lab.state.document import Document

METHOD, SEED, FIRMS = "simulation.method", "simulation.seed", "simulation.firms"


def reset(document, key):
    document.reset(document.scenario.find(key))
    return document.scenario.get(METHOD)


def test_undo_and_reset_bring_back_the_distribution():
    document = Document("benchmark")
    document.set(SEED, 2)
    assert document.changes() == {SEED: 2, METHOD: "panel"}
    document.undo()
    assert not document.changes()
    document.redo()
    document.set(FIRMS, 50)
    assert (reset(document, SEED), reset(document, FIRMS)) == ("panel", "distribution")
    assert not document.edited
    document.set(SEED, 3)
    assert document.scenario.get(METHOD) == "panel"
    assert reset(document, METHOD) == "distribution"


@pytest.mark.parametrize(
    ("edits", "method"),
    [
        ([("preferences.eis", 2)], "distribution"),
        ([(SEED, 2)], "panel"),
        ([(SEED, 2), (SEED, 1)], "panel"),
        ([(SEED, 2), (METHOD, "distribution")], "distribution"),
    ],
)
def test_saving_keeps_the_method_on_the_screen(tmp_path, edits, method):
    document, path = Document("benchmark"), tmp_path / "mine.toml"
    for key, value in edits:
        document.set(key, value)
    document.save_as(path, overwrite=False)
    assert load(path).get(METHOD) == document.scenario.get(METHOD) == method
    document.undo()
    document.save()
    assert load(path).get(METHOD) == document.scenario.get(METHOD)
