"""How far each agent moves in a round. Every size is relative to the game's own numbers."""

import numpy as np

from ...network.arrays import Array
from .game import Game

_COST_RANGE = (0.05, 1.0)  # of the typical price intercept; the floor serves fleets with no costs
# Divisors of the fee step and the cap step. With their look-ahead, prices swing ever wider unless
# the two steps sum to at most 2/3 of the inverse response. Extrapolation damps a mild swing.
_SAFE_CAUTION = (2.0, 3.0)
_BOLD_CAUTION = (1.25, 2.0)
_CAPPED_CAUTION = 1.5  # in a capped market, the regulator is also steering sales
_INERTIA_RANGE = (1e-3, 10.0)  # of the nominal inertia
_REBALANCING = 0.7


class StepSizes:
    """Step sizes at which the firms, the ISO and the regulator do not overshoot each other.

    ``bold`` steps are longer, and only for play that is extrapolated.

    Attributes:
        nominal_inertia: The fleet's typical marginal cost over each unit's size, shape (units,).
        inertia: The present weight on a change in output, shape (periods, units).
        cap_step: The change in cap price for each MW of excess, shape (periods, markets).
    """

    def __init__(self, game: Game, *, simultaneous: bool, inertia: bool, bold: bool) -> None:
        self._fee_caution, cap_caution = _BOLD_CAUTION if bold else _SAFE_CAUTION
        self._game, self._uses_inertia = game, inertia
        demand, fleet, firms = game.demand, game.fleet, len(game.firms)
        size = fleet.usable_capacity(demand.size)
        marginal_cost = abs(fleet.linear_cost).mean(axis=0) + fleet.quadratic_cost * size / 2
        cost_share = np.average(marginal_cost, weights=size) / demand.price_scale
        self.nominal_inertia = np.clip(cost_share, *_COST_RANGE) * demand.price_scale / size
        self.inertia = np.tile(self.nominal_inertia, (game.periods, 1))

        sales_response = (firms / (firms + 1) if simultaneous else 1) / demand.slope
        caution = np.where(np.isfinite(demand.cap), _CAPPED_CAUTION, 1)
        self._market_response = caution * sales_response
        heaviest = max(firm.cap_weight for firm in game.scenario.firms)
        self.cap_step = 1 / (cap_caution * heaviest * sales_response)

    @property
    def response(self) -> Array:
        """A bound on the MW that a $/MWh of fee moves at a node, shape (periods, nodes)."""
        game, curvature = self._game, self._game.fleet.quadratic_cost
        if self._uses_inertia:
            stiffness = curvature + self.inertia
        else:
            # The exact reply of a unit with a linear cost jumps, so no bound holds for it.
            stiffness = np.maximum(curvature, self.inertia / 10)
        by_node = game.at_market @ self._market_response.T + game.at_unit @ (1 / stiffness).T
        return self._fee_caution * by_node.T

    def rebalance(self, output_change: Array, price_change: Array) -> None:
        """Move each inertia towards the ratio of the recent changes in price and in output.

        A unit that travels far while prices stand still is let loose. One that sits at a limit is
        made heavy, which lets the ISO take longer steps.
        """
        tiny = np.finfo(float).eps
        prices = price_change + tiny * self._game.demand.price_scale
        outputs = abs(output_change) + tiny * self._game.demand.price_scale / self.nominal_inertia
        ideal = np.clip(prices / outputs, *np.outer(_INERTIA_RANGE, self.nominal_inertia))
        self.inertia = self.inertia * (ideal / self.inertia) ** _REBALANCING
