"""One self-contained HTML page; with the plotting extra, the charts are in it."""

from base64 import b64encode
from collections.abc import Iterator
from html import escape

from crisislab.core.results.charts import Chart
from crisislab.core.results.display import Shown, printable
from crisislab.core.results.plotting import Look, available
from crisislab.core.results.reprs import html_rows, tag
from crisislab.core.results.tables import Table

from . import figures
from .report import Report

STYLE = """\
body { font: 16px/1.5 system-ui, sans-serif; max-width: 62rem; margin: 2rem auto; padding: 0 1rem; }
section { overflow-x: auto; }
table { border-collapse: collapse; border-block: 2px solid; font-variant-numeric: tabular-nums; }
thead { border-bottom: 1px solid; vertical-align: bottom; }
th, td { padding: 0.15rem 0.7rem; text-align: right; }
td { white-space: nowrap; }
tr > :first-child { text-align: left; }
tbody th { font-weight: normal; white-space: pre-wrap; }
tbody tr:nth-child(even) { background: #8881; }
img { max-width: 100%; width: 30rem; margin-top: 1rem; }
dt { font-weight: 600; }
.note, details { font-size: 0.875rem; }"""


def document(report: Report) -> str:
    title, look = escape(printable(report.title)), report.options.look
    drawn: set[Chart] = set()
    lines = [
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{title}</title>\n<style>\n{STYLE}\n</style>\n</head>\n<body>\n<h1>{title}</h1>",
        *(tag("p", paragraph) for paragraph in report.preface),
        *(line for table in report.tables.values() for line in _section(table, look, drawn)),
        *(
            f"<section>{tag('h2', heading)}{''.join(tag('p', text) for text in texts)}</section>"
            for heading, texts in report.closing.items()
        ),
        f'<hr>\n<p class="note">{escape(report.stamp)}</p>',
        *(
            f"<details>{tag('summary', name)}\n<pre>{escape(text)}</pre></details>"
            for name, text in report.sources()
        ),
        "</body>\n</html>\n",
    ]
    return "\n".join(lines)


def _section(table: Table, look: Look, drawn: set[Chart]) -> Iterator[str]:
    shown = Shown.of(table)
    yield f"<section>\n{tag('h2', shown.title)}"
    if table.help:
        yield tag("p", table.help)
    if shown.labels:
        yield from ("<table>", *html_rows(shown), "</table>")
    yield from (tag("p", remark, ' class="note"') for remark in shown.remarks)
    if shown.definitions:
        yield "<details><summary>Definitions</summary><dl>"
        yield from (tag("dt", name) + tag("dd", text) for name, text in shown.definitions)
        yield "</dl></details>"
    for chart in (each for each in table.charts if available() and each not in drawn):
        drawn.add(chart)
        drawing = b64encode(figures.drawn([chart], "svg", look)).decode()
        yield f'<img alt="{escape(chart.title)}" src="data:image/svg+xml;base64,{drawing}">'
    yield "</section>"
