"""Makes the tutorial's figures. Usage: python docs/figures.py [FOLDER]"""

import sys
from pathlib import Path

from crisislab.core import load, run
from crisislab.core.export import export_chart

FIGURES = {
    "cds-by-leverage": ("benchmark", "leverage", 0),
    "smiles": ("benchmark", "asset_skews", 0),
    "firms-adapt": ("firms-adapt", "counterfactual_spreads", 0),
}
"""The scenario, the table, and which of its charts."""


def make(folder: Path) -> None:
    folder.mkdir(exist_ok=True)
    for name, (scenario, table, index) in FIGURES.items():
        result = run(load(scenario), table)
        chart = result.tables[table].charts[index]
        _, sidecar = export_chart(result, chart, folder / f"{name}.svg", overwrite=True)
        sidecar.unlink()


if __name__ == "__main__":
    make(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).with_name("figures"))
