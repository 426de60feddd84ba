"""Recovery of Table 3's parameters from a distant start, given the moments that they produce.

The targets have the estimator's own seed, so a perfect search would recover them exactly.
"""

from crisislab.core import estimate, load, run
from crisislab.core.estimation.section_edits import with_estimation

START = {
    "preferences.risk_aversion": 4.0,
    "earnings.drift_scale": 1.5,
    "earnings.systematic_vol": 0.05,
    "earnings.systematic_vol_scale": 40.0,
    "earnings.idiosyncratic_vol": 0.08,
    "earnings.idiosyncratic_vol_scale": 5.0,
    "firm.bankruptcy_cost": 0.55,
    "firm.bankruptcy_cost_cyclicality": 0.02,
}


def main() -> None:
    truth = load("benchmark")
    moments = run(truth, "moments").tables["moments"].frame["model"]
    section = {"free": list(START), "targets": dict(moments.add_prefix("moments."))}
    found = estimate(with_estimation(truth.with_overrides(START), section), checkpoint=False)
    table = found.tables["estimates"].frame[["start", "estimate"]]
    table["truth"] = [truth.get(key) for key in table.index]
    table["error, %"] = 100 * (table["estimate"] / table["truth"] - 1)
    print(table.round(4).to_string())
    print(found.tables["summary"].frame.dropna().round(3).to_string(header=False))
    print(*found.tables["estimates"].warnings, sep="\n")


if __name__ == "__main__":
    main()
