"""The regulator as a Mesa agent."""

import mesa
import numpy as np

from ..network.arrays import Array


class Regulator(mesa.Agent):
    """Moves the common price on each sales cap: up where the cap is broken, down where it is slack.

    ``cap`` and ``step``, in $/MWh for each MW of excess, have shape (periods, markets).
    """

    def __init__(self, model: mesa.Model, cap: Array, step: Array) -> None:
        super().__init__(model)
        self._cap, self.step = cap, step

    def move_cap_price(self, cap_price: Array, sales: Array, last_sales: Array) -> Array:
        expected = 2 * sales - last_sales
        return np.maximum(cap_price + self.step * (expected - self._cap), 0)
