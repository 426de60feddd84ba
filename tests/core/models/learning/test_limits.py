"""Any valid scenario gives sound figures, a flagged blank or a named refusal."""

from collections import Counter

import numpy as np
import pytest
from scattered import scattered

from crisislab.core import InputError, NoSolutionError, load, run
from crisislab.core.engine.job import Job
from crisislab.core.models.learning import MODEL


@pytest.mark.parametrize(
    ("overrides", "key"),
    [
        ({"firm.default_barrier": 1}, "firm.default_barrier"),
        ({"consumption.drift": [0.01, 0.03]}, "consumption.drift"),
        ({"view.belief": 68}, "view.belief"),
    ],
)
def test_bad_input_names_its_key(overrides, key):
    with pytest.raises(InputError) as error:
        load("learning", overrides)
    assert error.value.problems[0].key == key


@pytest.mark.parametrize(
    ("overrides", "table", "row", "reason"),
    [
        ({"earnings.drift": [0.2, 0.1]}, "firm", "spread", "infinite-assets"),
        ({"consumption.volatility": 0.08}, "spreads", "debt", "infinite-perpetuity"),
        ({"dividend.drift_offset": -0.1}, "index", "index_premium", "infinite-dividends"),
    ],
)
def test_an_infinite_price_is_refused_and_leaves_the_rest_of_the_summary(
    overrides, table, row, reason
):
    job = Job(load("learning", overrides))
    with pytest.raises(NoSolutionError) as refusal:
        job.table(table)
    assert refusal.value.reason == reason
    summary = job.table("summary")
    assert np.isnan(summary.cell(row, "model"))
    assert np.isfinite(summary.cell("short_rate", "model"))
    assert any(str(refusal.value) in warning for warning in summary.warnings)


def test_negative_equity_is_blank_and_flagged():
    table = run(load("learning", {"firm.coupon": 2})).tables["summary"]
    assert table.frame["model"][["equity", "leverage", "levered_premium"]].isna().all()
    assert table.cell("debt", "model") > 0
    assert "equity would be negative" in table.warnings[0]


def test_a_recovery_above_the_coupons_worth_is_flagged():
    table = run(load("learning", {"firm.coupon": 0.01})).tables["summary"]
    assert table.cell("spread", "model") < 0
    assert "spread is negative" in table.warnings[0]


def test_scattered_parameters_give_prices_within_their_bounds_or_a_named_refusal():
    outcomes = Counter()
    for draw, scenario in enumerate(scattered(load("learning"), 60)):
        job, quick = Job(scenario), draw % 12 != 0
        for output in MODEL.outputs:
            if quick and output.name in ("defaults", "comparable"):
                continue
            try:
                table = job.table(output.name)
            except NoSolutionError as error:
                outcomes[error.reason] += 1
                continue
            outcomes[output.name] += 1
            blank = {
                c.key if c.key == "q_over_p" else r.key for r, c, x in table.results() if x != x
            }
            assert table.warnings or blank <= {"q_over_p"}
            check_bounds(table, scenario)
    assert min(outcomes["firm"], outcomes["index"]) > 15 and outcomes["defaults"] > 1
    assert outcomes["unresolved"] <= 0.01 * outcomes.total()


def check_bounds(table, scenario):
    frame = table.frame
    if table.name == "defaults":
        assert (np.diff(frame[["p", "q"]], axis=0, prepend=0, append=100) > -0.002).all()
    if table.name == "summary" and frame["model"].notna()["debt"]:
        found = frame["model"]
        assets = scenario.get("firm.earnings") * found["multiple"]
        assert min(found["debt"], found["wealth"], found["perpetuity"]) > 0
        assert (
            not found["debt"] + found["equity"] / (1 - scenario.get("firm.corporate_tax"))
            > assets * 1.000001
        )


@pytest.mark.parametrize(
    ("name", "key", "words"),
    [
        ("summary", "spread", "perpetual"),
        ("defaults", "q_over_p", "Q over P"),
    ],
)
def test_a_label_gives_a_period_or_measure_that_could_be_mistaken(name, key, words):
    found = Job(load("learning")).table(name)
    assert words in {each.key: each.label for each in (*found.rows, *found.columns)}[key]
