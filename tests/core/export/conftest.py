import math
from dataclasses import replace

import pytest

from crisislab.core import Result, Table, load
from crisislab.core.results.charts import Chart, bars, series
from crisislab.core.results.tables import MODEL, SE, Column, Row
from crisislab.core.spec.units import NUMBER, PERCENT_AS_BP, Unit

ODD_TEXTS = (
    "=1+1",
    "a_b & 5%",
    "<b>",
    "[/bold]",
    "*x* _y_ `z` a|b $1 $2 #3 {~^\\}",
    '@SUM(A1), "so"; -- it\'s',
    "γ ψ Ω ± − × ≤ ≠ σ² x₁ é ü ß Ł ą 中 😀",
)


@pytest.fixture
def result(toy):
    """A little of everything: shown units, a column's own unit, a blank, a published figure."""
    table = Table(
        "Spreads",
        (Row("cds", "5-year CDS", PERCENT_AS_BP, "A premium."), Row("beta", "Beta β", NUMBER)),
        (MODEL, SE, Column("life", "Life", Unit("years", 1))),
        [[1.3612345678901234, 0.05, 4.25], [-0.1, math.nan, 10]],
        help="Some figures.",
        notes=("A note.",),
        warnings=("A doubt.",),
        published={("cds", "model"): 1.4},
        name="spreads",
    )
    return Result(load(toy), {"spreads": table})


@pytest.fixture
def charted(result):
    curve = series("Mean", [1, 2, 3], [5, math.nan, 7], band=([4, 5, 6], [6, 7, 8]))
    shades = (series("0.1", [1, 2], [3, math.nan]), series("0.2", [1, 2], [5, 6]))
    charts = (
        Chart("Curve", "Years", "bp", (curve, series("_paper $1 $2", [2], [6], points=True))),
        Chart("Bars", "", "%", (bars("P", [1, -2]), bars("Q", [3, 4])), "bar", ("=a", "b")),
        Chart("Grid", "EIS", "Hazard", shades, "grid", shade_label="bp"),
    )
    return replace(result, tables={"spreads": replace(result.tables["spreads"], charts=charts)})


@pytest.fixture
def odd(toy):
    """Awkward text wherever a user's can appear: in titles, keys, labels and notes."""
    rows = tuple(Row(text, text, help=f"{text}.") for text in ODD_TEXTS)
    columns = tuple(Column(text, text) for text in ODD_TEXTS)
    tables = {
        text: Table(text, rows, columns, [-1.5] * len(rows), help=text, notes=(text,))
        for text in ODD_TEXTS
    }
    return Result(replace(load(toy), title=" ".join(ODD_TEXTS)), tables)
