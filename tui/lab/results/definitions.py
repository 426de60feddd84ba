"""The dialog that defines a table's rows and columns."""

from collections.abc import Iterator

from textual.app import ComposeResult
from textual.content import Content
from textual.widgets import Static

from crisislab.core.results.tables import Column, Row, Table

from ..widgets.dialogs import TextDialog
from .noise import error_sentences


def definition(table: Table, row: Row, column: Column, baseline: Table | None = None) -> str:
    """The definition of one cell, after the standard errors that no column shows."""
    errors = error_sentences(table, baseline, row, column)
    return " ".join(filter(None, (*errors, row.help or table.help, column.help)))


class Definitions(TextDialog):
    """Shows errors and warnings, then defines the selected cell and every row and column."""

    def __init__(
        self,
        table: Table | None,
        cursor: tuple[Row, Column] | None,
        error: str,
        baseline: Table | None = None,
    ) -> None:
        super().__init__(table.title if table else "No results")
        self._table, self._cursor, self._error = table, cursor, error
        self._baseline = baseline

    def paragraphs(self) -> ComposeResult:
        yield Static(Content("\n\n").join(self._parts()))

    def _parts(self) -> Iterator[Content]:
        table = self._table
        if self._error:
            yield Content.styled(self._error, "$text-error")
        if table is None:
            return
        yield from (Content.styled(f"! {each}", "$text-warning") for each in table.warnings)
        if self._cursor:
            row, column = self._cursor
            yield Content.assemble(
                (f"{row.heading} · {column.heading}\n", "bold $text-accent"),
                f"{definition(table, row, column, self._baseline)}\n",
                (f"{table.name}.{row.key}.{column.key}", "$foreground 55%"),
            )
        yield _section("About this table", [Content(t) for t in (table.help, *table.notes) if t])
        for title, items in (("Rows", table.rows), ("Columns", table.columns)):
            lines = [Content.assemble((i.heading, "bold"), f"  {i.help}") for i in items if i.help]
            if lines:
                yield _section(title, lines)


def _section(title: str, lines: list[Content]) -> Content:
    return Content("\n").join([Content.styled(title, "bold $text-primary"), *lines])
