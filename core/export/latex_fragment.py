"""Tables to `\\input` into a paper. They need only booktabs."""

import re
from collections.abc import Iterator

from crisislab.core.results.display import Shown, ShownColumn, paper_notes, split_at_point
from crisislab.core.results.tables import Table

from .latex_text import escape, heading, number
from .report import Report

TEXT_WIDTH = 72
"""This many characters of small type fit across the standard article class."""
COLUMN_GAP = 3
WIDEST_LABEL = 38
FLOAT_HEIGHT = 36
"""A longer table continues in another float."""


def fragment(report: Report, origin: str) -> str:
    floats = (text for name, table in report.tables.items() for text in _floats(name, table))
    parts = (r"% Needs \usepackage{booktabs}.", *floats, origin)
    return "\n%\n".join(parts) + "\n"


def _floats(name: str, table: Table) -> Iterator[str]:
    shown = Shown.for_paper(table)
    label_width = max(map(len, (shown.row_title, *shown.labels)))
    first = "l" if label_width <= WIDEST_LABEL else "p{5.5cm}"
    blocks = shown.blocks(TEXT_WIDTH - min(label_width, WIDEST_LABEL), COLUMN_GAP)
    notes = escape(paper_notes(table, shown))
    pages: list[list[Shown]] = [[]]
    for part in (part for block in blocks for part in block.pages(FLOAT_HEIGHT)):
        if pages[-1] and sum(len(each.labels) + 4 for each in (*pages[-1], part)) > FLOAT_HEIGHT:
            pages.append([])
        pages[-1].append(part)
    title, key = escape(shown.title), re.sub(r"[^A-Za-z0-9_-]+", "-", name)
    for page in pages:
        lines = [r"\begin{table}[htbp]", r"\centering"]
        if page is pages[0]:
            lines += [rf"\caption{{{title}}}", rf"\label{{tab:{key}}}"]
        else:
            lines += [r"\addtocounter{table}{-1}", rf"\caption[]{{{title} (continued)}}"]
        lines.append(r"\small")
        for part in page:
            lines += [r"\medskip", *_tabular(part, first), r"\par"]
        if page is pages[-1] and notes:
            lines += [
                r"\medskip",
                rf"\parbox{{\linewidth}}{{\footnotesize\emph{{Notes.}} {notes}}}",
            ]
        yield "\n".join((*lines, r"\end{table}"))


def _tabular(shown: Shown, first: str) -> Iterator[str]:
    yield rf"\begin{{tabular}}{{@{{}}{first}{'c' * len(shown.columns)}@{{}}}}"
    yield r"\toprule"
    headings = (heading(column.folded, "c") for column in shown.columns)
    yield " & ".join((escape(shown.row_title), *headings)) + r" \\"
    yield r"\midrule"
    lines = zip(shown.labels, *map(_aligned, shown.columns), strict=True)
    for at, (label, *cells) in enumerate(lines):
        text = r"\quad " * label.startswith(" ") + escape(label.strip())
        text = r"\addlinespace " * bool(at) + rf"\emph{{{text}}}" if shown.is_section(at) else text
        yield " & ".join((text, *cells)) + r" \\"
    yield r"\bottomrule"
    yield r"\end{tabular}"


def _aligned(column: ShownColumn) -> Iterator[str]:
    """Invisible text makes every cell as wide on each side of its point, which aligns them."""
    parts = [split_at_point(cell) for cell in column.cells]
    digits = [sum(map(str.isdigit, whole)) for whole, _ in parts]
    tails = [len(rest.rstrip(")")) for _, rest in parts]
    signs = max((len(re.findall("[-+~]", whole)) for whole, _ in parts), default=0)
    for cell, whole, tail in zip(column.cells, digits, tails, strict=True):
        if not (found := re.fullmatch(r"([(~+-]*)([\d.]+)(\)?)", cell)):
            yield number(cell)
            continue
        before = "$-$" * signs + "0" * (max(digits) - whole)
        after = ("." + "0" * max(tails))[tail : max(tails)]
        yield "".join(
            (
                _command("phantom", before) or r"\mbox{}" * bool(found[1]),
                _command("llap", number(found[1])),
                found[2],
                _command("rlap", found[3]),
                _command("phantom", after),
            )
        )


def _command(name: str, text: str) -> str:
    return rf"\{name}{{{text}}}" if text else ""
