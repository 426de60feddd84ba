"""One panel, saved in many ways, is read as the same figures or meets a question."""

import gzip
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlwt
from vendor_files import clean_panel, saved

from crisislab.core import InputError
from crisislab.core.estimation.panel_data import read_panel
from crisislab.core.models.crisis import MODEL
from crisislab.core.tabular import DoubtError, Hints

CLEAN = clean_panel()
RETURN, CDS = "return (%)", "cds (%)"


def read(path, hints=""):
    return read_panel(path, MODEL.panel_fit.variables, Hints.parse(hints))


def assert_clean(panel, names=("leverage", "return", "cds"), gaps=()):
    found = {each.name: values for each, values in panel.values.items()}
    assert set(found) == set(names)
    for name, values in found.items():
        expected = CLEAN[f"{name} (%)"].mask(CLEAN.index.isin(gaps) & (name == "return"))
        np.testing.assert_allclose(values, expected, atol=1e-7)


def raw(**more):
    return CLEAN.drop(columns=RETURN).assign(RET=CLEAN[RETURN] / 100 + 0.003, **more)


def daily():
    """Two days in each month, whose returns compound to the month's."""
    half = 100 * (np.sqrt(1 + CLEAN[RETURN] / 100) - 1)
    early = CLEAN.assign(date=CLEAN["date"] - pd.Timedelta(days=9), **{CDS: 1.0})
    first, second = half + 0.1, 100 * ((100 + CLEAN[RETURN]) / (100.1 + half) - 1)
    return pd.concat([early.assign(**{RETURN: first}), CLEAN.assign(**{RETURN: second})])


def with_units_row():
    header, *rows = CLEAN.to_csv(index=False).splitlines()
    return "\n".join([header.replace(" (%)", ""), ",,%,%,%", *rows])


@pytest.mark.parametrize(
    "variant",
    [
        lambda: raw(RF=0.003),
        lambda: raw(TB3MS=3.6),
        lambda: raw(ret_excess=CLEAN[RETURN] / 100),
        daily,
        with_units_row,
        lambda: CLEAN.melt(["firm", "date"]),
    ],
)
def test_the_same_figures_come_from(variant, tmp_path):
    panel = read(saved(variant(), tmp_path))
    assert_clean(panel)
    assert not panel.warnings


@pytest.mark.parametrize("code", [-66, -77, -88, -99, -99.99, -999, "B", "C", "#N/A Field Not"])
def test_a_code_for_a_missing_value_is_a_gap_and_is_counted(code, tmp_path):
    returns = CLEAN[RETURN].astype(object).mask(CLEAN.index.isin([4, 40]), code)
    panel = read(saved(CLEAN.assign(**{RETURN: returns}), tmp_path))
    assert_clean(panel, gaps=[4, 40])
    assert any("in 2 cells" in note for note in panel.notes)


def by_tenor():
    quotes = CLEAN[["firm", "date", CDS]]
    return pd.concat(quotes.assign(tenor=f"{n}Y", **{CDS: quotes[CDS] * n / 5}) for n in (1, 5, 10))


def by_firm():
    wide = CLEAN.pivot(index="date", columns="firm", values=CDS)
    return wide.add_suffix(" CDS (%)").reset_index()


@pytest.mark.parametrize("variant", [by_tenor, by_firm])
def test_long_and_wide_quotes_give_the_five_year_rate(variant, tmp_path):
    assert_clean(read(saved(variant(), tmp_path)), ["cds"])


def as_stata(path):
    names = {name: name.replace(" (%)", "_pct") for name in CLEAN}
    CLEAN.rename(columns=names).to_stata(path, write_index=False, convert_dates={"date": "td"})


def as_zip(path):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("panel.csv", CLEAN.to_csv(index=False))


def as_xls(path):
    book, rows = xlwt.Workbook(), CLEAN.astype({"date": str}).to_numpy().tolist()
    sheet = book.add_sheet("Panel")
    for row, cells in enumerate([list(CLEAN), *rows]):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell)
    book.save(path)


def as_gzip(path):
    path.write_bytes(gzip.compress(CLEAN.to_csv(index=False).encode()))


@pytest.mark.parametrize("write", [as_stata, as_zip, as_xls, as_gzip, CLEAN.to_parquet])
def test_a_container_is_known_by_its_content_and_refused_if_cut_short(write, tmp_path):
    write(path := tmp_path / "download")
    assert_clean(read(path))
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    with pytest.raises(InputError, match="download"):
        read(path)


@pytest.mark.parametrize("write", [as_zip, as_gzip])
def test_the_limit_on_size_holds_after_unpacking(write, tmp_path, monkeypatch):
    write(path := tmp_path / "download")
    monkeypatch.setattr("crisislab.core.tabular.containers.LARGEST_DATA", path.stat().st_size + 9)
    with pytest.raises(InputError, match="limit"):
        read(path)


def test_a_large_file_is_read_like_a_small_one(tmp_path, monkeypatch):
    returns = CLEAN[RETURN].astype(object).mask(CLEAN.index == 70, "C")
    path = saved(CLEAN.assign(**{RETURN: returns}), tmp_path)
    monkeypatch.setattr("crisislab.core.tabular.layout.LARGE_TEXT", 500)
    monkeypatch.setattr("crisislab.core.tabular.layout.TOP", 500)
    assert_clean(read(path), gaps=[70])


def test_a_formula_with_a_placeholder_result_is_named(tmp_path):
    book = openpyxl.Workbook()
    for row in [list(CLEAN), *CLEAN.astype({"date": str}).to_numpy().tolist()]:
        book.active.append(row)
    book.active["E9"] = "=0.7*2"
    book.save(plain := tmp_path / "plain.xlsx")
    with zipfile.ZipFile(plain) as old, zipfile.ZipFile(path := tmp_path / "a.xlsx", "w") as new:
        for name in old.namelist():
            parts = old.read(name).replace(b"<v />", b"<v>0</v>").replace(b"<v></v>", b"<v>0</v>")
            new.writestr(name, parts)
    with pytest.raises(InputError, match=r":9: .*uncomputed formula"):
        read(path)


@pytest.mark.parametrize(
    ("frame", "words"),
    [
        (raw(), "looks like a raw return"),
        (CLEAN.rename(columns={"leverage (%)": "market_leverage (%)"}), "quasi-market"),
    ],
)
def test_a_column_that_may_mean_something_else_has_a_warning(frame, words, tmp_path):
    (warning,) = read(saved(frame, tmp_path)).warnings
    assert words in warning


SAS_DAYS = (CLEAN["date"] - pd.Timestamp("1960-01-01")).dt.days


@pytest.mark.parametrize(
    ("frame", "answer", "names"),
    [
        (CLEAN.assign(date=SAS_DAYS), "dates = sas", ["leverage", "return", "cds"]),
        (CLEAN.assign(rf=0.3), "return.kind = excess", ["leverage", "return", "cds"]),
        (
            raw(RF=0.003, PRC=20, SPREAD=CLEAN[CDS]).drop(columns=CDS),
            "cds = none",
            ["leverage", "return"],
        ),
    ],
)
def test_a_doubt_is_a_short_question_that_one_hint_settles(frame, answer, names, tmp_path):
    with pytest.raises(DoubtError) as doubt:
        read(path := saved(frame, tmp_path))
    assert answer in doubt.value.answers
    assert len(doubt.value.answers) <= 5
    assert_clean(read(path, answer), names)
