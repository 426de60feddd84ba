import pytest
from zoo import outputs

from crisislab.core.spec.registry import REGISTRY


@pytest.fixture(autouse=True)
def _own_folders(tmp_path, monkeypatch):
    """Each test works in its own folder, and keeps its drafts and theme there."""
    monkeypatch.setenv("CRISISLAB_STATE_DIR", str(tmp_path / ".state"))
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def zoo(tmp_path, monkeypatch):
    """The path of a scenario of the model that has one of everything."""
    monkeypatch.setitem(REGISTRY, "zoo", "zoo")
    outputs.gate.clear()
    outputs.begun.clear()
    path = tmp_path / "zoo.toml"
    path.write_text('model = "zoo"\n', encoding="utf-8")
    return path
