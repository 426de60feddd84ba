"""The zoo's outputs."""

import threading
from pathlib import Path

import numba
import numpy as np

from crisislab.core.errors import NoSolutionError
from crisislab.core.results.charts import Chart, bars, series
from crisislab.core.results.tables import MODEL, Column, Row, Table

BROKEN_LEVEL, COMPILED_LEVEL, UNSOLVED_LEVEL = 13, 14, 15

gate = threading.Event()
"""The slow output stops halfway until this is set."""
begun = []
"""The level of each run of the slow output."""


def total(job):
    values = job.values
    if values.number("kinds.level") == BROKEN_LEVEL:
        raise ZeroDivisionError("unlucky")
    number = values.number("kinds.level") + sum(values.numbers("kinds.extras"))
    number += np.sum(values.matrix("kinds.weights"))
    number *= (1 + values.switch("kinds.doubled")) * (1 if values["kinds.sign"] == "plus" else -1)
    caption = values.text("kinds.caption")
    chart = Chart(caption, caption, "", (series(caption, [0, 1], [0, number]),))
    return Table(
        caption, (Row("total", f"Total {caption}", help=caption),), (MODEL,), [number], (chart,)
    )


def wide(job):
    rows = tuple(Row(f"r{n}", f"Row number {n}", help=f"Defines row {n}.") for n in range(60))
    columns = tuple(Column(f"c{n}", f"A long heading {n}") for n in range(12))
    values = np.add.outer(100.0 * np.arange(60), np.arange(12))
    warnings = tuple(f"Warning {n} says that something is amiss in this run." for n in range(6))
    return Table("Wide", rows, columns, values, notes=("The last note.",), warnings=warnings)


def curves(job):
    if job.values.number("kinds.level") == UNSOLVED_LEVEL:
        raise NoSolutionError("flat", "There are no waves.")
    x = np.linspace(0, 6, 50)
    y = job.values.number("kinds.level") * np.sin(x)
    lines = (
        series("Sine", x, y, band=(y - 0.3, y + 0.3)),
        series("Seen", x[::7], y[::7], points=True),
    )
    names = tuple(f"group {n}" for n in range(12))
    heights = (bars("First", np.arange(12) - 3), bars("Second", np.arange(12) ** 1.5))
    shades = tuple(series(f"{n}", range(5), n * np.arange(5)) for n in range(4))
    charts = (
        Chart("Waves", "Time", "Height", lines),
        Chart("Products", "Across", "Up", shades, "grid", shade_label="Product"),
        Chart("Heights", "", "cm", heights, "bar", names),
    )
    return Table("Curves", (Row("peak", "Peak"),), (MODEL,), [y.max()], charts)


def slow(job):
    level = job.values.number("kinds.level")
    begun.append(level)
    if level == COMPILED_LEVEL:
        numba.njit(lambda: 1)()
        gate.wait()
    rows = (Row("early", "Early"), Row("late", "Late"))
    job.monitor.partial(Table("Slow", rows, (MODEL,), [111 * level, np.nan]))
    while not gate.wait(0.01):
        job.report(0.5, "Waiting")
    return Table("Slow", rows, (MODEL,), [111 * level, 222 * level])


def measured(job):
    number = float(Path(job.values.text("kinds.data")).read_text())
    return Table("Measured", (Row("value", "Value"),), (MODEL,), [number])
