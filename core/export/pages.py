"""Laying boxes out on pages: a picture of each table, or a whole document."""

from collections.abc import Iterator, Sequence

from matplotlib.figure import Figure

from crisislab.core.errors import InputError, Problem
from crisislab.core.results.display import Shown, paper_notes
from crisislab.core.results.tables import Table

from . import typesetting
from .report import Report
from .typesetting import NOTE_TYPE, Box, paragraph, space

PAGE, MARGIN = (8.27, 11.0), 0.95
"""In inches: the width of A4 and the height of US letter, so that it prints on either."""
TEXT_WIDTH, TEXT_HEIGHT = PAGE[0] - 2 * MARGIN, PAGE[1] - 2 * MARGIN
PAGE_LINES = 38
WIDEST_PICTURE, NARROWEST_NOTES, BORDER = 10.0, 4.0, 0.12
TALLEST_PICTURE = 100.0
MOST_CELLS = 30_000
"""Setting this many takes about a minute."""


def tables(report: Report, paged: bool) -> Iterator[Figure]:
    """Each table on a page cut to its size or, if there are no pages, all in one picture."""
    _require_few_cells(report)
    lines = PAGE_LINES if paged else MOST_CELLS
    every = [_table(each, report, WIDEST_PICTURE, lines) for each in report.tables.values()]
    if paged:
        yield from (_cut_to_size(page) for boxes in every for page in _pages(boxes))
        return
    boxes = [box for each in every for box in (*each, space(0.3))][:-1]
    if sum(box.height for box in boxes) > TALLEST_PICTURE:
        raise InputError(Problem("This is too long for one picture.", fix="Choose rows, or PDF."))
    yield _cut_to_size(boxes)


def document(report: Report) -> Iterator[Figure]:
    _require_few_cells(report)
    boxes = [*paragraph(report.title, TEXT_WIDTH, 18, "bold"), space(0.1)]
    boxes += [box for text in report.preface for box in _text(text)]
    drawn = set()
    for table in report.tables.values():
        boxes += [space(0.25), *_table(table, report, TEXT_WIDTH, PAGE_LINES)]
        for chart in (each for each in table.charts if each not in drawn):
            boxes += [space(0.2), typesetting.chart(chart, report.options.look)]
            drawn.add(chart)
    for heading, texts in {**report.closing, **_scenarios(report)}.items():
        boxes += [space(0.25), *paragraph(heading, TEXT_WIDTH, 12, "bold"), space(0.04, leads=True)]
        boxes += [box for text in texts for box in _text(text)]
    pages = list(_pages(boxes))
    for number, page in enumerate(pages, start=1):
        sheet = _placed(page, PAGE, MARGIN)
        sheet.text(MARGIN / PAGE[0], 0.045, report.stamp, size=NOTE_TYPE, color="0.35")
        place = f"{number} of {len(pages)}"
        sheet.text(1 - MARGIN / PAGE[0], 0.045, place, size=NOTE_TYPE, color="0.35", ha="right")
        yield sheet


def _scenarios(report: Report) -> dict[str, tuple[str, ...]]:
    """Every value, a section to a paragraph, so that the document can be made again."""
    return {
        name: tuple(
            "; ".join(part.splitlines()).replace("]; ", "] ", 1) for part in text.split("\n\n")
        )
        for name, text in report.sources()
    }


def _text(text: str) -> list[Box]:
    return [*paragraph(text, TEXT_WIDTH, 10), space(0.06)]


def _table(table: Table, report: Report, room: float, lines: int) -> list[Box]:
    shown = Shown.for_paper(table)
    parts = list(typesetting.tables(shown, room, lines)) if shown.labels else []
    width = room if report.closing else max([NARROWEST_NOTES, *(part.width for part in parts)])
    has_title = report.options.title or report.closing
    title = (
        [*paragraph(shown.title, width, 12, "bold"), space(0.06, leads=True)] if has_title else []
    )
    notes = paragraph(paper_notes(table, shown), width, NOTE_TYPE)
    body = [box for part in parts for box in (part, space(0.18))][:-1]
    body[-1:] = [box._replace(leads=True) for box in body[-1:]]
    return [*title, *body, space(0.07, leads=True), *notes]


def _pages(boxes: Sequence[Box]) -> Iterator[list[Box]]:
    page: list[Box] = []
    for box in boxes:
        if page and sum(each.height for each in page) + box.height > TEXT_HEIGHT:
            carried: list[Box] = []
            while len(page) > 1 and page[-1].leads:
                carried.insert(0, page.pop())
            yield page
            page = carried
        if page or box.width:  # No page begins with a space.
            page.append(box)
    if page:
        yield page


def _cut_to_size(boxes: Sequence[Box]) -> Figure:
    width, height = max(box.width for box in boxes), sum(box.height for box in boxes)
    return _placed(boxes, (width + 2 * BORDER, height + 2 * BORDER), BORDER)


def _placed(boxes: Sequence[Box], size: tuple[float, float], margin: float) -> Figure:
    sheet, top = Figure(figsize=size), size[1] - margin
    for box in boxes:
        box.draw(sheet, margin, top)
        top -= box.height
    return sheet


def _require_few_cells(report: Report) -> None:
    if (cells := sum(table.values.size for table in report.tables.values())) > MOST_CELLS:
        message = f"There are {cells:,} figures; pages hold up to {MOST_CELLS:,}."
        raise InputError(Problem(message, fix="Choose rows or columns, or HTML or xlsx."))
