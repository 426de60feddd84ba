"""`crisislab estimate`."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from crisislab.core.errors import InputError, Problem, suggest
from crisislab.core.files import check_writable, from_home, write_text

from . import options
from .doubts import asking
from .faults import INTERRUPTED
from .streams import tell

if TYPE_CHECKING:
    from crisislab.core.engine.monitor import Monitor
    from crisislab.core.estimation.estimator import Estimate
    from crisislab.core.export import Choices
    from crisislab.core.results.tables import Table
    from crisislab.core.scenario import Scenario

    from .destination import Destination

DEFAULT_TABLES = ("estimates", "fit", "summary", "identification")
CURVE_TABLES = ("estimates", "fit", "summary", "implied")


def _option(name: str, metavar: str, help: str, panel: str) -> Any:
    return typer.Option(name, metavar=metavar, help=help, rich_help_panel=panel, readable=False)


def _data(name: str, metavar: str, help: str) -> Any:
    return _option(name, metavar, help, "Data and targets")


Panel = Annotated[Path | None, _data("--data", "PANEL", "A panel of firms, monthly or daily.")]
Series = Annotated[
    Path | None, _data("--consumption", "FILE", "Fit the Markov chain to this series.")
]
Curves = Annotated[
    Path | None, _data("--curves", "FILE", "Fit the economy to these firms' CDS curves.")
]
Population = Annotated[
    Path | None, _data("--population", "FILE", "Divide consumption by this population.")
]
Years = Annotated[str | None, _data("--years", "FIRST:LAST", "The years of the series to match.")]
Hints = Annotated[
    list[str] | None, _data("--hint", "NAME=VALUE", "How to read an ambiguous data file.")
]
Targets = Annotated[list[str] | None, _data("--target", "CELL=VALUE", "A target. Repeat for more.")]
Free = Annotated[
    list[str] | None,
    typer.Option("--free", metavar="KEY[=LOW:HIGH]", help="A parameter to fit. Repeat for more."),
]
Local = Annotated[bool, typer.Option("--local", help="Search locally, from the scenario's values.")]
Fitted = Annotated[
    Path | None, _option("--out", "FITTED.toml", "Save the fitted scenario.", "Output")
]
ReportFile = Annotated[Path | None, _option("--report", "PATH", "Export the tables.", "Output")]
Tables = Annotated[list[str] | None, _option("--table", "NAME", "Show only this table.", "Output")]
Checkpoint = Annotated[
    Path | None, _option("--checkpoint", "PATH", "Save progress here, not in the cache.", "Workers")
]


def command(
    source: options.Source,
    data: Panel = None,
    consumption: Series = None,
    curves: Curves = None,
    population: Population = None,
    years: Years = None,
    hints: Hints = None,
    targets: Targets = None,
    free: Free = None,
    local: Local = False,
    settings: options.Settings = None,
    out: Fitted = None,
    report: ReportFile = None,
    tables: Tables = None,
    format: options.FormatName = None,
    force: options.Force = False,
    checkpoint: Checkpoint = None,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    *,
    choices: Choices,
) -> None:
    """Fit parameters to targets, a firm panel, a consumption series or CDS curves.

    The scenario's `[estimation]` section defines the estimation, and the options override parts of
    it. Ctrl-C keeps the best point so far, and the same command then resumes the search.
    """
    from crisislab.core.estimation.estimator import estimate

    from .destination import Destination

    destination = Destination(format, report, force, choices=choices)
    names: Sequence[str] = _table_names(tables)
    out = _fitted_file(out, force)
    files = {"data": data, "consumption": consumption, "curves": curves}
    if len(given := [f"--{name}" for name, path in files.items() if path]) > 1:
        raise InputError(Problem(f"{' and '.join(given)} cannot be combined.", fix="Keep one."))
    changes = {
        "population": population,
        "years": _years(years) if years else None,
        "free": _pairs(free, "--free", _bounds) if free else None,
        "search": "local" if local else None,
    }
    scenario = _request(
        options.open_scenario(source, settings),
        _pairs(targets or (), "--target", _number),
        files,
        changes,
        hints or (),
    )

    def run(scenario: Scenario, monitor: Monitor) -> Estimate:
        kept = from_home(checkpoint) if checkpoint else True
        return estimate(scenario, jobs=jobs, scheduler=scheduler, checkpoint=kept, monitor=monitor)

    if not (names or report or format):
        names = CURVE_TABLES if scenario.estimation.get("curves") else DEFAULT_TABLES
    found = _run_interactively(run, scenario)
    _deliver(found, _shown(found, names, brief=not (report or format)), destination, out, force)


def _table_names(given: list[str] | None) -> list[str]:
    from crisislab.core.estimation.report import TABLES

    names = options.split_names(given)
    for name in names:
        if name not in (*TABLES, "all"):
            raise InputError(
                Problem(f"The report has no table {name!r}.", fix=suggest(name, TABLES))
            )
    return list(TABLES) if "all" in names else names


def _fitted_file(out: Path | None, force: bool) -> Path | None:
    if out is None:
        return None
    out = from_home(out)
    if out.suffix.lower() != ".toml":
        fix = "Give it the extension .toml. To export the tables, use --report."
        raise InputError(Problem("--out saves the fitted scenario.", fix=fix, file=str(out)))
    check_writable(out, overwrite=force)
    return out


def _request(
    scenario: Scenario,
    targets: dict[str, Any],
    files: dict[str, Path | None],
    changes: dict[str, Any],
    hints: Iterable[str],
) -> Scenario:
    """The scenario with the command's options written into its `[estimation]` section."""
    from crisislab.core.estimation import section_edits

    if any(value is not None for value in targets.values()):
        scenario = section_edits.with_targets(scenario, targets, "--target")
    for name, path in files.items():
        scenario = section_edits.with_file(scenario, name, path) if path else scenario
    for name, value in {**changes, "targets": targets}.items():
        if value:
            option = "--target" if name == "targets" else f"--{name}"
            scenario = section_edits.with_estimation(scenario, {name: value}, option)
    for hint in hints:
        scenario = section_edits.with_hint(scenario, hint)
    return scenario


def _pairs(given: Iterable[str], option: str, read: Callable[[str], Any]) -> dict[str, Any]:
    pairs = {}
    for key, equals, text in (each.partition("=") for each in given):
        if key.strip() in pairs:
            raise InputError(Problem("It is given twice.", key, "Keep one.", option))
        pairs[key.strip()] = read(text) if equals else None
    return pairs


def _number(text: str) -> Any:
    from crisislab.core.scenario.syntax import parse_value

    return parse_value(text)


def _bounds(text: str) -> list[Any]:
    if text.count(":") != 1:
        fix = "Write KEY=LOW:HIGH, or the key alone."
        raise InputError(Problem(f"{text!r} is not a pair of bounds.", fix=fix, file="--free"))
    return [_number(end) for end in text.split(":")]


def _years(text: str) -> list[int]:
    if not (match := re.fullmatch(r"\s*(\d{4})\s*[-:–]\s*(\d{4})\s*", text)):
        raise InputError(
            Problem(f"{text!r} is not a range of years.", fix="Write 1947:2019.", file="--years")
        )
    return [int(year) for year in match.groups()]


def _run_interactively(
    run: Callable[[Scenario, Monitor], Estimate], scenario: Scenario
) -> Estimate:
    """Run the estimation with a progress bar. At a terminal, ask how to read ambiguous data."""
    from crisislab.core.estimation.section_edits import with_hint

    from .progress import watching

    def watched(scenario: Scenario) -> Estimate:
        with watching() as monitor:
            return run(scenario, _with_best(monitor))

    return asking(watched, scenario, with_hint)


def _with_best(monitor: Monitor) -> Monitor:
    """A monitor that adds the error of the best fit so far to each progress message."""
    best = [""]

    def note(table: Table) -> None:
        if table.name == "summary" and (error := table.cell("rms_error", "value")) >= 0:
            best[0] = f", RMS error {error:.1f}%"

    return replace(
        monitor, progress=lambda done, step: monitor.progress(done, step + best[0]), partial=note
    )


def _shown(found: Estimate, names: Sequence[str], brief: bool) -> Estimate:
    """The estimate with only the named tables. The first of them carries the warnings."""
    from crisislab.core.estimation.report import without_blanks

    chosen = [found.tables[name] for name in names if name in found.tables]
    tables = [without_blanks(t) if brief else t for t in chosen or found.tables.values()]
    tables[0] = replace(tables[0], warnings=found.tables["estimates"].warnings)
    return replace(found, tables={table.name: table for table in tables})


def _deliver(
    found: Estimate, shown: Estimate, destination: Destination, out: Path | None, force: bool
) -> None:
    """Output the tables and save the fitted scenario. If the output fails, it is still saved."""
    from crisislab.core.estimation.fitted import fitted_text

    try:
        destination.deliver(shown)
    finally:
        if out:
            write_text(out, fitted_text(found, out), overwrite=force)
            tell(f"Wrote {out}.")
    if found.stopped:
        tell(f"Stopped. The same command{', with --force,' if out else ''} resumes from here.")
        raise typer.Exit(INTERRUPTED)
