import numpy as np
import pytest
from crisis_draws import draws

from crisislab.core import NoSolutionError
from crisislab.core.engine.job import Job
from crisislab.core.models.crisis import pipeline

ECONOMIC_REASONS = {
    "bankruptcy-cost-out-of-range",
    "brink-of-default",
    "infinite-assets",
    "infinite-wealth",
    "negative-volatility",
    "no-debt",
    "unbounded-debt",
}
SMALL = {"simulation": {"sample": "population", "years": 100, "firms": 20}}
DRAWS = list(draws(48))


@pytest.mark.parametrize("number", range(len(DRAWS)))
def test_each_draw_converges_to_sound_prices_or_is_refused_for_an_economic_reason(number):
    job = Job(DRAWS[number].with_overrides(SMALL))
    try:
        solution = job.once(pipeline.solution)
    except NoSolutionError as refusal:
        assert refusal.reason in ECONOMIC_REASONS
        return
    assert solution.residual < 1e-6
    default, target, issuance = solution.claims.thresholds
    assert (default < target).all()
    assert (target < issuance).all()
    assert np.isfinite(job.table("moments").values[:, :2]).all()
    assert (job.table("spreads").values >= 0).all()
    assert (job.table("skews").values[:-1] > 0).all()
    chances = job.table("defaults").frame.drop(columns="q_over_p")
    assert ((chances >= 0) & (chances <= 100)).all(axis=None)
    assert (chances.diff().iloc[1:] > -1e-6).all(axis=None)
    assert np.isfinite(job.table("population").frame["model"]).all()


@pytest.mark.parametrize("number", [1, 13, 26])
def test_every_output_of_a_draw_is_a_table_or_a_named_refusal(number, tmp_path):
    firms = {"data.firms": str(tmp_path / "firms.csv"), "portfolio.paths": 400}
    (tmp_path / "firms.csv").write_text("leverage (%),cds_5y (bp)\n60,\n,300\n50,250\n")
    job, tables = Job(DRAWS[number].with_overrides(SMALL | firms)), 0
    for output in job.scenario.declaration.outputs:
        try:
            tables += bool(np.isfinite(job.table(output.name).values).any())
        except NoSolutionError as refusal:
            assert refusal.reason in ("no-such-firm", "impossible-fall")
            tables += 1
    assert tables == len(job.scenario.declaration.outputs)
