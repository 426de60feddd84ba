"""docs/replication.md is what `crisislab replicate` gives."""

import re
from pathlib import Path

import pytest

from crisislab.core.export import render
from crisislab.core.replicate import replicate

PAGE = Path(__file__).parents[1] / "docs/replication.md"
NUMBER = re.compile(r"(?<=\| )-?\d+\.\d+(?= *\|)")
REMAKE = "Run crisislab replicate --out docs/replication.md --force"


@pytest.fixture(scope="module")
def report():
    return replicate()


def test_the_page_is_current(report):
    made, kept = render(report, "markdown").decode(), PAGE.read_text("utf-8")
    assert NUMBER.sub("", made).split() == NUMBER.sub("", kept).split(), REMAKE
    # Another processor may round a last digit the other way.
    for ours, theirs in zip(NUMBER.findall(made), NUMBER.findall(kept), strict=True):
        last_digit = 10.0 ** -len(ours.partition(".")[2])
        assert float(ours) == pytest.approx(float(theirs), abs=1.5 * last_digit), REMAKE


def test_the_three_causes_close_most_of_the_gap_to_the_main_paper(report):
    steps = report.tables["crisis-reconciliation"].frame
    assert list(steps.index) == ["equations", "grid", "sort", "issuance_cost", "paper"]
    verdicts = ["match", "close", "differ"]
    summary = report.tables["summary"].frame.loc["crisis"]
    assert steps.loc["equations", verdicts].tolist() == summary[verdicts].tolist()
    assert steps.loc["issuance_cost", "differ"] < steps.loc["equations", "differ"] / 2
    assert steps.loc["sort", "leverage_mean"] == steps.loc["equations", "leverage_mean"]
