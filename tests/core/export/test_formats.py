import csv
import io
import json
import shutil
import subprocess
from dataclasses import replace
from html.parser import HTMLParser
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from markdown_it import MarkdownIt

from crisislab.core import Table, load, run
from crisislab.core.export import FORMATS, clipboard_text, render
from crisislab.core.export.csv import inert
from crisislab.core.export.latex_text import escape
from crisislab.core.results.tables import MODEL, PAPER, Column, Row
from crisislab.core.scenario import load_text
from crisislab.core.version import VERSION

GOLDEN = Path(__file__).parent / "golden"


def text_of(result, name):
    return render(result, name).decode()


def workbook_of(result):
    return openpyxl.load_workbook(io.BytesIO(render(result, "xlsx")))


class Page(HTMLParser):
    """The texts that a browser would show, and the tags that it would meet."""

    def __init__(self, html):
        super().__init__()
        self.texts, self.tags = [], set()
        self.feed(html)

    def handle_starttag(self, tag, _attributes):
        self.tags.add(tag)

    def handle_data(self, data):
        self.texts.append(data)


@pytest.mark.parametrize("name", ["csv", "json", "markdown", "html", "latex", "text"])
def test_the_format_is_as_recorded(result, name):
    golden = (GOLDEN / f"result{FORMATS[name].endings[0]}").read_text(encoding="utf-8")
    assert text_of(result, name).replace(VERSION, "VERSION") == golden


def test_json_is_strict_and_holds_stored_units_with_every_digit(result):
    data = json.loads(text_of(result, "json"), parse_constant=pytest.fail)
    assert (data["format"], data["version"], data["seed"]) == (1, VERSION, 1)
    assert data["scenario"] == result.scenario.to_dict()
    table = data["tables"]["spreads"]
    assert table["rows"]["cds"]["model"] == 1.3612345678901234
    assert table["rows"]["beta"]["se"] is None
    assert table["units"]["cds"] == {"model": "%", "se": "%", "life": "years"}


def test_a_gap_in_a_chart_is_null(charted):
    data = json.loads(text_of(charted, "json"), parse_constant=pytest.fail)
    assert data["tables"]["spreads"]["charts"][0]["series"][0]["y"] == [5, None, 7]


def test_several_tables_make_one_rectangular_csv_with_the_same_numbers(toy):
    result = run(load(toy))
    _, *records = csv.reader(io.StringIO(text_of(result, "csv")))
    assert len(records) == 12
    for name, row, column, value, unit, _ in records:
        assert (float(value), unit) == (result.tables[name].cell(row, column), "%")


def test_an_empty_paper_column_is_kept_for_programs_and_spared_to_people(result):
    edited = replace(result, tables={"t": Table("T", (Row("a", "A"),), (MODEL, PAPER), [1])})
    assert "paper" in text_of(edited, "csv")
    assert "Paper" not in text_of(edited, "markdown")


def test_a_workbook_holds_real_numbers_in_shown_units_and_the_scenario(charted):
    book = workbook_of(charted)
    assert book.sheetnames == ["spreads", "Charts", "Scenario"]
    label, cds, _, paper = book["spreads"][4][:4]
    assert (label.value, cds.number_format, paper.value) == ("5-year CDS, bp", "0.0", 140)
    assert cds.value == pytest.approx(136.12345678901234, rel=1e-15)
    lines = [cell.value or "" for cell in book["Scenario"]["A"]]
    assert VERSION in lines[1]
    assert load_text("\n".join(lines[2:])) == charted.scenario


def test_the_clipboard_has_tabs_shown_units_and_the_origin(result):
    lines = clipboard_text(result).splitlines()
    assert lines[2:4] == ["5-year CDS, bp\t136.1\t5.0\t140.0\t4.2", "Beta β\t-0.100\t\t\t10.0"]
    assert lines[-1] == f"Toy. Made with crisislab {VERSION}; toy model, seed 1."


@pytest.mark.parametrize("name", ["html", "markdown"])
def test_odd_text_shows_as_itself_in_a_browser(odd, name):
    text = text_of(odd, name)
    page = Page(text if name == "html" else MarkdownIt().enable("table").render(text))
    assert not page.tags & {"b", "em", "strong", "a"}
    for each in odd.tables:
        assert page.texts.count(each) >= 2 * len(odd.tables) + 3


def test_odd_text_is_text_in_a_workbook(odd):
    book = workbook_of(odd)
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert {cell.data_type for cell in cells if cell.value} == {"s", "n"}
    assert [sheet["A1"].value for sheet in book][:-1] == list(odd.tables)


def test_odd_text_is_no_formula_in_csv_or_on_the_clipboard(odd):
    for text, separator in ((text_of(odd, "csv"), ","), (clipboard_text(odd), "\t")):
        fields = {f for line in csv.reader(io.StringIO(text), delimiter=separator) for f in line}
        assert {"'=1+1", "a_b & 5%", "<b>"} <= fields
        assert not any(field.startswith(("=", "@")) for field in fields)


@pytest.mark.parametrize(
    ("text", "guarded"),
    [("-1.5", False), ("-1e-05", False), ("-2sd", False), ("-1+A1", True), (" =1", True)],
)
def test_a_negative_number_is_not_taken_for_a_formula(text, guarded):
    assert inert(text) == "'" * guarded + text


def test_latex_spells_what_it_can_and_names_the_rest():
    assert escape("γ±−é") == r"$\gamma$$\pm$$-$\'{e}"
    assert escape("ω̄") == r"$\bar{\omega}$"
    assert escape("a--b 中") == "a-{}-b {[}U+4E2D{]}"


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_latex_compiles_with_odd_long_wide_and_empty_tables(result, odd, tmp_path):
    letters = "".join(
        filter(str.isprintable, map(chr, [*range(32, 0x400), *range(0x2010, 0x2300)]))
    )
    rows = tuple(Row(str(n), f"[{n}] a label {'that is long ' * (n % 6)}") for n in range(70))
    columns = tuple(Column(str(n), f"*Column {n} (paper)") for n in range(14))
    large = Table("Large", rows, columns, np.full((70, 14), -1234.5), notes=(" ".join(letters),))
    tables = {**result.tables, **odd.tables, "large": large, "none": Table("E", (), columns, [])}
    (tmp_path / "all.tex").write_bytes(render(replace(odd, tables=tables), "latex"))
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "all.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, check=False)
    log = (tmp_path / "all.log").read_text(errors="replace")
    assert done.returncode == 0, log[-2000:]
    for complaint in ("Missing character", "in alignment", "Float too large"):
        assert complaint not in log
