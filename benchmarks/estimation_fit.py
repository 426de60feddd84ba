"""How well the shipped scenarios fit Table 4's data, by their exact moments."""

import numpy as np

from crisislab.core import load, run


def main() -> None:
    tables = {
        name: run(load(name, {"simulation.method": "distribution"}), "moments").tables["moments"]
        for name in ("benchmark", "re-estimated", "best-fit")
    }
    published = tables["benchmark"].frame
    columns = {name: table.frame["model"] for name, table in tables.items()}
    print("Root-mean-square relative error, and the largest, in percent")
    for name, column in {"the paper's own column": published["paper"], **columns}.items():
        errors = 100 * (column / published["data"] - 1)
        worst = errors.abs().idxmax()
        print(f"{name:24}{np.sqrt(np.mean(errors**2)):6.2f}{errors[worst]:+7.1f} in {worst}")


if __name__ == "__main__":
    main()
