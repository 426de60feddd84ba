"""How often 95% intervals cover known parameters, and the J test rejects the true model.

Each panel of 100 firms is simulated from the benchmark, written to a file and estimated as a
user's would be, by a local search. The search starts from a point drawn evenly from the middle 80%
of each parameter's default bounds, which knows nothing of the truth.

Usage: estimation_coverage.py [PANELS [YEARS [WEIGHTS]]]. WEIGHTS is a choice of `weights`.
"""

import sys
import tempfile
from contextlib import suppress
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from crisislab.core import NoSolutionError, Scenario, estimate, load, run
from crisislab.core.engine.job import Job
from crisislab.core.estimation.section_edits import with_estimation
from crisislab.core.export import export_dataset
from crisislab.core.farm import open_farm
from crisislab.core.spec.data_fits import Bounds

SAMPLES = 100
"""Simulated samples for each panel: half the default, to save time."""


def start_anywhere(truth: Scenario, bounds: Bounds, seed: int) -> Scenario:
    """A random start, drawn again until the model has a solution."""
    random = np.random.default_rng(seed)
    while True:
        start = {key: a + (b - a) * random.uniform(0.1, 0.9) for key, (a, b) in bounds.items()}
        with suppress(NoSolutionError):
            return run(truth.with_overrides({**start, "simulation.seed": seed}), "moments").scenario


def one_panel(years: int, weights: str, seed: int) -> pd.DataFrame:
    truth = load("benchmark").pinned()
    fit = truth.declaration.panel_fit
    assert fit
    values = pd.Series({key: truth.get(key) for key in fit.free})
    data = {**fit.simulating, "simulation.years": years, "simulation.seed": 1000 + seed}
    with tempfile.TemporaryDirectory() as folder:
        export_dataset(Job(truth.with_overrides(data)), "panel", path := Path(folder, "panel.csv"))
        section = {"data": path, "hints": "cds.unit = percent", "search": "local"}
        section |= {"samples": SAMPLES, "range_runs": 0, "weights": weights or None}
        scenario = with_estimation(start_anywhere(truth, fit.free, seed), section)
        tables = estimate(scenario, jobs=1, checkpoint=False).tables
    found, summary = tables["estimates"].frame, tables["summary"].frame["value"]
    miss = (found["estimate"] - values).abs()
    return pd.DataFrame(
        {
            "start off": (found["start"] / values - 1).abs(),
            "estimate off": miss / values,
            "half-width": (found["ci_high"] - found["ci_low"]) / 2 / values,
            "interval covers": values.between(found["ci_low"], found["ci_high"]),
            "se_model covers": miss <= 1.96 * found["se_model"],
            "se covers": miss <= 1.96 * found["se"],
            "J rejects": summary["p_value_calibrated"] < 0.05,
            "χ², samples": summary["p_value_model"] < 0.05,
            "χ², usual": summary["p_value"] < 0.05,
        }
    )


def main(panels: str = "40", years: str = "16", weights: str = "") -> None:
    with open_farm() as farm:
        # Workers find a function by its module's name, which `__main__` is not.
        from estimation_coverage import one_panel

        results = pd.concat(farm.map(partial(one_panel, int(years), weights), range(int(panels))))
    by_parameter, medians = results.groupby(level=0, sort=False), results.columns[:3]
    shown = 100 * by_parameter.mean()
    shown[medians] = 100 * by_parameter[medians].median()
    shown.loc["mean"] = shown.mean()
    print(f"{panels} panels of 100 firms over {years} years, {weights or 'default'} weights")
    print("In percent: three medians, relative to the truth, and then shares of the panels")
    print(shown.round().astype(int).to_string())


if __name__ == "__main__":
    main(*sys.argv[1:])
