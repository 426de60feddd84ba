import numpy as np
import pytest

from crisislab.core import InputError, load
from crisislab.core.estimation.plan import check_estimation, make_plan
from crisislab.core.estimation.section_edits import with_file

FREE = 'free = { "bond.hazard" = [0, 0.4] }\n'
TARGETS = 'targets = { "spreads.senior" = 2, "spreads.junior" = 5 }\n'
BOTH = FREE + TARGETS


def test_dotted_and_quoted_keys_mean_the_same(with_section):
    plan = make_plan(
        with_section(
            "[estimation.free]\nBond.Loss.senior = [0.5, 0.9]\n"
            '[estimation.targets]\nspreads.senior = 2\n"defaults.5y.q" = 9\n'
        )
    )
    assert (plan.keys, plan.targets.cells) == (
        ("bond.loss.senior",),
        ("spreads.senior", "defaults.5y.q"),
    )
    assert list(plan.start) == [0.5]


def test_a_parameter_with_no_bounds_gets_some_inside_its_range(with_section):
    box = make_plan(with_section(f'free = ["bond.hazard"]\n{TARGETS}')).box
    assert (box.lower[0], box.upper[0]) == (0, 0.12)


@pytest.mark.parametrize(
    ("text", "weights"),
    [
        ("", np.diag([1 / 4, 1 / 25])),
        ('weights = "equal"', np.eye(2)),
        ("covariance = [[2, 1], [1, 1]]", np.array([[1, -1], [-1, 2]])),
        ('covariance = [[2, 1], [1, 1]]\nweights = "diagonal"', np.diag([0.5, 1])),
        ('standard_errors = { "spreads.junior" = 1, "spreads.senior" = 2 }', np.diag([0.25, 1])),
    ],
)
def test_the_weights_follow_what_is_known_of_the_targets(with_section, text, weights):
    root = make_plan(with_section(BOTH + text)).root()
    assert root.T @ root == pytest.approx(weights)


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        (BOTH + "weigths = 1", 18, "Did you mean weights"),
        (BOTH + 'search = "swarm"', 18, "global, local"),
        (BOTH + "evaluations = 1000000", 18, "at most 100,000"),
        (BOTH + "years = [2019, 1947]", 18, "two years in order"),
        (BOTH + 'weights = "optimal"', 18, "need the covariance"),
        (BOTH + 'weights = "model"', 18, "to come from a panel"),
        (BOTH + "covariance = [[1]]", 18, "2 rows of 2"),
        (BOTH + "covariance = [[1, 0], [0.5, 1]]", 18, "not symmetric"),
        (BOTH + "covariance = [[1, 2], [2, 1]]", 18, "not positive definite"),
        (BOTH + 'standard_errors = { "spreads.senior" = 1 }', 18, "error for spreads.junior"),
        (BOTH + 'standard_errors = { "spreads.senor" = 1 }', 18, "Did you mean spreads.senior"),
        (BOTH + 'standard_errors = { "spreads.senior" = 0 }', 18, "above 0"),
        (BOTH + 'data = "panel.csv"', 18, "cannot take targets from"),
        (TARGETS + '[estimation.free]\n"bond.hazzard" = [0, 1]', 18, "Did you mean bond.hazard"),
        (TARGETS + '[estimation.free]\n"bond.hazard" = [0, 20]', 18, "write 0.2"),
        (TARGETS + '[estimation.free]\n"bond.hazard" = [0.3, 0.1]', 18, "must be below"),
        (TARGETS + '[estimation.free]\n"bond.hazard" = 0.3', 18, "two bounds"),
        (TARGETS + '[estimation.free]\n"bond.loss" = [0, 1]', 18, "name one entry"),
        (TARGETS + '[estimation.free]\n"run.seed" = [0, 9]', 18, "single real number"),
        (FREE + '[estimation.targets]\n"spread.senior" = 1', 18, "Did you mean spreads"),
        (FREE + "[estimation.targets]\nsenior = 1", 18, "does not name a cell"),
        (FREE + '[estimation.targets]\n"spreads.senior" = nan', 18, "not a finite number"),
        (
            'free = ["bond.hazard", "bond.premium"]\ntargets = { "spreads.senior" = 2 }',
            16,
            "more free parameters",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) and "=" not in value else "",
)
def test_check_names_each_fault_at_its_line(with_section, text, line, words):
    with pytest.raises(InputError, match=words) as caught:
        check_estimation(with_section(text))
    assert [(p.line, p.file[-8:]) for p in caught.value.problems] == [(line, "fit.toml")]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (FREE, "no targets"),
        (TARGETS, "No parameter"),
        (FREE + 'targets = ["spreads.senior"]', "no value"),
    ],
)
def test_half_a_section_passes_the_check_but_cannot_be_run(with_section, text, words):
    check_estimation(with_section(text))
    with pytest.raises(InputError, match=words):
        make_plan(with_section(text))


def test_an_inherited_data_file_is_relative_to_the_file_that_names_it(sampler, tmp_path):
    (tmp_path / "study").mkdir()
    (tmp_path / "study/base.toml").write_text('model = "sampler"\nestimation.data = "panel.csv"')
    (tmp_path / "child.toml").write_text('extends = "study/base.toml"')
    with pytest.raises(InputError) as caught:
        make_plan(load(tmp_path / "child.toml"))
    assert caught.value.problems[0].file == str(tmp_path / "study/panel.csv")


def test_a_file_of_the_other_kind_drops_the_targets_but_not_the_seed(with_section):
    scenario = with_section(BOTH + "seed = 5")
    assert set(with_file(scenario, "consumption", "c.csv").estimation) == {"seed", "consumption"}
    assert set(with_file(scenario, "data", "p.csv").estimation) == {
        "seed",
        "free",
        "targets",
        "data",
    }
