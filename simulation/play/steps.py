"""How far each agent moves in a round. Every size is relative to the game's own numbers."""

import numpy as np

from ...agents.board import Board
from ...network.arrays import Array
from .game import Game

_COST_RANGE = (0.05, 1.0)  # of the typical price intercept; the floor serves fleets with no costs
# Divisors of the fee step and the cap step. With their look-ahead, prices swing ever wider unless
# the two steps sum to at most 2/3 of the inverse response. Extrapolation damps a mild swing.
_SAFE_CAUTION = (2.0, 3.0)
_BOLD_CAUTION = (1.25, 2.0)
_CAPPED_CAUTION = 1.5  # in a capped market, the regulator is also steering sales

# Of the nominal inertia. Very heavy units slow an ordinary game, so they are a later resort.
_LIGHTEST, _HEAVY, _HEAVIEST = 1e-3, 10.0, 1e4
_MILD_REBALANCINGS = 3
_HEAVIEST_MARKET = 1e6  # of its slope
_SLUGGISH = 3.0  # a market that responds this many times less than its slope says gets inertia
_REBALANCING, _MOST_GAIN = 0.7, 100.0


class StepSizes:
    """Step sizes at which the firms, the ISO and the regulator do not overshoot each other.

    ``bold`` steps are longer, and only for play that is extrapolated.

    Attributes:
        nominal_inertia: The fleet's typical marginal cost over each unit's size, shape (units,).
        inertia: The present weight on a change in output, shape (periods, units).
        market_inertia: The same on a change in total sales, shape (periods, markets).
    """

    def __init__(self, game: Game, *, simultaneous: bool, inertia: bool, bold: bool) -> None:
        self._fee_caution, self._cap_caution = _BOLD_CAUTION if bold else _SAFE_CAUTION
        self._game, self._uses_inertia = game, inertia
        self._rebalanced, self._slowed = 0, 1
        demand, fleet, firms = game.demand, game.fleet, len(game.firms)
        size = fleet.usable_capacity(demand.size)
        marginal_cost = abs(fleet.linear_cost).mean(axis=0) + fleet.quadratic_cost * size / 2
        cost_share = np.average(marginal_cost, weights=size) / demand.price_scale
        self.nominal_inertia = np.clip(cost_share, *_COST_RANGE) * demand.price_scale / size
        self.inertia = np.tile(self.nominal_inertia, (game.periods, 1))
        self.market_inertia = np.zeros_like(demand.slope)
        self._market_stiffness = ((firms + 1) / firms if simultaneous else 1) * demand.slope

    @property
    def cap_step(self) -> Array:
        """The change in cap price for each MW of excess, shape (periods, markets)."""
        heaviest = max(firm.cap_weight for firm in self._game.scenario.firms)
        return (self._market_stiffness + self.market_inertia) / (self._cap_caution * heaviest)

    @property
    def sales_inertia(self) -> Array:
        """Each firm's weight on a change in its sales, shape (periods, markets)."""
        return len(self._game.firms) * self.market_inertia

    @property
    def response(self) -> Array:
        """A bound on the MW that a $/MWh of fee moves at a node, shape (periods, nodes)."""
        game, curvature = self._game, self._game.fleet.quadratic_cost
        if self._uses_inertia:
            stiffness = curvature + self.inertia
        else:
            # The exact reply of a unit with a linear cost jumps, so no bound holds for it.
            stiffness = np.maximum(curvature, self.inertia / 10)
        caution = np.where(np.isfinite(game.demand.cap), _CAPPED_CAUTION, 1)
        markets = caution / (self._market_stiffness + self.market_inertia)
        by_node = game.at_market @ markets.T + game.at_unit @ (1 / stiffness).T
        return self._fee_caution * by_node.T

    def slow_down(self) -> bool:
        """Halve the price steps, unless they would already suit firms that ignore each other.

        The usual steps count on later movers offsetting earlier ones. Firms that reply to old
        beliefs do not, so together they overreact to a price.
        """
        if self._slowed >= len(self._game.firms):
            return False
        self._slowed *= 2
        self._fee_caution, self._cap_caution = 2 * self._fee_caution, 2 * self._cap_caution
        return True

    def rebalance(self, before: Board, after: Board) -> None:
        """Move each inertia towards the ratio of the recent changes in price and in quantity.

        A unit that travels far while prices stand still is let loose. A unit or market that stands
        still while prices travel is made heavy, so the ISO and the regulator can take longer steps.
        """
        game, demand = self._game, self._game.demand
        noise = np.finfo(float).eps * demand.price_scale
        fee_change, cap_change = (
            abs(after.fee - before.fee),
            abs(after.cap_price - before.cap_price),
        )
        price_change = demand.slope * abs(after.total_sales - before.total_sales)
        self._rebalanced += 1

        largest = np.hstack([price_change, fee_change, cap_change]).max(axis=1, keepdims=True)
        output_change = abs(game.output(after) - game.output(before))
        ratio = (largest + noise) / (output_change + noise / self.nominal_inertia)
        heaviest = _HEAVY if self._rebalanced <= _MILD_REBALANCINGS else _HEAVIEST
        ideal = np.clip(ratio, *np.outer([_LIGHTEST, heaviest], self.nominal_inertia))
        self.inertia = _towards(self.inertia, ideal)

        charge_change = np.maximum(fee_change[:, demand.columns], cap_change)
        sales_change = sum(abs(after.plans[f].sales - before.plans[f].sales) for f in game.firms)
        sluggishness = charge_change / (demand.slope * sales_change + noise) / _SLUGGISH
        ideal = demand.slope * np.clip(sluggishness, 1, _HEAVIEST_MARKET)
        self.market_inertia = _towards(demand.slope + self.market_inertia, ideal) - demand.slope


def _towards(present: Array, ideal: Array) -> Array:
    return present * np.minimum(ideal / present, _MOST_GAIN) ** _REBALANCING
