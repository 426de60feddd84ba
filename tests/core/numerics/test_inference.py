import numpy as np
import pytest
from scipy import signal, stats

from crisislab.core.errors import NoSolutionError
from crisislab.core.numerics import inference


@pytest.fixture
def linear():
    """The slopes and covariance of five moments that are linear in two parameters."""
    rng = np.random.default_rng(1)
    mixing = rng.normal(size=(5, 8)) * np.array([[1e3], [1], [1], [1e-3], [1]])
    return rng.normal(size=(5, 2)) * np.abs(mixing[:, :1]), mixing @ mixing.T


def test_newey_west_finds_the_long_run_variance_of_an_autoregression():
    shocks = np.random.default_rng(2).normal(size=(200_000, 1))
    series = 5 + signal.lfilter([1], [1, -0.5], shocks, axis=0)
    variance = inference.newey_west(series, lags=60)[0, 0] * len(series)
    assert variance == pytest.approx(1 / (1 - 0.5) ** 2, rel=0.06)


def test_with_optimal_weights_the_sandwich_is_the_inverse_information(linear):
    slopes, covariance = linear
    errors = inference.standard_errors(slopes, inference.optimal_root(covariance), covariance)
    information = slopes.T @ np.linalg.solve(covariance, slopes)
    assert errors == pytest.approx(np.sqrt(np.diag(np.linalg.inv(information))))


def test_errors_and_j_hold_in_repeated_samples_under_other_weights(linear):
    slopes, covariance = linear
    root = np.diag(np.diag(covariance) ** -0.5)
    draws = np.random.default_rng(3).multivariate_normal(np.zeros(5), covariance, 2000)
    estimates = np.linalg.lstsq(root @ slopes, -root @ draws.T, rcond=None)[0].T
    assert estimates == pytest.approx(draws @ inference.identify(slopes, root).sensitivity.T)
    errors = inference.standard_errors(slopes, root, covariance)
    assert estimates.std(axis=0) == pytest.approx(errors, rel=0.05)
    left = (draws + estimates @ slopes.T)[:400]
    p_values = [inference.j_test_any_weights(g, covariance, slopes).p_value for g in left]
    assert stats.kstest(p_values, "uniform").pvalue > 0.01


def test_the_two_j_tests_agree_at_the_efficient_estimate(linear):
    slopes, covariance = linear
    errors = np.sqrt(np.diag(covariance))
    root = inference.optimal_root(covariance)
    errors += slopes @ inference.identify(slopes, root).sensitivity @ errors
    plain = inference.j_test(errors, covariance, 2)
    general = inference.j_test_any_weights(errors, covariance, slopes)
    assert (general.statistic, general.degrees) == (pytest.approx(plain.statistic), 3)


def test_parameters_that_mimic_each_other_get_no_errors_and_the_rest_do():
    slopes = np.array([[1.0, 2, 0, 0], [1, 2, 0, 0], [0, 0, 4, 0], [0, 0, 0, 0]])
    errors = inference.standard_errors(slopes, np.eye(4), np.eye(4))
    assert errors == pytest.approx([np.nan, np.nan, 0.25, np.nan], nan_ok=True)


def test_a_singular_covariance_is_refused_by_name():
    with pytest.raises(NoSolutionError, match="singular"):
        inference.optimal_root(np.ones((2, 2)))


def test_calibrated_inference_keeps_its_level_when_moments_are_skewed_and_biased():
    random = np.random.default_rng(5)
    slopes, root = np.array([[1.0], [2.0], [0.5]]), np.eye(3)
    sensitivity, covered, rejected = inference.identify(slopes, root).sensitivity, [], []
    for _ in range(150):
        data, *samples = random.lognormal(0, 1, (40, 3))
        miss = sensitivity @ data
        found = inference.calibrate(
            data + slopes @ miss, np.array(samples), np.zeros((3, 3)), slopes, root
        )
        covered.append(abs(miss[0]) <= found.margins[0])
        rejected.append(found.p_value <= 0.1)
    assert np.mean(covered) == pytest.approx(0.95, abs=0.04)
    assert np.mean(rejected) == pytest.approx(0.1, abs=0.05)
