"""PDF, PNG and SVG files: of charts, of tables, or of a whole document."""

from __future__ import annotations

import io
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from crisislab.core.results.charts import Chart
from crisislab.core.results.plotting import Look, figure, styled

from .report import Report

if TYPE_CHECKING:
    from matplotlib.figure import Figure

DOTS = 300
"""A PNG of one chart has this many dots per inch; a PNG of several has half as many."""


def png(report: Report) -> bytes:
    return _file(report, "png")


def svg(report: Report) -> bytes:
    return _file(report, "svg")


def pdf(report: Report) -> bytes:
    return _file(report, "pdf")


def drawn(charts: Sequence[Chart], kind: str, look: Look, stamp: str = "") -> bytes:
    """A PDF with a page for each chart, or a PNG or SVG with a panel for each."""
    with styled():
        pages = [[chart] for chart in charts] if kind == "pdf" and charts else [list(charts)]
        dots = DOTS if len(charts) == 1 else DOTS // 2
        return _saved((figure(each, look) for each in pages), kind, stamp, dots)


def _file(report: Report, kind: str) -> bytes:
    is_document = bool(report.closing) and kind == "pdf"
    if not (is_document or report.options.as_table):
        return drawn(report.charts, kind, report.options.look, report.stamp)
    with styled():
        from . import pages

        sheets = pages.document(report) if is_document else pages.tables(report, kind == "pdf")
        return _saved(sheets, kind, report.stamp, DOTS * 2 // 3)


def _saved(figures: Iterable[Figure], kind: str, stamp: str, dots: int) -> bytes:
    from matplotlib.backends.backend_pdf import PdfPages

    content = io.BytesIO()
    if kind == "pdf":
        with PdfPages(content, metadata={"Subject": stamp, "CreationDate": None}) as book:
            for each in figures:
                book.savefig(each)
    else:
        (only,) = figures
        metadata = {"Description": stamp} | ({"Date": None} if kind == "svg" else {})
        only.savefig(content, format=kind, dpi=dots, metadata=metadata)
    return content.getvalue()
