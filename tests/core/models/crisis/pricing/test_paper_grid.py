import numpy as np
import pytest

from crisislab.core import NoSolutionError, load, run
from crisislab.core.models.crisis import pipeline
from crisislab.core.models.crisis.pricing import paper_grid
from crisislab.core.models.crisis.pricing.credit import Credit
from crisislab.core.models.crisis.pricing.paper_grid import PaperGridCredit


def share_kept(job, credit, measure):
    firms, exact = job.once(pipeline.panel).whole, Credit(credit.claims, credit.firm)
    ours, theirs = (
        firms.mean(each.default_probability(measure, firms.grid.points, [60])[:, 0])
        for each in (exact, credit)
    )
    return theirs / ours


@pytest.mark.parametrize(("measure", "lost"), [("actual", 0.20), ("risk_neutral", 0.13)])
def test_the_papers_grid_loses_defaults(job, claims, measure, lost):
    kept = share_kept(job, PaperGridCredit(claims, claims.firm), measure)
    assert kept == pytest.approx(1 - lost, abs=0.015)


def test_the_loss_is_the_grids_fault_and_shrinks_with_its_spacing(job, claims, monkeypatch):
    monkeypatch.setattr(paper_grid, "COVERAGES", np.linspace(0.1, 100, 80_000))
    kept = share_kept(job, PaperGridCredit(claims, claims.firm, fineness=2), "risk_neutral")
    assert kept == pytest.approx(1, abs=0.03)


def test_thinning_the_grid_far_from_default_changes_nothing(job, claims):
    firms = job.once(pipeline.panel).whole
    thinned, finer = (
        firms.mean(
            PaperGridCredit(claims, claims.firm, None, n).cds(firms.grid.points, [60])[..., 0]
        )
        for n in (1, 3)
    )
    assert thinned == pytest.approx(finer, rel=1e-4)


def test_a_default_threshold_below_the_grid_is_refused(edited, monkeypatch):
    monkeypatch.setattr(paper_grid, "COVERAGES", np.linspace(0.45, 100, 8000))
    with pytest.raises(NoSolutionError, match="below the paper's grid"):
        edited({"credit.recursion": "paper-grid"}).table("moments")


def test_as_published_matches_the_independent_figures_and_says_that_it_is_fitted():
    moments = run(load("as-published"), "moments").tables["moments"]
    rows = ["leverage_mean", "leverage_sd", "cds_mean", "cds_sd", "iv_mean", "iv_sd"]
    expected = [18.86, 14.36, 0.60, 1.20, 24.09, 8.84]
    assert moments.frame["model"][rows].tolist() == pytest.approx(expected, abs=0.006)
    assert moments.cell("leverage_mean", "paper") == 19.44
    assert "fitted input" in moments.notes[-1]


def test_a_sort_on_leverage_spreads_cds_rates_further(edited):
    by_distance, by_leverage = (
        edited({"deciles.sort": sort}).table("deciles").frame["model"]
        for sort in ("distance", "leverage")
    )
    rates = [f"cds_{n}" for n in range(1, 11)]
    assert by_leverage[rates].is_monotonic_decreasing
    assert by_leverage["cds_10"] < 0.7 * by_distance["cds_10"]
