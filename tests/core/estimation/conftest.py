import pytest

from crisislab.core import load
from crisislab.core.spec.registry import REGISTRY


@pytest.fixture
def with_section(toy):
    """The toy scenario, with this text under `[estimation]`, which stands on line 15."""

    def with_section(text):
        path = toy.with_name("fit.toml")
        path.write_text(f"{toy.read_text()}\n[estimation]\n{text}", encoding="utf-8")
        return load(path)

    return with_section


@pytest.fixture
def sampler(tmp_path, monkeypatch):
    monkeypatch.setitem(REGISTRY, "sampler", "sampler")
    (tmp_path / "sampler.toml").write_text('model = "sampler"\n')
    return load(tmp_path / "sampler.toml")
