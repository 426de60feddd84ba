import re
import sys
from dataclasses import replace
from xml.etree import ElementTree

import pytest
from matplotlib.figure import Figure

from crisislab.core import InputError
from crisislab.core.export import Report, export, render, render_chart
from crisislab.core.results.drawing import draw


def test_a_pdf_has_a_page_for_each_chart_and_fonts_that_journals_take(charted):
    content = render(charted, "pdf")
    assert len(re.findall(rb"/Type /Page\b", content)) == 3
    assert b"Type3" not in content


def test_pictures_carry_the_version_and_seed(charted):
    curve, _, grid = Report.of(charted).charts
    png, svg = render_chart(charted, grid, "png"), render_chart(charted, curve, "svg")
    assert png.startswith(b"\x89PNG")
    assert ElementTree.fromstring(svg).tag.endswith("svg")
    assert all(b"toy model, seed 1" in content for content in (png, svg))


def test_the_legend_names_every_curve_and_hides_none(charted):
    figure = Figure(layout="constrained")
    axes = figure.add_subplot()
    draw(axes, Report.of(charted).charts[0])
    figure.draw_without_rendering()
    legend = axes.get_legend()
    assert [text.get_text() for text in legend.get_texts()] == ["Mean", "_paper $1 $2"]
    assert legend.get_window_extent().x0 >= axes.get_window_extent().x1


def test_a_chart_comes_as_its_data(charted):
    curve, groups, grid = (
        render_chart(charted, chart, "csv").decode().splitlines()
        for chart in Report.of(charted).charts
    )
    assert curve[:3] == [
        "series,Years,bp,lower,upper",
        "Mean,1.0,5.0,4.0,6.0",
        "Mean,2.0,,5.0,7.0",
    ]
    assert groups[:3] == ["series,category,%", "P,'=a,1.0", "P,b,-2.0"]
    assert grid[:3] == ["Hazard,EIS,bp", "0.1,1.0,3.0", "0.1,2.0,"]


def test_a_page_holds_its_charts(charted):
    table = charted.tables["spreads"]
    one = replace(charted, tables={"spreads": replace(table, charts=table.charts[1:2])})
    assert b'<img alt="Bars" src="data:image/svg+xml' in render(one, "html")


def test_without_matplotlib_figures_are_refused_and_pages_work(charted, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(InputError, match="-m pip install matplotlib"):
        export(charted, tmp_path / "figure.png")
    assert b"<img" not in render(charted, "html")


def test_tables_without_a_chart_make_no_figure(result):
    with pytest.raises(InputError, match="no chart"):
        render(result, "svg")
