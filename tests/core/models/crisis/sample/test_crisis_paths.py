import numpy as np
import pytest
from crisis_firms import within_sampling_error
from numpy.testing import assert_allclose

from crisislab.core import InputError, NoSolutionError
from crisislab.core.models.crisis import pipeline
from crisislab.core.models.crisis.capital_structure.mesh import Step
from crisislab.core.models.crisis.outputs.consumption import annual_growth
from crisislab.core.models.crisis.sample.crisis_paths import CrisesOfDepth, Paths, follow
from crisislab.core.models.crisis.sample.grid import CrossSection


@pytest.fixture(scope="module")
def chain(job):
    return job.once(pipeline.unlevered).economy.chain


@pytest.fixture(scope="module")
def free_crises(chain):
    """The length and fall of unconditioned crises."""
    random = np.random.default_rng(0)
    lengths = random.geometric(1 - chain.transition[2, 2], 400_000)
    growth = random.normal(lengths * chain.drift[2], np.sqrt(lengths) * chain.volatility[2])
    return lengths, -np.expm1(growth)


def test_consumption_moments_match_the_independent_figures_within_sampling_error(job):
    frame = job.table("consumption").frame.iloc[:5]
    # Theirs are one sample too, and rounded to two decimals.
    allowed = 3 * np.sqrt(2) * frame["se"] + 0.005
    assert (np.abs(frame["model"] - [1.92, 1.18, -0.26, 2.64, 0.45]) < allowed).all()


def test_annual_growth_is_that_of_yearly_totals():
    monthly = np.random.default_rng(0).normal(0, 0.02, 120)
    totals = np.exp(monthly.cumsum()).reshape(10, 12).sum(axis=1)
    assert_allclose(annual_growth(monthly), np.diff(np.log(totals)))


def test_the_sizes_of_crises_match_simulation(job, free_crises):
    lengths, falls = free_crises
    sizes, moments = (job.table(name).frame["model"] for name in ("crisis_sizes", "consumption"))
    assert within_sampling_error(100 * falls, moments["crisis_fall"])
    assert within_sampling_error(100 * (falls > 0.2), sizes["deeper_20"])
    assert within_sampling_error(100 * (lengths > 48), sizes["longer_4y"])
    assert np.median(lengths) == sizes["median_months"]


@pytest.mark.parametrize("size", [0.0214, 0.1658])
def test_conditioned_crises_are_those_that_rejection_would_keep(chain, free_crises, size):
    lengths, falls = free_crises
    fall = CrisesOfDepth(chain, size)
    assert within_sampling_error(lengths[np.abs(falls - size) <= 0.005], fall.mean_length)
    states, shocks = fall.paths(150, 300, np.random.default_rng(1))
    during = np.cumprod(states == 2, axis=1)[:, :-1]
    growth = (during * (chain.drift[2] + chain.volatility[2] * shocks[:, 1:])).sum(axis=1)
    assert np.abs(-np.expm1(growth) - size).max() <= 0.005 + 1e-9


def test_figure_2_agrees_with_the_independent_figures(job, population_job):
    # Those are rough: 300 paths, from starting firms that are not stated. The Depression's peak
    # is that of firms drawn from the population; the onset lies between our two samples'.
    postwar, population = (each.table("episodes") for each in (job, population_job))
    for name, onset, peak in (("leverage", 22.4, 35.2), ("iv", 65.9, 75.2), ("cds", 2.29, 6.05)):
        error = population.sampling_error(f"{name}_peak", "depression")
        assert population.cell(f"{name}_peak", "depression") == pytest.approx(peak, abs=3 * error)
        low, high = (table.cell(f"{name}_onset", "recession") for table in (postwar, population))
        assert low < onset < high


def test_a_month_along_a_path_moves_firms_as_the_exact_step_does(job):
    claims, grid = job.once(pipeline.solution).claims, job.once(pipeline.grid)
    start, random = job.once(pipeline.sample).whole.given(2), np.random.default_rng(0)
    paths = Paths(np.full((4000, 1), 1, np.int8), random.standard_normal((4000, 1)))
    after = CrossSection(grid, follow(claims, start, paths, random)[0])

    step = Step(claims.firm.actual._replace(weights=np.eye(3)[[1, 1, 1]]), grid.points)
    default, _, issuance = claims.thresholds
    restarts = (step.below(default) + step.above(issuance)).sum(axis=1)
    issued_there = np.where(np.arange(3)[:, None] == 1, 1.0, restarts)
    assert_allclose(after.state_shares, [0, 1, 0], atol=1e-12)
    assert after.weights[1].sum() == pytest.approx(start.mean(issued_there), abs=0.006)


def test_a_stress_path_follows_its_script(edited):
    table = edited({"stress": {"states": ["boom", "crisis", "boom"], "months": [3, 4, 2]}}).table(
        "stress"
    )
    frame = table.frame
    assert list(frame["iv"] > 50) == [False] * 4 + [True] * 4 + [False] * 2
    assert frame["leverage"].iloc[4:8].is_monotonic_increasing
    assert (frame["cds_p10"] < frame["cds_p50"]).all()
    assert (frame["cds_p50"] < frame["cds_p90"]).all()
    assert "3 months of boom, then 4 months of crisis" in table.notes[0]


def test_a_stress_path_needs_a_length_for_each_state(edited):
    with pytest.raises(InputError, match="1 states and 2 lengths"):
        edited({"stress.states": ["crisis"]}).table("stress")


def test_a_fall_that_cannot_happen_is_refused(edited):
    with pytest.raises(NoSolutionError, match="almost never ends with consumption down by 60"):
        edited({"episode.fall": 0.6, "consumption.crisis_persistence": 0.5}).table("episode")
