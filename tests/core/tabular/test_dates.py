import pytest

from crisislab.core.errors import InputError
from crisislab.core.tabular import DATE, read_sheet


@pytest.fixture
def dates(tmp_path):
    def dates(*rows, header="date"):
        path = tmp_path / "dates.csv"
        path.write_text("".join(f"{row};x\n" for row in (header, *rows)), encoding="utf-8")
        return list(read_sheet(path, [DATE]).dates().astype(str))

    return dates


@pytest.mark.parametrize(
    ("expected", "spellings"),
    [
        ("2004-01-01", ["2004", "2004.0"]),
        ("2004-07-01", ["2004Q3", "2004-q3", "Q3 2004", "3Q2004", "2004:Q3", "2004.5"]),
        ("2004-07-01", ["2004-07", "2004M07", "200407", "07/2004", "Jul 2004", "2004.07"]),
        ("2004-07-31", ["20040731", "2004/7/31", "31.07.2004", "7/31/2004", "31JUL2004"]),
        ("2004-07-31", ["July 31st, 2004", "2004-07-31T23:00:00Z", "7/31/2004 12:00 AM"]),
    ],
)
def test_spellings_of_one_date_agree(dates, expected, spellings):
    assert [dates(spelling)[0] for spelling in spellings] == [expected] * len(spellings)


def test_one_plain_date_settles_the_order_of_the_rest(dates):
    assert dates("01/02/2004", "13/02/2004") == ["2004-02-01", "2004-02-13"]


def test_starts_of_periods_over_several_years_settle_the_order(dates):
    assert dates("1/7/1959", "1/10/1959", "1/1/1960")[0] == "1959-07-01"
    assert dates("7/1/1959", "10/1/1959", "1/1/1960")[0] == "1959-07-01"


def test_a_dropped_zero_among_months_is_october(dates):
    assert dates("2004.09", "2004.1", "2004.11")[1] == "2004-10-01"


def test_mixed_orders_are_refused_at_the_line_that_differs(dates):
    with pytest.raises(
        InputError, match=r":3: date: '02/14/2004' is not a date when read day-first"
    ):
        dates("13/02/2004", "02/14/2004")


@pytest.mark.parametrize(
    ("header", "row", "expected"),
    [
        ("year;quarter", "1959;2", "1959-04-01"),
        ("Year;Month", "1959;Feb", "1959-02-01"),
        ("day;month;year", "3;2;1959", "1959-02-03"),
        ("month", "1959-02", "1959-02-01"),
    ],
)
def test_a_date_may_come_in_parts(dates, header, row, expected):
    assert dates(row, header=header) == [expected]
