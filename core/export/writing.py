"""Writing exports atomically, and over an existing file only when asked."""

import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, suppress
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import TypeAlias, Unpack

from crisislab.core.engine.job import Job, Result
from crisislab.core.errors import InputError, Problem
from crisislab.core.files import check_writable, from_home, replacing
from crisislab.core.results import plotting
from crisislab.core.results.charts import Chart

from . import json
from .csv import chart_csv, frames_csv
from .formats import CHART_FORMATS, Format, find_format
from .options import Choices, Options
from .report import Report, Source

Destination: TypeAlias = str | os.PathLike[str]
LARGEST_DATASET = 50e9
"""In bytes. Writing that much takes hours."""


def render(source: Source, format: str, **choices: Unpack[Choices]) -> bytes:
    """The content of an export; text formats are UTF-8."""
    chosen = find_format(format)
    return _content(_prepared(source, chosen, choices), chosen)


def render_chart(source: Source, chart: Chart, format: str, **choices: Unpack[Choices]) -> bytes:
    """One of the source's charts, drawn or as its data."""
    chosen = find_format(format)
    if chosen.name not in CHART_FORMATS:
        fix = f"Choose from: {', '.join(CHART_FORMATS)}."
        raise InputError(Problem(f"A chart cannot be written as {chosen.name}.", fix=fix))
    Options(**choices).check(chosen, chart=True)
    if chosen.name == "csv":
        return chart_csv(chart).encode(errors="replace")
    return render(_chart_report(source, chart), chosen.name, **choices)


def dataset_text(job: Job, name: str) -> Iterator[str]:
    """A dataset as CSV, piece by piece."""
    job.require_room(name, LARGEST_DATASET)
    return frames_csv(job.dataset(name))


def export(
    source: Source,
    path: Destination,
    format: str | None = None,
    *,
    overwrite: bool = False,
    **choices: Unpack[Choices],
) -> tuple[Path, ...]:
    """Write the tables (or, as a figure, their charts) in the format of the path's ending.

    Returns the files written. Raises `InputError` if one exists, unless `overwrite` is set.
    """
    chosen = find_format(format, Path(path))
    report = _prepared(source, chosen, choices)
    # A document says for itself where it came from.
    chosen = replace(chosen, sidecar=chosen.sidecar and not report.closing)
    _require_writable(path, chosen, overwrite)
    origin = json.sidecar(report, report.tables)
    return _write(_files(path, chosen), [_content(report, chosen)], origin, overwrite)


def export_chart(
    source: Source,
    chart: Chart,
    path: Destination,
    format: str | None = None,
    *,
    overwrite: bool = False,
    **choices: Unpack[Choices],
) -> tuple[Path, ...]:
    """As `export`, for one of the source's charts."""
    chosen = check_destination(path, format, overwrite=overwrite)
    report = _chart_report(source, chart)
    origin = json.sidecar(report, report.tables)
    content = render_chart(report, chart, chosen.name, **choices)
    return _write(_files(path, chosen), [content], origin, overwrite)


def export_dataset(
    job: Job, name: str, path: Destination, *, overwrite: bool = False
) -> tuple[Path, ...]:
    """Stream one of the model's datasets to a CSV file."""
    chosen = check_destination(path, "csv", overwrite=overwrite)
    job.require_room(name, LARGEST_DATASET)
    with suppress(OSError):
        job.require_room(name, shutil.disk_usage(from_home(path).parent).free, "the disk has only")
    origin = json.sidecar(Report.of(Result(job.scenario, {})), [name])
    pieces = (text.encode() for text in dataset_text(job, name))
    return _write(_files(path, chosen), pieces, origin, overwrite)


def existing(path: Destination, format: str | None = None) -> tuple[Path, ...]:
    """The files that an export would replace, the sidecar included."""
    files = _files(path, find_format(format, Path(path)))
    return tuple(file for file in files if os.path.exists(file))  # noqa: PTH110  (never raises)


def check_destination(path: Destination, format: str | None, *, overwrite: bool) -> Format:
    """The format, or an `InputError` if the export would fail: ask before a long computation."""
    chosen = find_format(format, Path(path))
    _require_writable(path, chosen, overwrite)
    return chosen


def _require_writable(path: Destination, format: Format, overwrite: bool) -> None:
    if format.figure:
        plotting.require()
    for file in _files(path, format):
        check_writable(file, overwrite=overwrite)


def _prepared(source: Source, format: Format, choices: Choices) -> Report:
    options = Options(**choices)
    options.check(format)
    return Report.of(source).with_options(options)


def _content(report: Report, format: Format) -> bytes:
    module, _, function = format.writer.partition(":")
    content = getattr(import_module(f".{module}", __package__), function)(report)
    return content if isinstance(content, bytes) else content.encode(errors="replace")


def _files(path: Destination, format: Format) -> tuple[Path, ...]:
    main = from_home(path)
    return (main, Path(f"{main}.json")) if format.sidecar else (main,)


def _chart_report(source: Source, chart: Chart) -> Report:
    """The report of the chart's own table, with no other chart."""
    report = Report.of(source)
    homes = [name for name, table in report.tables.items() if chart in table.charts]
    name = (homes or list(report.tables))[0]
    return replace(report, tables={name: replace(report.tables[name], charts=(chart,))}, closing={})


def _write(
    files: tuple[Path, ...], pieces: Iterable[bytes], origin: str, overwrite: bool
) -> tuple[Path, ...]:
    """Write the export and its sidecar. Neither is moved into place until both are complete."""
    with ExitStack() as stack:
        for file, content in reversed(list(zip(files, (pieces, [origin.encode()]), strict=False))):
            with stack.enter_context(replacing(file, overwrite=overwrite)).open("wb") as scratch:
                scratch.writelines(content)
                scratch.flush()
                os.fsync(scratch.fileno())  # A full disk may show only now.
    return files
