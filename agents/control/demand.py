"""The markets' demand curves and sales caps."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...network.arrays import Array, Indices


@dataclass(frozen=True, eq=False)
class Demand:
    """Linear demand. ``intercept``, ``slope`` and ``cap`` have shape (periods, markets).

    Attributes:
        nodes: Each market's node.
        columns: The position of that node in the grid.
        cap: The most that all firms together may sell; infinite where there is no cap.
    """

    nodes: tuple[str, ...]
    columns: Indices
    intercept: Array
    slope: Array
    cap: Array

    def price(self, total_sales: Array) -> Array:
        return self.intercept - self.slope * total_sales

    @cached_property
    def saturation(self) -> Array:
        """The sales at which the price falls to zero or the cap is reached."""
        return np.clip(self.intercept / self.slope, 0, self.cap)

    @cached_property
    def price_scale(self) -> float:
        """A typical price intercept, against which small amounts of money are judged."""
        return float(np.average(abs(self.intercept), weights=1 / self.slope)) or 1.0

    @cached_property
    def size(self) -> float:
        """The most that all markets would take in one period, in MW."""
        uncapped = self.price_scale * (1 / self.slope).sum(axis=1).max()
        return float(self.saturation.sum(axis=1).max() or uncapped)
