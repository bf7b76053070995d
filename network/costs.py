"""The cost curves of case files, and the convex quadratic that stands for each in a game."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.interpolate import make_interp_spline
from scipy.optimize import lsq_linear

from .arrays import Array

_SAMPLES = 201


class Quadratic(NamedTuple):
    """``fixed + linear q + quadratic q^2 / 2``.

    ``error`` is the largest gap from the curve that it was fitted to, as a share of that curve's
    largest cost, or None if it needed no fit.
    """

    fixed: float
    linear: float
    quadratic: float
    error: float | None = None


@dataclass(frozen=True)
class Polynomial:
    """``coefficients`` start with the constant."""

    coefficients: tuple[float, ...]

    def as_quadratic(self, low: float, high: float) -> Quadratic:
        fixed, linear, square, *higher = (*self.coefficients, 0.0, 0.0, 0.0)
        if square >= 0 and not any(higher):
            return Quadratic(fixed, linear, 2 * square)
        output = np.linspace(low, high, _SAMPLES)
        return _fit(output, np.polyval(self.coefficients[::-1], output).astype(float))


@dataclass(frozen=True)
class PiecewiseLinear:
    """Straight pieces through rising ``outputs``. The first and last pieces run on without end."""

    outputs: tuple[float, ...]
    costs: tuple[float, ...]

    def as_quadratic(self, low: float, high: float) -> Quadratic:
        corners = np.clip(self.outputs, low, high)
        output = np.union1d(np.linspace(low, high, _SAMPLES), corners)
        return _fit(output, make_interp_spline(self.outputs, self.costs, k=1)(output))


CostCurve = Polynomial | PiecewiseLinear


def _fit(output: Array, cost: Array) -> Quadratic:
    """Least squares, kept convex. A curve that never falls gets no negative marginal cost."""
    size, scale = output[-1], abs(cost).max() or 1.0
    share = output / size
    terms = np.column_stack([np.ones_like(share), share, share**2 / 2])
    falls = np.diff(cost).min() < -1e-12 * scale
    lowest = [-np.inf, -np.inf if falls else 0, 0]
    weights = lsq_linear(terms, cost / scale, (lowest, np.inf), method="bvls").x
    weights[abs(weights) < 1e-9] = 0
    fixed, linear, quadratic = (weights * scale / size ** np.arange(3)).tolist()
    return Quadratic(fixed, linear, quadratic, float(abs(terms @ weights - cost / scale).max()))
