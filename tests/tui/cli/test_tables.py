import re

import numpy as np
import pytest

from crisislab.core.export import Report
from crisislab.core.results.tables import Column, Row, Table
from crisislab.tui.cli.tables import show_report


@pytest.mark.parametrize("width", [20, 40, 80, 200])
def test_every_number_is_whole_and_within_the_width(width, capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", str(width))
    rows = tuple(Row(str(n), "A label that runs on and on " * n) for n in range(1, 4))
    columns = tuple(Column(str(n), f"a-long-counterfactual-{'x' * n} (fixed)") for n in range(9))
    values = -1234.567 - np.arange(27).reshape(3, 9)
    show_report(Report("T", {"t": Table("T", rows, columns, values)}))
    out = capsys.readouterr().out
    assert sorted(re.findall(r"-\d+\.\d{3}", out)) == sorted(f"{v:.3f}" for v in values.ravel())
    assert max(map(len, out.splitlines())) <= width
    assert "…" not in out


def test_a_result_stays_with_its_standard_error(capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "30")
    columns = [(Column(k, k), Column(f"se_{k}", "±", role="se", of=k)) for k in "ab"]
    table = Table("T", (Row("r", "Label"),), sum(columns, ()), [[1, 2, 3, 4]])
    show_report(Report("T", {"t": table}))
    lines = [line for line in capsys.readouterr().out.splitlines() if line.startswith("Label")]
    assert lines == ["Label  1.000  2.000", "Label  3.000  4.000"]


def test_markup_stays_text_and_control_characters_are_dropped(capsys):
    text = "[/bold] :smile: <b>"
    table = Table(
        text, (Row("r", text),), (Column("c", "[/bold]"),), [1], notes=(f"{text}\x1b[2J",)
    )
    show_report(Report(text, {"t": table}))
    out = capsys.readouterr().out
    assert (out.count(text), out.count("[/bold]")) == (4, 5)
    assert "\x1b" not in out
