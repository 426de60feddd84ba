import csv
import io
import json
import re
import shutil
import subprocess

import openpyxl
import pytest

from crisislab.core import InputError, load, run
from crisislab.core.export import export, render
from crisislab.core.report import report
from crisislab.core.results.charts import Chart, colours, series
from crisislab.tui.cli import main

PANEL = {"simulation.years": 400, "simulation.firms": 10}
CHOSEN = {"rows": ["cds_mean", "Leverage, mean"], "columns": "data,model", "digits": 1}


@pytest.fixture(scope="module")
def moments():
    return run(load("benchmark"), "moments")


def test_rows_columns_and_digits_hold_in_every_format(moments):
    lines = list(csv.reader(render(moments, "csv", **CHOSEN).decode().splitlines()))
    assert [line[:3] for line in lines] == [
        ["row", "data", "model"],
        ["cds_mean", "0.69", "0.568"],
        ["leverage_mean", "19.5", "16.1"],
    ]
    rows = json.loads(render(moments, "json", **CHOSEN))["tables"]["moments"]["rows"]
    assert list(rows.items())[1] == ("leverage_mean", {"data": 19.5, "model": 16.1})
    sheet = openpyxl.load_workbook(io.BytesIO(render(moments, "xlsx", **CHOSEN)))["moments"]
    assert (sheet["B5"].value, sheet["B5"].number_format) == (19.51, "0.0")
    for format in ("text", "markdown", "html", "latex", "svg"):
        text = render(moments, format, as_table=True, **CHOSEN).decode()
        assert re.search(r"69\.0.*19\.5", text, re.DOTALL) and "56.8" in text
        assert not re.search(r"(?<![\d.])16\.12(?!\d)|IV skew|Paper", text), format


@pytest.mark.parametrize(
    ("format", "choices", "message"),
    [
        ("csv", {"rows": ["cds_maen"]}, "Did you mean cds_mean"),
        ("csv", {"digits": -1}, "digits"),
        ("csv", {"fragment": True}, "LaTeX"),
        ("pdf", {"rows": "cds_mean"}, "--as-table"),
        ("csv", {"greyscale": True}, "for figures"),
        ("png", {"size": (0.1, 400)}, "inches"),
    ],
)
def test_a_choice_that_cannot_apply_is_refused(moments, format, choices, message):
    with pytest.raises(InputError, match=message):
        render(moments, format, **choices)


def test_an_indented_row_that_is_chosen_alone_says_what_it_is():
    chosen = run(load("benchmark"), "overview")["overview"].select(["moments_cds_sd"])
    assert chosen.rows[0].label == "5-year CDS, s.d."


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="It needs pdflatex.")
def test_a_fragment_compiles_with_booktabs_alone_and_fits_the_page(tmp_path):
    result = run(load("benchmark", PANEL), ["moments", "counterfactuals", "overview", "stress"])
    (path,) = export(result, tmp_path / "part.tex", fragment=True)
    text, error = path.read_text("utf-8"), result["moments"].cell("leverage_mean", "se")
    assert rf"\llap{{(}}{error:.2f}\rlap{{)}}" in text and r"\label{tab:moments}" in text
    assert "No crises" in text and "no-crisis (fixed)" not in text
    paper = (
        r"\documentclass{article}\usepackage{booktabs}\begin{document}\input{part}\end{document}"
    )
    (tmp_path / "paper.tex").write_text(paper)
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "paper.tex"]
    log = subprocess.run(command, cwd=tmp_path, capture_output=True, check=True).stdout.decode()
    assert "Overfull" not in log and "too large" not in log


def test_a_figure_takes_a_size_drops_its_title_and_prints_in_grey():
    table = run(load("benchmark"), "spreads")["spreads"]
    figure = table.plot("maturity", title=False, size=(6, 4), greyscale=True)
    (axes,) = figure.axes
    assert tuple(figure.get_size_inches()) == (6, 4) and not axes.get_title("left")
    assert all(0 <= float(line.get_color()) <= 1 for line in axes.lines)
    assert len({(line.get_linestyle(), line.get_marker()) for line in axes.lines}) == 4


def test_a_state_has_one_colour_whatever_its_place():
    def numbers(*labels):
        return colours(Chart("", "", "", tuple(series(each, [0], [0]) for each in labels)))

    assert numbers("Boom", "Recession", "Crisis", "Average") == [0, 1, 2, 3]
    assert numbers("Recession", "Boom") == [1, 0] and numbers("Today", "Crisis") == [0, 2]
    assert numbers("Baseline", "No crisis") == [0, 1]
    assert numbers("Static, recession", "Static, boom", "Dynamic, recession") == [1, 0, 2]


def test_the_crisis_months_of_a_path_are_shaded():
    script = {"stress.states": ["recession", "crisis", "boom"], "stress.months": [3, 6, 2]}
    assert run(load("benchmark", script), "stress")["stress"].charts[0].spans == ((2.5, 8.5),)


def test_a_report_is_one_file_with_its_differences_caveats_and_references(tmp_path, capsys):
    for name in ("report.html", "report.pdf"):
        with pytest.raises(SystemExit) as ended:
            main(["report", "longer-crises", "--out", str(tmp_path / name)])
        assert not ended.value.code
    assert sorted(path.name for path in tmp_path.iterdir()) == ["report.html", "report.pdf"]
    page = (tmp_path / "report.html").read_text("utf-8")
    for text in ("What differs from benchmark", "0.9773", "Overview", "Caveats", "Schreindorfer"):
        assert text in page
    assert "data:image/svg" in page and not re.search(r'(src|href)="(?!data:)', page)
    assert "Every parameter is as in" in report(load("learning")).preface[-1]
