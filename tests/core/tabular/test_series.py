import pytest

from crisislab.core.errors import InputError
from crisislab.core.tabular import Hints, read_consumption


@pytest.fixture
def save(tmp_path):
    def save(text, name="series.csv"):
        (tmp_path / name).write_text(text.replace(" ", "\n"), encoding="utf-8")
        return tmp_path / name

    return save


def test_a_lone_column_is_put_in_order_and_trimmed(save):
    series = read_consumption(save("DATE,XYZ 2001Q1,103 2000Q4,102 2000Q3,100 2000Q2,."))
    assert (series.per_year, list(series.levels)) == (4, [100, 102, 103])
    assert str(series.dates[0]) == "2000-07-01"
    assert "XYZ is read as consumption" in series.notes[0]


def test_population_divides_a_total_unless_a_hint_says_not(save):
    path = save("year,consumption,pop 2000,100,2 2001,120,3 2002,140,4")
    assert list(read_consumption(path).levels) == [50, 40, 35]
    assert list(read_consumption(path, Hints.parse("population = none")).levels) == [100, 120, 140]


def test_a_series_per_head_is_preferred_and_not_divided_again(save):
    path = save("year,consumption,pop,consumption_per_capita 2000,9,2,5 2001,9,2,6 2002,9,2,7")
    assert list(read_consumption(path).levels) == [5, 6, 7]


def test_a_second_file_of_population_is_matched_by_date(save):
    path = save("year,pce 2000,100 2001,120 2002,150")
    people = save("DATE,N 1/1/1999,3 1/1/2000,4 1/1/2001,5 1/1/2002,5", "people.csv")
    assert list(read_consumption(path, population=people).levels) == [25, 24, 30]
    with pytest.raises(InputError, match="does not cover"):
        read_consumption(path, population=save("year,pop 2001,5 2002,5 2003,5", "short.csv"))


def test_each_of_two_files_takes_the_hints_about_its_own_columns(save):
    path = save("year,total,durables 2000,100,1 2001,120,1 2002,150,1")
    people = save("year,adults,all 2000,2,4 2001,2,5 2002,2,5", "people.csv")
    hints = Hints.parse("consumption = total; consumption_per_capita = none; population = all")
    assert list(read_consumption(path, hints, people).levels) == [25, 24, 30]


def test_what_was_inferred_of_the_second_file_is_noted(save):
    path = save("year,pce 2000,100 2001,120 2002,150")
    people = save("year,N 2000,4 2001,5 2002,5", "people.csv")
    assert "The column N is read as population." in read_consumption(path, None, people).notes


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("2000,1 2001, 2002,1 2003,1", ":4: year: '2002' follows a gap"),
        ("2000,1 2001,1 2001,1", ":4: year: '2001' repeats an earlier month"),
        ("2000,1.5 2001,-0.2 2002,2", ":3: consumption: '-0.2' is not a level"),
        ("2000,990 2001,1.01 2002,1.02", ":3: consumption: '1.01' is at least twice or at most"),
        ("2000,1 2002,1 2004,1", "24 months apart"),
        ("2000,1 2001,1", "only 2 figures"),
    ],
)
def test_a_series_that_cannot_give_growth_is_refused(save, rows, words):
    with pytest.raises(InputError, match=words):
        read_consumption(save(f"year,consumption {rows}"))
