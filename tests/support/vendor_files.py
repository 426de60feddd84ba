"""Small clean data, to be saved in the ways that vendors deliver them."""

import numpy as np
import pandas as pd


def clean_panel():
    """In percent, with excess returns."""
    random, months = np.random.default_rng(3), pd.date_range("2005-01-31", periods=30, freq="ME")
    count = 3 * len(months)
    return pd.DataFrame(
        {
            "firm": np.repeat(["Alder", "Birch", "Cedar"], len(months)),
            "date": np.tile(months, 3),
            "leverage (%)": random.uniform(10, 50, count).round(1),
            "return (%)": random.normal(0, 7, count).round(2),
            "cds (%)": random.uniform(0.3, 2, count).round(3),
        }
    )


def clean_curves():
    panel = clean_panel()
    curves = {f"cds_{n}y (bp)": (40 + 9 * n) * panel["cds (%)"] for n in (1, 2, 3, 5, 7, 10)}
    kept = panel[["firm", "date", "leverage (%)"]]
    return kept.assign(**{"equity_volatility (%)": 30 + panel["return (%)"]}, **curves)


def consumption(periods=60, per_year=1, start="1960"):
    growth = np.random.default_rng(5).normal(0.018 / per_year, 0.01 / per_year, periods)
    dates = pd.date_range(start, periods=periods, freq={1: "YS", 4: "QS"}[per_year])
    return pd.DataFrame({"date": dates, "consumption_per_capita": 100 * np.exp(growth.cumsum())})


def saved(frame, folder, name="data.csv"):
    if isinstance(frame, str):
        (folder / name).write_text(frame, encoding="utf-8")
    else:
        frame.to_csv(folder / name, index=False)
    return folder / name
