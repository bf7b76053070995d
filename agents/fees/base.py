"""What a fee rule is."""

from abc import ABC, abstractmethod

from ...network.arrays import Array
from ...network.grid import Grid
from ..board import Board


class FeeRule(ABC):
    """The ISO's way of pricing lines, from which the fees follow through the PTDFs.

    Attributes:
        memoryless: True if the new prices depend on the arguments alone, so play may be
            extrapolated.
    """

    memoryless = True

    def prepare(self, grid: Grid, response: Array) -> None:
        """Start a run. ``response`` (periods, nodes) is a safe bound on MW moved per $/MWh."""
        self.grid, self.response = grid, response

    @abstractmethod
    def price_lines(self, expected: Array, last: Board) -> Array:
        """New line prices (periods, lines) for the withdrawals ``expected`` at the last fees."""
