"""The closed form for a firm's sales, given how much it has to sell."""

from functools import cached_property

import numpy as np

from ...network.arrays import Array, Indices


class SalesCurve:
    """The marginal value of power in each period, as a function of the firm's total output.

    A firm sells in every market whose margin exceeds that value, until its marginal revenue there
    has fallen to it. So the value is piecewise linear, with a kink where each market opens. Usually
    all are open, and they need not be ranked.
    """

    def __init__(self, margin: Array, curvature: Array) -> None:
        self._margin, self._depth = margin, 1 / curvature
        self._all_open = (margin * self._depth).sum(axis=1), self._depth.sum(axis=1)
        self._last_opening = self._all_open[0] - margin.min(axis=1) * self._all_open[1]

    def piece(self, total: Array) -> Indices:
        """Which linear piece each period's ``total`` lies on: the number of markets left out."""
        if (total > self._last_opening).all():
            return np.zeros(len(total), dtype=np.intp)
        *_, openings = self._ranked
        return (openings >= total[:, None]).sum(axis=1)

    def value(self, total: Array, piece: Indices) -> Array:
        weighted, depth = self._open_markets(piece)
        return (weighted - total) / depth

    def steepness(self, piece: Indices) -> Array:
        """How fast the value falls with output."""
        return 1 / self._open_markets(piece)[1]

    def sales(self, total: Array) -> Array:
        value = self.value(total, self.piece(total))
        return np.maximum(self._margin - value[:, None], 0) * self._depth

    def _open_markets(self, piece: Indices) -> tuple[Array, Array]:
        """Their margins weighted by depth, and their depths, each summed."""
        if not piece.any():
            return self._all_open
        weighted, depth, _ = self._ranked
        last_open = np.arange(len(piece)), -1 - piece
        return weighted[last_open], depth[last_open]

    @cached_property
    def _ranked(self) -> tuple[Array, Array, Array]:
        """Those sums over the best markets, and the totals at which all but the first open."""
        best_first = np.arange(len(self._margin))[:, None], np.argsort(-self._margin, axis=1)
        margin, depth = self._margin[best_first], self._depth[best_first]
        weighted, summed = (margin * depth).cumsum(axis=1), depth.cumsum(axis=1)
        return weighted, summed, (weighted - margin * summed)[:, 1:]
