"""A paper for the toy model, with figures that match, are close, and do not match."""

from crisislab.core.engine.published import Figures


def publish(toy, monkeypatch, *more):
    """Ship the toy scenario with published figures, for the length of a test."""
    spreads = {"table": "spreads", "column": "model", "scenario": "toy"}
    blocks = (
        Figures(**spreads, place="Table 1", values={"senior": 1.6, "junior": 3.25}),
        Figures(**spreads, place="Table 2", values={"senior": 8.0}, set={"bond.hazard": 0.1}),
        Figures(
            **spreads,
            place="Table 2",
            values={"senior": 20.0},
            set={"bond.hazard": 0.2},
            note="A misprint.",
        ),
        Figures(**spreads, place="Table 3", values={"senior": 1.0}, set={"bond.hazard": 0.9}),
        Figures(table="spreads", column="data", place="Table 1", values={"senior": 9.0}),
        *more,
    )
    monkeypatch.setattr("crisislab.core.engine.published.SHIPPED", toy.parent)
    monkeypatch.setattr("crisislab.core.replicate.report.published_figures", lambda _: blocks)
