import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gridnash.network.costs import PiecewiseLinear, Polynomial


def test_a_square_term_is_doubled_and_needs_no_fit():
    assert Polynomial((7, 5, 0.11, 0)).as_quadratic(0, 100) == (7, 5, 0.22, None)


def test_one_straight_piece_is_fitted_exactly_beyond_its_ends():
    fit = PiecewiseLinear((10, 20), (250, 450)).as_quadratic(0, 100)
    assert fit == pytest.approx((50, 20, 0, 0), abs=1e-9)


def test_a_concave_cost_becomes_its_least_squares_line():
    # On [0, 1] the best line through q^2 is q - 1/6, which is furthest off at the ends.
    fit = Polynomial((0, 3, -1)).as_quadratic(0, 1)
    assert fit == pytest.approx((1 / 6, 2, 0, 1 / 12), abs=2e-3)


@given(st.lists(st.floats(0, 100), min_size=1, max_size=6))
def test_a_fit_is_convex_and_states_its_true_error(slopes):
    outputs = 10.0 * np.arange(len(slopes) + 1)
    costs = 5 + 10 * np.cumsum([0, *slopes])
    fit = PiecewiseLinear(tuple(outputs), tuple(costs)).as_quadratic(0, outputs[-1])
    q = np.linspace(0, outputs[-1], 6001)
    gap = fit.fixed + fit.linear * q + fit.quadratic * q**2 / 2 - np.interp(q, outputs, costs)
    assert min(fit.linear, fit.quadratic) >= 0
    assert abs(gap).max() / costs.max() == pytest.approx(fit.error, abs=1e-4)
