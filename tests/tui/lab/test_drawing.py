import math

import numpy as np
import pytest
from rich.cells import cell_len

from crisislab.core.results.charts import Chart, bars, series
from crisislab.core.results.tables import MODEL, SE, Column, Row, Table
from crisislab.core.spec.units import NUMBER, Unit
from crisislab.tui.lab.charts.bars import bar_pages, draw_bars
from crisislab.tui.lab.charts.canvas import Canvas, axis
from crisislab.tui.lab.charts.curves import MARKERS, draw_curves
from crisislab.tui.lab.charts.shades import draw_shades
from crisislab.tui.lab.results.table_layout import fit, text_columns


def drawn(chart, width=50, height=16):
    canvas = Canvas(width, height)
    if chart.kind == "bar":
        draw_bars(canvas, chart, bar_pages(chart, height - 1)[0])
    elif chart.kind == "grid":
        draw_shades(canvas, chart, "×")
    else:
        draw_curves(canvas, chart, None, "×")
    return ["".join(text for text, _, _ in canvas.runs(y)) for y in range(height)]


def test_decimal_points_line_up_and_a_change_follows_the_error():
    rows = (Row("a", "A", Unit("bp", 1)), Row("b", "B", NUMBER))
    table = Table("", rows, (MODEL, SE), [[123.44, 1], [0.5, 0.01]])
    pinned = Table("", rows, (MODEL, SE), [[120, 1], [0.5, 0.02]])
    model, _, change = text_columns(table, pinned)
    assert model.cells == ("123.4  ", "  0.500")
    assert change.cells == ("+3.4", " ·  ")


@pytest.mark.parametrize("width", [30, 45, 120])
def test_long_labels_are_wrapped_and_never_cut(width):
    label = "A label that is much too long for a narrow pane 日本語"
    table = Table("", (Row("a", label, Unit("bp", 1)),), (MODEL,), [1.0])
    sheet = fit(table, text_columns(table, None), width)
    assert " ".join(line.label.strip() for line in sheet.lines) == f"{label}, bp"
    assert all(cell_len(line.label) <= sheet.label_width for line in sheet.lines)
    assert sheet.width <= width


def test_a_point_lies_at_the_ticks_of_its_numbers():
    points = series("P", [0, 4, 10], [0, 60, 100], points=True)
    lines = drawn(Chart("", "", "", (points,)))
    row = next(line for line in lines if line.lstrip().startswith("60 ┤"))
    assert row.index("●") == next(line for line in lines if " 10" in line[-4:]).index("4")


def test_curves_that_coincide_each_show_a_marker_and_the_legend_is_outside_the_axes():
    curves = tuple(series(f"Curve {n}", [0, 1], [0, 1]) for n in range(4))
    plot, _, below = "\n".join(drawn(Chart("", "", "", curves))).partition("└")
    assert all(marker in plot for marker in MARKERS[:4])
    assert "Curve" not in plot and below.count("Curve") == 4


def test_a_gap_breaks_the_curve_and_is_marked():
    lines = drawn(Chart("", "", "", (series("", range(5), [1, 1, math.nan, 1, 1]),)))
    assert " " * 15 in next(line for line in lines if "⠤" in line or "⠒" in line).strip()
    assert sum(line.count("×") for line in lines) == 1


def test_bars_are_in_proportion_and_negative_ones_point_left():
    lines = drawn(Chart("", "", "", (bars("", [2, 4, -2]),), "bar", ("a", "b", "c")))[1:4]
    short, long, negative = (line.count("▇") for line in lines)
    assert abs(long - 2 * short) <= 1 and negative == short > 5
    assert lines[2].rindex("▇") < lines[2].index("│") < lines[0].index("▇")


def test_axes_get_at_least_two_distinct_round_ticks():
    random = np.random.default_rng(1)
    for _ in range(500):
        low = random.normal() * 10.0 ** random.integers(-9, 12)
        high = low + abs(low) * 10.0 ** random.uniform(-8, 3)
        ticks = axis(low, high, int(random.integers(1, 9))).ticks
        assert len(set(ticks.values())) == len(ticks) >= 2


@pytest.mark.parametrize("kind", ["line", "bar", "grid"])
def test_any_numbers_at_any_size_fill_the_canvas_exactly(kind):
    random = np.random.default_rng(2)
    for _ in range(120):
        count, width, height = (int(random.integers(*ends)) for ends in ((0, 40), (2, 90), (2, 30)))
        x = np.sort(random.normal(size=count))
        ys = random.normal(size=(random.integers(0, 10), count)) * random.choice([0, 1e-9, 1, 1e12])
        ys[random.random(ys.shape) < random.choice([0, 0.3, 1])] = random.choice([np.nan, np.inf])
        curves = tuple(series(f"曲線 {n}", x, y, band=(y - 1, y + 1)) for n, y in enumerate(ys))
        lines = drawn(Chart("T", "x", "y", curves, kind), width, height)
        assert {cell_len(line) for line in lines} == {width}


def test_no_change_is_shown_from_a_column_that_had_another_label():
    def table(label, number):
        return Table("", (Row("a", "A"),), (Column("world", label),), [number])

    def headings(label):
        return [each.heading for each in text_columns(table(label, 2), table("Fixed", 1))]

    assert (headings("Fixed"), headings("Optimal")) == (["Fixed", "Δ"], ["Optimal"])
