"""A LaTeX document of booktabs tables, each of which can be copied into a paper."""

from collections.abc import Iterator

from crisislab.core.results.display import Shown, printable
from crisislab.core.results.tables import Table

from .latex_fragment import fragment
from .latex_text import escape, heading, number
from .report import Report

PAGE_WIDTH = 100
"""This many characters of small type fit across the page. A wider table is split into blocks."""
COLUMN_GAP = 3
WIDEST_LABEL = 48
PAGE_HEIGHT = 45
"""A float holds this many lines. A longer table runs over several pages as a longtable."""

PREAMBLE = r"""\documentclass{article}
\usepackage[margin=2cm]{geometry}
\usepackage{booktabs}
\usepackage{longtable}
\begin{document}"""


def document(report: Report) -> str:
    origin = [report.stamp, *(f"\n{printable(name)}\n{text}" for name, text in report.sources())]
    comment = "\n".join(f"% {line}".rstrip() for line in "\n".join(origin).splitlines())
    if report.options.fragment:
        return fragment(report, comment)
    parts = [
        comment,
        PREAMBLE,
        rf"\section*{{{_text(report.title)}}}",
        *map(_text, (report.stamp, *report.preface)),
    ]
    for index, table in enumerate(report.tables.values(), start=1):
        parts.append("\n".join(_table(table)))
        if index % 10 == 0:  # LaTeX can hold back only so many floats.
            parts.append(r"\clearpage")
    return "\n\n".join((*parts, "\\end{document}\n"))


def _text(text: str) -> str:
    return escape(printable(text))


def _table(table: Table) -> Iterator[str]:
    shown = Shown.of(table)
    label_width = max(map(len, (shown.row_title, *shown.labels)))
    first = "l" if label_width <= WIDEST_LABEL else "p{7.5cm}"
    blocks = list(shown.blocks(PAGE_WIDTH - min(label_width, WIDEST_LABEL), COLUMN_GAP))
    notes = [_text(note) for note in (table.help, *shown.remarks) if note]
    height = len(blocks) * (len(shown.labels) + 4) + sum(len(n) // PAGE_WIDTH + 1 for n in notes)
    caption = rf"\caption{{{_text(shown.title)}}}"
    footnote = "\\par\n".join(notes)
    if height <= PAGE_HEIGHT:
        yield f"\\begin{{table}}[htbp]\n\\centering\\small\n{caption}"
        for block in blocks:
            yield rf"\medskip\begin{{tabular}}{{{first}{'r' * len(block.columns)}}}"
            yield from (*_head(block), *_body(block), r"\end{tabular}\par")
        yield f"\\smallskip{{\\footnotesize {footnote}\\par}}\n\\end{{table}}"
        return
    yield r"\clearpage{\small"
    for block in blocks:
        yield rf"\begin{{longtable}}{{{first}{'r' * len(block.columns)}}}"
        yield rf"{caption} \\" if block is blocks[0] else r"\noalign{\addtocounter{table}{-1}}"
        yield from (*_head(block), r"\endfirsthead", *_head(block), r"\endhead")
        yield from (*_body(block), r"\end{longtable}")
    yield f"\\footnotesize {footnote}\\par}}"


def _head(block: Shown) -> Iterator[str]:
    yield r"\toprule"
    yield (
        " & ".join((escape(block.row_title), *(heading(c.folded, "r") for c in block.columns)))
        + r" \\"
    )
    yield r"\midrule"


def _body(block: Shown) -> Iterator[str]:
    for label, *cells in block.lines()[1:]:
        indent = r"\quad " if label.startswith(" ") else ""
        numbers = map(number, cells)
        yield " & ".join((indent + escape(label.strip()), *numbers)) + r" \\"
    yield r"\bottomrule"
