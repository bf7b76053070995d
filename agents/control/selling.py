"""The closed form for a firm's sales, given how much it has to sell."""

import numpy as np

from ...network.arrays import Array, Indices


class SalesCurve:
    """The marginal value of power in each period, as a function of the firm's total output.

    A firm sells in every market whose margin exceeds that value, until its marginal revenue there
    has fallen to it. So the value is piecewise linear, with a kink where each market opens.
    """

    def __init__(self, margin: Array, curvature: Array) -> None:
        self._margin, self._curvature = margin, curvature
        periods, markets = margin.shape
        self._row_starts = np.arange(periods) * markets
        best_first = np.argsort(-margin, axis=1) + self._row_starts[:, None]
        ranked, depth = margin.take(best_first), 1 / curvature.take(best_first)
        self._depth = depth.cumsum(axis=1)
        self._weighted = (ranked * depth).cumsum(axis=1)
        self._openings = (self._weighted - ranked * self._depth)[:, 1:]

    def piece(self, total: Array) -> Indices:
        """Which linear piece each period's ``total`` lies on."""
        return self._row_starts + (self._openings < total[:, None]).sum(axis=1)

    def value(self, total: Array, piece: Indices) -> Array:
        return (self._weighted.take(piece) - total) / self._depth.take(piece)

    def steepness(self, piece: Indices) -> Array:
        """How fast the value falls with output."""
        return 1 / self._depth.take(piece)

    def sales(self, total: Array) -> Array:
        value = self.value(total, self.piece(total))
        return np.maximum(self._margin - value[:, None], 0) / self._curvature
