import pytest

from crisislab.core import InputError, load
from crisislab.core.engine.job import Job
from crisislab.core.results.cells import Cell, cells_of
from crisislab.core.results.tables import MODEL, SE, Row, Table


@pytest.mark.parametrize("text", ["moments.cds_mean", "spreads.5y.boom", "worlds.cds.eis-1.5"])
def test_a_name_reads_back_as_written(text):
    assert str(Cell.parse(text)) == text


@pytest.mark.parametrize("text", ["", "moments", "moments.", ".row", "a..b"])
def test_an_incomplete_name_is_refused(text):
    with pytest.raises(InputError, match=r"TABLE\.ROW"):
        Cell.parse(text)


def test_the_column_defaults_to_the_first_result():
    table = Table("T", (Row("a", "A"),), (SE, MODEL), [[0.1, 2.0]], name="t")
    assert Cell("t", "a").value(table) == 2.0
    assert cells_of(table) == (Cell("t", "a"),)


def test_a_cell_has_its_stored_value_label_and_unit(toy):
    job = Job(load(toy))
    senior, neutral = Cell.parse("spreads.senior"), Cell.parse("defaults.5y.q")
    values = [cell.value(job.table(cell.table)) for cell in (senior, neutral)]
    assert values == pytest.approx((1.6, 18.1269), abs=1e-4)
    assert senior.as_row(job.table("spreads")).heading == "Senior spread, bp"
    assert neutral.label(job.table("defaults")) == "5-year, Risk-neutral"


def test_an_indented_row_is_labelled_with_the_row_above_it():
    rows = (Row("a", "Spread"), Row("b", "  default part"), Row("c", "  the rest"))
    assert Cell("t", "c").label(Table("T", rows, (MODEL,), [3, 2, 1])) == "Spread, the rest"


def test_a_misspelt_row_gets_a_suggestion(toy):
    with pytest.raises(InputError, match="Did you mean senior"):
        Cell("spreads", "senor").value(Job(load(toy)).table("spreads"))
