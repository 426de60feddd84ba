"""Plain text: aligned for reading, or with tabs for pasting into a spreadsheet."""

from crisislab.core.engine.job import Result
from crisislab.core.results.display import Shown, aligned, printable
from crisislab.core.spec.units import BLANK

from .csv import inert
from .report import Report


def document(report: Report) -> str:
    parts = [printable(report.title), *report.preface]
    for shown in map(Shown.of, report.tables.values()):
        lines = ["  ".join(cells).rstrip() for cells in aligned(shown.lines())]
        rule = "-" * max(map(len, lines))
        parts.append("\n".join((shown.title, rule, lines[0], rule, *lines[1:], *shown.remarks)))
    parts += [report.stamp, *(f"# {printable(name)}\n{text}" for name, text in report.sources())]
    return "\n\n".join(parts) + "\n"


def clipboard_text(source: Result | Report) -> str:
    """The tables as shown, in tab-separated cells, with a last line on their origin."""
    report = Report.of(source)
    parts = []
    for shown in map(Shown.of, report.tables.values()):
        lines = [(shown.title,), *shown.lines(), *((remark,) for remark in shown.remarks)]
        parts.append("\n".join("\t".join(map(_pasted, cells)) for cells in lines))
    return "\n\n".join((*parts, _pasted(printable(f"{report.title}. {report.stamp}")))) + "\n"


def _pasted(text: str) -> str:
    if text.startswith('"'):  # A spreadsheet would read on to the closing quote.
        return '"' + text.replace('"', '""') + '"'
    return "" if text == BLANK else inert(text)
