"""The fitted scenario as a file."""

import math
from dataclasses import replace
from pathlib import Path

from crisislab.core.files import read_text
from crisislab.core.scenario import Scenario, load
from crisislab.core.scenario.catalogue import is_shipped
from crisislab.core.scenario.loading import LARGEST_SCENARIO
from crisislab.core.scenario.saving import extending_text, resolved_text, updated_text

from .estimator import Estimate

MARK = "#: "
"""This prefix marks the comment lines that describe a fit, which the next fit replaces."""


def fitted_text(estimate: Estimate, path: Path) -> str:
    """The text of a scenario file, to be saved at `path`, that holds the estimates.

    Written over its own source it keeps that file's comments. Elsewhere it depends on no file of
    the user's but the data: it extends a shipped scenario, or nothing.
    """
    fitted = estimate.scenario
    if fitted.path and path.suffix != ".json" and path.resolve() == fitted.path.resolve():
        lines = read_text(path, LARGEST_SCENARIO).splitlines(keepends=True)
        text = "".join(line for line in lines if not line.startswith(MARK))
    else:
        fitted = replace(fitted, title=f"{fitted.title.removesuffix(', fitted')}, fitted")
        parent = _shipped_parent(fitted)
        bare = replace(fitted, estimation={})  # The update adds it, with relative paths.
        text = extending_text(parent, path, fitted.title) if parent else resolved_text(bare)
    return _heading(estimate) + updated_text(text, path, fitted)


def _shipped_parent(scenario: Scenario) -> Path | None:
    """The nearest shipped ancestor that has no `[estimation]` keys to pass on."""
    lineage = filter(None, (scenario.path, *scenario.parents))
    return next((each for each in lineage if is_shipped(each) and not load(each).estimation), None)


def _heading(estimate: Estimate) -> str:
    table = estimate.tables["estimates"]
    lines = ["Fitted by `crisislab estimate`, as the [estimation] section says."]
    for row in table.rows:
        if not math.isnan(error := table.cell(row.key, "se")):
            simulated = table.cell(row.key, "se_model")
            both = f"{simulated:.3g} from simulated samples (the usual one is {error:.3g})"
            shown = f"{error:.3g}" if math.isnan(simulated) else both
            lines.append(f"{row.key} has a standard error of {shown}.")
    return "".join(f"{MARK}{' '.join(line.split())}\n" for line in (*lines, *table.warnings))
