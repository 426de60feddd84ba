import numpy as np
import pytest
from cycles_cases import ONE_STATE, economy_with
from pytest import approx
from scipy.linalg import expm
from scipy.stats import norm
from two_state_mesh import Mesh

from crisislab.core.models.twostate.horizons import Horizons
from crisislab.core.models.twostate.passage import OWN

POINTS = np.array([-1.9, -1.6, -1.0, 0.0, 0.8, 1.1])
ORDERS = [
    ((-1.5, -2.0), (1.2, 0.7)),
    ((-2.0, -1.5), (1.2, 0.7)),
    ((-1.5, -2.0), (0.7, 1.2)),
    ((-2.0, -2.0), (1.2, 1.2)),
]


@pytest.fixture(scope="module")
def pricing():
    return economy_with({}).pricing


@pytest.mark.parametrize(("lower", "upper"), ORDERS)
def test_stop_prices_match_finite_differences_in_every_order_of_boundaries(pricing, lower, upper):
    mesh = Mesh(pricing, lower, upper)
    found = pricing.stops(np.exp(POINTS), np.exp(lower), np.exp(upper)).value
    assert found == approx(mesh.at(mesh.stop_prices(), POINTS), abs=1e-4)


@pytest.mark.parametrize(("lower", "upper"), ORDERS)
def test_slopes_are_derivatives_and_on_a_boundary_those_of_the_live_side(pricing, lower, upper):
    bounds, step = (np.exp(lower), np.exp(upper)), 1e-8
    for x, pick in ((np.exp(POINTS), ...), (bounds[0], OWN)):
        here, next_to = pricing.stops(x, *bounds), pricing.stops(x + step, *bounds)
        difference = (next_to.value - here.value) / step
        assert here.slope[pick] == approx(difference[pick], abs=1e-5)


def test_a_remote_upper_boundary_is_as_good_as_none(pricing):
    x, lower = np.exp(POINTS), np.array([0.2, 0.1])
    remote = pricing.stops(x, lower, np.array([1e30, 1e40])).value
    assert remote == approx(pricing.stops(x, lower).value, abs=1e-12)


def test_boundaries_that_nearly_coincide_lose_no_precision(pricing):
    equal, near = (pricing.stops(1, np.array([0.2, 0.2 + gap])).value for gap in (0, 1e-15))
    assert near == approx(equal, abs=1e-13)


def test_identical_states_give_the_inverse_gaussian_law():
    process, years = economy_with(ONE_STATE).actual, np.array([0.5, 5, 50])
    trend, vol, distance = process.drift[0] - process.vol[0] ** 2 / 2, process.vol[0], 0.6
    scale, mirror = vol * np.sqrt(years), np.exp(-2 * trend * distance / vol**2)
    exact = norm.cdf((-distance - trend * years) / scale)
    exact += mirror * norm.cdf((-distance + trend * years) / scale)
    within = Horizons(process, years).within(np.exp(distance), np.ones(2))
    assert within.default[:, 0, 0].sum(axis=-1) == approx(exact, abs=3e-8)
    assert within.survival[:, 0, 1] == approx(1 - exact, abs=3e-8)


@pytest.mark.parametrize(("lower", "upper"), ORDERS[:2])
def test_finite_horizons_with_restarts_match_finite_differences(pricing, lower, upper):
    mesh, restart = Mesh(pricing, lower, upper), np.array([-0.5, -0.9])
    found = Horizons(pricing, 8).within(*map(np.exp, (POINTS, lower, upper, restart)))

    def second(**payments):
        return mesh.at(mesh.within(8, restart, **payments), POINTS)

    assert found.default[0, ..., 0] == approx(second(at_default=(1, 0)), abs=1e-4)
    assert found.default[0, ..., 1] == approx(second(at_default=(0, 1)), abs=1e-4)
    assert found.survival[0] == approx(second(at_horizon=1), abs=1e-4)
    assert found.annuity[0] == approx(second(flow=1), abs=5e-4)


def test_safe_bonds_match_the_matrix_exponential(pricing):
    generator = pricing.exit_rate[:, None] * np.array([[-1, 1], [1, -1]]) - np.diag(pricing.rate)
    discount, annuity = Horizons(pricing, 7).safe()
    exact = expm(7 * generator).sum(axis=1)
    assert discount[0] == approx(exact, abs=1e-7)
    assert annuity[0] == approx(np.linalg.solve(generator, exact - 1), abs=1e-6)
