import signal

import pytest

from crisislab.core.spec.registry import REGISTRY

TOY_SCENARIO = """\
# A bond with a constant hazard.
format = 1
model = "toy"
title = "Toy"

[bond]
hazard = 0.02  # a year
loss = [0.4, 0.8]

[[counterfactual]]
name = "safer"
policies = "fixed"
set = { "bond.hazard" = 0.01 }
"""


def pytest_configure():
    # A shell's background job ignores Ctrl-C, and so would every process that a test starts.
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def toy(tmp_path, monkeypatch):
    """The path of a scenario of the toy model, which is registered for the test."""
    monkeypatch.setitem(REGISTRY, "toy", "toy")
    path = tmp_path / "toy.toml"
    path.write_text(TOY_SCENARIO, encoding="utf-8")
    return path
