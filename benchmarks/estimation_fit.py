"""The fit of the scenario `re-estimated` to Table 4's data, on seeds that it was not fitted to."""

import numpy as np

from crisislab.core import Scenario, load, run
from crisislab.core.numerics.arrays import Array

SEEDS = range(201, 211)


def errors(scenario: Scenario, targets: dict[str, float]) -> Array:
    """Relative, in percent; shape (seeds, targets)."""
    rows = [name.removeprefix("moments.") for name in targets]
    seeded = (scenario.with_overrides({"simulation.seed": seed}) for seed in SEEDS)
    cells = [run(each, "moments").tables["moments"].frame.loc[rows, "model"] for each in seeded]
    return 100 * (np.array(cells) / list(targets.values()) - 1)


def main() -> None:
    fitted = load("re-estimated")
    targets = fitted.estimation["targets"]
    paper = run(load("benchmark"), "moments").tables["moments"].frame
    print(f"Root-mean-square relative error in percent, on {len(SEEDS)} fresh seeds")
    print(f"{'the paper’s own column':40}{100 * _rms(paper['paper'] / paper['data'] - 1):6.2f}")
    for name, scenario in (
        ("benchmark (Table 3), 10,000 years", load("benchmark")),
        ("re-estimated, as shipped", fitted),
        ("re-estimated, 10,000 years", fitted.with_overrides({"simulation.years": 10_000})),
    ):
        found = errors(scenario, targets)
        each = [_rms(row) for row in found]
        print(f"{name:40}{_rms(found):6.2f}   single seeds from {min(each):.2f} to {max(each):.2f}")


def _rms(numbers: Array) -> float:
    return float(np.sqrt(np.mean(np.square(numbers))))


if __name__ == "__main__":
    main()
