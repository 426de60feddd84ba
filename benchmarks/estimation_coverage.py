"""How often 95% intervals cover known parameters, over panels simulated from the benchmark.

Each panel is written to a file and estimated as a user's would be, by a local search that starts
15% away from the truth. Usage: estimation_coverage.py [SAMPLES [YEARS [WEIGHTS]]].
The default run takes some twelve minutes of one core.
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

FIT_YEARS = 1000
"""Of the estimator's own simulation: a tenth of the paper's, to save time."""


def start_near(truth: Scenario, values: pd.Series, seed: int) -> Scenario:
    """Each value 15% up or down, drawn again until the model has a solution."""
    random = np.random.default_rng(seed)
    while True:
        start = values * (1 + 0.15 * random.choice([-1, 1], len(values)))
        scenario = truth.with_overrides({**start, "simulation.seed": seed})
        with suppress(NoSolutionError):
            return run(scenario, "moments").scenario


def one_sample(years: int, weights: str, seed: int) -> pd.DataFrame:
    truth = load("benchmark")
    assert truth.declaration.panel_fit
    values = pd.Series({key: truth.get(key) for key in truth.declaration.panel_fit.free})
    data = truth.with_overrides({"simulation.years": years, "simulation.seed": 1000 + seed})
    scenario = start_near(truth.with_overrides({"simulation.years": FIT_YEARS}), values, seed)
    with tempfile.TemporaryDirectory() as folder:
        export_dataset(Job(data), "panel", path := Path(folder, "panel.csv"))
        section = {"data": path, "hints": "cds.unit = percent", "search": "local", "samples": 100}
        section["weights"] = weights
        tables = estimate(with_estimation(scenario, section), jobs=1, checkpoint=False).tables
    found, warnings = tables["estimates"].frame, " ".join(tables["estimates"].warnings)
    miss = (found["estimate"] - values).abs()
    return pd.DataFrame(
        {
            "median error, %": 100 * miss / values,
            "covered, se": miss <= 1.96 * found["se"],
            "covered, se_model": miss <= 1.96 * found["se_model"],
            "at a bound": [f"{key} is at its" in warnings for key in values.index],
            "J rejects": tables["summary"].cell("p_value", "value") < 0.05,
            "J by samples": tables["summary"].cell("p_value_model", "value") < 0.05,
            "warned": "se_model" in warnings,
        }
    )


def main(samples: str = "50", years: str = "16", weights: str = "optimal") -> None:
    with open_farm() as farm:
        # Workers find a function by its module's name, which `__main__` is not.
        from estimation_coverage import one_sample

        results = pd.concat(farm.map(partial(one_sample, int(years), weights), range(int(samples))))
    by_parameter = results.groupby(level=0, sort=False)
    shown = 100 * by_parameter.mean()
    shown["median error, %"] = by_parameter["median error, %"].median()
    shown.loc["mean"] = shown.mean()
    print(f"{samples} panels of 100 firms over {years} years, {weights} weights; shares in percent")
    print(shown.round().astype(int).to_string())


if __name__ == "__main__":
    main(*sys.argv[1:])
