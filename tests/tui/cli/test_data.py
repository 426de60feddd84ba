import json
from pathlib import Path

import pandas as pd
import pytest
from vendor_files import clean_curves, clean_panel, consumption, saved

PANEL, SERIES = clean_panel(), consumption()


def test_the_view_has_columns_units_span_gaps_figures_and_rows(cli):
    frame = PANEL[PANEL.date != "2005-03-31"].assign(sector="[red]x")
    saved(frame.rename(columns={"return (%)": "RET (%)"}), Path())
    status, out, err = cli("data data.csv")
    said = " ".join(out.split())
    assert status == 0
    assert f"leverage, % 87 0 {frame['leverage (%)'].mean():.3f}" in said
    assert "return is from RET (%), read as percent." in said
    assert "2005-01 to 2007-06. Periods with no row at all: 1, the first after 2005-02." in said
    assert "Not used: sector." in said
    assert f"Alder, 2005-04 {PANEL['leverage (%)'][3]:.3f}" in said
    assert "looks like a raw return" in " ".join(err.split())


@pytest.mark.parametrize(
    ("kind", "frame"),
    [
        ("panel", PANEL),
        ("cds-panel", clean_curves()),
        ("consumption", SERIES),
        ("consumption", SERIES.astype(str).T.reset_index().to_csv(index=False, header=False)),
        ("spreads", SERIES[["date"]].assign(DBAA=7.0, DAAA=6.0)),
        ("firms", PANEL[::30].drop(columns="date")),
        ("leverage", PANEL[["leverage (%)"]]),
    ],
)
def test_the_headers_tell_the_kind(cli, kind, frame):
    saved(frame, Path())
    assert json.loads(cli("data data.csv --format json")[1])["recipe"]["kind"] == kind


def test_a_doubt_names_the_hint_that_settles_it(cli):
    saved(pd.concat([SERIES.assign(country="A"), SERIES.assign(country="B")]), Path())
    status, _, err = cli("data data.csv")
    assert status == 2
    assert '"country = B" in --hint' in " ".join(err.split())
    assert cli("data data.csv --hint country=B --out read.json")[0] == 0
    assert "Hints: country=B." in cli("run read.json")[1]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [("data.csv", "--as"), ("data.csv --as panle", "panel"), ("none.csv", "none.csv")],
)
def test_a_file_of_no_known_kind_is_refused(cli, arguments, words):
    saved("a,b\n1,2\n", Path())
    status, _, err = cli(f"data {arguments}")
    assert (status, words in err) == (2, True)
