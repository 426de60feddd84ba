"""Showing the solver's state in the result view and the title bar."""

from textual.content import Content

from crisislab.core.errors import CrisislabError, NoSolutionError

from ..state.document import Document
from ..state.solver import Solver
from ..widgets.bars import TitleBar
from .view import ResultView

COMPILING = "Compiling the model for this computer.\nThis happens only the first time."
UNNOTICED = 0.15
"""Seconds. Figures that are replaced sooner are not dimmed first, which would only flicker."""


def failure_text(error: CrisislabError | None) -> str:
    if isinstance(error, NoSolutionError):
        return f"No solution. {error}"
    return str(error or "")


def show_solver_state(
    solver: Solver, document: Document, view: ResultView, bar: TitleBar, idle: Content | None = None
) -> None:
    """`idle` is shown in place of a table that cannot be asked for yet."""
    figures, task, problems = solver.figures, solver.task, document.revision.problems
    table, stale, status = figures.table, figures.stale or bool(problems), ""
    error, placeholder = failure_text(figures.error), "Solving…"
    if idle:
        bar.show_state("")
    elif task:
        doing = "solving the baseline" if solver.on_baseline else "solving"
        bar.show_task(task, compiling=solver.runner.compiling, doing=doing)
        stale = stale and (task.seconds > UNNOTICED or bool(problems))
        placeholder = COMPILING if solver.runner.compiling else placeholder
        if task.partial and not solver.on_baseline:
            table, stale, status = task.partial, False, "in progress"
    elif figures.stopped:
        bar.show_state("cancelled · F5 computes again", "$text-warning")
        placeholder = "Cancelled. F5 computes this table."
    elif figures.error:
        unsolved = isinstance(figures.error, NoSolutionError)
        bar.show_state("✗ no solution" if unsolved else "✗ not computed", "$text-error")
        placeholder, status = "", "stale: last valid results" if table else ""
    elif figures.seconds is not None:
        bar.show_state(f"✓ solved in {figures.seconds:.2f} s")
    if problems:
        bar.show_state("✗ error in the file", "$text-error")
        error = f"{document.revision.error_location} {problems[0].message}"
    view.file_warnings = document.scenario.warnings
    view.show(
        table,
        figures.baseline,
        stale=stale,
        status=status,
        error=error,
        placeholder=idle or placeholder,
    )
