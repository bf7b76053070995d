"""The default fee rule."""

from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dpstrf
from scipy.optimize import nnls

from ...network.arrays import Array, Indices
from ...network.grid import Grid
from ..board import Board
from .base import FeeRule

_OVERLOAD = 1e-11  # as a share of the limit; anything less is rounding error
_NEW_LINES_PER_PASS = 12


class _Binding(NamedTuple):
    """The lines that bind in one period, and the matrix that turns their overloads into prices."""

    lines: Indices
    direction: Array
    pricing: Array


class Projection(FeeRule):
    """Grants the transfers nearest to those requested that the lines can carry.

    Distance is weighted by each node's response to its fee, and the fees move by just enough to
    explain the difference. The granted transfers are then an optimum of the ISO's LP at the new
    fees. The problem is solved in the prices of the few lines that bind or break.
    """

    def prepare(self, grid: Grid, response: Array) -> None:
        super().prepare(grid, response)
        nothing = _Binding(np.empty(0, dtype=np.intp), np.empty(0), np.empty((0, 0)))
        self._binding = [nothing] * len(response)

    def price_lines(self, expected: Array, last: Board) -> Array:
        grid = self.grid
        unpriced = expected + self._deterred(last.fee)
        wanted = grid.flows(unpriced)
        price = np.zeros_like(wanted)
        for period, binding in enumerate(self._binding):
            self._reprice(period, binding, wanted[period], price[period])
        # A line joins a period's problem once, so this ends.
        considered = price != 0
        while True:
            flow = (
                grid.flows(unpriced - self._deterred(grid.fees(price))) if price.any() else wanted
            )
            overload = np.where(considered, 0, abs(flow) / grid.limit - 1)
            periods = np.flatnonzero((overload > _OVERLOAD).any(axis=1))
            if not periods.size:
                return price
            for period in periods:
                broken = np.flatnonzero(overload[period] > _OVERLOAD)
                worst = broken[np.argsort(-overload[period, broken])[:_NEW_LINES_PER_PASS]]
                considered[period, worst] = True
                self._solve(
                    period, np.flatnonzero(considered[period]), wanted[period], price[period]
                )

    def _deterred(self, fee: Array) -> Array:
        """By how much these fees lower each withdrawal, when the total stays the same."""
        return self.response * (fee - (self.share * fee).sum(axis=1, keepdims=True))

    def _reprice(self, period: int, binding: _Binding, wanted: Array, price: Array) -> None:
        """Price the lines that bound last time, which is usually all that there is to do."""
        if binding.lines.size:
            overload = binding.direction * wanted[binding.lines] - self.grid.limit[binding.lines]
            size = binding.pricing @ overload
            if size.min() > 0:
                price[binding.lines] = binding.direction * size
            else:
                self._solve(period, binding.lines, wanted, price)

    def _solve(self, period: int, lines: Indices, wanted: Array, price: Array) -> None:
        """Set ``price`` to the optimum over these lines, and remember which of them bind."""
        relief = self.relief(period, lines)
        signed = _least_distance(relief, wanted[lines], self.grid.limit[lines])
        price[lines] = signed
        kept = np.flatnonzero(signed)
        direction = np.sign(signed[kept])
        pricing = np.linalg.inv(relief[np.ix_(kept, kept)] * np.outer(direction, direction))
        self._binding[period] = _Binding(lines[kept], direction, pricing)


def _least_distance(relief: Array, wanted: Array, limit: Array) -> Array:
    """Prices that minimise ``p . relief . p / 2 - wanted . p + limit . |p|``.

    This is least-distance programming through NNLS (Lawson and Hanson, 1974, chapter 23), which
    copes with lines whose flows are not independent, such as parallel ones.
    """
    reach = np.sqrt(relief.diagonal())
    reach[reach == 0] = 1
    overload = np.concatenate([wanted - limit, -wanted - limit]) / np.tile(reach, 2)
    if (scale := overload.max()) <= 0:
        return np.zeros(len(limit))
    factor, order, rank, _ = dpstrf(relief / np.outer(reach, reach))
    root = np.triu(factor)[:rank, np.argsort(order)]
    system = np.vstack([np.hstack([root, -root]), overload / scale])
    target = np.zeros(rank + 1)
    target[-1] = 1
    weights, residual = nnls(system, target, maxiter=50 * len(overload))
    forward, backward = np.split(weights * scale / residual**2, 2)
    return (forward - backward) / reach
