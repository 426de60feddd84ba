"""Where a command's result goes: to the terminal as tables, or as an export."""

from collections.abc import Iterable
from pathlib import Path

from crisislab.core import export
from crisislab.core.engine.job import Job, Result
from crisislab.core.errors import InputError, Problem
from crisislab.core.export import Report
from crisislab.core.results.charts import find_chart
from crisislab.core.results.tables import Table

from .streams import tell, warn, write
from .tables import show_report


class Destination:
    """The destination of a result. Create it before computing, so that a bad one fails early."""

    def __init__(
        self,
        format: str | None,
        out: Path | None,
        force: bool,
        chart: str | None = None,
        choices: export.Choices | None = None,
    ) -> None:
        self._out = None if out == Path("-") else out
        self._force, self._chart, self._asked = force, chart, bool(format or self._out)
        self._choices: export.Choices = choices or {}
        self._options = export.Options(**self._choices)
        if self._out:
            self._format = export.check_destination(self._out, format, overwrite=force)
        else:
            usual = "latex" if self._options.fragment else "text" if chart is None else "csv"
            self._format = export.find_format(format or usual)
        if self._format.binary and not self._out:
            fix = f"Add --out NAME{self._format.endings[0]}."
            raise InputError(
                Problem(f"The format {self._format.name} must be written to a file.", fix=fix)
            )
        self._options.check(self._format, chart=chart is not None)

    def check_size(self, table: Table) -> None:
        """Refuse a table that the format cannot hold, while its figures are still to come."""
        if self._format.name == "xlsx" and not self._options.selects:
            from crisislab.core.export.xlsx import require_room

            require_room(len(table.rows), len(table.columns) + 1)

    def deliver(self, source: Result | Report) -> None:
        report, name, choices = Report.of(source), self._format.name, self._choices
        chart = None if self._chart is None else find_chart(report.charts, self._chart, "--chart")
        if (out := self._out) and chart:
            _wrote(export.export_chart(report, chart, out, name, overwrite=self._force, **choices))
        elif out:
            _wrote(export.export(report, out, name, overwrite=self._force, **choices))
        elif chart:
            write(export.render_chart(report, chart, name, **choices))
        elif name == "text":
            show_report(report.with_options(self._options))
        else:
            write(export.render(report, name, **choices))
        for warning in dict.fromkeys(w for table in report.tables.values() for w in table.warnings):
            warn(warning)

    def deliver_dataset(self, job: Job, name: str) -> None:
        if self._chart is not None or (self._asked and self._format.name != "csv"):
            raise InputError(f"The dataset {name} is available only as CSV.")
        if self._options.selects:
            raise InputError(f"Rows, columns and digits are for tables, and {name} is a dataset.")
        if self._out:
            _wrote(export.export_dataset(job, name, self._out, overwrite=self._force))
        else:
            for text in export.dataset_text(job, name):
                write(text.encode())


def _wrote(files: Iterable[Path]) -> None:
    tell(f"Wrote {' and '.join(map(str, files))}.")
