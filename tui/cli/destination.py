"""Where a command's result goes: to the terminal as tables, or as an export."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from crisislab.core import export
from crisislab.core.engine.job import Job, Result
from crisislab.core.errors import InputError, Problem
from crisislab.core.export import Report
from crisislab.core.results.charts import Chart

from .streams import tell, warn, write
from .tables import show_report


class Destination:
    """The destination of a result. Create it before computing, so that a bad one fails early."""

    def __init__(
        self, format: str | None, out: Path | None, force: bool, chart: str | None = None
    ) -> None:
        self._out = None if out == Path("-") else out
        self._force, self._chart, self._asked = force, chart, bool(format or self._out)
        if self._out:
            self._format = export.check_destination(self._out, format, overwrite=force)
        else:
            self._format = export.find_format(format or ("text" if chart is None else "csv"))
        if self._format.binary and not self._out:
            fix = f"Add --out NAME{self._format.endings[0]}."
            raise InputError(
                Problem(f"The format {self._format.name} must be written to a file.", fix=fix)
            )

    def deliver(self, source: Result | Report) -> None:
        report, name = Report.of(source), self._format.name
        chart = None if self._chart is None else _find_chart(report.charts, self._chart)
        if self._out and chart:
            _wrote(export.export_chart(report, chart, self._out, name, overwrite=self._force))
        elif self._out:
            _wrote(export.export(report, self._out, name, overwrite=self._force))
        elif chart:
            write(export.render_chart(report, chart, name))
        elif name == "text":
            show_report(report)
        else:
            write(export.render(report, name))
        for warning in dict.fromkeys(w for table in report.tables.values() for w in table.warnings):
            warn(warning)

    def deliver_dataset(self, job: Job, name: str) -> None:
        if self._chart is not None or (self._asked and self._format.name != "csv"):
            raise InputError(f"The dataset {name} is available only as CSV.")
        if self._out:
            _wrote(export.export_dataset(job, name, self._out, overwrite=self._force))
        else:
            for text in export.dataset_text(job, name):
                write(text.encode())


def _wrote(files: Iterable[Path]) -> None:
    tell(f"Wrote {' and '.join(map(str, files))}.")


def _find_chart(charts: Sequence[Chart], wanted: str) -> Chart:
    numbered = {str(number): chart for number, chart in enumerate(charts, start=1)}
    words = wanted.casefold()
    exact = [chart for chart in charts if words == chart.title.casefold()]
    found = exact or [chart for chart in charts if words in chart.title.casefold()]
    if wanted in numbered or (len(found) == 1 and not wanted.isdecimal()):
        return numbered.get(wanted) or found[0]
    listed = "".join(f"\n  {number}  {chart.title}" for number, chart in numbered.items())
    fix = f"Choose from:{listed}" if charts else "These tables have no charts."
    raise InputError(
        Problem(f"{wanted!r} does not identify exactly one chart.", fix=fix, file="--chart")
    )
