import datetime
import os
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from crisislab.core.errors import InputError
from crisislab.core.tabular import DATE, DoubtError, Hints, Wanted, containers, layout, read_sheet
from crisislab.core.tabular.workbooks import OLD_EXCEL

WANTED = [Wanted("firm", ("ticker",)), DATE, Wanted("cds", ("spread",)), Wanted("size")]
TYPICAL = (0.03, 15)
CLEAN = """\
firm,date,cds,size
Nestlé,2004-01-31,0.45,1234.5
Bolt,2004-02-29,,-7
Bolt,2004-03-31,1.5,20
"""
EXPECTED = (
    ["Nestlé", "Bolt", "Bolt"],
    ["2004-01-31", "2004-02-29", "2004-03-31"],
    pytest.approx([0.45, np.nan, 1.5], nan_ok=True),
    pytest.approx([1234.5, -7, 20]),
)
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")


@pytest.fixture(params=["line by line", "in bulk"])
def read(request, tmp_path, monkeypatch):
    if request.param == "in bulk":
        monkeypatch.setattr(layout, "LARGE_TEXT", 0)

    def read(content, hints=""):
        path = tmp_path / "données du mois.csv"
        if isinstance(content, openpyxl.Workbook):
            content.save(path)
        else:
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        sheet = read_sheet(path, WANTED, Hints.parse(hints))
        dates, rates = list(sheet.dates().astype(str)), sheet.percentages("cds", TYPICAL)
        return sheet.texts("firm"), dates, rates, sheet.numbers("size")

    return read


def workbook(*rows, title="Data"):
    book = openpyxl.Workbook()
    book.active.title = title
    for row in rows:
        book.active.append(row)
    return book


def clean_workbook():
    book = workbook(
        ["A title"],
        [],
        [None, "Firm", "Date", "CDS", "Size"],
        [None, "Nestlé", datetime.date(2004, 1, 31), 0.0045, "1,234.5"],
        [None, "Bolt", datetime.datetime(2004, 2, 29, 12), "#N/A", -7],
        [None, "Bolt", "2004-03-31", 0.015, 20],
    )
    for row in (4, 6):
        book.active.cell(row, 4).number_format = "0.00%"
    return book


SAME = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "windows": CLEAN.replace("\n", "\r\n").encode("cp1252"),
    "old mac": CLEAN.replace("\n", "\r"),
    "case and aliases": CLEAN.replace("firm,date,cds", " TICKER , Date ,Spread"),
    "decimal commas": SEMICOLONS,
    "grouped with points": SEMICOLONS.replace("1234", "1.234"),
    "grouped with spaces": "sep=;\n" + SEMICOLONS.replace("1234", "1\u202f234"),
    "grouped with commas": CLEAN.replace("1234.5", '"$1,234.5"'),
    "percent signs": CLEAN.replace("0.45", "0.45%").replace("1.5", "1.5 %"),
    "basis points": CLEAN.replace("cds", "CDS (bp)").replace("0.45", "45").replace("1.5", "150"),
    "fractions": CLEAN.replace("0.45", "0.0045").replace("1.5", "1.5e-2"),
    "other minus": CLEAN.replace("-7", "−7"),
    "accountant's minus": CLEAN.replace("-7", "(7)"),
    "named gap": CLEAN.replace(",,", ",NA,"),
    "title and footer": f"CDS, by firm\nSource: us\n\n{CLEAN},,,\n\nNote: provisional\n",
    "repeated header": CLEAN.replace("\nBolt", "\nfirm,date,cds,size\nBolt", 1),
    "trailing delimiter": CLEAN.replace("\n", ",\n"),
    "workbook": clean_workbook(),
}


@pytest.mark.parametrize("variant", SAME)
def test_a_file_as_people_save_it_reads_like_the_clean_one(read, variant):
    assert read(SAME[variant]) == EXPECTED


@pytest.mark.parametrize(
    ("content", "line", "words"),
    [
        (CLEAN.replace("0.45", "about 1"), 2, "'about 1' is not a number"),
        (CLEAN.replace("1.5", "inf"), 4, "'inf' is not a number"),
        (CLEAN.replace("1.5", '"1,5"'), 4, "one decimal mark"),
        (CLEAN.replace("1.5", "1.5%"), 4, "not marked with the same unit"),
        (CLEAN.replace("1234.5", "1,234.5"), 2, "has 5 cells"),
        (CLEAN.replace(",,", ","), 3, "has 3 cells"),
        (CLEAN.replace("-7", '"-7'), 3, "quotation marks"),
        (CLEAN.replace("02-29", "02-30"), 3, "'2004-02-30' is not a date"),
        (CLEAN.replace("Nestlé", ""), 2, "empty cell"),
        (CLEAN.replace("size", "CDS"), 1, "Two columns"),
        ("firm,date,cds\nA,2004,1\n", 1, "no column for size"),
        ("firm,date,cds,size\n", 1, "no data under the header"),
        (
            workbook(["firm", "date", "cds", "size"], ["A", 2004, 1, "=1+1"]),
            2,
            "without its result",
        ),
        ("", None, "holds no data"),
        (b"PK\x03\x04 cut short", None, "damaged"),
        (OLD_EXCEL, None, "damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) and 0 < len(value) < 30 else "",
)
def test_a_fault_is_named_at_its_line(read, content, line, words):
    with pytest.raises(InputError, match=words) as caught:
        read(content)
    assert caught.value.problems[0].line == line
    assert caught.value.problems[0].file.endswith("mois.csv")


@pytest.mark.parametrize(
    ("row", "answer", "column", "value"),
    [
        ("A;2004;1;1.234", "decimal = comma", 3, 1234),
        ("A;2004;1;1.234", "decimal = point", 3, 1.234),
        ("A;2004;10;1", "cds.unit = bp", 2, 0.1),
        ("A;2004;0.1;1", "cds.unit = fraction", 2, 10),
        ("A;01/02/2004;1;1", "dates = day-first", 1, "2004-02-01"),
        ("A;01/02/2004;1;1", "dates = month-first", 1, "2004-01-02"),
        ("A;2004:3;1;1", "dates = quarters", 1, "2004-07-01"),
        ("A;Jan-04;1;1", "earliest_year = 1950", 1, "2004-01-01"),
        ("A;38017;1;1", "dates = excel", 1, "2004-01-31"),
    ],
)
def test_a_doubt_is_never_guessed_and_offers_the_hint_that_settles_it(
    read, row, answer, column, value
):
    content = f"firm;date;cds;size\n{row}\n"
    with pytest.raises(DoubtError, match=answer) as caught:
        read(content)
    assert answer in caught.value.answers
    assert read(content, answer)[column][0] == value


@pytest.mark.parametrize("header", ["firm,date,CDS (1y),CDS (5y),size", "firm,date,x,CDS5,size"])
def test_a_hint_chooses_among_columns(read, header):
    content = f"{header}\nA,2004,1,2,3\n"
    with pytest.raises(DoubtError) as caught:
        read(content)
    assert read(content, caught.value.answers[1])[2] == [2]


def test_a_hint_chooses_among_sheets(read):
    book = clean_workbook()
    book.create_sheet("Notes", 0).append(["Nothing here"])
    assert read(book) == EXPECTED
    book.copy_worksheet(book["Data"])["E6"] = 99
    with pytest.raises(DoubtError, match="sheet = Data Copy"):
        read(book)
    assert read(book, "sheet = data copy")[3][2] == 99


@pytest.mark.parametrize(
    ("hints", "words"),
    [
        ("cds", "not a hint"),
        ("decimals = comma", "Did you mean decimal"),
        ("cds.unit = permille", "cannot be"),
        ("cds = rate", "no column 'rate'"),
    ],
)
def test_a_bad_hint_is_refused(read, hints, words):
    with pytest.raises(InputError, match=words):
        read(CLEAN, hints)


@pytest.mark.parametrize("zero", ["0", "0,0"])
def test_a_zero_needs_no_percent_sign(read, zero):
    text = SEMICOLONS.replace("0,45", zero).replace("1,5", "1,5%")
    assert read(text)[2] == pytest.approx([0, np.nan, 1.5], nan_ok=True)


def test_a_hint_cannot_overrule_the_sign_in_a_cell(read):
    with pytest.raises(InputError, match="marked as percent"):
        read(SAME["percent signs"], "cds.unit = bp")


def test_a_file_past_the_limit_is_refused(read, monkeypatch):
    monkeypatch.setattr(containers, "LARGEST_DATA", 20)
    with pytest.raises(InputError, match="larger than the limit"):
        read(CLEAN)


@pytest.mark.skipif(os.name != "posix", reason="Names a pipe as a shell's <(...) does.")
def test_a_pipe_which_can_be_read_only_once_gives_its_rows():
    reading, writing = os.pipe()
    with os.fdopen(writing, "wb") as pipe:
        pipe.write(CLEAN.encode())
    with os.fdopen(reading):
        assert len(read_sheet(Path(f"/dev/fd/{reading}"), WANTED)) == 3


@pytest.mark.parametrize(
    ("header", "words", "answer"),
    [
        ("cds (bp)", "The header says bp", "cds.unit = bp"),
        ("CDS (1y, %)", "brackets", "cds = CDS (1y, %)"),
    ],
)
def test_a_header_that_the_numbers_or_its_brackets_put_in_doubt_gets_a_question(
    read, header, words, answer
):
    content = CLEAN.replace("cds", f'"{header}"')
    with pytest.raises(DoubtError, match=words) as doubt:
        read(content)
    assert answer in doubt.value.answers
    assert read(content, answer)[2][0] == pytest.approx(0.0045 if "bp" in header else 0.45)


@pytest.mark.parametrize("other", ["0.5", "#N/A Field Not Applicable"])
def test_codes_among_numbers_are_counted_and_empty_cells_are_not(read, other, tmp_path):
    cells = ["C", *["1.5"] * 1200, "B", "", "C", other]
    rows = "".join(f"A,2004-01-31,{cell},1\n" for cell in cells)
    read(f"firm,date,cds,size\n{rows},,,\n", "cds.unit = percent")
    sheet = read_sheet(next(tmp_path.glob("*.csv")), WANTED)
    assert len(sheet) == len(cells) and np.isnan(sheet.numbers("cds")[[0, -4, -3, -2]]).all()
    assert f"in {3 + (other != '0.5')} cells" in sheet.notes[-1]
