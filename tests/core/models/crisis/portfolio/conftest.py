import pytest

from crisislab.core import load


@pytest.fixture
def with_firms(tmp_path):
    """A scenario whose file of firms holds these lines."""

    def scenario(*lines, base="benchmark", **overrides):
        path = tmp_path / f"firms-{len(list(tmp_path.iterdir()))}.csv"
        path.write_text("\n".join(lines), encoding="utf-8")
        changes = {key.replace("__", "."): value for key, value in overrides.items()}
        return load(base, {"data.firms": str(path), **changes})

    return scenario
