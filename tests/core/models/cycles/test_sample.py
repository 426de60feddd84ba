import numpy as np
import pytest
from cycles_cases import SMALL, job_with
from pytest import approx

from crisislab.core import InputError, load
from crisislab.core.models.cycles.simulation.sample import target_sample


@pytest.fixture
def file(tmp_path):
    def write(text):
        path = tmp_path / "leverage.csv"
        path.write_text(text, encoding="utf-8")
        return {"data.leverage": str(path), "cohort.firms": 20}

    return write


def sample(overrides):
    return target_sample(load("cycles", overrides=overrides).values)


def test_the_beta_distribution_has_the_given_moments_and_is_labelled_an_assumption():
    leverage, notes, _ = sample({"cohort.leverage_mean": 0.3, "cohort.leverage_sd": 0.1})
    assert (leverage.mean(), leverage.std()) == approx((0.3, 0.1), abs=2e-4)
    assert "assumption" in notes[0]


@pytest.mark.parametrize(
    "text",
    [
        "leverage,weight\n0.3,3\n0.6,1\n0.9,0\n",
        "Leverage (%);Count\n60,0;25\n30,0;75\n",
        "firm,leverage\nA,30%\nB,30%\nC,60%\nD,30%\nE,\n",
        "debt ratio\n30\n30\n30\n60\n",
    ],
)
def test_a_histogram_or_a_list_gives_one_sample_however_it_is_saved(file, text):
    assert sample(file(text)).leverage == approx(np.repeat([0.3, 0.6], [15, 5]))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("leverage\n0.3\n0.4\n1.7\n", r"leverage.csv:4: .*between 0 and 100%"),
        ("leverage,weight\n0.3,1\n0.4,-1\n", r"leverage.csv:3: .*not a weight"),
        ("leverage,weight\n0.3,1\n0.4,\n", r"leverage.csv:3: .*not a weight"),
        ("leverage,weight\n0.3,0\n", "positive weight"),
        ("assets,sales\n1,2\n", "No column is headed leverage"),
    ],
)
def test_a_faulty_file_is_refused_with_its_cause(file, text, words):
    with pytest.raises(InputError, match=words):
        sample(file(text))


def test_the_cohort_is_matched_to_the_file_and_a_poor_match_is_flagged(file):
    sizes = SMALL | {"simulation.firms": 2000, "simulation.burn_in": 40}
    table = job_with(sizes | file("leverage\n0.3\n0.5\n")).table("cohort")
    assert table.cell("leverage", "model") == approx(40, abs=0.1)
    assert not table.warnings
    assert not table.published
    table = job_with(sizes | file("leverage\n0.02\n0.03\n")).table("cohort")
    assert "miss their target" in table.warnings[0]
