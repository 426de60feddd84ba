"""Tables as a notebook or a Python prompt shows them: with labels and units, and short."""

from collections.abc import Iterable, Iterator
from html import escape
from textwrap import shorten

from .display import Shown, aligned, printable
from .tables import Table

SCREEN_ROWS, SCREEN_WIDTH = 16, 100
"""With a title, headings and remarks, this many rows fill a screen of 24 lines."""
MOST_REMARKS = 4
WIDEST_LABEL = 36
NOTEBOOK_ROWS, NOTEBOOK_COLUMNS = 40, 24


def _head(table: Table, rows: int, columns: int) -> Shown:
    return Shown.of(table.only(range(len(table.rows))[:rows], range(len(table.columns))[:columns]))


def _size(table: Table) -> str:
    return f"… {len(table.rows):,} rows by {len(table.columns):,} columns: .frame has them all."


def _clipped(text: str, width: int) -> str:
    return text if len(text) <= width else text[: width - 1] + "…"


def table_text(table: Table) -> str:
    whole = _head(table, SCREEN_ROWS, NOTEBOOK_COLUMNS)
    cells = [tuple(_clipped(text, WIDEST_LABEL) for text in line) for line in whole.lines()]
    lines, count = aligned(cells[: SCREEN_ROWS + 1]), len(cells[0])
    while count > 2 and len("  ".join(lines[0][:count])) > SCREEN_WIDTH:
        count -= 1
    is_cut = count < len(cells[0]) or max(len(table.rows), len(cells) - 1) > SCREEN_ROWS
    return "\n".join(
        (
            _clipped(whole.title, SCREEN_WIDTH),
            *("  ".join(line[:count]).rstrip() for line in lines),
            *[_size(table)] * (is_cut or len(table.columns) > NOTEBOOK_COLUMNS),
            *(
                shorten(each, SCREEN_WIDTH, placeholder="…")
                for each in whole.remarks[:MOST_REMARKS]
            ),
        )
    )


def tag(name: str, text: str, attributes: str = "") -> str:
    return f"<{name}{attributes}>{escape(printable(text))}</{name}>"


def html_rows(shown: Shown, row_style: str = "") -> Iterator[str]:
    head, *body = shown.lines()
    headings = "".join(tag("th", heading, ' scope="col"') for heading in head)
    yield f"<thead><tr>{headings}</tr></thead>\n<tbody>"
    for at, (label, *cells) in enumerate(body):
        heading = tag("th", label, f' scope="row"{row_style}')
        if shown.is_section(at):
            heading = f'<th scope="rowgroup"{row_style}>{tag("em", label)}</th>'
        yield f"<tr>{heading}{''.join(tag('td', cell) for cell in cells)}</tr>"
    yield "</tbody>"


def table_html(table: Table) -> str:
    shown = _head(table, NOTEBOOK_ROWS, NOTEBOOK_COLUMNS)
    is_cut = len(table.rows) > NOTEBOOK_ROWS or len(table.columns) > NOTEBOOK_COLUMNS
    remarks = (*[_size(table)] * is_cut, *shown.remarks[: 2 * MOST_REMARKS])
    # A notebook would set the text between two dollar signs as mathematics.
    return "\n".join(
        (
            '<div class="tex2jax_ignore mathjax_ignore">',
            tag("p", shown.title, ' style="font-weight: bold"'),
            "<table>",
            *html_rows(shown, ' style="text-align: left; white-space: pre; font-weight: normal"'),
            "</table>",
            *(tag("p", remark, ' style="font-size: 85%; margin: 0"') for remark in remarks),
            "</div>",
        )
    )


def listing(tables: Iterable[tuple[str, Table]], most: int) -> list[str]:
    """A line for each table, with its name and title."""
    lines = [
        _clipped(f"  [{name!r}]  {printable(table.title)}", SCREEN_WIDTH) for name, table in tables
    ]
    return lines if len(lines) <= most else [*lines[: most - 1], f"  … {len(lines)} in all"]
